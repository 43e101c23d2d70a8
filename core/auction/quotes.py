"""How a bid's quote, its whole number of ticks and its price relate.

A *level* counts ticks on the quoted grid, signed so that a higher level always wins. A *signed
price* is the price, negated in a procurement, so that it rises with the level. All the
mathematics is done in these two.
"""

import math
from dataclasses import dataclass, field
from fractions import Fraction
from typing import Literal, get_args

import numpy as np
from numpy.typing import ArrayLike

from core.auction._bonds import Bond
from core.numerics.arrays import Floats

Quote = Literal["price", "yield", "discount", "rate"]
Side = Literal["sale", "procurement"]
QUOTES: tuple[Quote, ...] = get_args(Quote)
SIDES: tuple[Side, ...] = get_args(Side)

LONGEST_BILL_DAYS = 366
# Digits past these are rounding noise from spreadsheet formulas.
QUOTE_DIGITS = 12
MOST_MEAN_DECIMALS = 8
# Levels are 64-bit integers, and their differences must be too.
MOST_TICKS = 2**62


@dataclass(frozen=True, kw_only=True)
class Quoting:
    """What the numbers in a price column mean, and in what money. Rates are in percent.

    quote: whether bids are prices, yields, discount rates, or rates bid for funds.
    side: whether the auctioneer sells, or buys in a procurement.
    per: the quantity that a price refers to, such as 100 of face value.
    day_basis: the days in a year; `None` takes the usual number for these quotes.
    unit: what a quantity of 1 stands for, such as 1e6 where amounts are in millions.
    tick: the least step between two quotes that the rules allow; `None` leaves it to the bids.
    """

    quote: Quote = "price"
    side: Side = "sale"
    per: float | None = None
    day_basis: int | None = None
    currency: str | None = None
    unit: float | None = None
    tick: float | None = None
    _counts_from_zero: bool = field(default=False, repr=False)
    """Projects of format 1 took the largest tick that divides every quote, and keep it."""

    @property
    def needs_days(self) -> bool:
        """Whether quotes turn into prices only once the time to maturity is known."""
        return self.quote in ("yield", "discount")

    @property
    def price_unit(self) -> float:
        """The quantity that one price refers to."""
        return self.per or (100.0 if self.needs_days else 1.0)

    @property
    def year_days(self) -> int:
        """The days in a year: the `day_basis`, or else 360 for discount rates and 365."""
        return self.day_basis or (360 if self.quote == "discount" else 365)

    @property
    def sign(self) -> int:
        """+1 in a sale and −1 in a procurement: the factor from a price to a signed price."""
        return 1 if self.side == "sale" else -1

    @property
    def points_of_gain(self) -> int:
        """The auctioneer's gain in basis points when the rate rises by a percentage point.

        A rate bid for funds rises with what a seller gets; a yield falls.
        """
        return 100 * self.sign * (1 if self.quote == "rate" else -1)

    @property
    def direction(self) -> int:
        """+1 if the highest quote wins, −1 if the lowest does."""
        return -self.sign if self.needs_days else self.sign


