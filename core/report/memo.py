"""The memo: two pages for a director, which also open the full report."""

import datetime
from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import NamedTuple

from core.display import brief, levers
from core.display.advice import key_figures
from core.display.assumptions import curse_sentence, ruled_out_sentence
from core.display.benchmarks import answer
from core.display.cautions import break_even_sentence
from core.display.fit import fit_pictures
from core.display.forecast import dots_note, forecast_ranges, true_answer
from core.display.policies import by_policy, policy_answer
from core.display.ranges import Ranges
from core.display.wording import Wording, about, market_name
from core.drawing.dates import date_text
from core.project.subject import Subject
from core.report import figures
from core.report._benchmarks import gain_figure
from core.report._fonts import cut_to
from core.report.blocks import Block, Figure, KeyNumbers, SideBySide, Text, marked, paragraphs
from core.report.document import first_to_fit
from core.results.forecast import Forecast, MarketForecast
from core.results.study import NOTHING_ESTIMATED
from core.text.words import counted

_PAGES = 2
_LONGEST_NAME = 40
_REPORT = "The full report"
_ENTRY = "The same bidders take part under each format, and they are risk-neutral."
_CLOSER = "The market's moves are taken out. The closer the model is to the book, the better."
_FORECAST_METHOD = (
    "Similar auctions are taken together, with the market's moves between them taken out.",
    "Stopout finds what the units must have been worth to bidders, for them to bid as they did.",
    "It works out how those bidders would bid under each format, once all have adapted to it.",
    "The answer is the gap between the two results, so errors that they share largely cancel.",
    "The range allows for chance, for other explanations of the bids, and for the model's misses.",
)
_BENCHMARK_METHOD = (
    "A bidder weighs a better price against a smaller chance of winning.",
    "Its chances at each price are worked out from the bids of its rivals.",
    "That gives a band for what each unit was worth to it.",
    "The auctions are cleared again at a uniform price, with each end of the band as the bid.",
    "The benchmark is that outcome less the actual one.",
)


class _Allowance(NamedTuple):
    """The most of each thing that the memo shows."""

    securities: int
    policies: int
    letters: int
    """The most letters in a paragraph."""
    has_fit: bool
    turns_page: bool = False
    """Whether the second page opens with how far to trust it."""


# The last fits two pages even if every text is as long as it may be, in the widest letters.
_ROOMS = (
    _Allowance(6, 6, 600, True, turns_page=True),
    _Allowance(6, 6, 600, True),
    _Allowance(4, 4, 600, True),
    _Allowance(6, 6, 600, False),
    _Allowance(4, 4, 400, False),
    _Allowance(0, 2, 300, False),
    _Allowance(0, 0, 180, False),
)


def memo_blocks(subject: Subject) -> list[Block]:
    """Gives the fullest memo that fits two pages. It says what it leaves to the full report."""
    drafts = ([_within(block, room) for block in _Memo(subject, room).blocks()] for room in _ROOMS)
    return first_to_fit(drafts, _PAGES)


