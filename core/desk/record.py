"""What happened in each auction and to each bid. It needs only clearing, and no setting."""

from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any, NamedTuple
from weakref import WeakKeyDictionary

import numpy as np

from core.auction import Auction, BidBook, clear
from core.auction.book import natural_order
from core.desk.gauge import Gauge, clearing_levels, paid_levels, tidied
from core.desk.market import takings_in
from core.desk.order import by_date, by_tenor
from core.errors import InputError
from core.numerics.arrays import Bools, Floats, Ints
from core.rivals.likeness import closing_level, reference_level
from core.text.reprs import short_repr

_LARGEST_WINNERS = 3


class DealerBids(NamedTuple):
    """Has one entry for each dealer in each auction. Amounts are in the file's units."""

    auction: Ints
    dealer: Ints
    asked: Floats
    """The whole quantity of the competitive bid, before any reserve or award limit."""
    won: Floats
    noncompetitive: Floats
    """What the dealer was awarded on its non-competitive bid."""
    distance: Floats
    """The dealer's mean bid less the stop-out, on the gauge."""
    spread: Floats
    """The average price that the dealer paid less the reference, on the gauge."""
    premium: Floats
    """This field and those below it are as in `Takings`."""
    closing_gain: Floats
    option_entitlement: Floats
    option_taken: Floats
    option_value: Floats


@dataclass(frozen=True, eq=False, kw_only=True)
class Record:
    """A book's results as the desk reports them. Arrays are by auction, in the order of time."""

    auctions: tuple[Auction, ...]
    tenors: tuple[str, ...]
    days: Floats
    """Dates are counted in days since 1970, and are NaN where there is none."""
    gauge: Gauge
    figures: dict[str, Floats]
    """The keys are the columns of the result table, and a few readings that lead to them."""
    dealers: tuple[str, ...]
    """A dealer is any bidder who ever made a competitive bid."""
    bids: DealerBids
    derived: dict[object, Any] = field(default_factory=dict, init=False)
    """This caches what is slow to work out from the record, for as long as the record lives."""

    __repr__ = short_repr

    @property
    def is_dated(self) -> Bools:
        return np.isfinite(self.days)

    @cached_property
    def tenor_names(self) -> list[str]:
        """Lists the tenors, with the shortest first."""
        return list(by_tenor(self.auctions))

    def of_day(self, place: int) -> list[int]:
        """Lists the auctions held on the same day as this one, with the shortest tenor first."""
        held = np.flatnonzero(self.days == self.days[place]).tolist() or [place]
        return sorted(held, key=lambda each: self.tenor_names.index(self.tenors[each]))

    def with_auction(self, place: int, auction: Auction) -> "Record":
        """Gives the record with the auction at this place replaced by its bids on other terms."""
        figures, amounts = _described(auction, self.gauge)
        columns = {name: own.copy() for name, own in self.figures.items()}
        for name, own in columns.items():
            own[place] = tidied(np.array(figures[name], dtype=float))
        bids, is_dealer = np.array(self.bids[2:]), np.isin(auction.bidders, self.dealers)
        bids[:, self.bids.auction == place] = amounts[:, is_dealer]
        auctions = *self.auctions[:place], auction, *self.auctions[place + 1 :]
        return replace(
            self, auctions=auctions, figures=columns, bids=DealerBids(*self.bids[:2], *bids)
        )

    def place_of(self, name: str | None) -> int:
        """Finds the place of the named auction, or with no name, of the latest."""
        names = [each.name for each in self.auctions]
        if name is not None and name not in names:
            raise InputError(f"There is no auction called '{name}'. The latest is {names[-1]}.")
        return len(names) - 1 if name is None else names.index(name)


class _NoYield(Exception):
    """Some prices have no yield, so the record must be made again on a gauge of prices."""


_KEPT: WeakKeyDictionary[BidBook, Record] = WeakKeyDictionary()


def record_of(book: BidBook) -> Record:
    """Gives a book's record, which is cached, since every table and view starts from it."""
    if book not in _KEPT:
        try:
            _KEPT[book] = _record(book, Gauge(book.quoting, in_points=True))
        except _NoYield:
            _KEPT[book] = _record(book, Gauge(book.quoting, in_points=False))
    return _KEPT[book]


