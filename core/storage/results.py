"""All the results of a scenario, as one JSON object of flat tables."""

import json
from dataclasses import asdict
from typing import Any

from core.project.subject import Subject
from core.project.tables import PROJECT_TABLES
from core.study import result_tables

SCHEMA = 1


def document_of(subject: Subject) -> dict[str, Any]:
    study = subject.study
    return {
        "schema": SCHEMA,
        "version": study.version,
        "scenario": subject.scenario.name,
        "settings": asdict(study.settings),
        "imports": subject.imports,
        "warnings": list(study.warnings),
        **result_tables(study),
        **{table.name: table.rows(subject) for table in PROJECT_TABLES},
    }


def json_of(subject: Subject) -> str:
    return json.dumps(document_of(subject), ensure_ascii=False, allow_nan=False) + "\n"


def tables_of(subject: Subject) -> dict[str, list[dict[str, Any]]]:
    """Gives the document's tables, and puts its other entries in a table called `settings`."""
    document = document_of(subject)
    about = [
        *((name, document.pop(name)) for name in ("version", "schema", "scenario")),
        *document.pop("settings").items(),
        *(("import", json.dumps(each, ensure_ascii=False)) for each in document.pop("imports")),
        *(("warning", warning) for warning in document.pop("warnings")),
    ]
    return {**document, "settings": [{"name": name, "value": value} for name, value in about]}
