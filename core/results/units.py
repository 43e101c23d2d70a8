"""What a column can hold: how it is written, how auctions add up in it, and whom it names."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from enum import Enum, auto
from functools import partial
from typing import Any

from core.text.numbers import amount, fixed, quantity_text, short_amount


class Weight(Enum):
    """An auction's weight in a total."""

    ONE = auto()
    REVENUE = auto()
    QUANTITY_SOLD = auto()
    MONEY_IN_POINT = auto()
    """What a basis point is worth in the auction, so that a total has the sign of the money."""


@dataclass(frozen=True, eq=False, kw_only=True)
class Unit:
    """How a column's values are stored, shown and added up. Units are compared by identity."""

    dtype: str = "float64"
    is_text: bool = False
    words: Mapping[Any, str] = field(default_factory=dict)
    """For text, what readers see in place of each value."""
    symbol: str = ""
    heading: str = ""
    """The unit as it stands in a column's heading."""
    factor: float = 1.0
    """Readers see the value times this."""
    spell: Callable[[float], str] = amount
    decimals_beyond_tick: int | None = None
    """For prices, how many more decimals they get than the auction's tick has."""
    weight: Weight | None = None


def text(words: Mapping[Any, str] | None = None, dtype: str = "object") -> Unit:
    return Unit(dtype=dtype, is_text=True, words=words or {})


def _p_value(chance: float) -> str:
    return "<0.001" if chance < 0.001 else fixed(chance, 3)


NUMBER = Unit()
COUNT = Unit(dtype="Int64", spell=partial(fixed, decimals=0), weight=Weight.ONE)
MEAN_COUNT = Unit(spell=partial(fixed, decimals=1))
P_VALUE = Unit(spell=_p_value)
SHARE = Unit(symbol="%", heading="%", factor=100, weight=Weight.REVENUE)
"""A share is held as a fraction, and shown in percent."""
BASIS_POINTS = Unit(symbol=" bp", heading="bp", weight=Weight.MONEY_IN_POINT)
MONEY = Unit(weight=Weight.ONE)
CURRENCY = Unit(spell=short_amount, weight=Weight.ONE)
"""Money in whole units of the currency, whereas `MONEY` is in the file's units."""
QUANTITY = Unit(spell=quantity_text, weight=Weight.ONE)
PRICE = Unit(decimals_beyond_tick=0)
"""A price on the grid of ticks."""
FINE_PRICE = Unit(decimals_beyond_tick=1)
"""An average or an estimate, which may lie between ticks."""
PRICE_GAP = Unit(weight=Weight.QUANTITY_SOLD)

TEXT = text()
YES_OR_NO = text({True: "yes", False: "no"}, "boolean")
AUCTION_NAME = text()
BIDDER_NAME = text()
GROUP_NAME = text()
"""Groups' names are coded too, since a group may be named after a bidder."""
