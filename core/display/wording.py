"""How a forecast's figures are worded. A borrower or buyer saves money, and a seller earns it."""

import math
from collections.abc import Callable, Iterable
from dataclasses import replace
from functools import partial

from core.auction import Auction
from core.auction.book import BidBook
from core.auction.formats import format_named
from core.auction.quotes import LONGEST_BILL_DAYS
from core.display.table import Column
from core.numerics.confidence import in_percent
from core.results.forecast import Forecast, MarketForecast, Ranged
from core.results.quantity import Quantity
from core.results.units import BASIS_POINTS
from core.text.numbers import fixed, money, rounded, titled
from core.text.words import capitalised, listed

_MOST_NAMED = 3
_Spell = Callable[[float], str]


class Wording:
    """Words one market's gains: in yield or as a share of the price, and in money."""

    def __init__(self, market: MarketForecast, book: BidBook) -> None:
        self._market, self._book, quoting = market, book, book.quoting
        is_in_yield = market.is_in_yield and quoting.quote != "rate"
        self.is_cost = is_in_yield or quoting.side != "sale"
        """Whether the auctioneer pays: interest, or a price."""
        self.gaining, self.gain = ("save", "saving") if self.is_cost else ("earn", "gain")
        self.bidder = "dealer" if is_in_yield else "bidder"
        self.unit, self.factor = (" bp", 1.0) if market.is_in_yield else ("%", 0.01)
        self.axis = "basis points" if market.is_in_yield else "percent of the price"
        self.period = "a year" if market.years > 0 else "in all"
        """The time that the `gain_in_money` is for."""
        self.other, self.present = (
            format_named(each).noun for each in (market.other_format, market.format)
        )

    def size(self, gain_bp: float) -> str:
        return rounded(abs(gain_bp) * self.factor) + self.unit

    def exactly(self, points: float) -> str:
        return f"{points * self.factor:g}{self.unit}"

    def money(self, gain: float) -> str:
        return money(abs(gain), self._book.quoting.currency)

    def verb(self, gain: float) -> str:
        return "cost" if gain < 0 else self.gaining

    def change(self, gain_bp: float, about: str = "") -> str:
        """Word a gain to follow "would", as "save 1.9 bp"."""
        return " ".join(filter(None, [self.verb(gain_bp), about, self.size(gain_bp)]))

    def effect(self, gain: float, spell: _Spell | None = None, *, is_sure: bool = True) -> str:
        """Word a gain as "saves 1.9 bp", or if it is not sure as "may save 1.9 bp"."""
        if not math.isfinite(gain):
            return "–"
        verb = f"{self.verb(gain)}s" if is_sure else f"may {self.verb(gain)}"
        return f"{verb} {(spell or self.size)(gain)}" if gain else "no change"

    def between(self, gains: Ranged, spell: _Spell | None = None) -> str:
        """Word a range as "a cost of 1.1 to 2.8 bp", or "from a cost of … to a saving of …"."""
        spell, (_, low, high) = spell or self.size, gains
        if low * high <= 0:
            return f"from a cost of {spell(low)} to a {self.gain} of {spell(high)}"
        return f"a {'cost' if low < 0 else self.gain} of {self.ends(gains, spell)}"

    def ends(self, gains: Ranged, spell: _Spell | None = None) -> str:
        """Word a range on one side of zero, the nearer end first, as "1.1 to 2.8 bp"."""
        near, far = map(spell or self.size, sorted(gains[1:], key=abs))
        return f"{near.removesuffix(self.unit)} to {far.removeprefix(self._currency)}"

    def is_higher(self, gain: float) -> bool:
        """Whether this gain means a higher yield, rate or price."""
        return (gain > 0) != self.is_cost

    def moved(self, gain_bp: float) -> str:
        return f"{self.size(gain_bp)} {'higher' if self.is_higher(gain_bp) else 'lower'}"

    @property
    def has_bonds(self) -> bool:
        """Whether bonds are issued, whose gain in price is not a year's gain in interest."""
        days = (self._book[name].terms.days or 0 for name in self._market.auctions)
        is_borrowing = self.bidder == "dealer" and self._book.quoting.side == "sale"
        return is_borrowing and max(days, default=0) > LONGEST_BILL_DAYS

    @property
    def span(self) -> str:
        """The words for what the `gain_in_money` covers, such as "a year"."""
        if self.has_bonds:
            which = "each year's issuance" if self._market.years > 0 else "all these bonds"
            return f"in price, on {which}"
        return self.period

    @property
    def money_note(self) -> str:
        """A note on bonds' money for a picture, whose rows have no room for it."""
        return f"Money is {self.span}." * self.has_bonds

    def money_column(self) -> Column:
        """Make the column for the auctioneer's `gain_in_money`."""
        title = f"Money {self.period}" + ", in price" * self.has_bonds
        spell = partial(self.effect, spell=lambda gain: money(abs(gain)))
        return Column(titled(title, self._currency.strip()), spell, "For the auctioneer.")

    def in_its_unit(self, quantities: Iterable[Quantity]) -> list[Quantity]:
        """Give quantities in basis points the market's unit, and the decimals of its answer."""
        reach = max((abs(x) for x in self._market.gain_bp if math.isfinite(x)), default=0) or 1.0
        decimals = min(max(1 - math.floor(math.log10(reach * self.factor)), 2), 8)
        name, found = "bp" if self.factor == 1 else "% of price", []
        for each in quantities:
            if each.unit is BASIS_POINTS:
                spell = partial(fixed, decimals=decimals, signed=each.is_signed)
                unit = replace(BASIS_POINTS, heading=name, factor=self.factor, spell=spell)
                each = replace(each, unit=unit, is_signed=False)
            found.append(each)
        return found

    @property
    def _currency(self) -> str:
        return f"{self._book.quoting.currency or ''} ".lstrip()


