"""Bid lines become auctions on one grid of ticks."""

import math
import re
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cached_property
from itertools import chain
from typing import NamedTuple, TypeVar

import numpy as np

from core.auction._auction import Auction
from core.auction._facts import BidderFacts, Terms
from core.auction.amounts import award_limit
from core.auction.formats import FORMATS
from core.auction.quotes import MOST_MEAN_DECIMALS, MOST_TICKS, PriceScale, Quoting
from core.auction.tenors import tenors_of
from core.auction.ticks import TickGrid, grid_of, off_grid, to_digits
from core.errors import InputError
from core.numerics.arrays import Floats, Ints
from core.text.words import counted

UNNAMED = "Non-competitive"
"""The bidder who stands for non-competitive bids of which only the total is known."""

# Digits past these are rounding noise from spreadsheet formulas.
_QUANTITY_DIGITS = 15
_NO_FACTS = BidderFacts()
_T = TypeVar("_T")


class BidLine(NamedTuple):
    """One line of a bid book, in the file's units. A non-competitive bid has no quote."""

    auction: str
    bidder: str
    quote: float | None
    quantity: float


@dataclass(frozen=True, eq=False, kw_only=True)
class BidBook:
    """Auctions that share one tick, in the natural order of their names. Index it by name.

    `excluded` counts the auctions, the bidders and the single lines that `Edits` have left out.
    """

    auctions: tuple[Auction, ...]
    quoting: Quoting
    excluded: tuple[int, int, int] = (0, 0, 0)

    @property
    def tick(self) -> float:
        """The step of the grid on which all bids lie, quoted as they are."""
        return float(self.auctions[0].scale.tick)

    def __getitem__(self, name: str) -> Auction:
        return self._by_name[name]

    @cached_property
    def _by_name(self) -> dict[str, Auction]:
        return {auction.name: auction for auction in self.auctions}

    def __iter__(self) -> Iterator[str]:
        return (auction.name for auction in self.auctions)

    def __len__(self) -> int:
        return len(self.auctions)

    def __repr__(self) -> str:
        bidders = {name for auction in self.auctions for name in auction.bidders}
        return f"<BidBook: {counted(len(self), 'auction')}, {counted(len(bidders), 'bidder')}>"


def make_book(
    lines: Iterable[BidLine],
    terms: Terms | Mapping[str, Terms],
    quoting: Quoting | None = None,
    bidder_facts: Mapping[tuple[str, str], BidderFacts] | None = None,
) -> BidBook:
    """Group lines into auctions. `terms` holds for all of them, or is given by auction name.

    `bidder_facts` is keyed by auction and bidder.
    Unless `quoting` states the tick, it is the largest number that divides every difference
    between quotes. The order of lines does not matter.
    """
    quoting = quoting or Quoting()
    by_auction: dict[str, list[BidLine]] = defaultdict(list)
    for line in lines:
        _check_line(line)
        by_auction[line.auction].append(line)
    if not by_auction:
        raise InputError("There are no bids.")

    grid = grid_of(
        ([line.quote for line in own if line.quote is not None] for own in by_auction.values()),
        quoting,
    )
    _check_grid(grid, chain.from_iterable(by_auction.values()))
    level_of = {quote: place * quoting.direction for quote, place in grid.places.items()}

    auctions = []
    for name in sorted(by_auction, key=natural_order):
        own_terms = terms if isinstance(terms, Terms) else terms.get(name, Terms())
        _check_terms(name, own_terms, quoting)
        scale = PriceScale(
            tick=grid.tick,
            offset=grid.offset,
            quoting=quoting,
            days=own_terms.days,
            bond=own_terms.bond,
            index_ratio=own_terms.index_ratio,
        )
        auction = _make_auction(by_auction[name], own_terms, scale, level_of, bidder_facts or {})
        _check_prices(auction)
        auctions.append(auction)
    tenors = tenors_of({each.name: each.terms for each in auctions})
    return BidBook(
        auctions=tuple(replace(each, tenor=tenors[each.name]) for each in auctions), quoting=quoting
    )


