"""The study that `stopout run` asks for. Only what the project does not hold is computed."""

import argparse
import threading
from collections.abc import Callable
from dataclasses import replace
from functools import partial

from core.cli._telling import COMMAND, progress_monitor, tell
from core.display.brief import answered
from core.progress import Monitor
from core.project import Project
from core.results.forecast import Forecast
from core.storage.export import MEMO_OPENS, export_kind
from core.study import Study, run_study, with_diagnostics, with_equilibria, with_sensitivity
from core.study.additions import with_brief_diagnostics
from core.study.forecasting import finished
from core.study.parts import carried_forecast
from core.threads import core_count, thread_pool


def study_for(project: Project, arguments: argparse.Namespace) -> Study:
    scenario, book = project.scenario, project.book()
    saved = None if arguments.recompute else scenario.study
    known = saved.forecast if saved else None
    if scenario.stale_study and not (saved or arguments.recompute):
        known = carried_forecast(scenario.stale_study, scenario.settings)

    kinds = list(map(export_kind, (*arguments.memo, *arguments.out)))
    # What the summary alone would not show is left out.
    is_brief = not (kinds or arguments.json or arguments.details or arguments.auction_report)
    has_tests = arguments.no_diagnostics or bool(saved and saved.diagnostics)

    def benchmarks() -> Study:
        study = saved or run_study(book, scenario.settings, monitor=progress_monitor())
        for warning in study.warnings:
            tell(f"warning: {warning}")
        if has_tests:
            return study
        if is_brief:
            return with_brief_diagnostics(study)
        return with_diagnostics(study, monitor=progress_monitor())

    forecast = partial(
        finished,
        book,
        scenario.settings,
        known,
        scenario.policies,
        levers=arguments.levers or any(kind in MEMO_OPENS for kind in kinds),
        is_brief=is_brief,
    )
    if arguments.no_forecast:
        study, found = benchmarks(), known
    elif 1 < core_count() <= (scenario.settings.threads or core_count()):
        study, found = _side_by_side(benchmarks, forecast)
    else:
        study, found = benchmarks(), forecast(progress_monitor())
    study = study if found is study.forecast else replace(study, forecast=found)
    if is_brief and not (has_tests or answered(study)):
        # The benchmark stands in for the forecast, so all its tests are shown.
        study = with_diagnostics(study, monitor=progress_monitor())
    if arguments.equilibrium or arguments.equilibrium_in:
        study = with_equilibria(study, arguments.equilibrium_in, monitor=progress_monitor())
    if arguments.sensitivity and not study.sensitivity:
        study = with_sensitivity(study, monitor=progress_monitor())
    return study


def _side_by_side(
    benchmarks: Callable[[], Study], forecast: Callable[[Monitor], Forecast]
) -> tuple[Study, Forecast]:
    """The benchmarks often hold Python's lock and the forecast seldom, so together they fill the
    cores. The forecast's progress is told once they are done.
    """
    is_alone, told = threading.Event(), progress_monitor()

    def report(stage: str, done: int, total: int) -> None:
        (told if is_alone.is_set() else COMMAND).report(stage, done, total)

    monitor = Monitor(report)
    with thread_pool(1) as thread:
        future = thread.submit(forecast, monitor)
        try:
            study = benchmarks()
            is_alone.set()
            return study, future.result()
        finally:
            monitor.cancel()
