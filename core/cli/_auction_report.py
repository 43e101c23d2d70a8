"""Carries out the options that write the auction report and the dealers' statements."""

import argparse
from pathlib import Path

from core.cli._telling import progress_monitor, tell
from core.desk.record import record_of
from core.display.desk.statement import Statements
from core.errors import InputError
from core.project import Project
from core.project.coding import Coder
from core.storage.auction_report import (
    export_auction_report,
    places_for,
    report_suffix,
    write_statements,
)
from core.text.words import counted


def check_report(arguments: argparse.Namespace, project: Project) -> None:
    """Refuses bad options for the report and the statements, before anything is computed."""
    if arguments.auction is not None and not arguments.auction_report:
        raise InputError("--auction names the auction of --auction-report, which is not given.")
    if arguments.statements_for is not None and not arguments.statements:
        raise InputError("--statements-for names the period of --statements, which is not given.")
    for path in arguments.auction_report:
        report_suffix(path)
    if arguments.auction is not None:
        places_for(record_of(project.book()), arguments.auction)
    if arguments.statements_for is not None:
        Statements(record_of(project.book()), project.scenario.settings, arguments.statements_for)


def write_report(arguments: argparse.Namespace, project: Project) -> None:
    if not (study := project.scenario.study):
        return
    for path in arguments.auction_report:
        export_auction_report(study, path, arguments.auction)
        record = record_of(study.book)
        first, *others = (record.auctions[each] for each in places_for(record, arguments.auction))
        day = f"the {len(others) + 1} auctions of {first.terms.date}"
        tell(f"Wrote {path}, on {day if others else f'auction {first.name}'}")
    if folder := arguments.statements:
        record = record_of(Coder.of(project).book(study.book))
        statements = Statements(record, study.settings, arguments.statements_for)
        count = write_statements(statements, Path(folder), progress_monitor())
        tell(f"Wrote {counted(count, 'statement')} for {statements.period.name} in {folder}")
