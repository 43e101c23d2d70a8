"""The project that a command works on: a saved one, or a new one around an import."""

import argparse
import os
from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from core.auction.notes import is_tick_assumed, tick_doubt, tick_note
from core.cli._arguments import given_import_option, recipe_from
from core.cli._telling import progress_monitor, tell
from core.errors import InputError
from core.importing import Finding, Reading, read_bids
from core.importing.findings import finding_text
from core.importing.syntax import Syntax
from core.project import Project
from core.project.project import differing_settings
from core.rivals.likeness import BUILT_IN_COVARIATES, covariate_names
from core.storage import export_memo, export_project, save_project
from core.storage.atomic import write_file
from core.storage.csv import csv_file
from core.storage.export import export_kind
from core.storage.project_file import SUFFIX, is_project, open_with_checksum, refuse_source
from core.study.settings import parse_settings
from core.text.words import listed

_SHOWN_OF_A_KIND = 5


def load(arguments: argparse.Namespace, assignments: Sequence[str]) -> tuple[Project, str | None]:
    """Opens or imports the project, and applies the `--set` assignments to its settings.

    Also returns the checksum of the project's file, or `None` for a new import.
    """
    settings, checksum = parse_settings(assignments), None
    if not any(map(is_project, arguments.files)):
        named = covariate_names(settings.covariates) + covariate_names(settings.controls)
        covariates = [n for n in dict.fromkeys(named) if n.casefold() not in BUILT_IN_COVARIATES]
        project = Project(readings=(_import(arguments, covariates),))
        project = project.revised(name=arguments.scenario or project.scenario.name)
    elif len(arguments.files) > 1:
        raise InputError(
            "A project is given on its own, without other files. To bring it up to date from a "
            "later copy of its bid file, use stopout refresh PROJECT FILE."
        )
    elif option := given_import_option(arguments):
        raise InputError(f"{option} is for bid files; a project's bids are already imported.")
    else:
        project, checksum = open_with_checksum(Path(arguments.files[0]), progress_monitor())
        project = project.switched(arguments.scenario or project.scenario.name)
        _tell_stale(project)
    if arguments.save_recipe:
        recipe = project.readings[-1].recipe.to_json()
        _write_side_file(Path(arguments.save_recipe), recipe.encode(), project)
    if arguments.code_names is not None:
        project = replace(project, coded_names=arguments.code_names)
    _tell_tick(project, is_saved=checksum is not None)
    own = project.scenario
    settings = parse_settings(assignments, own.settings)
    # A study that these settings void may still hold a forecast that they do not.
    return project.revised(settings=settings, stale_study=own.study or own.stale_study), checksum


def write_outputs(
    project: Project, paths: Sequence[str], opened: Path, checksum: str | None
) -> None:
    """Writes each `--out`. The `opened` file is replaced only if it still has this `checksum`."""
    for path in paths:
        if is_saved := export_kind(path) == SUFFIX:
            is_own = os.path.realpath(path) == os.path.realpath(opened)
            save_project(project, path, replacing=checksum if is_own else None)
        elif export_kind(path) and path.lower().endswith("memo.pdf"):
            export_memo(project, path, monitor=progress_monitor())
        else:
            export_project(project, path, monitor=progress_monitor())
        is_uncoded = is_saved and project.coded_names
        tell(f"Wrote {path}" + (", which holds the bidders' real names" if is_uncoded else ""))


def save_codes(project: Project, path: str | None) -> None:
    if path:
        rows = [("code", "bidder"), *((c, name) for name, c in project.bidder_codes().items())]
        _write_side_file(Path(path), csv_file(rows), project)


def _write_side_file(path: Path, data: bytes, project: Project) -> None:
    refuse_source(path, project.readings)
    if is_project(path):
        raise InputError(f"{path} is the name of a project file; give another.")
    write_file(path, data)


def _tell_stale(project: Project) -> None:
    for scenario in project.scenarios:
        if scenario.stale_study:
            names = listed(differing_settings(scenario.settings, scenario.stale_study))
            tell(
                f"warning: The saved results of the scenario {scenario.name} are stale, and are "
                f"not used: they were computed with other settings ({names})."
            )


def _tell_tick(project: Project, *, is_saved: bool) -> None:
    study = project.scenario.study
    book = study.book if study else project.book()
    # A new import has said so among its findings.
    if is_saved or not is_tick_assumed(book):
        doubt = tick_doubt(book)
        finding = Finding(
            severity="warning" if doubt else "note",
            message=doubt or tick_note(book),
            option=None if is_saved or book.quoting.tick else "tick",
        )
        tell(f"{finding.severity}: {finding_text(finding, Syntax.COMMAND)}")


def _import(arguments: argparse.Namespace, covariates: Sequence[str]) -> Reading:
    recipe = recipe_from(arguments, covariates)
    reading = read_bids(arguments.files, recipe, monitor=progress_monitor())
    counts = Counter(finding.kind for finding in reading.findings)
    shown: Counter[str] = Counter()
    for finding in reading.findings:
        shown[finding.kind] += 1
        if shown[finding.kind] <= _SHOWN_OF_A_KIND:
            tell(f"{finding.severity}: {finding_text(finding, Syntax.COMMAND)}")
        elif shown[finding.kind] == counts[finding.kind]:
            tell(f"{finding.severity}: {counts[finding.kind] - _SHOWN_OF_A_KIND} more like these.")
    for reason, count in Counter(each.reason for each in reading.left_out).items():
        first = next(each.place for each in reading.left_out if each.reason == reason)
        tell(f"left out: {first}{f' and {count - 1:,} more' if count > 1 else ''}: {reason}")
    return reading
