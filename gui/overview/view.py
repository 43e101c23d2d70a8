"""A measure over time, above the table of auctions or of bidders."""

from functools import partial

from PySide6.QtCore import Qt, Slot
from PySide6.QtWidgets import QHBoxLayout, QSplitter, QVBoxLayout

from core.diagnostics.overview import describe, over_time, overview_reading
from core.display.records import records_table
from core.display.table import Column
from core.results.diagnostic import Table
from core.spelling import amount, fixed, percent
from gui.parts.form import Choice
from gui.parts.labels import label
from gui.parts.picture import PicturePlot
from gui.parts.table import DataTable
from gui.parts.view import View
from gui.state.document import Document

_whole, _tenths = partial(fixed, decimals=0), partial(fixed, decimals=1)
_STEPS = Column("Steps", _tenths, "The mean number of steps in a bid.")
_OF_AUCTIONS = {
    "cover": Column("Cover", amount, "Competitive demand over the supply left for it."),
    "tail": Column(
        "Tail", amount, "The average winning bid's distance from the stop-out, in price."
    ),
    "tail_bp": Column("Tail, bp", amount, "The same in basis points of yield."),
    "dispersion": Column(
        "Dispersion", amount, "The standard deviation of prices bid, by quantity."
    ),
    "interquartile_range": Column("Interquartile range", amount, "Of prices bid, by quantity."),
    "steps": _STEPS,
    "bidders": Column("Bidders", _whole, "Those with a competitive bid."),
    "winners": Column("Winners", _whole, "Those who won any of it."),
    "participation": Column("Participation", percent, "The share of all known bidders who bid."),
    "concentration": Column("Concentration", amount, "Herfindahl's index of awards, from 0 to 1."),
    "top_three_share": Column("Top three", percent, "The three largest winners' share of awards."),
}
_OF_BIDDERS = {
    "award_share": Column("Share won", percent, "Of the auction's awards."),
    "demand_share": Column("Share asked for", percent, "Of the supply."),
    "success": Column("Success", percent, "The share of its demand that it won."),
    "premium": Column("Premium", amount, "How much better than the stop-out its mean price was."),
    "steps": _STEPS,
}


class OverviewView(View):
    help_page = "diagnostics", ""

    def __init__(self, document: Document) -> None:
        super().__init__(document)
        self.runner = document.side_runner()
        self.reading, self.title = label(), label(scale=1.25, bold=True)
        self.kind, self.measure = Choice(10), Choice(16)
        self.kind.setAccessibleName("Auctions or bidders")
        self.kind.addItems(["By auction", "By bidder"])
        self.measure.setAccessibleName("The measure that is plotted")
        self.plot, self.table = PicturePlot("A measure over time"), DataTable("The overview")
        self._tables: dict[str, Table] = {}
        self._shown: object = None
        self._bidder = 0

        top = QHBoxLayout()
        top.addWidget(self.title, 1)
        top.addWidget(self.measure)
        top.addWidget(self.kind)
        splitter = QSplitter(Qt.Orientation.Vertical, childrenCollapsible=False)
        splitter.addWidget(self.plot)
        splitter.addWidget(self.table)
        splitter.setSizes([520, 480])
        layout = QVBoxLayout(self)
        layout.addLayout(top)
        layout.addWidget(self.reading)
        layout.addWidget(splitter, 1)

        document.opened.connect(self._forget)
        self.runner.succeeded.connect(self._take)
        self.runner.failed.connect(self.reading.setText)
        self.kind.activated.connect(self.redraw)
        self.measure.activated.connect(self._draw)
        self.plot.reset.connect(self._draw)
        self.table.picked.connect(self._pick)

    def refresh(self, *, afresh: bool) -> None:
        if not self._tables:
            if (book := self.document.book) and not self.runner.busy:
                self.runner.start(lambda *_: describe(book.auctions))
            return
        by_bidder = self.kind.currentIndex() == 1
        if afresh or self._shown != by_bidder:
            self._shown, known = by_bidder, _OF_BIDDERS if by_bidder else _OF_AUCTIONS
            records = self._tables["overview_bidders" if by_bidder else "overview_auctions"]
            self.table.clear()
            self.table.show_rows(*records_table(records, 0, known))
            self.reading.setText(overview_reading(self._tables["overview_auctions"]))
            chosen = self.measure.currentText()
            self.measure.clear()
            for name, column in known.items():
                if column in self.table.columns:
                    self.measure.addItem(column.title, name)
            self.measure.setCurrentText(chosen)
            self._draw()
        if self.table.rows:
            self.table.pick(
                self._bidder
                if by_bidder
                else list(self.document.results).index(self.document.auction)
            )

    @Slot()
    def _draw(self) -> None:
        if not (self._tables and (name := self.measure.currentData())):
            return
        bidder = self._tables["overview_bidders"][self._bidder]["bidder"] if self._shown else None
        column = (_OF_BIDDERS if self._shown else _OF_AUCTIONS)[name]
        self.title.setText(f"{column.title} over time" + f", bidder {bidder}" * bool(self._shown))
        self.plot.title = self.title.text()
        is_share = column.spell is percent
        self.plot.draw(
            over_time(
                self._tables, name, column.title + " (%)" * is_share, 100 if is_share else 1, bidder
            )
        )

    @Slot(int)
    def _pick(self, row: int) -> None:
        if self._shown:
            self._bidder = row
            self._draw()
        else:
            self.document.select(list(self.document.results)[row])

    @Slot()
    def _forget(self) -> None:
        self.runner.cancel()
        self._tables, self._shown, self._bidder = {}, None, 0
        self.table.clear()
        self.plot.draw(None)

    @Slot(object)
    def _take(self, tables: dict[str, Table]) -> None:
        self._tables = tables
        self._update()
