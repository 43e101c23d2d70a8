"""How bids grow with the announced size, in words."""

import math

from core.results.forecast import Ranged
from core.text.numbers import fixed


def response_sentence(response: Ranged, *, is_set: bool = False) -> str:
    """An elasticity, put as what 10% more brings. One that is measured has a range."""
    value, low, high = (fixed(100 * (1.1**each - 1), 1) for each in response)
    if is_set:
        return f"As you have set it, a size 10% larger brings {value}% more bids."
    if math.isnan(response.low):
        return (
            "Sizes have varied too little to show how bids grow with them, so they are taken not "
            "to grow. The effect of another size is then the most that it can be."
        )
    return f"In this book a size 10% larger has brought {value}% more bids ({low}% to {high}%)."
