"""Makes a book's forecast in stages, and keeps its fitted markets for the policies that follow."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial

from core.auction import BidBook
from core.forecast.assembly import assembled
from core.forecast.book import (
    FittedBook,
    Stage,
    begin_further_formats,
    details,
    further_formats,
    points,
    ranges,
    unfitted,
)
from core.forecast.faults import PartFault, attempted
from core.forecast.workers import Workers
from core.policies.asking import policy_formats, unfinished, wholes_under
from core.policies.levers import lever_policies, unfinished_levers
from core.policies.sweeps import break_even, curves_of
from core.policies.trials import PolicyTrial, ranged_trials, trials_of
from core.progress import Monitor
from core.results.forecast import Forecast, MarketForecast, PolicyEffect
from core.settings.base import BaseSettings


class Forecaster:
    """Forecasts one book under one set of settings, and repeats no stage after a cancellation.

    `core.study.parts` must name every setting that it reads.
    """

    def __init__(self, book: BidBook, settings: BaseSettings) -> None:
        self._book, self._settings, self._workers = book, settings, Workers(settings.threads)
        self._fitted: FittedBook | None = None
        self._effects: dict[str, tuple[PolicyEffect, ...]] = {}
        self._levers: dict[str, PolicyTrial] = {}

    def forecast(
        self,
        monitor: Monitor,
        on_point: Callable[[Forecast], None] | None = None,
        on_range: Callable[[Forecast], None] | None = None,
        *,
        is_brief: bool = False,
    ) -> Forecast:
        """Makes the forecast. A market that cannot be forecast gets a note, and no figures.

        `on_point` gets it before the ranges, and `on_range` before the break-even and further
        formats. A brief forecast has the same answer, but neither rows by format nor bidders'
        values.
        """
        with self._workers.heeding(monitor):
            book = self._after(points)
            book = book if is_brief else self._after(details)
            if on_point is not None:
                on_point(assembled(book, self._settings))
            if not is_brief:
                begin_further_formats(book, self._workers)
            book = self._after(ranges)
            if on_range is not None:
                on_range(assembled(book, self._settings))
            book = book if is_brief else self._after(further_formats)
            forecast = assembled(book, self._settings)
            if not book.present:
                return forecast
            wholes = self._workers.through("Finding the break-even", forecast.wholes)
            whole, *alongside = (self._with_break_even(book, each) for each in wholes)
        return replace(forecast, whole=whole, alongside=tuple(alongside))

    def with_policies(
        self,
        forecast: Forecast,
        policies: Sequence[str],
        monitor: Monitor,
        *,
        with_curves: bool = True,
        on_change: Callable[[Forecast], None] | None = None,
    ) -> Forecast:
        """Gives the forecast with just these policies, working out only what it lacks.

        `on_change` gets the forecast as points come in, and then as ranges do.
        """
        settings, workers = self._settings, self._workers
        trials: dict[str, dict[str, Sequence[PolicyTrial]]] = {}

        def keep(text: str, observed: str, found: Sequence[PolicyTrial]) -> None:
            trials.setdefault(text, {})[observed] = found
            self._effects[text] = tuple(t.result for own in trials[text].values() for t in own)
            if on_change is not None:
                on_change(self._with_kept(forecast, policies))

        with workers.heeding(monitor):
            for text in unfinished(self.with_known(forecast, policies), policies):
                for whole in wholes_under(text, forecast):
                    book, formats = self._after(points), policy_formats(whole.format)
                    for found in trials_of(text, book, formats, settings, workers):
                        keep(text, whole.format, found)
            for text, own in trials.items() if settings.bootstrap else ():
                for observed, pointed in own.items():
                    if any(each.effects for each in pointed):
                        for found in ranged_trials(pointed, self._after(ranges), settings, workers):
                            keep(text, observed, found)
            if with_curves and not forecast.curves:
                markets = self._after(points).present.get(forecast.whole.format, ())
                curves = curves_of(markets, settings, workers) if markets else ()
                forecast = replace(forecast, curves=curves)
        return self._with_kept(forecast, policies)

    def with_levers(
        self,
        forecast: Forecast,
        monitor: Monitor,
        *,
        with_ranges: bool = True,
        on_change: Callable[[Forecast], None] | None = None,
    ) -> Forecast:
        """Adds the standard policies under today's format, and tells `on_change` after each."""
        settings, workers, kept = self._settings, self._workers, self._levers
        if not (due := unfinished_levers(forecast, self._book)):
            return forecast
        texts = lever_policies(forecast, self._book)
        effects = {each.policy: each for each in forecast.levers}

        def keep(trial: PolicyTrial) -> Forecast:
            kept[trial.result.policy], effects[trial.result.policy] = trial, trial.result
            found = replace(forecast, levers=tuple(effects[e] for e in texts if e in effects))
            if on_change is not None:
                on_change(found)
            return found

        with workers.heeding(monitor):
            book, formats = self._after(points), [forecast.whole.format]
            for place, text in enumerate(due, 1):
                if text not in kept:
                    stage = f"Trying other levers, {place} of {len(due)}"
                    [[kept[text]]] = trials_of(text, book, formats, settings, workers, stage)
                forecast = keep(kept[text])
            for place, text in enumerate(due if with_ranges else (), 1):
                if kept[text].effects and text in unfinished_levers(forecast, self._book):
                    book = self._after(ranges)
                    stage = f"Finding their ranges, {place} of {len(due)}"
                    [[trial]] = ranged_trials([kept[text]], book, settings, workers, stage)
                    forecast = keep(trial)
        return forecast

    def reweighing(self, settings: BaseSettings) -> "Forecaster":
        """Makes a forecaster for any other settings, which reuses the readings solved so far."""
        other = Forecaster(self._book, settings)
        other._workers = Workers(settings.threads, self._workers)
        other._fitted = self._fitted and replace(self._fitted, results={})
        return other

    def under(self, settings: BaseSettings) -> "Forecaster":
        """Makes a forecaster with the same fitted markets, where only policies' settings differ."""
        other = self.reweighing(settings)
        other._fitted = self._fitted
        return other

    def with_known(self, forecast: Forecast, policies: Sequence[str]) -> Forecast:
        """Gives the forecast with those of these policies that are known, and remembers its own."""
        for text in dict.fromkeys(each.policy for each in forecast.policies):
            own = tuple(each for each in forecast.policies if each.policy == text)
            self._effects.setdefault(text, own)
        return self._with_kept(forecast, policies)

    def _after(self, stage: Stage) -> FittedBook:
        """Runs a stage, and keeps the fitted book after each step in case it is cancelled."""
        self._fitted = self._fitted or unfitted(self._book)
        for book in stage(self._fitted, self._settings, self._workers):
            self._fitted = book
        return self._fitted

    def _with_kept(self, forecast: Forecast, policies: Sequence[str]) -> Forecast:
        effects = tuple(each for text in policies for each in self._effects.get(text, ()))
        return forecast if effects == forecast.policies else replace(forecast, policies=effects)

    def _with_break_even(self, book: FittedBook, whole: MarketForecast) -> MarketForecast:
        work = partial(break_even, book.present[whole.format], self._workers)
        if isinstance(found := attempted(work, "there is no break-even"), PartFault):
            return replace(whole, caveats=(*whole.caveats, found.note))
        return replace(whole, break_even_bidders=found)