def _record(book: BidBook, gauge: Gauge) -> Record:
    auctions = by_date(book.auctions)
    names = {each.bidders[place] for each in auctions for place in each.competitors.tolist()}
    dealers = {name: place for place, name in enumerate(sorted(names, key=natural_order))}
    figures, amounts = zip(*(_described(each, gauge) for each in auctions), strict=True)
    auction = np.repeat(np.arange(len(auctions)), [len(each.bidders) for each in auctions])
    dealer = np.array([dealers.get(name, -1) for each in auctions for name in each.bidders])
    dates = np.array([each.terms.date for each in auctions], dtype="datetime64[D]")
    columns = {name: np.array([own[name] for own in figures], dtype=float) for name in figures[0]}
    return Record(
        auctions=tuple(auctions),
        tenors=tuple(each.tenor for each in auctions),
        days=np.where(np.isnat(dates), np.nan, dates.astype(np.int64)),
        gauge=gauge,
        figures={name: tidied(own) for name, own in columns.items()},
        dealers=tuple(dealers),
        bids=DealerBids(*(own[dealer >= 0] for own in (auction, dealer, *np.hstack(amounts)))),
    )


def _described(auction: Auction, gauge: Gauge) -> tuple[dict[str, float], Floats]:
    """Gives an auction's figures, and by bidder the amounts that `DealerBids` holds."""
    scale, lots = auction.scale, auction.lots
    clearing = clear(auction) if auction.format and auction.supply_lots else None
    levels, terms = clearing_levels(auction, clearing), auction.terms
    market = np.array([reference_level(auction), closing_level(auction)], dtype=np.float64)
    marks = *levels, levels[0] + 1, *market
    paid = paid_levels(auction, clearing)
    readings = gauge.read(auction, np.concatenate([marks, paid, auction.level]))
    (stop_out, average, a_tick_better, reference, closing), paid, bid = np.split(
        readings, [len(marks), len(marks) + len(paid)]
    )
    is_cleared = bool(np.isfinite(levels[0]))
    if (len(bid) and not np.isfinite(bid).any()) or (is_cleared and np.isnan(stop_out)):
        raise _NoYield

    def by_bidder(amounts: Floats) -> Floats:
        return np.bincount(auction.owner, amounts, len(auction.bidders)).astype(np.float64)

    size = auction.quantity(lots)
    filled = size * (clearing.filled if clearing else np.nan)
    won, counted = by_bidder(filled), size * np.isfinite(bid)
    shares = np.sort(won / won.sum()) if is_cleared else np.full(1, np.nan)
    with np.errstate(invalid="ignore", divide="ignore"):
        distance = by_bidder(counted * np.nan_to_num(bid)) / by_bidder(counted) - stop_out
        above = np.sum((bid - stop_out) * filled, where=filled > 0) / filled.sum()
    stop_out_quote, average_quote = scale.quote(levels)
    stop_out_yield, average_yield = scale.rate(scale.price(levels))
    per_price = abs(a_tick_better - stop_out) / scale.tick_size(levels[0])
    takings = takings_in(auction, clearing)
    least, most = np.array([terms.supply_min, terms.supply_max], dtype=np.float64)
    sold = clearing.sold if clearing else np.nan
    figures = {
        "stop_out_quote": stop_out_quote,
        "average_quote": average_quote,
        "stop_out_yield": stop_out_yield,
        "average_yield": average_yield,
        "spread": average - reference,
        "closing_spread": average - closing,
        **{name: own.sum() for name, own in takings._asdict().items()},
        "supply_min": least,
        "supply_max": most,
        "place_in_range": (sold - least) / ((most - least) or np.nan),
        "duration": _duration(auction, levels[0], per_price) if gauge.in_points else np.nan,
        # Of the winning bids, whatever they paid.
        "tail": max(above * gauge.better, 0.0) if is_cleared else np.nan,
        "cover": lots.sum() / (auction.competitive_supply_lots or np.nan),
        "rationing": clearing.rationing if clearing else np.nan,
        "bidders": len(auction.competitors),
        "top_three_share": shares[-_LARGEST_WINNERS:].sum(),
        "concentration": np.sum(shares**2),
        "supply": auction.supply or np.nan,
        "sold": sold,
        "undersubscribed": bool(clearing and clearing.undersubscribed),
        "stop_out_reading": stop_out,
        "reference_reading": reference,
        "closing_reading": closing,
        "tick_reading": abs(a_tick_better - stop_out),
        "reading_per_price": per_price,
    }
    has_besides = auction.noncompetitive_lots > 0
    besides = np.where(has_besides, clearing.awards - won, 0) if clearing else won
    return figures, np.array([by_bidder(size), won, besides, distance, paid - reference, *takings])


def _duration(auction: Auction, level: float, points_per_price: float) -> float:
    """Gives the modified duration in years, from the price with accrued interest."""
    scale, bond = auction.scale, auction.terms.bond
    if scale.quoting.quote == "rate":
        return (auction.terms.days or np.nan) / scale.quoting.year_days
    accrued = bond.accrued_interest * (scale.quoting.per or 100) / 100 if bond else 0.0
    return 1e4 / points_per_price / (float(scale.price(level + 0.5)) + accrued)
