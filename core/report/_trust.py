"""A report's sections on how far to trust it: the checks, and each test of the assumptions."""

from collections.abc import Iterator

from core.caveats.advice import advised
from core.display.checks import by_subject, checks_headline, study_checks
from core.display.pictures import diagnostic_title
from core.display.shown_tables import shown_table
from core.display.timeline import on_dates
from core.report import figures
from core.report.blocks import MARKS, Block, Figure, Table, Text, in_parts, marked
from core.results.tables import TABLES
from core.study import Diagnostic, Study

_MOST_ROWS = 12
_MOST_CHECKS = 25
_OF_TESTS = (
    "These are the papers' tests, for the specialist. The workbook has the figures behind each, "
    "and what to change if one fails."
)
_ASSUMED = (
    "Values are inferred from bids. Bidders are taken to be neutral to risk, to know their own "
    "values, and to bid as well as they can against their rivals."
)


def check_blocks(study: Study) -> Iterator[Block]:
    checks = study_checks(study)
    yield Text("Every check, and the model's fit", "section")
    yield Text(f"{checks_headline(checks) * bool(study.forecast)} {_ASSUMED}".strip())
    yield MARKS
    for heading, own in by_subject(checks).items():
        yield Text(heading, "subsection")
        yield from map(marked, own[:_MOST_CHECKS])
        if own[_MOST_CHECKS:]:
            yield Text(f"The workbook has {len(own) - _MOST_CHECKS:,} more.", "remark")


def diagnostic_blocks(study: Study) -> Iterator[Block]:
    yield Text("Tests of the assumptions", "section")
    yield Text(_OF_TESTS if study.diagnostics else "The tests were not run.")
    lacking = [each for each in study.diagnostics if each.outcome == "lacks-data"]
    for each in study.diagnostics:
        if each not in lacking:
            yield Text(diagnostic_title(each), "subsection")
            yield Text(advised(each.reading).text)
            if each.picture:
                drawing = figures.picture_figure(on_dates(each.picture, study.book.auctions))
                yield Figure(each.title, drawing, height=50)
    if lacking:
        yield Text("Tests that need other data", "subsection")
    yield from (Text(advised(f"{each.title}. {each.reading}").text, "remark") for each in lacking)


def diagnostic_tables(diagnostic: Diagnostic, study: Study) -> Iterator[Table]:
    """Gives a diagnostic's short tables; the workbook has the long ones too."""
    for name, records in diagnostic.tables.items():
        if 0 < len(records) <= _MOST_ROWS:
            own = TABLES[name]
            yield from in_parts(own.title, shown_table(own, records, study.book.auctions[0]))
