"""An auction's result, foretold from its announced size and the auctions of earlier days."""

from collections.abc import Sequence
from functools import cached_property
from typing import NamedTuple

import numpy as np

from core.auction.tenors import ALL_AUCTIONS
from core.desk.gauge import DECIMALS, tidied
from core.desk.planning._learning import RECENT, Learning, Sales
from core.desk.planning._series import series_of
from core.desk.planning.sizes import FEWEST_AUCTIONS, announced_size, is_near, usual_sizes
from core.desk.record import Record
from core.errors import InputError
from core.numerics.arrays import Bools, Floats, Ints
from core.numerics.confidence import USUAL, tails
from core.text.words import listed

STOP_OUT = "stop_out"
"""The measure that takes the place of the spread where there is no reference."""


class Foretold(NamedTuple):
    """Holds a measure's median and 90% range for each case, with NaN where nothing can be said."""

    median: Floats
    low: Floats
    high: Floats

    def holds(self, actual: Floats) -> Bools:
        found: Bools = (self.low <= actual) & (actual <= self.high)
        return found


class Outlook(NamedTuple):
    """What is foretold at each size, in the auction report's units. A stop-out is on the gauge."""

    sizes: Floats
    measures: dict[str, Foretold]
    uncovered: Floats
    """The chance that the bids fall short of the size."""


class Plans:
    """Holds a plan for each tenor. A `size_response` replaces the one that the book shows."""

    def __init__(self, record: Record, size_response: float | None = None) -> None:
        self.record, self.size_response = record, size_response
        # In a book with no dates, earlier means earlier by name.
        self.times = record.days if record.is_dated.any() else np.arange(0.0, len(record.days))
        self.sizes = np.array(list(map(announced_size, record.auctions)))
        self.tenors = {tenor: TenorPlan(self, tenor) for tenor in record.tenor_names}
        self.series = series_of(record)
        self._learnt: dict[str, Learning] = {}

    def called(self, name: str | None) -> list["TenorPlan"]:
        """Gives the plan of the named tenor, or of the named issue's tenor. No name gives all."""
        if name is None:
            return list(self.tenors.values())
        known = {each.terms.security: each.tenor for each in self.record.auctions}
        if (tenor := name if name in self.tenors else known.get(name)) is None:
            raise InputError(f"There is no security '{name}', only {listed(list(self.tenors))}.")
        return [self.tenors[tenor]]

    def figure(self, measure: str) -> Floats:
        """Gives the value that a measure actually took in each auction."""
        return self.record.figures["stop_out_reading" if measure == STOP_OUT else measure]

    def foretold_for(self, place: int) -> dict[str, list[float]]:
        """Gives each measure's median and two ends, as foretold for the auction at this place."""
        plan = self.tenors[self.record.tenors[place]]
        return {
            name: [float(each[row]) for each in own]
            for row in np.flatnonzero(plan.places == place)
            for name, own in plan.backtest.measures.items()
            if np.isfinite(own.median[row])
        }

    def unexpected_in(self, place: int) -> list[str]:
        """Names the measures of an auction that lay outside their foretold ranges."""
        return [
            name
            for name, (_, low, high) in self.foretold_for(place).items()
            if (actual := self.figure(name)[place]) < low or actual > high
        ]

    def learning(self, measure: str) -> Learning:
        if measure not in self._learnt:
            sales = {name: each.sales for name, each in self.tenors.items()}
            self._learnt[measure] = Learning(self.series[measure], sales)
        return self._learnt[measure]


def plans_of(record: Record, size_response: float | None) -> Plans:
    if (key := (Plans, size_response)) not in record.derived:
        record.derived[key] = Plans(record, size_response)
    found: Plans = record.derived[key]
    return found


