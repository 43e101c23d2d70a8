"""Runs a command: results to standard output, everything else to standard error."""

import argparse
import io
import os
import sys
import threading
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import Future, wait
from functools import partial

from core.auction import BidBook
from core.cli._arguments import make_parser
from core.cli._deciding import show_ladder, show_plan
from core.cli._projects import load, save_codes
from core.cli._refreshing import refresh_project
from core.cli._running import run_command
from core.cli._simulating import write_simulation
from core.cli._telling import COMMAND, tell
from core.errors import InputError
from core.importing.syntax import Syntax, worded
from core.machine.threads import reserve_stacks, shortest_switch
from core.project.coding import Coder
from core.storage.csv import csv_text

_INTERRUPTED = 130
_SECONDS_BETWEEN_LOOKS = 0.05
# Long enough for a file that is being written to be finished, or its draft deleted.
_SECONDS_TO_STOP = 0.5


def main(argv: Sequence[str], *, owns_process: bool = False) -> int:
    """Runs a command and returns its exit status. If it `owns_process`, Ctrl-C ends it at once."""
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(encoding="utf-8", errors="replace")
    arguments = make_parser().parse_args(argv)
    if owns_process:
        # A thread that comes out of a kernel should not wait long for one that runs Python.
        sys.setswitchinterval(shortest_switch())
        return _interruptibly(partial(_carry_out, arguments))
    try:
        return _carry_out(arguments)
    except KeyboardInterrupt:
        tell("Cancelled.")
        return _INTERRUPTED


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


def _bid_rows(book: BidBook) -> Iterator[Sequence[object]]:
    """Gives a CSV row for each step. A non-competitive bid has no price, and comes first."""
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


def _interruptibly(command: Callable[[], int]) -> int:
    """Runs a command on another thread, so that the main one hears Ctrl-C even during a kernel."""
    status: Future[int] = Future()

    def work() -> None:
        try:
            status.set_result(command())
        except BaseException as error:
            status.set_exception(error)

    reserve_stacks()
    try:
        threading.Thread(target=work, name="stopout", daemon=True).start()
        # On Windows, Ctrl-C does not break a wait that has no end.
        while wait([status], _SECONDS_BETWEEN_LOOKS).not_done:
            pass
    except KeyboardInterrupt:
        try:
            COMMAND.cancel()
            wait([status], _SECONDS_TO_STOP)
            tell("Cancelled.")
        finally:
            # Python's own exit would wait for every worker.
            os._exit(_INTERRUPTED)
    return status.result()


_COMMANDS: dict[str, Callable[[argparse.Namespace], int | None]] = {
    "read": _read,
    "run": run_command,
    "ladder": show_ladder,
    "plan": show_plan,
    "refresh": refresh_project,
    "simulate": write_simulation,
}
