"""One figure of every auction on a date axis, above the table of them all."""

from PySide6.QtCore import Slot

from core.desk.record import Record
from core.display.desk.history import history_of, history_table, plotted_measures
from core.display.desk.measures import Measure
from gui.desk._plots import HistoryPlot
from gui.desk._view import DeskView
from gui.parts.form import Choice
from gui.parts.labels import Banner, label
from gui.parts.layout import divided, lay_out, row
from gui.parts.table import DataTable
from gui.state.document import Document


class HistoryView(DeskView):
    help_page = "reference/auctions", "history-and-issuance"

    def __init__(self, document: Document) -> None:
        super().__init__(document)
        self.title, self.note = label(scale=1.25, bold=True), Banner()
        self.measure, self.tenor = Choice(22), Choice(14)
        self.measure.setAccessibleName("The figure that is plotted")
        self.tenor.setAccessibleName("Tenor")
        self.plot, self.table = HistoryPlot("History"), DataTable("Every auction's figures")
        self.table.put_units_below()
        self._measures: list[Measure] = []

        top = row((self.title, 1), self.measure, self.tenor)
        below = divided((self.plot, 620), (self.table, 380))
        lay_out(self, top, self.problem, self.note, (below, 1))

        for signal in (self.measure.activated, self.tenor.activated, self.plot.reset):
            signal.connect(self.redraw)
        self.plot.picked.connect(self._select)
        self.table.picked.connect(self._select_row)

    def inputs(self) -> object:
        return self.record

    def blank(self) -> None:
        self._measures = []
        self.title.clear()
        self.note.say("")
        self.table.clear()
        self.plot.show_history(None)

    def refresh(self, *, afresh: bool) -> None:
        super().refresh(afresh=afresh)
        if self.record:
            place = self.record.place_of(self.document.auction)
            self.plot.mark_auction(place)
            self.table.pick(len(self.record.auctions) - 1 - place)

    def draw(self, record: Record) -> None:
        if not self._measures:
            self._measures, names = plotted_measures(record), record.tenor_names
            self.measure.offer([each.label for each in self._measures])
            self.tenor.offer(["All tenors", *names])
            self.tenor.setVisible(len(names) > 1)
            self.table.show_rows(*history_table(record))
        measure = self._measures[self.measure.currentIndex()]
        tenor = self.tenor.currentText() if self.tenor.currentIndex() else None
        history = history_of(record, measure, tenor)
        self.plot.title = f"{measure.label} over time"
        self.title.setText(self.plot.title)
        self.note.say(history.note)
        self.plot.show_history(history)

    @Slot(int)
    def _select(self, place: int) -> None:
        if self.record:
            self.document.select(self.record.auctions[place].name)

    @Slot(int)
    def _select_row(self, row: int) -> None:
        self._select(len(self.table.rows) - 1 - row)
