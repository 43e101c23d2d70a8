"""What a book's earlier auctions teach about one measure of the next."""

from typing import NamedTuple

import numpy as np

from core.desk.planning._regression import Prior, Regression, Student, coefficient, posterior
from core.desk.planning._series import MeasureSeries
from core.desk.planning.sizes import FEWEST_AUCTIONS
from core.numerics.arrays import Floats, Ints

RECENT = 20
"""So many auctions say what is usual in a tenor."""
# An auction counts half as much as one of its tenor about 35 later.
_MEMORY = 0.98
# In the market's mood, an auction day counts half as much as the next. About half of it carries.
_FADING, _CARRIED = 0.5, 0.5
# Beforehand, the doubt about what size does is this share of what it would do to fixed bids.
_SIZE_DOUBT = 0.5
# A value that lies beyond the recent ones by so many times their range is probably a slip.
_WILD = 2.0
_NO_DOUBT = 1e-6


class Sales(NamedTuple):
    """Holds one tenor's auctions in the order of time, with their places in the record."""

    places: Ints
    times: Floats
    sizes: Floats


class Learning:
    """Regresses one measure, in each tenor, on the announced size and on the market's mood."""

    def __init__(self, series: MeasureSeries, tenors: dict[str, Sales]) -> None:
        self._series = series
        is_known = np.isfinite(series.values + series.steepness)
        self._sales = {
            tenor: Sales._make(each[is_known[own.places]] for each in own)
            for tenor, own in tenors.items()
            if is_known[own.places].any()
        }
        values = {tenor: self._values(own) for tenor, own in self._sales.items()}
        self._days, self._moods = self._mood(values if series.is_shared else {})
        self._regressions = {
            tenor: Regression(values[tenor], self._regressors(own.times, own.sizes), _MEMORY)
            for tenor, own in self._sales.items()
        }

    def foretold(
        self, tenor: str, times: Floats, sizes: Floats, pressure: Floats, *, is_sure: bool
    ) -> tuple[Student, Floats]:
        """Gives the measure's law at these times and sizes, and its slope against log size.

        `pressure` is the share of what size does to fixed bids that it is expected to do.
        """
        found = np.full((4, len(times)), np.nan)
        sales = self._sales.get(tenor)
        seen = np.searchsorted(sales.times if sales else [], times)
        if sales and (can := (seen >= FEWEST_AUCTIONS) & np.isfinite(sizes)).any():
            seen, times = seen[can], times[can]
            others = [
                regression.sums(np.searchsorted(self._sales[name].times, times))
                for name, regression in self._regressions.items()
                if name != tenor and self._series.is_shared
            ]
            regression = self._regressions[tenor]
            prior = self._prior(sales, seen, pressure[can], is_sure=is_sure)
            fit = posterior(regression.sums(seen), prior, others)
            law = regression.next_at(seen, self._regressors(times, sizes[can]), fit)
            found[:, can] = *law, coefficient(fit, 0).middle
        return Student(*found[:3]), found[3]

    def _prior(self, sales: Sales, seen: Ints, pressure: Floats, *, is_sure: bool) -> Prior:
        recent = [sales.places[_recent(each)] for each in seen]
        steepness = np.array([self._series.steepness[each].mean() for each in recent])
        # Even flat bids leave doubt, since their level may move with the size.
        scatter = np.array([self._series.values[each].std() for each in recent])
        doubt = np.hypot(_SIZE_DOUBT * steepness, scatter) * (not is_sure) + _NO_DOUBT
        carried = np.full(len(seen), _CARRIED)
        return Prior(*(np.column_stack([each, carried]) for each in (pressure * steepness, doubt)))

    def _regressors(self, times: Floats, sizes: Floats) -> Floats:
        return np.column_stack([np.log(sizes), self._moods[np.searchsorted(self._days, times)]])

    def _values(self, sales: Sales) -> Floats:
        """Gives the values with wild ones drawn in, or a slip would widen the ranges for years."""
        values = self._series.values[sales.places]
        tamed = values.copy()
        for seen in range(FEWEST_AUCTIONS, len(values)) if self._series.may_slip else ():
            _, low, *_, high, _ = np.sort(values[_recent(seen)])
            if reach := _WILD * (high - low):
                tamed[seen] = min(max(values[seen], low - reach), high + reach)
        return tamed

    def _mood(self, values: dict[str, Floats]) -> tuple[Floats, Floats]:
        """Gives the auction days, and the mood before each of them and after the last.

        The mood is a fading mean of how far all tenors lay from their usual values.
        """
        times = np.concatenate([[], *(self._sales[tenor].times for tenor in values)])
        news = (own - own.cumsum() / np.arange(1, len(own) + 1) for own in values.values())
        days, day = np.unique(times, return_inverse=True)
        moods = [0.0]
        for each in np.bincount(day, np.concatenate([[], *news])) / np.bincount(day):
            moods.append(_FADING * moods[-1] + (1 - _FADING) * each)
        return days, np.array(moods)


def _recent(seen: int) -> slice:
    return slice(max(seen - RECENT, 0), seen)