def with_terms(auction: Auction, terms: Terms) -> Auction:
    """Rebuild an auction under other terms, since another supply may need another lot."""
    _check_terms(auction.name, terms, auction.scale.quoting)
    quotes, sizes = auction.scale.quote(auction.level).tolist(), auction.quantity(auction.lots)
    unpriced = enumerate(auction.quantity(auction.noncompetitive_lots).tolist())
    steps = [
        *zip(auction.owner.tolist(), quotes, sizes.tolist(), strict=True),
        *((owner, None, size) for owner, size in unpriced if size),
    ]
    lines = [BidLine(auction.name, auction.bidders[i], quote, size) for i, quote, size in steps]
    level_of = dict(zip(quotes, auction.level.tolist(), strict=True))
    owners = ((auction.name, bidder) for bidder in auction.bidders)
    facts = dict(zip(owners, auction.bidder_facts, strict=True))
    built = _make_auction(lines, terms, auction.scale, level_of, facts)
    return replace(built, tenor=auction.tenor)


def _make_auction(
    lines: Sequence[BidLine],
    terms: Terms,
    scale: PriceScale,
    level_of: Mapping[float, int],
    bidder_facts: Mapping[tuple[str, str], BidderFacts],
) -> Auction:
    name = lines[0].auction
    bidders = tuple(sorted({line.bidder for line in lines}, key=natural_order))
    place = {bidder: index for index, bidder in enumerate(bidders)}
    offered = terms.withdrawn_supply or 0.0, terms.supply or 0.0
    facts = tuple(bidder_facts.get((name, bidder), _NO_FACTS) for bidder in bidders)
    limits = _limits_that_cut(lines, terms, dict(zip(bidders, facts, strict=True)))
    amounts = np.array([*(line.quantity for line in lines), *limits, *offered], dtype=np.float64)
    lots, lot = _whole_lots(amounts)
    if np.any((lots == 0) & (amounts > 0)):
        raise InputError(
            f"Auction {name}: the quantities {amounts[amounts > 0].min():g} and "
            f"{amounts.max():g} are too far apart to be in the same unit."
        )

    noncompetitive = np.zeros(len(bidders), dtype=np.int64)
    steps: dict[tuple[int, int], int] = defaultdict(int)
    for line, count in zip(lines, lots[: len(lines)].tolist(), strict=True):
        if line.quote is None:
            noncompetitive[place[line.bidder]] += count
        else:
            steps[place[line.bidder], level_of[line.quote]] += count
    order = sorted(steps, key=lambda step: (step[0], -step[1]))

    return Auction(
        name=name,
        terms=terms,
        scale=scale,
        lot=lot,
        bidders=bidders,
        bidder_facts=facts,
        owner=np.array([owner for owner, _ in order], dtype=np.int64),
        level=np.array([level for _, level in order], dtype=np.int64),
        lots=np.array([steps[step] for step in order], dtype=np.int64),
        noncompetitive_lots=noncompetitive,
        supply_lots=None if terms.supply is None else int(lots[-1]),
        withdrawn_lots=int(lots[-2]),
        reserve_level=None if terms.reserve is None else scale.level(terms.reserve),
    )


def _limits_that_cut(
    lines: Sequence[BidLine], terms: Terms, facts: Mapping[str, BidderFacts]
) -> list[float]:
    """Return the award limits that cut a bid short, which must be whole numbers of lots."""
    demand: dict[str, float] = defaultdict(float)
    for line in lines:
        demand[line.bidder] += 0 if line.quote is None else line.quantity
    for bidder, own in facts.items():
        if own is not _NO_FACTS and (problem := _problem_with_limit(own)):
            raise InputError(f"Auction {lines[0].auction}, bidder {bidder}: {problem}.")
    limits = {bidder: award_limit(terms, own) for bidder, own in facts.items()}
    return sorted({limit for bidder, limit in limits.items() if limit < demand[bidder]})


def _problem_with_limit(stated: Terms | BidderFacts) -> str:
    amount, share = stated.award_limit, stated.award_limit_share
    if amount is not None and not 0 < amount < math.inf:
        return f"the award limit must be above zero, not {amount}"
    if share is not None and not 0 < share <= 1:
        return f"the award limit's share of the supply must be above 0 and at most 1, not {share}"
    return ""


