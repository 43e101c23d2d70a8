"""What was sold, by tenor and period: a picture above the table."""

from PySide6.QtWidgets import QSizePolicy

from core.desk.record import Record
from core.desk.scorecard import periods_of
from core.display.desk.issuance import (
    issuance_measures,
    issuance_note,
    issuance_picture,
    issuance_sentences,
    issuance_table,
    whole_book,
)
from gui.desk._view import DeskView
from gui.parts.form import Choice
from gui.parts.labels import label, say
from gui.parts.layout import ROOM_IF_LEFT, SPARE_ROOM, lay_out, row
from gui.parts.plots import PicturePlot
from gui.parts.table import DataTable
from gui.state.document import Document

_PLOT_HEIGHT = 220


class IssuanceView(DeskView):
    help_page = "reference/auctions", "history-and-issuance"

    def __init__(self, document: Document) -> None:
        super().__init__(document)
        self.title, self.market, self.note = (
            label(scale=1.25, bold=True),
            label(),
            label(faint=True),
        )
        self.period, self.measure = Choice(12), Choice(18)
        self.period.setAccessibleName("Period")
        self.measure.setAccessibleName("The figure that is plotted")
        self.plot, self.table = PicturePlot("Issuance"), DataTable("Issuance by tenor")
        self.table.put_units_below()
        # A total stands under its tenors, so the order is kept.
        self.table.horizontalHeader().setSectionsClickable(False)

        self.plot.canvas.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Ignored)
        self.plot.setMinimumHeight(_PLOT_HEIGHT)
        above = row((self.title, 1), self.period), self.problem, self.market, self.table, self.note
        choices = row(self.measure, self.form_for("scorecard_period", "By"), SPARE_ROOM)
        lay_out(self, *above, choices, (self.plot, 1), ROOM_IF_LEFT, scrolls=True)

        for signal in (self.period.activated, self.measure.activated, self.plot.reset):
            signal.connect(self.redraw)

    def inputs(self) -> object:
        return self.record, self.document.settings.scorecard_period

    def blank(self) -> None:
        for widget in (self.title, self.market, self.note, self.period, self.measure, self.table):
            widget.clear()
        self.plot.draw(None)

    def draw(self, record: Record) -> None:
        periods = periods_of(record, self.document.settings.scorecard_period)
        years = [each for each in periods_of(record, "year") if each not in periods]
        offered = [whole_book(record), *years[::-1], *periods[::-1]]
        self.period.offer([each.name for each in offered])
        for widget in (self.period, self.forms["scorecard_period"]):
            widget.setVisible(bool(record.is_dated.any()))
        period = offered[self.period.currentIndex()]
        sold, market = issuance_sentences(record, period)
        self.title.setText(sold)
        say(self.market, market)
        say(self.note, issuance_note(record, period))
        self.table.clear()
        self.table.show_whole(issuance_table(record, [period]))
        measures = issuance_measures(record)[1:]
        self.measure.offer([each.label for each in measures])
        self.measure.setVisible(bool(measures))
        measure = measures[self.measure.currentIndex()] if measures else None
        self.plot.draw(measure and issuance_picture(record, periods, measure))
