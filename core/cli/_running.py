"""`stopout run`, which computes only the results that the project does not hold yet."""

import argparse
import sys
from dataclasses import replace
from pathlib import Path

from core.cli._auction_report import check_report, write_report
from core.cli._details import details_text
from core.cli._projects import load, save_codes, write_outputs
from core.cli._summary import summary_text
from core.cli._telling import progress_monitor, tell
from core.display.brief import answered
from core.errors import InputError
from core.policies.asking import check_policy
from core.project import Project
from core.project.coding import Coder
from core.project.subject import subject_of
from core.storage.export import MEMO_OPENS, export_kind, export_memo, memo_kind
from core.storage.project_file import refuse_source
from core.storage.results import json_of
from core.study import Study, run_study, with_diagnostics, with_equilibria, with_sensitivity
from core.study.additions import with_brief_diagnostics
from core.study.forecasting import completed
from core.study.parts import carried_forecast


def run_command(arguments: argparse.Namespace) -> None:
    for path in arguments.out:
        export_kind(path)
    for path in arguments.memo:
        memo_kind(path)
    project, checksum = load(arguments, arguments.set)
    for path in (*arguments.out, *arguments.memo):
        refuse_source(Path(path), project.readings)
    for name in arguments.equilibrium_in or ():
        if name not in project.book():
            raise InputError(f"--equilibrium-in: there is no auction called '{name}'.")
    check_report(arguments, project)
    project = _with_asked_policies(project, arguments)
    save_codes(project, arguments.save_codes)
    project = project.revised(study=_study_for(project, arguments))
    subject = subject_of(project)
    # Printed first, so that a file that cannot be written does not lose the results.
    as_text = details_text if arguments.details else summary_text
    sys.stdout.write(json_of(subject) if arguments.json else as_text(subject))
    for path in arguments.memo:
        export_memo(project, path, monitor=progress_monitor())
        tell(f"Wrote {path}")
    write_outputs(project, arguments.out, Path(arguments.files[0]), checksum)
    write_report(arguments, project)


def _with_asked_policies(project: Project, arguments: argparse.Namespace) -> Project:
    """Checks each `--policy`, and adds it to the policies that a saved project has."""
    for flag, is_given in (("--policy", arguments.policy), ("--levers", arguments.levers)):
        if is_given and arguments.no_forecast:
            raise InputError(f"{flag} needs the forecast, which --no-forecast leaves out.")
    coder, policies = Coder.of(project), list(project.scenario.policies)
    for typed in arguments.policy:
        # It is checked against the coded book, so that no refusal can hold a real name.
        shown = "" if coder.codes else f" {typed}"
        try:
            shown = f" {(text := coder.policy(typed))}"
            check_policy(text, coder.book(project.book()))
        except InputError as error:
            raise InputError(f"--policy{shown}: {error}") from None
        policies.append(coder.real_policy(text))
    return project.revised(policies=tuple(dict.fromkeys(policies)))


def _study_for(project: Project, arguments: argparse.Namespace) -> Study:
    scenario, kinds = project.scenario, list(map(export_kind, (*arguments.memo, *arguments.out)))
    # If only the summary is wanted, what it does not show is not computed.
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
