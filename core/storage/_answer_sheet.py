"""A workbook's first sheet: the forecast in words, and the papers' benchmarks."""

import math
from typing import Any

from core.auction.formats import format_named
from core.display import brief
from core.display.assumptions import ruled_out_sentence
from core.display.benchmarks import answer, standing
from core.display.forecast import LEAVES_OUT, answers_table, true_answer
from core.display.incidence import overview_table
from core.display.policies import by_policy, policy_answer
from core.display.table import Rows, Span, cap_note, rests_on_cap
from core.project.subject import Subject
from core.report.layout import BLUE, GREY
from core.results.forecast import Forecast
from core.results.study import NOTHING_ESTIMATED
from core.storage._shown_sheet import ShownSheet
from core.study import Study

_WIDTHS = (40, 15, *[12] * 4, *[16] * 3)


def add_answer_sheet(subject: Subject, book: Any) -> None:
    page, study = ShownSheet(book, "Answer", _WIDTHS), subject.study
    page.sheet.set_portrait()
    page.say(brief.QUESTION, 16)
    page.say("  ·  ".join([*brief.provenance(subject), f"Stopout {study.version}"]), 10, GREY)
    said = brief.opening(study)
    page.say(said.headline, 14, BLUE)
    for text in filter(None, (said.grounds, said.figures)):
        page.say(text)
    if forecast := brief.answered(study):
        _add_forecast(page, forecast, subject)
    _heading(page, "How far to trust it")
    for check in brief.leading_checks(study):
        page.say(f"{check.mark}  {check.text}")
    _heading(page, "The papers' benchmarks")
    _add_benchmarks(page, study)


def _add_forecast(page: ShownSheet, forecast: Forecast, subject: Subject) -> None:
    book = subject.study.book
    if truth := true_answer(forecast, book, subject.checksums):
        page.say(truth)
    _add_table(page, "The auctioneer's gain from switching", answers_table(forecast, book))
    _heading(page, "What would change it")
    page.say(LEAVES_OUT)
    page.say(ruled_out_sentence(subject.study.settings))
    for effects in by_policy(forecast):
        said = policy_answer(effects[0], book)
        page.say(" ".join([said.headline, *(each.text for each in said.checks)]))


def _add_benchmarks(page: ShownSheet, study: Study) -> None:
    page.say(brief.BENCHMARK_IS_NO_FORECAST)
    if not ((said := answer(study)) and study.summary):
        page.say(NOTHING_ESTIMATED)
        return
    for text in (said.headline, said.figures, said.caveat, said.efficiency):
        page.say(text)
    page.say(standing(study.summary))
    for format, summary in study.by_format.items():
        columns, rows = overview_table(summary.comparison, study.book.quoting)
        rows = [[label, *map(_as_range, figures)] for label, *figures in rows]
        _add_table(page, f"All {format_named(format).adjective} auctions", (columns, rows))


def _as_range(figure: Span | float) -> Span:
    """Turns a lone figure, which is an upper limit, into a range with no lower end."""
    return figure if isinstance(figure, Span) else Span(math.nan, figure, rests_on_cap(figure))


def _heading(page: ShownSheet, text: str) -> None:
    page.row += 1
    page.say(text, 12, BLUE)


def _add_table(page: ShownSheet, title: str, contents: Rows) -> None:
    _heading(page, title)
    page.table(contents)
    if note := cap_note(contents[1]):
        page.say(note, 10, GREY)
