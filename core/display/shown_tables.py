"""Result tables as readers see them, from what their quantities say of themselves."""

import math
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np

from core.auction import Auction
from core.auction.spelling import money_unit, price_decimals, quantity_unit
from core.display.table import Column, Rows, is_missing, marked, spanning
from core.drawing.axis import PriceAxis
from core.results import units
from core.results.quantity import AUCTION, INTERVAL_RESTS_ON_CAP, RESTS_ON_CAP, Quantity
from core.results.table import ResultTable, Row
from core.text.numbers import amount, fixed, short_amount, titled
from core.text.words import capitalised

_IN_PRICE = units.PRICE, units.FINE_PRICE, units.PRICE_GAP


def shown_table(
    table: ResultTable[Any],
    records: Iterable[Row],
    auction: Auction | None = None,
    *,
    compact: bool = False,
    in_yields: Sequence[Auction] = (),
) -> Rows:
    readable = map(table.for_reading, records)
    return shown_rows(table.columns, readable, auction, compact=compact, in_yields=in_yields)


def shown_rows(
    quantities: Sequence[Quantity],
    records: Iterable[Row],
    auction: Auction | None = None,
    *,
    compact: bool = False,
    in_yields: Sequence[Auction] = (),
) -> Rows:
    """Lay out rows for readers: without empty columns, and with a range's ends in one cell.

    `auction` gives the units, the prices' decimals and the auctioneer's side. Rows that name one
    of the auctions `in_yields` have yields for prices. In a `compact` table percent signs stand
    in the headings, which do not repeat the label before them.
    """
    records, named = list(records), {each.name: each for each in in_yields}
    is_in_yields = bool(named) and all(row.get(AUCTION.name) in named for row in records)
    groups: dict[object, list[Quantity]] = {}
    for each in (quantity for quantity in quantities if quantity.is_shown):
        key = each.name if each.range_name is None else (_range_key(each), each.range_name)
        groups.setdefault(key, []).append(each)
    columns, cells, before = [], [], None
    for first, *others in groups.values():
        as_yield = is_in_yields and bool(first.label_as_yield)
        ends = [_values(q, records, auction, named if as_yield else {}) for q in (first, *others)]
        own = list(map(spanning, zip(*ends, strict=True))) if others else ends[0]
        if others:
            is_plain = (
                before is None or _range_key(before) != _range_key(first) or before.range_name == ""
            )
            name = first.range_name or ("" if is_plain else "range")
            about = "With sampling error." if first.percentile_of else first.help
            first = replace(first, qualifier=name, help=about)
        if any(value != "" and not is_missing(value) for value in own):
            columns.append(
                column_of(first, auction, compact=compact, after=before, as_yield=as_yield)
            )
            cells.append(own)
            before = first
    return columns, [list(row) for row in zip(*cells, strict=True)]


def column_of(
    quantity: Quantity,
    auction: Auction | None = None,
    *,
    compact: bool = False,
    after: Quantity | None = None,
    as_yield: bool = False,
) -> Column:
    """Make the column for values that were multiplied by `factor_of`, or turned into yields."""
    label, unit = quantity.label_as_yield if as_yield else quantity.label, quantity.unit
    if auction and auction.scale.quoting.side != "sale":
        label = quantity.label_in_procurement or label
    spell, heading = _speller(quantity, auction, as_yield), _heading(unit, auction, as_yield)
    if unit.symbol == units.SHARE.symbol and not compact:
        spell, heading = partial(_with_symbol, spell, unit.symbol), ""
    is_repeat = after is not None and _range_key(after) == _range_key(quantity)
    if is_repeat and (compact or quantity.range_name) and (words := quantity.qualifier):
        title = capitalised(words)
    else:
        title = titled(", ".join(filter(None, [label, quantity.qualifier])), heading)
    return Column(title, None if unit.is_text else spell, quantity.help)


def factor_of(quantity: Quantity, auction: Auction | None) -> float:
    """Return the factor from a value to what readers see, who get money in whole currency."""
    if quantity.unit is units.MONEY and auction:
        return money_unit(auction.scale.quoting)[0]
    return quantity.unit.factor


def in_yields(auctions: Sequence[Auction]) -> Sequence[Auction]:
    """Return all the auctions if all are read in yields, and otherwise none."""
    return auctions if all(each.scale.is_read_in_yield for each in auctions) else ()


def in_yield(quantity: Quantity, value: float, auction: Auction) -> float:
    """Convert a price to a yield, or a gap in price to basis points around the auction's bids."""
    scale = auction.scale
    if quantity.unit is not units.PRICE_GAP:
        return float(scale.rate(value))
    if len(auction.level) == 0:
        return math.nan
    usual = float(scale.price(np.median(auction.level)))
    return 100 * float(scale.rate(usual - value / 2) - scale.rate(usual + value / 2))


def _range_key(quantity: Quantity) -> object:
    """Return what an estimate shares with the ends of its ranges, and with no other column."""
    return quantity.label, quantity.unit.heading, quantity.unit.weight


def _heading(unit: units.Unit, auction: Auction | None, as_yield: bool) -> str:
    if as_yield:
        return "bp" if unit is units.PRICE_GAP else "%"
    if auction is None:
        return unit.heading
    quoting = auction.scale.quoting
    if unit is units.MONEY:
        return money_unit(quoting)[1]
    if unit is units.QUANTITY:
        return quantity_unit(quoting)
    return "in price" if unit in _IN_PRICE and quoting.needs_days else unit.heading


def _speller(quantity: Quantity, auction: Auction | None, as_yield: bool) -> Callable[[float], str]:
    if (beyond := quantity.unit.decimals_beyond_tick) is not None and auction:
        own = PriceAxis(auction, as_yield=True).decimals if as_yield else price_decimals(auction)
        return partial(fixed, decimals=own + beyond)
    if quantity.unit is units.MONEY:
        return partial(short_amount, signed=quantity.is_signed)
    return partial(amount, signed=True) if quantity.is_signed else quantity.unit.spell


def _with_symbol(spell: Callable[[float], str], symbol: str, value: float) -> str:
    return spell(value) + symbol if math.isfinite(value) else spell(value)


def _values(
    quantity: Quantity,
    records: Sequence[Row],
    auction: Auction | None,
    in_yields: Mapping[str, Auction],
) -> list[Any]:
    unit, own = quantity.unit, [record.get(quantity.name) for record in records]
    if unit.is_text:
        return ["" if value is None else unit.words.get(value, str(value)) for value in own]
    factor = factor_of(quantity, auction)
    numbers = [math.nan if value is None else value * factor for value in own]
    if in_yields:
        pairs = zip(numbers, records, strict=True)
        numbers = [in_yield(quantity, each, in_yields[row[AUCTION.name]]) for each, row in pairs]
    caps = INTERVAL_RESTS_ON_CAP if quantity.percentile_of else RESTS_ON_CAP
    name = f" {(quantity.percentile_of or quantity).name} "
    return [
        marked(value, name in f" {row.get(caps.name)} ")
        for value, row in zip(numbers, records, strict=True)
    ]
