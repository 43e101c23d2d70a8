"""The project that a command works on: a saved one, or a new one around an import."""

import argparse
from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from core.cli._arguments import given_import_option, recipe_from
from core.cli._telling import progress_monitor, tell
from core.errors import InputError
from core.importing import Reading, read_bids
from core.importing.findings import finding_text
from core.importing.syntax import Syntax
from core.project import Project
from core.rivals.likeness import BUILT_IN_COVARIATES, covariate_names
from core.storage.atomic import write_file
from core.storage.project_file import is_project, open_with_checksum, refuse_source
from core.study.settings import parse_settings

_SHOWN_OF_A_KIND = 5


def load(arguments: argparse.Namespace, assignments: Sequence[str]) -> tuple[Project, str | None]:
    """With the settings assigned, and the checksum of its file if it has one."""
    settings, checksum = parse_settings(assignments), None
    if not any(map(is_project, arguments.files)):
        named = covariate_names(settings.covariates) + covariate_names(settings.controls)
        covariates = [n for n in dict.fromkeys(named) if n.casefold() not in BUILT_IN_COVARIATES]
        project = Project(readings=(_import(arguments, covariates),))
        project = project.revised(name=arguments.scenario or project.scenario.name)
    elif len(arguments.files) > 1:
        raise InputError("A project is given on its own, without other files.")
    elif option := given_import_option(arguments):
        raise InputError(f"{option} is for bid files; a project's bids are already imported.")
    else:
        project, checksum = open_with_checksum(Path(arguments.files[0]), progress_monitor())
        project = project.switched(arguments.scenario or project.scenario.name)
    if arguments.save_recipe:
        refuse_source(Path(arguments.save_recipe), project.readings)
        refuse_project(Path(arguments.save_recipe))
        write_file(Path(arguments.save_recipe), project.readings[-1].recipe.to_json().encode())
    if arguments.code_names is not None:
        project = replace(project, coded_names=arguments.code_names)
    return project.revised(
        settings=parse_settings(assignments, project.scenario.settings)
    ), checksum


def refuse_project(path: Path) -> None:
    if is_project(path):
        raise InputError(f"{path} is the name of a project file; give another.")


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
