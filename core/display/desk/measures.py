"""The names, units and digits of the weekly figures in one book's own quotes."""

import math
from collections.abc import Callable
from functools import partial
from typing import NamedTuple

import numpy as np

from core.auction.spelling import quantity_unit, quote_decimals
from core.desk.record import Record
from core.display.table import Column
from core.drawing.axis import PriceAxis
from core.results import units
from core.results.quantity import Quantity
from core.results.tables.desk import GAP, MEASURES, QUOTES, TAKINGS, YIELDS
from core.text.numbers import fixed, short_amount, titled

NO_DATES = "The book has no dates"
_MOST_DECIMALS = 8


class Measure(NamedTuple):
    """A quantity with the label, unit and digits that it has in one book."""

    quantity: Quantity
    label: str
    unit: str
    spell: Callable[[float], str]
    """Writes a figure that has been multiplied by `factor`."""

    @property
    def name(self) -> str:
        return self.quantity.name

    @property
    def factor(self) -> float:
        return self.quantity.unit.factor

    @property
    def title(self) -> str:
        return titled(self.label, self.unit)

    @property
    def column(self) -> Column:
        return Column(self.title, self.spell, self.quantity.help)

    def cell(self, value: float) -> str:
        """The value without its unit, for a table; empty if it is missing."""
        return self.spell(value * self.factor) if math.isfinite(value) else ""

    def text(self, value: float) -> str:
        """The value with its unit, for a sentence."""
        ending = {"%": "%", "bp": " bp"}.get(self.unit, "") if math.isfinite(value) else ""
        return self.spell(value * self.factor) + ending


def measure_of(quantity: Quantity, record: Record) -> Measure:
    if (key := (Measure, quantity)) not in record.derived:
        record.derived[key] = _measure(quantity, record)
    found: Measure = record.derived[key]
    return found


def _measure(quantity: Quantity, record: Record) -> Measure:
    name, label, unit = quantity.name, quantity.label, quantity.unit
    if name in QUOTES:
        quote = _quote_name(record)
        decimals = quote_decimals(record.auctions[0]) + (name == "average_quote")
        spell = partial(fixed, decimals=decimals)
        return Measure(quantity, f"{label} {quote}", "" if quote == "price" else "%", spell)
    if name in YIELDS:
        axis = PriceAxis(record.auctions[0], as_yield=True)
        decimals = 3 if record.gauge.quoting.quote == "price" else axis.decimals + 1
        label = label.replace("yield", gauge_name(record) if record.gauge.in_points else "yield")
        return Measure(quantity, label, "%", partial(fixed, decimals=decimals))
    if unit is units.CURRENCY:
        spell = partial(short_amount, signed=quantity.is_signed)
        return Measure(quantity, label, record.gauge.quoting.currency or "", spell)
    if unit is GAP:
        spell = partial(fixed, decimals=_gap_decimals(record), signed=quantity.is_signed)
        return Measure(quantity, label, "bp" if record.gauge.in_points else "in price", spell)
    if unit is units.SHARE:
        return Measure(quantity, label, "%", partial(fixed, decimals=1))
    if unit is units.COUNT:
        return Measure(quantity, label, "", _count)
    if name == "concentration":
        return Measure(quantity, label, "", partial(fixed, decimals=3))
    amounts = quantity_unit(record.gauge.quoting) if unit is units.QUANTITY else ""
    return Measure(quantity, label, amounts, unit.spell)


def known_measures(record: Record, *, with_takings: bool = False) -> list[Measure]:
    """List the measures that any auction has. Yields that are bid stand only once, as quotes."""
    wanted = MEASURES | (TAKINGS if with_takings else {})
    repeated = () if record.gauge.quoting.quote == "price" else YIELDS
    return [
        measure_of(each, record)
        for name, each in wanted.items()
        if name not in repeated and np.isfinite(record.figures[name]).any()
    ]


def gap_text(gap: float, record: Record) -> str:
    return measure_of(MEASURES["tail"], record).spell(gap) + " bp" * record.gauge.in_points


def gauge_name(record: Record) -> str:
    """Name what gaps are measured in, such as "yield"."""
    return "yield" if record.gauge.is_converted else _quote_name(record)


def _quote_name(record: Record) -> str:
    quoting = record.gauge.quoting
    return PriceAxis(record.auctions[0]).yield_name.lower() if quoting.needs_days else quoting.quote


def _gap_decimals(record: Record) -> int:
    """Choose decimals for a fifth of a tick, or for a tenth of the usual tail if that is more."""
    ticks, tails = record.figures["tick_reading"], record.figures["tail"]
    ticks, tails = ticks[ticks > 0], tails[tails > 0]
    if len(ticks) == 0:
        return 1
    finest = max(np.median(ticks) / 5, np.median(tails) / 10 if len(tails) else 0)
    return min(max(-math.floor(math.log10(finest) + 1e-6), 0), _MOST_DECIMALS)


def _count(value: float) -> str:
    """Write a count, with a decimal if it is a median between two counts."""
    return fixed(value, 1).removesuffix(".0")
