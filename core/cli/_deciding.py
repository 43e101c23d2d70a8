"""`stopout ladder` and `stopout plan`, which need only the bids."""

import argparse
import sys
from collections.abc import Iterator
from pathlib import Path

from core.auction.amounts import AMOUNT_SPEC
from core.cli._projects import load, save_codes
from core.cli._telling import tell
from core.cli._terminal import aligned, filled, printable
from core.display.desk import ladder as day
from core.display.desk.plan import LEAVES_OUT, plan_report
from core.errors import InputError
from core.project import Project
from core.project.decisions import AuctionDay, NextAuctions, decided_day, ladder, plan, sized_plans
from core.storage.decisions import decision_files, decision_json, decision_kind
from core.storage.project_file import write_exports


def show_ladder(arguments: argparse.Namespace) -> None:
    amounts = [_amount(each) for each in arguments.amount]
    project = _project(arguments)
    found = ladder(project, arguments.auction, amounts)
    _print_and_write(found, "\n\n".join(_day_text(found)), project, arguments)


def show_plan(arguments: argparse.Namespace) -> None:
    amount = None if arguments.amount is None else _amount(arguments.amount)
    project = _project(arguments)
    found = plan(project, arguments.security, amount)
    for note in found.notes if arguments.json else ():
        tell(f"warning: {note}")
    _print_and_write(found, "\n\n".join(_plan_text(found)), project, arguments)


def _amount(text: str) -> float:
    if (amount := AMOUNT_SPEC.parse("--amount", text)) is None:
        raise InputError(f"--amount must be a number above zero, not '{text}'.")
    return float(amount)


def _project(arguments: argparse.Namespace) -> Project:
    for path in arguments.out:
        decision_kind(path)
    project, _ = load(arguments, arguments.set)
    save_codes(project, arguments.save_codes)
    return project


def _print_and_write(
    found: AuctionDay | NextAuctions, text: str, project: Project, arguments: argparse.Namespace
) -> None:
    sys.stdout.write(decision_json(found) if arguments.json else printable(text) + "\n")
    for path in arguments.out:
        write_exports(decision_files(found, path), project.readings)
        tell(f"Wrote {Path(path)}")


def _day_text(found: AuctionDay) -> Iterator[str]:
    own, decisions, settings = decided_day(found)
    yield filled(day.day_title(own), day.day_dateline(own))
    rungs = day.ladder_table(own)
    yield aligned(rungs) if rungs[1] else "No competitive bid could be accepted."
    for decision in decisions:
        verdict = day.verdict_on(own, decision, settings)
        yield filled(verdict.headline, verdict.last_part, *verdict.cautions)
        for table in (verdict.among_peers, day.allotments_table(decision)):
            if table[1]:
                yield aligned(table)
    lacking = "The amount is not decided. Give --amount for the allotments."
    yield filled(day.rules_note(own), lacking * (not decisions))


def _plan_text(found: NextAuctions) -> Iterator[str]:
    for report in (plan_report(*each) for each in sized_plans(found)):
        yield filled(f"{report.title}. {report.dateline}", report.headline)
        if report.figures[1]:
            yield aligned(report.figures)
            yield filled(report.uncovered, report.size, *report.cautions)
    if len(found.notes) < len(sized_plans(found)):
        yield filled(LEAVES_OUT)