def has_figures(market: MarketForecast) -> bool:
    return math.isfinite(market.gain_bp.value)


def is_sure(market: MarketForecast) -> bool:
    """Whether the direction of the effect is sure: the range excludes 0, and the fit not poor."""
    return market.gain_bp.low * market.gain_bp.high > 0 and market.fit != "poor"


def gain_in_money(market: MarketForecast) -> Ranged:
    """Return the gain in whole currency: for a year, or in all where there are no dates."""
    return market.gain_a_year if market.years > 0 else market.gain_in_all


def auctions_in(market: MarketForecast, book: BidBook) -> list[Auction]:
    """The book's auctions that a forecast is for, in the book's order."""
    names = set(market.auctions)
    return [each for each in book.auctions if each.name in names]


def change_speller(largest: float) -> _Spell:
    """Make a writer of signed changes, with one decimal more than `rounded` gives the largest."""
    decimals = len(rounded(largest).partition(".")[2]) + 1
    return partial(fixed, decimals=decimals, signed=True)


def range_name(market: MarketForecast) -> str:
    return f"{in_percent(market.confidence)} range"


def securities_words(market: MarketForecast) -> str:
    """Name the securities that an answer is for; empty unless others have another format."""
    if len(market.securities) <= _MOST_NAMED:
        return listed(market.securities)
    return f"the {len(market.securities)} {format_named(market.format).adjective} securities"


def about(market: MarketForecast, text: str) -> str:
    """Lead a text with the securities that it is about, unless it is about all."""
    return f"{capitalised(securities_words(market))}: {text}" if market.securities else text


def all_securities(market: MarketForecast) -> str:
    return f"All {format_named(market.format).adjective} securities"


def market_name(market: MarketForecast, forecast: Forecast) -> str:
    is_mixed = len({each.format for each in forecast.markets}) > 1
    format = format_named(market.format).adjective
    if market in forecast.wholes or not market.security:
        if market.securities:
            return all_securities(market)
        return f"All {format} auctions" if is_mixed else "All auctions"
    name = f"{market.security}, {format}" if is_mixed else market.security
    return name + " (borrowed)" * (has_figures(market) and not market.fit)
