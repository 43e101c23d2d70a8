"""The desk's papers, as PDF or Word files: the report on an auction, and dealers' statements."""

import re
from collections import Counter
from collections.abc import Iterable, Sequence
from pathlib import Path

from core.auction import BidBook
from core.desk.record import Record, record_of
from core.display.desk.auction_report import auction_report
from core.display.desk.day_report import day_report, year_so_far
from core.display.desk.statement import Statements
from core.errors import InputError
from core.progress import Monitor
from core.storage.atomic import FilePath, write_file
from core.study import AuctionResult, Settings, Study

_SUFFIXES = (".pdf", ".docx")
_LONGEST_STEM = 60


def export_auction_report(study: Study, path: FilePath, auction: str | None = None) -> None:
    """Writes a .pdf or .docx report on auctions against their peers. It names no bidder.

    `auction` is an auction's name, or a day such as "2026-12-03"; by default it is the latest day.
    The setting `peers` says how many auctions each is compared with.
    """
    _check(study)
    places = places_for(record_of(study.book), auction)
    write_auction_report(study.book, study.results, study.settings, path, places)


def export_statement(study: Study, path: FilePath, dealer: str, period: str | None = None) -> None:
    """Writes one dealer's statement as a one-page .pdf or .docx file. It names no other dealer.

    `period` is one of the scorecard's periods, such as "2026 Q3"; by default the latest.
    """
    _check(study)
    write_statement(Statements(record_of(study.book), study.settings, period), dealer, path)


def places_for(record: Record, wanted: str | None) -> list[int]:
    """Finds the record's places of the named auction or day, or by default of the latest day."""
    days = [str(each.terms.date) if each.terms.date else "" for each in record.auctions]
    if wanted and wanted in days and all(each.name != wanted for each in record.auctions):
        return record.of_day(days.index(wanted))
    return record.of_day(record.place_of(None)) if wanted is None else [record.place_of(wanted)]


def write_auction_report(
    book: BidBook,
    results: Iterable[AuctionResult],
    settings: Settings,
    path: FilePath,
    places: Sequence[int],
) -> None:
    """Writes the report on the auctions at these `places`. The `results` may be incomplete."""
    # Imported on demand: Matplotlib would slow every start.
    from core.report.desk_pages import auction_page, day_page

    suffix, record = report_suffix(path), record_of(book)
    issuance = year_so_far(record, places[0])
    if len(places) == 1:
        data = auction_page(auction_report(record, places[0], settings, results), issuance, suffix)
    else:
        data = day_page(day_report(record, places, settings, list(results)), issuance, suffix)
    write_file(Path(path), data)


def write_statement(statements: Statements, dealer: str, path: FilePath) -> None:
    from core.report.desk_pages import statement_page  # on demand, as above

    suffix = report_suffix(path, "a statement")
    write_file(Path(path), statement_page(statements.of(dealer), suffix))


def write_statements(statements: Statements, folder: Path, monitor: Monitor) -> int:
    """Writes a PDF for each dealer, named after the period and the dealer. Returns how many."""
    try:
        folder.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise InputError(f"The folder {folder} cannot be made: {error.strerror}.") from None
    uses: Counter[str] = Counter()
    for done, dealer in enumerate(statements.dealers):
        monitor.report("Writing the statements", done, len(statements.dealers))
        stem = file_stem("statement", statements.period.name, dealer)
        # Two names may differ only in what a file's name cannot hold.
        uses[stem.casefold()] += 1
        if (count := uses[stem.casefold()]) > 1:
            stem += f" ({count})"
        write_statement(statements, dealer, folder / f"{stem}.pdf")
    return len(statements.dealers)


def file_stem(*parts: str) -> str:
    return "-".join(re.sub(r"[^\w-]+", "-", each).strip("-")[:_LONGEST_STEM] for each in parts)


def report_suffix(path: FilePath, what: str = "an auction report") -> str:
    if (suffix := Path(path).suffix.lower()) not in _SUFFIXES:
        raise InputError(f"{Path(path).name}: {what} is a .pdf or a .docx file.")
    return suffix


def _check(study: Study) -> None:
    if not isinstance(study, Study):
        raise TypeError(f"study must be a Study, from run_study, not {type(study).__name__}.")
