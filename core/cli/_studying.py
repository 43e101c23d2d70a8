"""The study that `stopout run` asks for. Only what the project does not hold is computed."""

import argparse
from dataclasses import replace

from core.cli._telling import progress_monitor, tell
from core.display.brief import answered
from core.project import Project
from core.storage.export import MEMO_OPENS, export_kind
from core.study import Study, run_study, with_diagnostics, with_equilibria, with_sensitivity
from core.study.additions import with_brief_diagnostics
from core.study.forecasting import completed
from core.study.parts import carried_forecast


def study_for(project: Project, arguments: argparse.Namespace) -> Study:
    scenario, kinds = project.scenario, list(map(export_kind, (*arguments.memo, *arguments.out)))
    # What the summary alone would not show is left out.
    is_brief = not (kinds or arguments.json or arguments.details or arguments.auction_report)
    study = None if arguments.recompute else scenario.study
    if study is None:
        study = run_study(project.book(), scenario.settings, monitor=progress_monitor())
        if scenario.stale_study and not arguments.recompute:
            forecast = carried_forecast(scenario.stale_study, scenario.settings)
            study = replace(study, forecast=forecast)
    for warning in study.warnings:
        tell(f"warning: {warning}")
    if not arguments.no_forecast:
        levers = arguments.levers or any(kind in MEMO_OPENS for kind in kinds)
        monitor = progress_monitor()
        study = completed(study, scenario.policies, monitor, levers=levers, is_brief=is_brief)
    if not (arguments.no_diagnostics or study.diagnostics):
        if is_brief and answered(study):
            study = with_brief_diagnostics(study)
        else:
            study = with_diagnostics(study, monitor=progress_monitor())
    if arguments.equilibrium or arguments.equilibrium_in:
        study = with_equilibria(study, arguments.equilibrium_in, monitor=progress_monitor())
    if arguments.sensitivity and not study.sensitivity:
        study = with_sensitivity(study, monitor=progress_monitor())
    return study