def _whole_lots(amounts: Floats) -> tuple[Ints, Fraction]:
    """Write amounts as whole multiples of their greatest common unit."""
    whole, unit = to_digits(amounts, math.fsum(amounts), _QUANTITY_DIGITS)
    common = int(np.gcd.reduce(whole))
    return whole // common, common * unit


def in_order_of_time(items: Sequence[_T], date_of: Callable[[_T], object]) -> list[_T]:
    """Sort by date if every item has a date, and otherwise keep the order given."""
    is_dated = all(map(date_of, items))
    return sorted(items, key=lambda each: str(date_of(each))) if is_dated else list(items)


def natural_order(name: str) -> tuple[list[tuple[int, str]], str]:
    """Sort "Bank 2" before "Bank 10"."""
    parts = re.split(r"([0-9]+)", name.casefold())
    # Odd parts are runs of digits: the shorter number is the smaller.
    return [
        (len(part.lstrip("0")), part.lstrip("0")) if index % 2 else (0, part)
        for index, part in enumerate(parts)
    ], name


def _check_line(line: BidLine) -> None:
    if not 0 < line.quantity < math.inf:
        problem = f"the quantity must be above zero, not {line.quantity}"
    elif line.quote is not None and not math.isfinite(line.quote):
        problem = f"the quote must be a finite number, not {line.quote}"
    else:
        return
    raise InputError(f"Auction {line.auction}, bidder {line.bidder}: {problem}.")


def _check_grid(grid: TickGrid, lines: Iterable[BidLine]) -> None:
    for line in lines if grid.strays else ():
        if line.quote is not None and line.quote in grid.strays:
            problem = off_grid(line.quote, grid)
            raise InputError(f"Auction {line.auction}, bidder {line.bidder}: the quote {problem}")
    for quote, place in grid.places.items():
        if abs(place) > MOST_TICKS:
            raise InputError(f"The quote {quote:g} is too large to be a price or a rate.")


def _check_prices(auction: Auction) -> None:
    if auction.scale.quoting.needs_days:
        with np.errstate(all="ignore"):
            price = auction.scale.price(auction.level)
        impossible = auction.level[~(np.isfinite(price) & (price > 0))]
        if len(impossible):
            raise InputError(
                f"Auction {auction.name}: no price goes with the quote "
                f"{auction.scale.quote(impossible[0]):g}%. Yields and rates are in percent."
            )


def _check_terms(name: str, terms: Terms, quoting: Quoting) -> None:
    if terms.format not in (None, *FORMATS):
        problem = f"the format must be {' or '.join(FORMATS)}, not {terms.format}"
    elif terms.supply is not None and not 0 < terms.supply < math.inf:
        problem = f"the supply must be above zero, not {terms.supply}"
    elif not 0 <= (terms.withdrawn_supply or 0) <= (terms.supply or math.inf):
        problem = (
            f"the withdrawn supply must lie between 0 and the supply, not {terms.withdrawn_supply}"
        )
    elif not 0 <= (terms.supply_min or 0) <= (terms.supply_max or math.inf):
        problem = f"the announced range cannot run from {terms.supply_min} to {terms.supply_max}"
    elif terms.reserve is not None and not math.isfinite(terms.reserve):
        problem = f"the reserve must be a finite number, not {terms.reserve}"
    elif terms.days is not None and not 0 < terms.days < math.inf:
        problem = f"the days to maturity must be above zero, not {terms.days}"
    elif terms.days is None and terms.bond is None and quoting.needs_days:
        problem = f"{quoting.quote} quotes need the days to maturity"
    elif terms.index_ratio is not None and not 0 < terms.index_ratio < math.inf:
        problem = f"the index ratio must be above zero, not {terms.index_ratio}"
    elif terms.award_lot is not None and not 0 < terms.award_lot < math.inf:
        problem = f"the lot of awards must be above zero, not {terms.award_lot}"
    elif terms.mean_decimals not in (None, *range(MOST_MEAN_DECIMALS + 1)):
        problem = (
            f"the mean's decimals must be a whole number from 0 to {MOST_MEAN_DECIMALS}, "
            f"not {terms.mean_decimals}"
        )
    else:
        problem = _problem_with_limit(terms)
    if problem:
        raise InputError(f"Auction {name}: {problem}.")