@dataclass(frozen=True, kw_only=True)
class PriceScale:
    """One auction's map from levels, which count ticks, to quotes and prices.

    tick, offset: the quotes on the grid are `offset` + n × `tick`; it need not pass through zero.
    origin: the level, as counted from `offset`, that this scale calls 0.
    quoting, days, bond, index_ratio: as in the book and in the auction's `Terms`.
    """

    tick: Fraction
    quoting: Quoting
    days: float | None = None
    bond: Bond | None = None
    origin: int = 0
    offset: Fraction = Fraction(0)
    index_ratio: float | None = None

    @property
    def price_unit(self) -> float:
        """The quantity that one price pays for: less than is quoted, if the bond is indexed."""
        return self.quoting.price_unit / (self.index_ratio or 1.0)

    @property
    def decimals(self) -> int:
        """The number of decimals that the quotes on this grid have."""
        whole = (n for n in range(QUOTE_DIGITS) if 10**n % self._denominator == 0)
        return next(whole, QUOTE_DIGITS)

    @property
    def is_read_in_yield(self) -> bool:
        """Whether readers are first shown yields: where those are bid, and for bonds."""
        return self.quoting.needs_days or (self.quoting.quote == "price" and self.bond is not None)

    def level(self, quote: float) -> float:
        """Return a quote's level: a fraction between two ticks, and at most ±`MOST_TICKS`."""
        ticks = (Fraction(f"{quote:.{QUOTE_DIGITS}g}") - self.offset) / self.tick
        level = ticks * self.quoting.direction - self.origin
        return float(level if abs(level) < MOST_TICKS else MOST_TICKS * level / abs(level))

    def quote(self, levels: ArrayLike) -> Floats:
        """Return each level as the file quotes it."""
        # Dividing last makes 19806 ticks of 0.005 the float that "99.03" reads as.
        ticks = (np.asarray(levels, dtype=np.float64) + self.origin) * self.quoting.direction
        parts = self._denominator
        tick, offset = (
            float(each.numerator * (parts // each.denominator)) for each in (self.tick, self.offset)
        )
        return (ticks * tick + offset) / float(parts)

    def price(self, levels: ArrayLike) -> Floats:
        """Return the price at each level, whatever the quotes are."""
        quote = self.quote(levels)
        return self.price_at(quote) if self.quoting.needs_days else quote

    def price_at(self, rates: Floats) -> Floats:
        """Return the price at each annual rate in percent: the inverse of `rate`."""
        if self.quoting.quote == "rate":
            return rates
        face, interest = self.quoting.per or 100.0, rates / 100 * self._years
        if self.quoting.quote == "discount":
            return face * (1 - interest)
        return self.bond.price(rates) * face / 100 if self.bond else face / (1 + interest)

    def signed_price(self, levels: ArrayLike) -> Floats:
        """Return the price at each level, negated in a procurement."""
        return self.price(levels) * self.quoting.sign

    def level_of(self, signed_prices: ArrayLike, near: float) -> Floats:
        """Invert `signed_price`, by Newton's method from a level that is `near`."""
        wanted = np.asarray(signed_prices, dtype=np.float64)
        levels = np.full(wanted.shape, float(near))
        for _ in range(8 if self.quoting.needs_days else 2):
            here = self.signed_price(levels)
            levels = levels + (wanted - here) / (self.signed_price(levels + 1) - here)
        return levels

    def tick_size(self, level: float) -> float:
        """Return the change in price for one tick, which with yields depends on the level."""
        return float(np.ptp(self.price([level, level + 1])))

    def rate(self, prices: ArrayLike) -> Floats:
        """The annual rate in percent that goes with each price; NaN where none is known.

        It is the quoted kind of rate, or for a security quoted by price its yield.
        """
        price = np.asarray(prices, dtype=np.float64)
        if self.quoting.quote == "rate":
            return price
        share_of_face = price / (self.quoting.per or 100.0)
        if self.quoting.quote == "discount":
            return (1 - share_of_face) / self._years * 100
        known = share_of_face > 0
        if self.quoting.quote == "price":
            # A longer security may carry coupons, and a price far from par has another face value.
            is_bill = self.days is not None and self.days <= LONGEST_BILL_DAYS
            known = (is_bill or self.bond is not None) & (share_of_face > 0.2) & (share_of_face < 2)
        share_of_face = np.where(known, share_of_face, np.nan)
        if self.bond:
            return self.bond.yield_of(share_of_face * 100)
        return (1 / share_of_face - 1) / self._years * 100

    @property
    def _denominator(self) -> int:
        return math.lcm(self.tick.denominator, self.offset.denominator)

    @property
    def _years(self) -> float:
        return np.nan if self.days is None else self.days / self.quoting.year_days
