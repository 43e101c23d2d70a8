"""The memo: two pages for a director, which also open the full report."""

import datetime
from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import NamedTuple

from core.auction.book import BidBook
from core.auction.formats import format_named
from core.display import brief
from core.display.answer import answer
from core.display.assumptions import curse_sentence
from core.display.checks import worst_first
from core.display.desk.market import habit_text
from core.display.fit import fit_pictures
from core.display.forecast import (
    Wording,
    about,
    answers_table,
    break_even_sentence,
    forecast_ranges,
    market_name,
    range_name,
    true_answer,
)
from core.display.policies import by_policy, policy_answer
from core.display.ranges import Ranges
from core.drawing.dates import date_text
from core.project.subject import Subject
from core.report import figures
from core.report._benchmarks import gain_figure
from core.report._fonts import cut_to
from core.report.blocks import (
    MARKS,
    Block,
    Figure,
    KeyNumbers,
    SideBySide,
    Table,
    Text,
    marked,
    picked,
    table,
)
from core.report.document import fits
from core.results.forecast import Forecast, MarketForecast
from core.results.tables.forecast import FORECAST
from core.words import counted

_PAGES = 2
_LONGEST_NAME = 40
_REPORT = "The full report"
_ENTRY = (
    "Who takes part: the forecast keeps the same bidders, and takes them to be neutral to risk."
)
_CLOSER = "The market's moves are taken out. The closer the model is to the book, the better."
_READINGS = (
    "Bids do not show what bidders would have paid, so a model infers it. They can be read in more "
    "than one way. The estimate weighs the readings by their fit, and the range spans them."
)
_FORECAST_METHOD = (
    "Like auctions are taken together, with the market's moves between them taken out.",
    "Stopout finds the values and views of the market that would lead bidders to bid as they did.",
    "It solves how bidders with those values would bid under each format, once all have adapted.",
    "The answer is one format's outcome less the other's, so errors in the values largely cancel.",
    "The range covers sampling error, other readings of the bids, and the model's own misses.",
)
_BENCHMARK_METHOD = (
    "A bidder weighs a better price against a smaller chance of winning.",
    "Its chances at each price are worked out from the bids of its rivals.",
    "That gives a band for what each unit was worth to it.",
    "The auctions are cleared again at a uniform price, with each end of the band as the bid.",
    "The benchmark is that outcome less the actual one.",
)


class _Room(NamedTuple):
    """The most of each thing that the memo shows."""

    securities: int
    policies: int
    checks: int
    letters: int
    """In a paragraph."""
    has_extras: bool
    """The pictures of the fit, and the papers' benchmark."""
    turns_page: bool = False
    """Whether the second page opens with how far to trust it."""


# The last fits two pages even if every text is as long as it may be, in the widest letters.
_ROOMS = (
    _Room(6, 6, 10, 600, True, turns_page=True),
    _Room(6, 6, 10, 600, True),
    _Room(4, 4, 8, 600, True),
    _Room(6, 6, 10, 600, False),
    _Room(4, 4, 6, 400, False),
    _Room(0, 2, 4, 300, False),
    _Room(0, 0, 3, 180, False),
)


def memo_blocks(subject: Subject) -> list[Block]:
    """The fullest memo that fits. It says what it leaves to the full report."""
    for room in _ROOMS:
        blocks = [_within(block, room) for block in _Memo(subject, room).blocks()]
        if fits(blocks, _PAGES):
            break
    return blocks