class TenorPlan:
    """Foretells one tenor's auctions. An undecided one is foretold, but teaches nothing."""

    def __init__(self, plans: Plans, tenor: str) -> None:
        self.record, self.tenor, self.size_response = plans.record, tenor, plans.size_response
        self._plans, figures = plans, plans.record.figures
        is_own = np.array(self.record.tenors) == tenor
        self.places: Ints = np.flatnonzero(is_own & np.isfinite(plans.times + plans.sizes))
        """These are the tenor's auctions that have both a place in time and a size."""
        self.past = self.places[np.isfinite(figures["sold"][self.places])]
        self.sizes = plans.sizes[self.past]
        self._usual = usual_sizes(self.sizes) if len(self.past) else np.full(1, np.nan)
        self.usual_size = float(self._usual[-1])
        near = self.past[is_near(self.sizes, self._usual[:-1])]
        self.sales = Sales(near, plans.times[near], plans.sizes[near])
        quoted = np.isfinite(figures["spread"][self.past[-RECENT:]])
        has_spread = 2 * quoted.sum() > len(quoted) and quoted.sum() >= FEWEST_AUCTIONS
        self.measures = "cover", "tail", "spread" if has_spread else STOP_OUT

    @property
    def latest_size(self) -> float:
        """Gives the size of the latest auction that was near the usual size, or NaN."""
        return float(self.sales.sizes[-1]) if len(self.sales.sizes) else np.nan

    @cached_property
    def backtest(self) -> Outlook:
        """Foretells each auction in `places` from what was known the day before it."""
        return self._outlook(self._plans.times[self.places], self._plans.sizes[self.places])

    def actual(self, measure: str) -> Floats:
        """Gives the value that a measure took in each auction in `places`."""
        return self._plans.figure(measure)[self.places]

    def held(self, measure: str) -> tuple[int, int]:
        """Counts the past results that lay within their ranges, and those that had a range."""
        foretold, actual = self.backtest.measures[measure], self.actual(measure)
        return int(foretold.holds(actual).sum()), int(np.isfinite(foretold.low + actual).sum())

    def why_not(self, size: float) -> str:
        """Says why nothing can be foretold at this size, or is empty if something can."""
        where = "the book" if self.tenor == ALL_AUCTIONS else self.tenor
        own = (each for each in self.record.auctions if each.tenor == self.tenor)
        if not any(each.format for each in own):
            return f"A plan needs the format of the auctions, and {where} has none."
        count = int(np.isfinite(self.record.figures["tail"][self.sales.places]).sum())
        if count < FEWEST_AUCTIONS:
            dated = ", a date" * bool(self.record.is_dated.any())
            return (
                f"A plan needs {FEWEST_AUCTIONS} earlier auctions with a supply{dated} and a "
                f"price, and {where} has {count or 'none'}."
            )
        if not is_near(np.float64(size), np.float64(self.usual_size)):
            return (
                f"A size of {size:,.12g} is too far from the usual {self.usual_size:,.12g} for "
                f"{where} to say anything. Sizes are in the file's units."
            )
        return ""

    def next_at(self, sizes: Sequence[float] | Floats) -> Outlook:
        return self._outlook(np.full(len(sizes), np.inf), np.asarray(sizes, dtype=np.float64))

    def _outlook(self, times: Floats, sizes: Floats) -> Outlook:
        plans, is_set = self._plans, self.size_response is not None
        usual = self._usual[np.searchsorted(plans.times[self.past], times)]
        case = self.tenor, times, np.where(is_near(sizes, usual), sizes, np.nan)
        # f times the size presses on the bids as f^(1 − e) times the supply would on fixed ones.
        pressure = np.full(len(times), 1 - (self.size_response or 0.0))
        bids, slope = plans.learning("bids").foretold(*case, pressure, is_sure=is_set)
        pressure = np.clip(np.nan_to_num(-slope, nan=1), 0, 1)
        measures = {}
        for name in self.measures:
            is_sure = is_set and name == "cover"
            law, _ = plans.learning(name).foretold(*case, pressure, is_sure=is_sure)
            ends = (plans.series[name].restored(law.quantile(p)) for p in (0.5, *tails(USUAL)))
            measures[name] = Foretold(*(tidied(each) for each in ends))
        return Outlook(sizes, measures, bids.chance_below(-(10.0**-DECIMALS)))
