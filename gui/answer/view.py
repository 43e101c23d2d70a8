"""The answer: what the other format would raise, how sure that is, and what it leaves out."""

from PySide6.QtGui import QResizeEvent
from PySide6.QtWidgets import QHBoxLayout, QSizePolicy, QVBoxLayout, QWidget

from core.auction.book import BidBook
from core.display.checks import worst_first
from core.display.desk.market import habit_text
from core.display.forecast import (
    LEAVES_OUT,
    VICKREY_NOTE,
    forecast_answer,
    forecast_ranges,
    formats_table,
    has_figures,
    true_answer,
)
from core.results.forecast import Forecast
from core.results.tables.forecast import FORECAST_FORMATS
from core.words import counted
from gui.answer._markets import MarketChoice
from gui.parts.check_list import CheckList
from gui.parts.form import scrolling
from gui.parts.labels import Banner, button, label, say
from gui.parts.progress import ProgressStrip
from gui.parts.ranges import RangePlot
from gui.parts.table import DataTable
from gui.parts.view import View
from gui.state.document import Document

_MOST_CHECKS = 4
_PLOT_HEIGHT, _ROW_HEIGHT = 180, 26


class AnswerView(View):
    help_page = "forecast", ""

    def __init__(self, document: Document) -> None:
        super().__init__(document)
        self.headline, self.figures = label(scale=1.5, bold=True), label(scale=1.1)
        self.banner = Banner("Run Again")
        self.plot = RangePlot("What switching would bring", lying=True)
        self.checks, self._more = CheckList(), label(faint=True)
        self.leaves_out, self.truth = label(LEAVES_OUT, faint=True), label(bold=True)
        self.habit = label()
        self.why, self.report = button("Why?"), button("Write the Memo…")
        self.market = MarketChoice()
        self.formats = DataTable(FORECAST_FORMATS.title)
        self._shown: object = None

        page, self._body = QWidget(), QWidget()
        self._lay_out_body()
        layout = QVBoxLayout(page)
        layout.setContentsMargins(14, 12, 14, 8)
        progress = ProgressStrip(document.forecasting.runner, keeps_room=False)
        for widget in (self.headline, self.figures, self.banner, progress, self._body):
            layout.addWidget(widget)
        layout.addStretch(1)
        outer = QVBoxLayout(self)
        outer.setContentsMargins(0, 0, 0, 0)
        outer.addWidget(scrolling(page))

        self.banner.button.clicked.connect(document.resume_forecast)
        self.market.activated.connect(self.redraw)
        self.plot.reset.connect(self.redraw)

    def _lay_out_body(self) -> None:
        checks = QVBoxLayout()
        checks.addWidget(self.checks)
        checks.addWidget(self._more)
        checks.addStretch(1)
        self.plot.canvas.setSizePolicy(QSizePolicy.Policy.Preferred, QSizePolicy.Policy.Ignored)
        picture, limits, title = QHBoxLayout(), QHBoxLayout(), QHBoxLayout()
        picture.setSpacing(14)
        picture.addWidget(self.plot, 2)
        picture.addLayout(checks, 1)
        limits.addWidget(self.leaves_out, 1)
        limits.addWidget(self.why)
        limits.addWidget(self.report)
        title.addWidget(label("Each format, once bidders have adapted", bold=True), 1)
        title.addWidget(self.market)
        layout = QVBoxLayout(self._body)
        layout.setContentsMargins(0, 6, 0, 0)
        layout.addLayout(picture)
        layout.addWidget(self.truth)
        layout.addWidget(self.habit)
        layout.addLayout(limits)
        layout.addSpacing(6)
        layout.addLayout(title)
        layout.addWidget(self.formats)
        layout.addWidget(label(VICKREY_NOTE, faint=True))

    def cancel(self) -> None:
        self.document.forecasting.runner.cancel()

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        self.formats.fit_height()

    def refresh(self, *, afresh: bool) -> None:
        document, work = self.document, self.document.forecasting
        forecast, book = document.forecast, document.book
        is_cut_short = not (work.is_done or work.runner.busy)
        lacking = ("break-even" if forecast.has_range else "range") if forecast else "forecast"
        cancelled = f"This was cancelled, so there is no {lacking}."
        self.banner.say(work.problem or cancelled if is_cut_short else "")
        self.report.setEnabled(document.is_complete and work.is_done)
        self._body.setVisible(forecast is not None and has_figures(forecast.whole))
        if forecast is None or book is None:
            waiting = "Working out what the other format would raise…"
            self.headline.setText(waiting if work.runner.busy else "There is no forecast yet.")
            self.figures.setText("")
        elif afresh or forecast is not self._shown:
            self._draw(forecast, book)
        self._shown = forecast

    def _draw(self, forecast: Forecast, book: BidBook) -> None:
        said = forecast_answer(forecast, book, between="\n")
        self.headline.setText(said.headline)
        self.figures.setText(said.figures)
        say(self.habit, habit := habit_text(book))
        checks = [each for each in said.checks if each.text != habit]
        self.checks.show_checks(worst_first(checks)[:_MOST_CHECKS])
        more = len(checks) - _MOST_CHECKS
        say(self._more, f"“Why?” leads to {counted(more, 'more check')}." if more > 0 else "")
        self.plot.show_ranges(forecast_ranges(forecast, book))
        self.plot.setMinimumHeight(_PLOT_HEIGHT + _ROW_HEIGHT * len(self.plot.names))
        sources = (each for own in self.document.project.readings for each in own.sources)
        say(self.truth, true_answer(forecast, book, [each.checksum for each in sources]))
        if market := self.market.chosen_in(forecast):
            self.formats.show_rows(*formats_table(market, book, brief=True))
            self.formats.fit_height()
