"""A measure over time, above the table of auctions or of bidders."""

import math
from collections.abc import Sequence
from typing import Any

from PySide6.QtCore import Slot

from core.auction import Auction
from core.display.overview import over_time, overview_reading
from core.display.shown_tables import in_yields, shown_rows
from core.display.table import Rows
from core.results.diagnostic import Table
from core.results.quantity import Quantity
from core.results.table import ResultTable
from core.results.tables.overview import (
    OVERVIEW_AUCTIONS,
    OVERVIEW_BIDDERS,
    OVERVIEW_BIDS,
    describe,
)
from core.text.numbers import titled
from gui.parts.form import Choice
from gui.parts.labels import label
from gui.parts.layout import divided, lay_out, row
from gui.parts.plots import PicturePlot
from gui.parts.table import DataTable
from gui.parts.view import View
from gui.state.derived import Derived
from gui.state.document import Document

_TABLES = OVERVIEW_AUCTIONS, OVERVIEW_BIDDERS
_FIRST_MEASURES = OVERVIEW_AUCTIONS["cover"], OVERVIEW_BIDS["award_share"]


class OverviewView(View):
    help_page = "reference/auctions", "all-figures"

    def __init__(self, document: Document) -> None:
        super().__init__(document)
        self._described = Derived[tuple[dict[str, Table], list[Rows]]](document)
        self.runner = self._described.runner
        self.reading, self.title = label(), label(scale=1.25, bold=True)
        self.kind, self.measure = Choice(10), Choice(16)
        self.kind.setAccessibleName("Auctions or bidders")
        self.kind.addItems([table.title for table in _TABLES])
        self.measure.setAccessibleName("The measure that is plotted")
        self.plot, self.table = PicturePlot("A measure over time"), DataTable("The overview")
        self._tables: dict[str, Table] = {}
        self._rows: list[Rows] = []
        self._shown: object = None
        self._bidder = 0

        top = row((self.title, 1), self.measure, self.kind)
        lay_out(self, top, self.reading, (divided((self.plot, 520), (self.table, 480)), 1))

        self._described.changed.connect(self._update)
        self.runner.failed.connect(self.reading.setText)
        self.kind.activated.connect(self.redraw)
        self.measure.activated.connect(self._draw)
        self.plot.reset.connect(self._draw)
        self.table.picked.connect(self._pick)

    def refresh(self, *, afresh: bool) -> None:
        book = self.document.book
        if not (
            book and (found := self._described.latest(book, lambda: _described(book.auctions)))
        ):
            return
        self._tables, self._rows = found
        by_bidder = self.kind.currentIndex() == 1
        if afresh or self._shown != by_bidder:
            self._shown = by_bidder
            self._list(by_bidder=by_bidder)
            self._draw()
        if self.table.rows:
            self.table.pick(
                self._bidder
                if by_bidder
                else list(self.document.results).index(self.document.auction)
            )

    def _list(self, *, by_bidder: bool) -> None:
        assert self.document.book is not None
        table = _TABLES[by_bidder]
        records, columns = self._tables[table.name], _columns(table, self.document.book.auctions)
        self.table.clear()
        self.table.show_rows(*self._rows[by_bidder])
        self.reading.setText(overview_reading(self._tables[OVERVIEW_AUCTIONS.name]))
        chosen = self.measure.currentData()
        self.measure.clear()
        for each in OVERVIEW_BIDS.columns if by_bidder else columns:
            if not each.unit.is_text and any(math.isfinite(row[each.name]) for row in records):
                self.measure.addItem(titled(each.title, each.unit.heading), each.name)
        for name in (_FIRST_MEASURES[by_bidder].name, chosen):
            if (place := self.measure.findData(name)) >= 0:
                self.measure.setCurrentIndex(place)

    @Slot()
    def _draw(self) -> None:
        if not (self._tables and self.document.book and (name := self.measure.currentData())):
            return
        bidders = self._tables[OVERVIEW_BIDDERS.name]
        bidder = bidders[self._bidder]["bidder"] if self._shown else None
        measure = (OVERVIEW_BIDS if self._shown else OVERVIEW_AUCTIONS)[name]
        whose = f": {bidder}" if self._shown else ""
        self.title.setText(f"{measure.title} over time{whose}")
        self.plot.title = self.title.text()
        self.plot.draw(over_time(self._tables, measure, bidder, self.document.book))

    @Slot(int)
    def _pick(self, row: int) -> None:
        if self._shown:
            self._bidder = row
            self._draw()
        else:
            self.document.select(list(self.document.results)[row])

    def start_afresh(self) -> None:
        super().start_afresh()
        self._tables, self._shown, self._bidder = {}, None, 0
        self.table.clear()
        self.plot.draw(None)


def _described(auctions: Sequence[Auction]) -> tuple[dict[str, Table], list[Rows]]:
    tables, yields = describe(auctions), in_yields(auctions)
    return tables, [
        shown_rows(_columns(each, auctions), tables[each.name], auctions[0], in_yields=yields)
        for each in _TABLES
    ]


def _columns(table: ResultTable[Any], auctions: Sequence[Auction]) -> list[Quantity]:
    """A table's columns. A book in yields keeps only the tail that is in basis points."""
    return [each for each in table.columns if not (each.name == "tail" and in_yields(auctions))]
