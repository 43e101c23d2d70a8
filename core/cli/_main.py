"""Runs a command: results to standard output, everything else to standard error."""

import argparse
import io
import os
import sys
import time
from collections import Counter
from collections.abc import Iterator, Sequence
from pathlib import Path

from core.auction import BidBook
from core.cli._arguments import make_parser, recipe_from
from core.cli._summary import settings_help, summary_text
from core.errors import InputError
from core.importing import Reading, combine, read_bids
from core.progress import Monitor
from core.rivals._likeness import BUILT_IN_COVARIATES, covariate_names
from core.storage import export_results
from core.storage._atomic import write_file
from core.storage._csv import csv_text
from core.storage._export import export_kind, refuse_source, results_json
from core.study import run_study, with_diagnostics, with_sensitivity
from core.study._settings import parse_settings

_SHOWN_OF_A_KIND = 5
_SECONDS_BETWEEN_REPORTS = 2.0


def main(argv: Sequence[str]) -> int:
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(encoding="utf-8", errors="replace")
    arguments = make_parser(settings_help()).parse_args(argv)
    try:
        {"read": _read, "run": _run}[arguments.command](arguments)
        sys.stdout.flush()
    except InputError as error:
        _tell(f"error: {error}")
        return 2
    except KeyboardInterrupt:
        _tell("Cancelled.")
        return 130
    except BrokenPipeError:
        # A reader such as `head` has seen enough; Python would complain again on exit.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
    return 0


def _read(arguments: argparse.Namespace) -> None:
    sys.stdout.write(csv_text(_bid_rows(combine([_import(arguments)])), for_spreadsheet=False))


def _run(arguments: argparse.Namespace) -> None:
    settings = parse_settings(arguments.set)
    for path in arguments.out:
        export_kind(path)
    named = dict.fromkeys(covariate_names(settings.covariates) + covariate_names(settings.controls))
    reading = _import(arguments, [n for n in named if n.casefold() not in BUILT_IN_COVARIATES])
    for path in arguments.out:
        refuse_source(Path(path), [reading])
    study = run_study(combine([reading]), settings, monitor=Monitor(_Progress()))
    for warning in study.warnings:
        _tell(f"warning: {warning}")
    if not arguments.no_diagnostics:
        study = with_diagnostics(study, monitor=Monitor(_Progress()))
    if arguments.sensitivity:
        study = with_sensitivity(study, monitor=Monitor(_Progress()))
    # Printed first, so that a file that cannot be written does not lose the results.
    sys.stdout.write(results_json(study, [reading]) if arguments.json else summary_text(study))
    for path in arguments.out:
        export_results(study, path, [reading])
        _tell(f"Wrote {path}")


def _import(arguments: argparse.Namespace, covariates: Sequence[str] = ()) -> Reading:
    recipe = recipe_from(arguments, covariates)
    reading = read_bids(arguments.files, recipe, monitor=Monitor(_Progress()))
    counts = Counter(finding.kind for finding in reading.findings)
    shown: Counter[str] = Counter()
    for finding in reading.findings:
        shown[finding.kind] += 1
        if shown[finding.kind] <= _SHOWN_OF_A_KIND:
            _tell(f"{finding.severity}: {finding}")
        elif shown[finding.kind] == counts[finding.kind]:
            _tell(f"{finding.severity}: {counts[finding.kind] - _SHOWN_OF_A_KIND} more like these.")
    for reason, count in Counter(each.reason for each in reading.left_out).items():
        first = next(each.place for each in reading.left_out if each.reason == reason)
        _tell(f"left out: {first}{f' and {count - 1:,} more' * (count > 1)}: {reason}")
    if arguments.save_recipe:
        refuse_source(Path(arguments.save_recipe), [reading])
        write_file(Path(arguments.save_recipe), reading.recipe.to_json().encode())
    return reading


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


class _Progress:
    """Says nothing about work that is over in a moment."""

    def __init__(self) -> None:
        self._last = time.monotonic()

    def __call__(self, stage: str, done: int, total: int) -> None:
        if time.monotonic() - self._last >= _SECONDS_BETWEEN_REPORTS:
            self._last = time.monotonic()
            _tell(f"{stage}: {done / total:.0%}" if total else stage)


def _tell(text: str) -> None:
    print(text, file=sys.stderr, flush=True)
