"""A project's results as a memo, a report, a workbook, LaTeX tables, JSON, or CSV files."""

import os
import re
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

from core.errors import InputError
from core.importing import Reading
from core.progress import Monitor
from core.project import Project, Scenario
from core.project.project import differing_settings
from core.project.subject import Subject, subject_of
from core.storage.atomic import FilePath, write_file
from core.storage.csv import csv_folder
from core.storage.project_file import SUFFIX, refuse_source, save_project, write_exports
from core.storage.results import document_of, json_of, tables_of
from core.study import Study
from core.study.parts import asked_settings

_SUFFIXES = (SUFFIX, ".xlsx", ".html", ".htm", ".pdf", ".docx", ".tex", ".json")
_MEMO_SUFFIXES = (".pdf", ".docx")
MEMO_OPENS = (*_MEMO_SUFFIXES, ".html", ".htm")
"""The extensions of the exports that are the memo, or that begin with the memo."""


def results_document(study: Study, readings: Sequence[Reading] = ()) -> dict[str, Any]:
    """Gives what `stopout run --json` prints. `readings` record where the bids came from."""
    return document_of(subject_of(_project_of(study, readings)))


def export_results(study: Study, path: FilePath, readings: Sequence[Reading] = ()) -> None:
    """Exports a study as `export_project` does. `readings` record where the bids came from."""
    if export_kind(path) == SUFFIX:
        raise InputError("A project file is written by save_project, from a Project.")
    export_project(_project_of(study, readings), path)


def export_project(project: Project, path: FilePath, *, monitor: Monitor | None = None) -> None:
    """Writes the current scenario as the extension says; with none, as a folder of CSV files.

    A PDF is the full report, and a Word file is the memo.
    """
    kind, target = export_kind(path), Path(path)
    if kind == SUFFIX:
        save_project(project, target)
        return
    subject = _subject(project)
    if kind:
        files = {target: _contents(subject, kind, monitor or Monitor())}
    else:
        files = csv_folder(tables_of(subject), target)
    write_exports(files, project.readings)


def export_memo(
    results: Project | Study, path: FilePath, *, monitor: Monitor | None = None
) -> None:
    """Writes the two-page memo alone, as a .pdf or a .docx file."""
    kind, target = memo_kind(path), Path(path)
    project = results if isinstance(results, Project) else _project_of(results, ())
    refuse_source(target, project.readings)
    write_file(target, _memo(_subject(project), kind, monitor or Monitor()))


def memo_kind(path: FilePath) -> str:
    """Returns the path's extension, and refuses any that a memo cannot have."""
    if (suffix := Path(path).suffix.lower()) not in _MEMO_SUFFIXES or Path(path).is_dir():
        raise InputError(f"{Path(path).name}: a memo is written as a .pdf or a .docx file.")
    return suffix


def export_kind(path: FilePath) -> str:
    """Returns the path's extension, or "" for a folder. Refuses a kind that is not written."""
    target = Path(path)
    suffix = target.suffix.lower()
    if target.is_dir() or os.fspath(path).endswith(("/", os.sep)):
        return ""
    if suffix in _SUFFIXES:
        return suffix
    if re.fullmatch(r"\.[a-z]{2,4}", suffix):
        raise InputError(
            f"{target.name}: Stopout does not write {suffix} files. Give a .stopout, .xlsx, .html, "
            ".pdf, .docx, .tex or .json file, or a folder for CSV files."
        )
    if target.exists():
        raise InputError(f"{target} is a file, so it cannot be the folder for CSV files.")
    return ""


def _project_of(study: Study, readings: Sequence[Reading]) -> Project:
    scenario = Scenario(settings=asked_settings(study), study=study)
    return Project(readings=tuple(readings), scenarios=(scenario,))


def _subject(project: Project) -> Subject:
    return subject_of(replace(project, scenarios=tuple(map(_as_computed, project.scenarios))))


def _as_computed(scenario: Scenario) -> Scenario:
    """Gives a scenario the settings that its results came from, so that an export states those."""
    if scenario.study and differing_settings(scenario.settings, scenario.study):
        return replace(scenario, settings=asked_settings(scenario.study))
    return scenario


def _contents(subject: Subject, kind: str, monitor: Monitor) -> bytes:
    # Each writer is imported on demand, to keep the window and the command quick to start.
    if kind == ".json":
        return json_of(subject).encode()
    if kind == ".xlsx":
        from core.storage._results_workbook import results_workbook

        return results_workbook(subject, monitor)
    if kind == ".docx":
        return _memo(subject, kind, monitor)
    from core.report.contents import report_blocks, report_tables
    from core.report.document import document_bytes
    from core.report.latex import latex_tables

    if kind == ".tex":
        return latex_tables(list(report_tables(subject))).encode()
    monitor.report("Writing the report", 0, 0)
    return document_bytes(list(report_blocks(subject)), _title("report", subject), kind, monitor)


def _memo(subject: Subject, kind: str, monitor: Monitor) -> bytes:
    from core.report.document import document_bytes
    from core.report.memo import memo_blocks

    monitor.report("Writing the memo", 0, 0)
    return document_bytes(memo_blocks(subject), _title("memo", subject), kind, monitor)


def _title(kind: str, subject: Subject) -> str:
    return ": ".join(filter(None, [f"Stopout {kind}", subject.title]))
