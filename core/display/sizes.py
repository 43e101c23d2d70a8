"""How bids grow with the announced size, and what is said and drawn of a change in supply."""

import math
from collections.abc import Iterator

import numpy as np

from core.display.remedies import Check
from core.display.wording import Wording
from core.drawing.colours import GREEN, PURPLE
from core.policies.policy import Policy, parse_policy
from core.results.diagnostic import Series
from core.results.forecast import PolicyCurve, PolicyEffect, Ranged, Sizing
from core.text.numbers import fixed
from core.text.words import listed, uncapitalised


def response_sentence(response: Ranged, *, is_set: bool) -> str:
    """Word an elasticity as what a size 10% larger brings. A measured one has a range."""
    value, low, high = (fixed(100 * (1.1**each - 1), 1) for each in response)
    if is_set:
        return f"As you have set it, a size 10% larger brings {value}% more bids."
    if math.isnan(response.low):
        return (
            "Sizes have varied too little to show how bids grow with them, so they are taken not "
            "to grow. The effect of another size is then the most that it can be."
        )
    return f"In this book a size 10% larger has brought {value}% more bids ({low}% to {high}%)."


def comparison_series(curve: PolicyCurve, across: float, up: float) -> Iterator[Series]:
    """Yield the curves that stand beside the model's, scaled by `across` in x and `up` in y."""
    x = curve.places * across
    if curve.fixed_gain_bp is not None:
        yield Series("If bids did not grow", "dashes", x, curve.fixed_gain_bp * up, colour=PURPLE)
    if curve.book_gain_bp is not None:
        low, high = np.sort(curve.book_gain_bp[:, 1:] * up).T
        yield Series("The book's own auctions", "band", x, low, high, colour=GREEN)


def with_size_condition(subject: str, sizing: Sizing) -> str:
    """Lead a headline's subject with what is assumed of the bids, if it is not measured."""
    if sizing.is_set and sizing.response.value:
        condition = "If bids grow with the size as you have set"
    elif math.isnan(sizing.response.low):
        condition = "If bids do not grow with the size"
    elif sizing.assumed:
        condition = f"If bids for {listed(sizing.assumed)} do not grow with the size"
    else:
        return subject
    return f"{condition}, {uncapitalised(subject)}"


def size_sentences(effect: PolicyEffect, words: Wording) -> Iterator[str]:
    if (sizing := effect.sizing) is None:
        return
    yield response_sentence(sizing.response, is_set=sizing.is_set)
    if sizing.response.value and math.isfinite(fixed_gain := sizing.fixed_gain_bp):
        why = " Offices announce more when they expect more bids, so the truth may lie between."
        said = f"If bids did not grow, it would be {words.moved(fixed_gain)}."
        yield said if sizing.is_set else said + why
    gain, *ends = sizing.book_gain_bp
    if math.isfinite(gain) and effect.answer.other_format == effect.answer.format:
        near, far = sorted(ends, key=abs)
        start = words.size(near) if near * far > 0 else words.moved(near)
        between = f"{start} to {words.moved(far)}"
        yield f"With no model, the book's own auctions show {words.moved(gain)} ({between})."


def size_checks(effect: PolicyEffect, words: Wording) -> Iterator[Check]:
    """Warn if a change of size alone differs from the book's by more than their errors allow."""
    answer, policy = effect.answer, parse_policy(effect.policy)
    size_alone = Policy(
        supply_factor=policy.supply_factor,
        extra_supply=policy.extra_supply,
        security=policy.security,
    )
    if effect.sizing and policy == size_alone and answer.other_format == answer.format:
        book = effect.sizing.book_gain_bp
        lower, upper = sorted([answer.gain_bp, book], key=lambda each: each.value)
        room = math.hypot(lower.high - lower.value, upper.value - upper.low)
        if upper.value - lower.value > room:
            yield Check(
                False,
                f"The book's own auctions say otherwise: {words.moved(book.value)}. The model "
                "leaves out that dealers' values may move with the size.",
            )
