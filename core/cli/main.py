"""Runs a command: results to standard output, everything else to standard error."""

import argparse
import io
import os
import sys
from collections.abc import Callable, Iterator, Sequence
from functools import partial
from pathlib import Path

from core.auction import BidBook
from core.cli._arguments import make_parser
from core.cli._auction_report import check_report, write_report
from core.cli._deciding import show_ladder, show_plan
from core.cli._details import details_text
from core.cli._interrupting import INTERRUPTED, interruptibly
from core.cli._projects import load, save_codes, write_outputs
from core.cli._refreshing import refresh_project
from core.cli._simulating import write_simulation
from core.cli._studying import study_for
from core.cli._summary import settings_help, summary_text
from core.cli._telling import progress_monitor, tell
from core.errors import InputError
from core.importing.syntax import Syntax, worded
from core.machine.threads import shortest_switch
from core.policies.asking import check_policy
from core.project import Project
from core.project.coding import Coder
from core.project.subject import subject_of
from core.storage.csv import csv_text
from core.storage.export import export_kind, export_memo, memo_kind
from core.storage.project_file import refuse_source
from core.storage.results import json_of


def main(argv: Sequence[str], *, owns_process: bool = False) -> int:
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(encoding="utf-8", errors="replace")
    arguments = make_parser(settings_help()).parse_args(argv)
    if owns_process:
        # A thread that comes out of a kernel should not wait long for one that runs Python.
        sys.setswitchinterval(shortest_switch())
        return interruptibly(partial(_carry_out, arguments))
    try:
        return _carry_out(arguments)
    except KeyboardInterrupt:
        tell("Cancelled.")
        return INTERRUPTED


def _carry_out(arguments: argparse.Namespace) -> int:
    status = 0
    try:
        status = _COMMANDS[arguments.command](arguments) or 0
        sys.stdout.flush()
    except InputError as error:
        tell(f"error: {worded(error, Syntax.COMMAND)}")
        return 2
    except BrokenPipeError:
        # A reader such as `head` has seen enough; Python would complain again on exit.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
    return status


def _read(arguments: argparse.Namespace) -> None:
    project, _ = load(arguments, ())
    save_codes(project, arguments.save_codes)
    book = Coder.of(project).book(project.book())
    sys.stdout.write(csv_text(_bid_rows(book), for_spreadsheet=False))


def _run(arguments: argparse.Namespace) -> None:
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
    project = project.revised(study=study_for(project, arguments))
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
    """They join those that a saved project has."""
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


def _bid_rows(book: BidBook) -> Iterator[Sequence[object]]:
    """A bidder's non-competitive bid has no price, and comes before its steps."""
    yield "auction", "bidder", "price", "quantity", "supply"
    for auction in book.auctions:
        unpriced = enumerate(auction.quantity(auction.noncompetitive_lots).tolist())
        prices, quantities = auction.scale.price(auction.level), auction.quantity(auction.lots)
        steps = [
            *((owner, None, quantity) for owner, quantity in unpriced if quantity),
            *zip(auction.owner.tolist(), prices.tolist(), quantities.tolist(), strict=True),
        ]
        supply = auction.supply
        for owner, price, quantity in sorted(steps, key=lambda step: step[0]):
            yield auction.name, auction.bidders[owner], price, quantity, supply


_COMMANDS: dict[str, Callable[[argparse.Namespace], int | None]] = {
    "read": _read,
    "run": _run,
    "ladder": show_ladder,
    "plan": show_plan,
    "refresh": refresh_project,
    "simulate": write_simulation,
}
