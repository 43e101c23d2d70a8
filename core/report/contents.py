"""What the full report says: the memo, and then an appendix in the memo's order."""

from collections.abc import Iterator

from core.display.brief import answered
from core.project.subject import Subject
from core.report._auctions import auction_blocks
from core.report._benchmarks import benchmark_blocks, benchmark_tables
from core.report._changes import change_blocks, change_tables
from core.report._forecast import answer_blocks, fit_blocks, forecast_tables
from core.report._method import method_blocks, repeat_blocks
from core.report._trust import check_blocks, diagnostic_blocks, diagnostic_tables
from core.report.blocks import Block, ContentsList, Table
from core.report.memo import memo_blocks


def report_blocks(subject: Subject) -> Iterator[Block]:
    study, forecast = subject.study, answered(subject.study)
    yield from memo_blocks(subject)
    yield ContentsList("Appendix: the full report")
    yield from answer_blocks(forecast, study.book) if forecast else ()
    yield from change_blocks(subject)
    yield from check_blocks(study)
    yield from fit_blocks(forecast, study.book) if forecast else ()
    yield from auction_blocks(study)
    yield from benchmark_blocks(study)
    yield from diagnostic_blocks(study)
    yield from method_blocks(study)
    yield from repeat_blocks(subject)


def report_tables(subject: Subject) -> Iterator[Table]:
    """Gives the report's tables for LaTeX, with the rows that the report leaves to the workbook."""
    study, forecast = subject.study, answered(subject.study)
    yield from forecast_tables(forecast, study.book) if forecast else ()
    yield from change_tables(subject)
    yield from benchmark_tables(study)
    for each in study.diagnostics:
        yield from diagnostic_tables(each, study)
