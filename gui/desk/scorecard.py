"""The dealers' record in one period, their obligations, and marked changes in their behaviour."""

from collections.abc import Callable
from functools import partial

from PySide6.QtCore import Qt, Slot
from PySide6.QtWidgets import QListWidget, QSizePolicy

from core.auction import BidBook
from core.desk.changes import Behaviour, changes_in
from core.desk.record import Record, record_of
from core.desk.scorecard import OBLIGED, has_durations, scorecards
from core.display.desk.issuance import ALL_TENORS
from core.display.desk.scorecard import (
    CHANGES_HELP,
    behaviour_history,
    change_lines,
    obligations_line,
    period_line,
    scorecard_table,
)
from core.display.desk.statement import Statements
from core.results.desk import estimated_shading
from gui.desk._plots import HistoryPlot
from gui.desk._statements import StatementButton
from gui.desk._view import DeskView
from gui.parts.form import Choice
from gui.parts.labels import elided, label, say, tooltip
from gui.parts.layout import SPARE_ROOM, column, divided, holding, lay_out, row
from gui.parts.table import DataTable
from gui.state.document import Document


class ScorecardView(DeskView):
    help_page = "reference/dealers", "the-scorecard"

    def __init__(self, document: Document) -> None:
        super().__init__(document)
        self.title, self.dateline = label(scale=1.25, bold=True, wrap=False), label()
        self.period, self.verdict = Choice(10), label(bold=True)
        self.period.setAccessibleName("Period")
        self.tenor, self.written = Choice(10), label(wrap=False)
        self.tenor.setAccessibleName("Tenor")
        self.statement = StatementButton(document.side_runner())
        self._statements: Callable[[], Statements] | None = None
        self.table, self.changes = DataTable("Dealer scorecard"), QListWidget()
        self.table.put_units_below()
        self.changes.setAccessibleName("Marked changes in behaviour")
        self.changes.setWordWrap(True)
        self.changes.setSpacing(2)
        self.changes.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.plot, self.whose = HistoryPlot("A dealer's bids over time"), label(bold=True)
        self._dealers: list[int] = []
        self._plotted: tuple[int, Behaviour, int | None] | None = None
        """A dealer, its behaviour, and the auction at which that changed."""
        self._lay_out()

        self.period.activated.connect(self.redraw)
        self.tenor.activated.connect(self.redraw)
        self.statement.written.connect(self._say_written)
        self.plot.reset.connect(self._plot)
        self.table.picked.connect(self._pick_dealer)
        self.changes.currentRowChanged.connect(self._pick_change)

    def _lay_out(self) -> None:
        by, weights = self.form_for("scorecard_period", "By"), self.form_for("scorecard_weights")
        duties = [self.form_for(name) for name in OBLIGED.values()]
        for name in OBLIGED.values():
            self.forms[name].name_automatic(name, "none")
        heading = label("Marked changes", bold=True)
        heading.setToolTip(tooltip(CHANGES_HELP))
        left = column(heading, (self.changes, 1), spacing=4)
        right = column(self.whose, (self.plot, 1), spacing=4)
        lower = holding(row((left, 1), (right, 2), spacing=12), (0, 4, 0, 0))
        splitter = divided((self.table, 600), (lower, 400))
        splitter.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Ignored)
        lay_out(
            self,
            row(self.title, (self.dateline, 1), self.written, self.statement, spacing=12),
            row(self.period, self.tenor, by, weights, SPARE_ROOM, spacing=16),
            row(label("Obligations:", wrap=False), *duties, SPARE_ROOM, spacing=16),
            self.problem,
            self.verdict,
            (splitter, 1),
            scrolls=True,
        )

    @staticmethod
    def prepare(book: BidBook) -> Record:
        changes_in(record := record_of(book))
        return record

    def blank(self) -> None:
        self._dealers, self._plotted = [], None
        for widget in (self.title, self.dateline, self.verdict, self.whose, self.written):
            widget.clear()
        for listing in (self.period, self.tenor, self.table, self.changes):
            listing.clear()
        self.plot.show_history(None)
        self.statement.offer(None)

    def draw(self, record: Record) -> None:
        settings = self.document.settings
        self.tenor.offer([ALL_TENORS, *record.tenor_names])
        self.tenor.setVisible(len(record.tenor_names) > 1)
        self.forms["scorecard_weights"].setVisible(has_durations(record))
        tenor = self.tenor.currentText() if self.tenor.currentIndex() else None
        shading = estimated_shading(record, self.estimates())
        periods = scorecards(record, settings, shading, tenor)[::-1]
        self.period.offer([each.name for each, _ in periods])
        for widget in (self.period, self.forms["scorecard_period"]):
            widget.setVisible(bool(record.is_dated.any()))
        period, scores = periods[self.period.currentIndex()]
        self._statements = partial(Statements, record, settings, period.name)
        named = "Dealers", tenor, period.name * (len(periods) > 1)
        self.title.setText(", ".join(filter(None, named)))
        self.dateline.setText(period_line(record, period))
        say(self.verdict, "" if tenor else obligations_line(record, scores, settings))
        self._dealers = scores.dealers.tolist()
        columns, rows = scorecard_table(record, scores, settings, is_of_one_tenor=bool(tenor))
        if [each.title for each in columns] != [each.title for each in self.table.columns]:
            self.table.clear()
        scrolled = self.table.verticalScrollBar().value()
        self.table.show_rows(columns, rows)
        if self.changes.count() == 0:
            self.changes.addItems(change_lines(record))
            if changes_in(record):
                self.changes.setCurrentRow(0)
            elif self._dealers:
                self._pick_dealer(0)
        self._follow_in_table()
        self.table.verticalScrollBar().setValue(scrolled)

    def _follow_in_table(self) -> None:
        if self._plotted and self._plotted[0] in self._dealers:
            self.table.pick(self._dealers.index(self._plotted[0]))
        else:
            self.table.clearSelection()
        self._offer_statement()

    def _offer_statement(self) -> None:
        dealer = self._plotted[0] if self._plotted else -1
        name = self.record.dealers[dealer] if self.record and dealer in self._dealers else ""
        self.statement.offer(self._statements, name)

    @Slot(object)
    def _say_written(self, text: str) -> None:
        self.written.setText(elided(self, text, 260))

    @Slot()
    def _plot(self) -> None:
        if self.record and self._plotted:
            dealer, behaviour, changed_at = self._plotted
            self.plot.title = f"Bids by {self.record.dealers[dealer]}"
            self.whose.setText(self.plot.title)
            self.plot.show_history(behaviour_history(self.record, dealer, behaviour))
            self.plot.mark_auction(changed_at)

    @Slot(int)
    def _pick_dealer(self, row: int) -> None:
        self.changes.setCurrentRow(-1)
        self._plotted = self._dealers[row], "bid_share", None
        self._plot()
        self._offer_statement()

    @Slot(int)
    def _pick_change(self, row: int) -> None:
        if self.record and 0 <= row < len(changes := changes_in(self.record)):
            self._plotted = changes[row].dealer, changes[row].behaviour, changes[row].auction
            self._plot()
            self._follow_in_table()
