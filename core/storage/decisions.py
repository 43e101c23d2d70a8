"""Auction day and the next auction as files: a page, a workbook, JSON, or CSV files."""

import json
from pathlib import Path
from typing import Any

from core import __version__
from core.display.desk import ladder as shown
from core.display.desk.plan import plan_report
from core.display.table import Column
from core.errors import InputError
from core.project.decisions import AuctionDay, NextAuctions, decided_day, sized_plans
from core.report.layout import GREY
from core.storage.atomic import FilePath, write_file
from core.storage.csv import csv_folder
from core.storage.export import export_kind
from core.storage.results import SCHEMA

_KINDS = ".pdf", ".docx", ".xlsx", ".json", ""


def export_decision(found: AuctionDay | NextAuctions, path: FilePath) -> None:
    """Writes what `ladder` or `plan` found as the extension says; with none, as CSV files.

    A .pdf or .docx file is the page for a director, and an .xlsx file is for the desk.
    """
    for file, data in decision_files(found, path).items():
        write_file(file, data)


def decision_kind(path: FilePath) -> str:
    """Returns the path's extension, or "" for a folder. Refuses a kind that is not written."""
    target = Path(path)
    if target.suffix.lower() not in _KINDS and target.suffix[1:].isalpha() and not target.is_dir():
        raise InputError(
            f"{target.name}: give a .pdf, .docx, .xlsx or .json file, or a folder for CSV files."
        )
    return export_kind(path)


def decision_files(found: AuctionDay | NextAuctions, path: FilePath) -> dict[Path, bytes]:
    if not isinstance(found, AuctionDay | NextAuctions):
        raise TypeError(f"This takes what ladder or plan gives, not {type(found).__name__}.")
    match kind := decision_kind(path):
        case "":
            return csv_folder(found.tables(), Path(path))
        case ".json":
            return {Path(path): decision_json(found).encode()}
        case ".xlsx":
            return {Path(path): _workbook(found)}
    return {Path(path): _page(found, kind)}


def decision_json(found: AuctionDay | NextAuctions) -> str:
    notes = list(found.notes) if isinstance(found, NextAuctions) else []
    document = {"schema": SCHEMA, "version": __version__, "warnings": notes, **found.tables()}
    return json.dumps(document, ensure_ascii=False, allow_nan=False) + "\n"


def _page(found: AuctionDay | NextAuctions, suffix: str) -> bytes:
    # Imported on demand: Matplotlib would slow every start.
    from core.report.desk_pages import decision_sheet, plan_pages

    if isinstance(found, NextAuctions):
        return plan_pages(sized_plans(found), suffix)
    ladder, decisions, settings = decided_day(found)
    if not decisions:
        raise InputError("A decision sheet needs an amount, and this auction has none yet.")
    return decision_sheet(ladder, decisions, settings, suffix)


def _workbook(found: AuctionDay | NextAuctions) -> bytes:
    """Makes a workbook in which sheets for reading come before the tables."""
    from core.storage._shown_sheet import ShownSheet  # on demand, as above
    from core.storage.workbook import workbook_bytes

    def allotted(day: AuctionDay, book: Any) -> None:
        ladder, decisions, settings = decided_day(day)
        for number, decision in enumerate(decisions, 1):
            # Excel would take "Allotments" for the table's own sheet.
            name = "By bidder" + f" {number}" * (len(decisions) > 1)
            page = ShownSheet(book, name, [32, 14, 14, 12, 22, 22])
            page.say(f"Allotments: {shown.day_title(ladder)}", 14)
            page.say(shown.day_dateline(ladder))
            page.say(shown.verdict_on(ladder, decision, settings).headline)
            columns, rows = shown.allotments_table(decision)
            total = ["Total", *(sum(own) for own in list(zip(*rows, strict=True))[1:])]
            page.table((columns, [*rows, total]))
            page.say(shown.rules_note(ladder), 10, GREY)

    def planned(plans: NextAuctions, book: Any) -> None:
        page = ShownSheet(book, "Next auction", [34, 14, 22, 22])
        for report in (plan_report(*each) for each in sized_plans(plans)):
            page.say(report.title, 14)
            said = report.headline, report.uncovered, report.size, *report.cautions
            page.say(" ".join(filter(None, said)))
            if (figures := report.figures)[1]:
                page.table(([Column(each.title) for each in figures[0]], figures[1]))
            page.row += 1

    if isinstance(found, AuctionDay):
        return workbook_bytes(found.tables(), lambda book: allotted(found, book))
    return workbook_bytes(found.tables(), lambda book: planned(found, book))
