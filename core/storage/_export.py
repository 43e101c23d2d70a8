"""A study's tables as JSON, a workbook, or a folder of CSV files."""

import json
import os
import re
from collections.abc import Sequence
from dataclasses import asdict
from pathlib import Path
from typing import Any

from core import __version__
from core.errors import InputError
from core.importing import Reading
from core.storage._atomic import write_file
from core.storage._csv import csv_text
from core.study import Study, result_tables

SCHEMA = 1
_PLANNED = (".stopout", ".html", ".pdf", ".tex")


def results_document(study: Study, readings: Sequence[Reading] = ()) -> dict[str, Any]:
    """What `stopout run --json` prints. `readings` record where the bids came from."""
    return {
        "schema": SCHEMA,
        "version": __version__,
        "settings": asdict(study.settings),
        "imports": [
            {
                "files": [{"name": s.name, "sha256": s.checksum} for s in reading.sources],
                "recipe": reading.recipe.to_dict(),
            }
            for reading in readings
        ],
        "warnings": list(study.warnings),
        **result_tables(study),
    }


def results_json(study: Study, readings: Sequence[Reading]) -> str:
    return json.dumps(results_document(study, readings), ensure_ascii=False, allow_nan=False) + "\n"


def export_kind(path: str | os.PathLike[str]) -> str:
    """ ".xlsx", ".json", or "" for a folder."""
    target = Path(path)
    suffix = target.suffix.lower()
    if target.is_dir() or os.fspath(path).endswith(("/", os.sep)):
        return ""
    if suffix in (".xlsx", ".json"):
        return suffix
    if suffix in _PLANNED or re.fullmatch(r"\.[a-z]{2,4}", suffix):
        raise InputError(
            f"{target.name}: this version does not write {suffix} files. Give an .xlsx or .json "
            "file, or a folder for CSV files."
        )
    if target.exists():
        raise InputError(f"{target} is a file, so it cannot be the folder for CSV files.")
    return ""


def export_results(
    study: Study, path: str | os.PathLike[str], readings: Sequence[Reading] = ()
) -> None:
    """Write .xlsx or .json; a path with no extension becomes a folder of CSV files."""
    kind, target = export_kind(path), Path(path)
    if kind == ".json":
        files = {target: results_json(study, readings).encode()}
    elif kind == ".xlsx":
        # Imported on demand, to keep the command quick to start.
        from core.storage._workbook import workbook_bytes

        files = {target: workbook_bytes(_tables(study, readings))}
    else:
        files = {
            target / f"{name}.csv": csv_text(
                [*map(list, rows[:1]), *(list(row.values()) for row in rows)], for_spreadsheet=True
            ).encode()
            for name, rows in _tables(study, readings).items()
            # An earlier run's table must not pass for this run's.
            if rows or (target / f"{name}.csv").exists()
        }
    for file in files:
        refuse_source(file, readings)
    for file, data in files.items():
        write_file(file, data)


def refuse_source(path: Path, readings: Sequence[Reading]) -> None:
    for source in (source for reading in readings for source in reading.sources):
        try:
            is_source = path.stat().st_size == len(source.data) and path.read_bytes() == source.data
        except OSError:
            return
        if is_source:
            raise InputError(f"{path} holds the bids, and is never written over.")


def _tables(study: Study, readings: Sequence[Reading]) -> dict[str, list[dict[str, Any]]]:
    document = results_document(study, readings)
    about = [
        ("version", document.pop("version")),
        ("schema", document.pop("schema")),
        *document.pop("settings").items(),
        *(("import", json.dumps(each, ensure_ascii=False)) for each in document.pop("imports")),
        *(("warning", warning) for warning in document.pop("warnings")),
    ]
    return {**document, "settings": [{"name": name, "value": value} for name, value in about]}