@dataclass(frozen=True)
class _Memo:
    subject: Subject
    room: _Room

    def blocks(self) -> Iterator[Block]:
        study, forecast = self.subject.study, brief.answered(self.subject.study)
        has_figure = bool(forecast or study.summary)
        source = (cut_to(part, 2 * _LONGEST_NAME) for part in brief.provenance(self.subject))
        yield Text(brief.QUESTION, "title")
        yield Text("  ·  ".join([date_text(datetime.date.today()), *source]), "dateline")
        yield Text(brief.opening(study).headline, "answer")
        yield from self._answer(forecast) if forecast else self._benchmark()
        yield Text("What would change it", "section")
        yield from self._changes(forecast) if forecast else self._needs()
        yield Text("How far to trust it", "section", self.room.turns_page and has_figure)
        yield from self._checks(forecast)
        if forecast and self.room.has_extras:
            yield from self._fit(forecast)
            yield from self._cross_check()
        if has_figure:
            yield Text("The method", "section")
            lines = _FORECAST_METHOD if forecast else _BENCHMARK_METHOD
            has_range = not forecast or forecast.has_range
            last = lines[-1] if has_range else "No range was worked out in this run."
            yield from (Text(line, "item") for line in (*lines[:-1], last))

    def _answer(self, forecast: Forecast) -> Iterator[Block]:
        book, whole = self.subject.study.book, forecast.whole
        yield KeyNumbers(brief.key_numbers(forecast, book))
        count = sum(len(each.auctions) for each in forecast.wholes)
        rests = f"The answer rests on {count:,} of the {len(book):,} auctions."
        parts = (
            brief.formats_in_words(forecast),
            "A basis point (bp) is a hundredth of a percentage point." * whole.is_in_yield,
            rests * (count < len(book)),
        )
        yield Text(" ".join(filter(None, parts)))
        truth = true_answer(forecast, book, self.subject.checksums)
        yield from (Text(text) for text in (whole.note, truth) if text)
        yield from (Text(text) for text in [habit_text(book)] if text)
        ranges, most = forecast_ranges(forecast, book), 1 + self.room.securities
        assert ranges is not None
        columns, rows = answers_table(forecast, book)
        note = "The dot is the best estimate"
        note += f", and the line its {range_name(whole)}." if forecast.has_range else "."
        if len(rows) > most:
            note += f" {_REPORT} has all {len(forecast.markets):,} securities."
        drawing = figures.ranges_figure(_first(ranges, most), has_key=False)
        caption = "What switching would bring, once bidders have adapted"
        yield Figure(caption, drawing, note, drawing.height + 12 * self.room.turns_page)
        if len(shown := rows[:most]) > 1:
            other = FORECAST["other_format"].label
            is_plain = len({each.format for each in forecast.markets}) == 1
            kept = [i for i, each in enumerate(columns) if not (is_plain and each.title == other)]
            note = "A gain is the auctioneer's, from switching."
            yield table("", picked((columns, shown), kept), note)

    def _benchmark(self) -> Iterator[Block]:
        study = self.subject.study
        yield from (Text(text) for text in [brief.opening(study).figures] if text)
        if not (said := answer(study)):
            yield Text("No auction could be estimated.")
            return
        yield Text("What the bids do show", "subsection")
        yield Text(brief.BENCHMARK_IS_NO_FORECAST)
        yield Text(said.headline)
        yield Text(said.figures)
        yield replace(gain_figure(study), height=55 + 15 * self.room.turns_page)

    def _changes(self, forecast: Forecast) -> Iterator[Block]:
        book, effects = self.subject.study.book, by_policy(forecast)
        yield Text(" ".join([_ENTRY, *_break_evens(forecast)]), "item")
        market = _largest(forecast)
        where = f" That is for {_name(market, forecast)}." * (len(forecast.markets) > 1)
        yield Text(curse_sentence(market, book) + where, "item")
        yield from (Text(text, "item") for text in [_other_reading(forecast, book)] if text)
        if effects:
            yield Text("Other terms, under today's format", "subsection")
        said = [policy_answer(own[0], book) for own in effects][: self.room.policies]
        yield from (Text(each.headline, "item") for each in said)
        if doubted := sum(bool(each.checks) for each in said):
            which = "this" if len(said) == 1 else f"{doubted} of these"
            yield Text(f"{_REPORT} has cautions on {which}.", "doubt")
        if more := len(effects) - len(said):
            yield Text(f"{_REPORT} has {counted(more, 'more change')} of terms.", "remark")

    def _needs(self) -> Iterator[Block]:
        yield Text("A forecast, which would allow for how bidders adapt to another format.", "item")
        if said := answer(self.subject.study):
            yield Text(said.caveat, "item")

    def _checks(self, forecast: Forecast | None) -> Iterator[Block]:
        study = self.subject.study
        said_above = [*_break_evens(forecast), habit_text(study.book)] if forecast else []
        checks = [each for each in brief.leading_checks(study) if each.text not in said_above]
        if forecast and (tests := brief.tests_check(study)):
            checks = worst_first([*checks, tests])
        yield from [Text(_READINGS)] if forecast and self.room.has_extras else ()
        yield from map(marked, checks[: self.room.checks])
        if more := brief.left_off(checks, self.room.checks, _REPORT):
            yield Text(more, "remark")
        if not study.diagnostics:
            yield Text("The tests of the assumptions are not part of this memo.", "remark")
        yield from [MARKS] if checks else ()

    def _fit(self, forecast: Forecast) -> Iterator[Block]:
        market = _largest(forecast)
        if pictures := list(fit_pictures(market, self.subject.study.book).values()):
            demand, stop_outs = map(figures.picture_figure, pictures[:2])
            yield SideBySide(
                Figure("Demand, as bid and as modelled", demand, height=50),
                Figure("Stop-outs, as seen and as modelled", stop_outs, height=50),
            )
            yield Text(f"{_name(market, forecast)}. {_CLOSER}", "small")

    def _cross_check(self) -> Iterator[Block]:
        if said := answer(self.subject.study):
            yield Text("The papers' benchmark, a cruder check", "subsection")
            yield Text(f"{brief.BENCHMARK_IS_NO_FORECAST} {said.headline} {said.caveat}")


def _break_evens(forecast: Forecast) -> list[str]:
    return [about(each, said) for each in forecast.wholes if (said := break_even_sentence(each))]


def _other_reading(forecast: Forecast, book: BidBook) -> str:
    """Of those that the bids allow, one that reverses the sign, or else the furthest off."""
    market = _largest(forecast)
    best, words = market.gain_bp.value, Wording(market, book)
    allowed = [each for each in market.interpretations if each.role == "in-range"]
    if not allowed:
        return ""
    other = max(allowed, key=lambda each: (each.gain_bp * best < 0, abs(each.gain_bp - best)))
    where = f" ({_name(market, forecast)})" * (len(forecast.markets) > 1)
    return (
        f"How the bids are read: they also allow the reading “{other.label}”. Under it, "
        f"{format_named(market.other_format).noun} would {words.verb} "
        f"{words.change(other.gain_bp)}{where}."
    )


def _largest(forecast: Forecast) -> MarketForecast:
    own = (each for whole in forecast.wholes for each in forecast.markets_in(whole))
    return max(own, key=lambda each: len(each.auctions))


def _name(market: MarketForecast, forecast: Forecast) -> str:
    return cut_to(market_name(market, forecast), _LONGEST_NAME)


def _first(ranges: Ranges, count: int) -> Ranges:
    return replace(
        ranges,
        names=ranges.names[:count],
        inner=ranges.inner[:count],
        outer=ranges.outer[:count],
        looks=ranges.looks[:count],
    )


def _within(block: Block, room: _Room) -> Block:
    if isinstance(block, Text):
        return replace(block, text=cut_to(block.text, room.letters))
    if isinstance(block, Table):
        rows = [[cut_to(text, room.letters // 4) for text in row] for row in block.rows]
        return replace(block, rows=rows)
    return block
