"""A study's headline again, with one setting changed at a time."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from typing import Any

import numpy as np

from core._spelling import counted
from core.errors import InputError
from core.progress import Monitor
from core.study._plan import has_random_supply
from core.study._results import Study, Trial, outer_range
from core.study._run import run_study
from core.study._settings import SPECS, Settings, has_intervals, points_only
from core.values._methods import MOVE_PRICE, MOVE_QUANTITY, methods_for

_GAIN = "truthful_gain"


def with_sensitivity(
    study: Study,
    *,
    monitor: Monitor | None = None,
    on_change: Callable[[tuple[Trial, ...]], None] | None = None,
) -> Study:
    """The study with its `sensitivity`: other methods, deviations, tie rules, pools and caps.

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
                trials[place] = _headline(
                    trial, other, is_final=has_intervals(settings) == needs_intervals
                )

    run("Trying setting", list(range(1, len(trials))), points_only(study._asked))
    if needs_intervals:
        places = [place for place in range(1, len(trials)) if trials[place].note is None]
        places.sort(key=lambda place: trials[place].verdict is not None)
        run("Intervals for setting", places, study._asked)
    return replace(study, sensitivity=tuple(trials))


def headline(label: str, study: Study) -> Trial:
    """Of a finished study, for comparing it with others."""
    trial = Trial(label=label, changes={})
    if study.summary is None:
        return replace(trial, note="No auction could be estimated.")
    return _headline(trial, study, is_final=True)


def _headline(trial: Trial, study: Study, *, is_final: bool) -> Trial:
    """Sampling error only widens a range, so it cannot change a verdict that picks no side."""
    assert study.summary is not None
    total = study.summary.comparison
    source, stem = (study.periods, "advantage") if study.periods else (total, _GAIN)
    figures, verdict, low, high = source.figures, source.verdict, f"{stem}_low", f"{stem}_high"
    capped, wide = source.rests_on_cap, source.interval_rests_on_cap
    return replace(
        trial,
        verdict=verdict if is_final or verdict in ("inconclusive", "not-ranked") else None,
        estimates=(figures[low].value, figures[high].value),
        interval=outer_range(figures, stem) if total.replicates else (np.nan, np.nan),
        any_format_gain_max=total.figures["any_format_gain_max"].value,
        rests_on_cap=(low in capped, high in capped),
        interval_rests_on_cap=(low in wide, high in wide),
        verdicts=study.summary.verdicts if is_final else {},
    )


def _variations(study: Study) -> Iterator[tuple[str, dict[str, Any]]]:
    settings: Settings = study._asked
    estimated = [(result.auction, result.values) for result in study.results if result.values]
    used = {(auction.format, values.method) for auction, values in estimated}
    methods = {method for _, method in used}

    for method, name in SPECS["method"].choices.items():
        is_new = any(method in methods_for(format) and method != own for format, own in used)
        if (
            is_new
            and method != "revealed"
            and (method != "large-auction" or has_random_supply(settings))
        ):
            yield f"Method: {name}", {"method": method}
    if "revealed" in methods:
        for slack in sorted({settings.slack / 2, 2 * settings.slack} - {0}):
            yield f"Slack: {slack:g}", {"slack": slack}
    if not methods.isdisjoint(MOVE_PRICE):
        usual = round(float(np.median([values.delta for _, values in estimated if values.delta])))
        for delta in sorted({1, max(usual // 2, 1), 2 * usual} - {study.settings.delta}):
            yield f"Price deviation: {counted(delta, 'tick')}", {"delta": delta}
    if not methods.isdisjoint(MOVE_QUANTITY):
        steps = [values.quantity_step for _, values in estimated if values.quantity_step]
        for step in (factor * float(np.median(steps)) for factor in (2, 4)):
            yield f"Quantity deviation: {step:,.10g}", {"quantity_step": step}
    if "bounds" in methods:
        ties = "lost" if settings.ties == "split" else "split"
        yield f"Ties: {ties}", {"ties": ties}
    for pool in ("own", "window", "all") if len(estimated) > 1 else ():
        if pool != settings.pool and (pool != "window" or len(estimated) > settings.window):
            yield f"Rivals from {SPECS['pool'].choices[pool].lower()}", {"pool": pool}

    sign = study.book.quoting.sign
    best = max(float((values.bid * sign).max()) for _, values in estimated)
    cap = max(values.value_cap * sign for _, values in estimated)
    for value in sorted({best, 2 * cap - best} - {cap} if cap > best else {best}):
        rounded = float(f"{value * sign:.10g}")
        yield f"Value cap: {rounded:,.7g}", {"value_cap": rounded}
