"""Everything that was found, as one JSON object of flat tables."""

import json
from dataclasses import asdict
from typing import Any

from core.auction.book import natural_order
from core.project import Scenario
from core.project.subject import Subject
from core.results.tables import Row, or_missing, summary_rows
from core.study import result_tables, what_if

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
        "scenarios": _scenario_rows(subject),
        "what_ifs": [
            or_missing({"auction": result.auction.name, **asdict(change), **asdict(outcome)})
            for result, change in subject.what_ifs
            for outcome in what_if(result, change)
        ],
        "edits": _edit_rows(subject.scenario),
    }


def json_of(subject: Subject) -> str:
    return json.dumps(document_of(subject), ensure_ascii=False, allow_nan=False) + "\n"


def tables_of(subject: Subject) -> dict[str, list[dict[str, Any]]]:
    """With all that is not a table in one called `settings`."""
    document = document_of(subject)
    about = [
        *((name, document.pop(name)) for name in ("version", "schema", "scenario")),
        *document.pop("settings").items(),
        *(("import", json.dumps(each, ensure_ascii=False)) for each in document.pop("imports")),
        *(("warning", warning) for warning in document.pop("warnings")),
    ]
    return {**document, "settings": [{"name": name, "value": value} for name, value in about]}


def _scenario_rows(subject: Subject) -> list[Row]:
    return [
        or_missing({"scenario": each.name, **row})
        for each in subject.scenarios
        if each.study and len(subject.scenarios) > 1
        for row in summary_rows(each.study)
    ]


def _edit_rows(scenario: Scenario) -> list[Row]:
    edits, blank = (
        scenario.edits,
        dict.fromkeys(("auction", "bidder", "quote", "quantity", "group")),
    )
    auctions, bidders, grouped = (
        sorted(names, key=natural_order)
        for names in (edits.excluded_auctions, edits.excluded_bidders, edits.groups)
    )
    rows: list[tuple[str, dict[str, Any]]] = [
        *(("exclude-auction", {"auction": name}) for name in auctions),
        *(("exclude-bidder", {"bidder": name}) for name in bidders),
        *(("exclude-line", line._asdict()) for line in edits.excluded_lines),
        *(("group", {"bidder": name, "group": edits.groups[name] or None}) for name in grouped),
    ]
    return [{"edit": kind, **blank, **own} for kind, own in rows]
