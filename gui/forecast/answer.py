"""The answer: what follows for the format, how far to trust it, and the other levers beside it."""

from PySide6.QtGui import QResizeEvent
from PySide6.QtWidgets import QSizePolicy, QWidget

from core.auction.book import BidBook
from core.display import brief, levers
from core.display.advice import key_figures
from core.display.checks import checks, on_the_answer
from core.display.forecast import LEAVES_OUT, dots_note, forecast_answer, true_answer
from core.display.wording import has_figures
from core.results.forecast import Forecast
from gui.forecast._assumptions import AssumptionsCard
from gui.parts.cards import GAP, Card, KeyFigures
from gui.parts.check_list import CheckList
from gui.parts.labels import Banner, Veil, button, label, say
from gui.parts.layout import SPARE_ROOM, TOP, column, holding, lay_out, row
from gui.parts.plots import RangePlot
from gui.parts.progress import ProgressStrip
from gui.parts.view import View
from gui.state.document import Document

_AXIS_HEIGHT, _ROW_HEIGHT = 46, 16
_MOST_CHECKS = 3
# The page is laid out for this size. On a larger one its type grows, up to a limit.
_USUAL_WIDTH, _USUAL_HEIGHT, _MOST_ZOOM = 1100, 660, 1.5


class AnswerView(View):
    help_page = "guide/answer", ""

    def __init__(self, document: Document) -> None:
        super().__init__(document)
        self.headline, self.grounds = label(scale=1.55, bold=True), label(scale=1.05)
        self.banner, self.key_figures = Banner("Run Again"), KeyFigures()
        self.checks, self.more, self.why = CheckList(), label(faint=True), button("All Checks")
        self.assumptions, self.leaves_out = AssumptionsCard(document), label(faint=True)
        self.plot = RangePlot(levers.TITLE, has_key=False)
        self.scope, self.about_levers = label(faint=True, wrap=False), label()
        self.compare, self.report = button("Work Them Out"), button("Write the Memo…", is_main=True)
        self._body, self._levers = QWidget(), Card(levers.TITLE)
        self._veils = [Veil(each) for each in (self.key_figures, self._levers)]
        self._shown: object = None
        self._page = self._lay_out()

        self.banner.button.clicked.connect(document.resume_forecast)
        self.compare.clicked.connect(document.forecasting.ask_for_levers)
        self.plot.reset.connect(self.redraw)

    def _lay_out(self) -> QWidget:
        doubts = row((self._trust(), 2), (self.assumptions, 1))
        holding(
            column(self.key_figures, doubts, (self._picture(), 1), spacing=GAP), widget=self._body
        )
        return lay_out(
            self,
            row((column(self.headline, self.grounds, spacing=2), 1), (self.report, 0, TOP)),
            self.banner,
            ProgressStrip(self.document.forecasting.runner, keeps_room=False),
            (self._body, 1000),
            SPARE_ROOM,
            scrolls=True,
            spacing=GAP,
            margins=(14, 8, 14, 2),
        )

    def _trust(self) -> Card:
        card = Card("How far to trust it")
        card.heading.addWidget(self.more)
        card.heading.addWidget(self.why)
        self.more.setWordWrap(False)
        card.column.addWidget(self.checks, 1)
        return card

    def _picture(self) -> Card:
        card, work = self._levers, self.document.forecasting
        self.plot.canvas.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Ignored)
        for widget in (
            ProgressStrip(work.policy_runner, keeps_room=False),
            self.scope,
            self.compare,
        ):
            card.heading.addWidget(widget)
        card.column.addWidget(self.about_levers)
        card.column.addWidget(self.plot, 1)
        card.column.addWidget(self.leaves_out)
        return card

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        room = min(self.width() / _USUAL_WIDTH, self.height() / _USUAL_HEIGHT)
        font = self.font()
        font.setPointSize(round(font.pointSizeF() * min(max(room, 1), _MOST_ZOOM)))
        self._page.setFont(font)

    def cancel(self) -> None:
        self.document.forecasting.runner.cancel()

    def start_afresh(self) -> None:
        super().start_afresh()
        self._body.hide()

    def refresh(self, *, afresh: bool) -> None:
        document, work = self.document, self.document.forecasting
        forecast, book = document.forecast, document.book
        is_cut_short = not (work.is_done or work.runner.busy)
        lacking = ("break-even" if forecast.has_range else "range") if forecast else "forecast"
        cancelled = f"This was cancelled, so there is no {lacking}."
        self.banner.say(work.problem or cancelled if is_cut_short else "")
        self.report.setEnabled(document.is_complete or document.runner.busy)
        self.compare.setVisible(work.is_done and work.lacks_levers and not work.policy_runner.busy)
        self.assumptions.show_for(forecast)
        self.scope.setHidden(work.policy_runner.busy)
        # The last answer stays in sight, greyed, until the next one has its point.
        for veil in self._veils:
            veil.cover(forecast is None)
        study = document.study if document.is_complete else None
        shown = forecast, work.is_done, study and study.diagnostics
        if forecast is None or book is None:
            waiting = "Working out what the other format would bring…"
            self.headline.setText(waiting if work.runner.busy else "There is no forecast yet.")
            say(self.grounds, "")
            self._show_checks(None)
        elif afresh or shown != self._shown:
            self._draw(forecast, book)
        self._shown = shown

    def _draw(self, forecast: Forecast, book: BidBook) -> None:
        said = forecast_answer(forecast, book, between="\n")
        self.headline.setText(said.headline)
        self._body.setVisible(is_answered := has_figures(forecast.whole))
        if not is_answered:
            say(self.grounds, said.figures)
            return
        sources = (each for own in self.document.project.readings for each in own.sources)
        truth = true_answer(forecast, book, [each.checksum for each in sources])
        say(self.grounds, " ".join(filter(None, [said.grounds, forecast.whole.note, truth])))
        self.key_figures.show_figures(key_figures(forecast, book))
        self._show_checks(forecast)
        self.plot.show_ranges(ranges := levers.lever_ranges(forecast, book, by_security=True))
        self.plot.canvas.setMinimumHeight(_AXIS_HEIGHT + _ROW_HEIGHT * len(self.plot.names))
        self.scope.setText(
            brief.scope([book[n] for each in forecast.wholes for n in each.auctions])
        )
        say(self.about_levers, levers.lever_sentence(forecast, book))
        note = levers.lever_note(forecast, book, "All Checks")
        self.leaves_out.setText(f"{dots_note(ranges)} {LEAVES_OUT} {note}".strip())

    def _show_checks(self, forecast: Forecast | None) -> None:
        """Checks that are passed fill the room that cautions leave."""
        document, found = self.document, []
        if forecast and document.book:
            study = document.study if document.is_complete else None
            found = on_the_answer(checks(study, forecast, document.book))
        self.checks.show_checks(found[:_MOST_CHECKS])
        say(self.more, brief.left_off(found, _MOST_CHECKS, "The full list"))