@dataclass(frozen=True)
class _Memo:
    """One draft of the memo, which shows as much as its `room` allows."""

    subject: Subject
    room: _Allowance

    def blocks(self) -> Iterator[Block]:
        study, forecast = self.subject.study, brief.answered(self.subject.study)
        has_figure = bool(forecast or study.summary)
        source = (cut_to(part, 2 * _LONGEST_NAME) for part in brief.provenance(self.subject))
        yield Text(brief.QUESTION, "title")
        yield Text("  ·  ".join([date_text(datetime.date.today()), *source]), "dateline")
        yield Text(brief.opening(study).headline, "answer")
        yield from self._answer(forecast) if forecast else self._benchmark()
        yield from self._levers(forecast) if forecast else self._needs()
        yield Text("How far to trust it", "section", self.room.turns_page and has_figure)
        yield from self._cautions()
        yield from self._fit(forecast) if forecast and self.room.has_fit else ()
        yield from self._assumptions(forecast) if forecast else ()
        if has_figure:
            yield Text("The method", "section")
            lines = _FORECAST_METHOD if forecast else _BENCHMARK_METHOD
            has_range = not forecast or forecast.has_range
            last = lines[-1] if has_range else "No range was worked out in this run."
            yield from (Text(line, "item") for line in (*lines[:-1], last))

    def _answer(self, forecast: Forecast) -> Iterator[Block]:
        book, whole = self.subject.study.book, forecast.whole
        yield from paragraphs(brief.opening(self.subject.study).grounds)
        numbers = key_figures(forecast, book)
        yield from map(KeyNumbers, filter(None, [numbers[:2], numbers[2:]]))
        count = sum(len(each.auctions) for each in forecast.wholes)
        today = {each.format for each in forecast.wholes}
        is_all_of_today = count == sum(each.format in today for each in book.auctions)
        which = ", those in today's format" * is_all_of_today
        rests = f"The answer rests on {count:,} of the {len(book):,} auctions{which}."
        parts = (
            brief.formats_in_words(forecast),
            "A basis point (bp) is a hundredth of a percentage point." * whole.is_in_yield,
            rests * (count < len(book)),
        )
        yield Text(" ".join(filter(None, parts)))
        truth = true_answer(forecast, book, self.subject.checksums)
        yield from paragraphs(whole.note, truth)
        ranges, most = forecast_ranges(forecast, book), 1 + self.room.securities
        assert ranges is not None
        is_cut = len(ranges.names) > most
        more = f"{_REPORT} has all {len(forecast.markets):,} securities." if is_cut else ""
        if forecast.levers and min(len(ranges.names), most) == 1:
            yield from paragraphs(more, style="small")
        else:
            caption = "What switching would bring, once bidders have adapted"
            yield _picture(caption, _first(ranges, most), Wording(whole, book).money_note, more)

    def _levers(self, forecast: Forecast) -> Iterator[Block]:
        book, effects = self.subject.study.book, by_policy(forecast)
        if forecast.levers:
            yield Text(levers.TITLE, "section")
            yield from paragraphs(levers.lever_sentence(forecast, book))
            note = levers.lever_note(forecast, book, _REPORT.lower())
            yield _picture("", levers.lever_ranges(forecast, book), note)
        if effects:
            yield Text("Other terms, under today's format", "subsection")
        said = [policy_answer(own[0], book) for own in effects][: self.room.policies]
        yield from (Text(each.headline, "item") for each in said)
        if doubted := sum(bool(each.checks) for each in said):
            which = "this" if len(said) == 1 else f"{doubted} of these"
            yield Text(f"{_REPORT} has cautions on {which}.", "remark")
        if more := len(effects) - len(said):
            yield Text(f"{_REPORT} has {counted(more, 'more change')} of terms.", "remark")

    def _benchmark(self) -> Iterator[Block]:
        study = self.subject.study
        yield from paragraphs(brief.opening(study).figures)
        if not (said := answer(study)):
            yield Text(NOTHING_ESTIMATED)
            return
        yield Text("What the bids do show", "subsection")
        yield Text(brief.BENCHMARK_IS_NO_FORECAST)
        yield Text(said.headline)
        yield Text(said.figures)
        yield replace(gain_figure(study), height=55 + 15 * self.room.turns_page)

    def _needs(self) -> Iterator[Block]:
        yield Text("What would change it", "section")
        yield Text("A forecast, which would allow for how bidders adapt to another format.", "item")
        if said := answer(self.subject.study):
            yield Text(said.caveat, "item")

    def _cautions(self) -> Iterator[Block]:
        checks = brief.leading_checks(self.subject.study)
        yield from map(marked, gravest := brief.gravest(checks))
        yield from paragraphs(brief.left_off(checks, len(gravest), _REPORT), style="remark")
        passed = [each.text for each in checks if each.is_reassuring]
        yield from paragraphs(" ".join(passed), style="reassurance")
        if not self.subject.study.diagnostics:
            yield Text("The tests of the assumptions are not part of this memo.", "remark")

    def _assumptions(self, forecast: Forecast) -> Iterator[Block]:
        study, market = self.subject.study, _largest(forecast)
        checked = " ".join(each.text for each in brief.leading_checks(study))
        turns = ((e, break_even_sentence(e, Wording(e, study.book))) for e in forecast.wholes)
        unsaid = [about(whole, said) for whole, said in turns if said not in checked]
        yield Text("What it assumes", "section")
        yield Text(" ".join([_ENTRY, *unsaid]), "item")
        name = _name(market, forecast) * (len(forecast.markets) > 1)
        yield Text(curse_sentence(market, study.book, name), "item")
        yield Text(ruled_out_sentence(study.settings), "item")

    def _fit(self, forecast: Forecast) -> Iterator[Block]:
        market = _largest(forecast)
        if pictures := list(fit_pictures(market, self.subject.study.book).values()):
            demand, stop_outs = map(figures.picture_figure, pictures[:2])
            yield SideBySide(
                Figure("Bids, as made and as modelled", demand, height=50),
                Figure("Stop-outs, as seen and as modelled", stop_outs, height=50),
            )
            yield Text(f"{_name(market, forecast)}. {_CLOSER}", "small")


def _picture(caption: str, ranges: Ranges, *notes: str) -> Figure:
    note = " ".join(filter(None, [dots_note(ranges), *notes]))
    return Figure(caption, figures.ranges_figure(ranges, has_key=False), note)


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
        notes=ranges.notes[:count],
    )


def _within(block: Block, room: _Allowance) -> Block:
    if isinstance(block, Text):
        return replace(block, text=cut_to(block.text, room.letters))
    return block
