"""A study's headline again, with one setting changed at a time."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from typing import Any

import numpy as np

from core.errors import InputError
from core.progress import Monitor
from core.results.headline import headline, with_headline
from core.results.study import Trial
from core.study._study import Study
from core.study.plan import has_random_supply
from core.study.run import run_study
from core.study.settings import SPECS, Settings, has_intervals, points_only
from core.text.words import counted
from core.values.methods import METHODS

_CAPS = {0.0: "the best bid", 2.0: "two ranges of bids beyond the best"}


def with_sensitivity(
    study: Study,
    *,
    monitor: Monitor | None = None,
    on_change: Callable[[tuple[Trial, ...]], None] | None = None,
) -> Study:
    """Gives the study with its `sensitivity` to methods, deviations, ties, pools and caps.

    `on_change` gets the trials as they fill in: all point estimates first, then the intervals
    that can change a verdict, then the rest.
    """
    if study.summary is None:
        return study
    monitor, needs_intervals = monitor or Monitor(), has_intervals(study.settings)
    trials = [headline("As set", study)]
    trials += [Trial(label=label, changes=changes) for label, changes in _variations(study)]

    def run(stage: str, places: list[int], settings: Settings) -> None:
        for done, place in enumerate(places):
            if on_change is not None:
                on_change(tuple(trials))
            monitor.report(stage, done, len(places))
            trial, inner = trials[place], monitor.quiet()
            changes: dict[str, Any] = {**trial.changes, "ex_ante_draws": 0}
            try:
                other = run_study(study.book, replace(settings, **changes), monitor=inner)
            except InputError as error:
                trials[place] = replace(trial, note=str(error))
            else:
                is_final = has_intervals(settings) == needs_intervals
                trials[place] = with_headline(trial, other, is_final=is_final)

    run("Trying other settings", list(range(1, len(trials))), points_only(study._asked))
    if needs_intervals:
        places = [place for place in range(1, len(trials)) if trials[place].note is None]
        places.sort(key=lambda place: trials[place].verdict is not None)
        run("Finding their intervals", places, study._asked)
    return replace(study, sensitivity=tuple(trials))


def _variations(study: Study) -> Iterator[tuple[str, dict[str, Any]]]:
    settings: Settings = study._asked
    estimated = [(result.auction, result.values) for result in study.results if result.values]
    used = {(auction.format, values.method) for auction, values in estimated}
    read = {name for _, method in used for name in METHODS[method].reads}

    for method in METHODS.values():
        is_new = any(method.suits(format) and method.name != own for format, own in used)
        is_possible = has_random_supply(settings) or not method.needs_random_supply
        if is_new and is_possible and not method.is_slow:
            yield f"Method: {method.label}", {"method": method.name}
    if "slack" in read:
        for slack in sorted({settings.slack / 2, 2 * settings.slack} - {0}):
            yield f"Slack: {slack:g}", {"slack": slack}
    if "delta" in read:
        usual = round(float(np.median([values.delta for _, values in estimated if values.delta])))
        for delta in sorted({1, max(usual // 2, 1), 2 * usual} - {study.settings.delta}):
            yield f"Price deviation: {counted(delta, 'tick')}", {"delta": delta}
    if "quantity_step" in read:
        steps = [values.quantity_step for _, values in estimated if values.quantity_step]
        for step in (factor * float(np.median(steps)) for factor in (2, 4)):
            yield f"Quantity deviation: {step:,.10g}", {"quantity_step": step}
    if "ties" in read:
        ties = "lost" if settings.ties == "split" else "split"
        yield f"Ties: {ties}", {"ties": ties}
    for pool in ("auto", "own", "window", "all") if len(estimated) > 1 else ():
        if pool != settings.pool and (pool != "window" or len(estimated) > settings.window):
            yield f"Rivals from {SPECS['pool'].choices[pool].lower()}", {"pool": pool}

    if any(METHODS[m].takes_markup(format) for format, m in used):
        # Kastl's check (section 5.2.4), with a mark-up of the usual range of the winning bids.
        spans = [np.ptp(values.bid[values.won > 0]) for _, values in estimated]
        for markup in sorted({0.0, float(f"{np.median(spans):.2g}")} - {settings.markup}):
            yield f"First units: at most {markup:g} above the first estimate", {"markup": markup}
    automatic = {} if settings.value_cap is None else {"value_cap": None}
    for reach, label in _CAPS.items():
        if automatic or reach != settings.cap_reach:
            yield f"Value cap: {label}", {**automatic, "cap_reach": reach}
