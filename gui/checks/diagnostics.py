"""The list of tests, and for the chosen one its reading, remedy, picture and tables."""

from PySide6.QtCore import QSignalBlocker, Slot
from PySide6.QtWidgets import QListWidget

from core.display.pictures import diagnostic_title
from core.display.shown_tables import in_yields, shown_table
from core.display.timeline import on_dates
from core.results.tables import TABLES
from core.study import Diagnostic, with_diagnostics
from gui.checks._sequel import SequelView
from gui.parts.labels import label
from gui.parts.layout import ROOM_IF_LEFT, column, divided, holding, row
from gui.parts.plots import PicturePlot
from gui.parts.table import DataTable
from gui.parts.tabs import TabBar
from gui.state.document import Document
from gui.state.jobs import Work

_MARKS = {
    "passes": "✓",
    "fails": "✗",
    "described": "•",
    "uninformative": "?",
    "lacks-data": "–",
    "not-converged": "!",
}


class DiagnosticsView(SequelView):
    help_page = "methods/diagnostics", ""

    def __init__(self, document: Document) -> None:
        super().__init__(document)
        self.tests = QListWidget()
        self.tests.setAccessibleName("Tests")
        self.tests.setSpacing(2)
        self.tests.setFixedWidth(
            self.fontMetrics().horizontalAdvance("M  Residual supply elasticity") + 20
        )
        self.title, self.reading, self.remedy = (
            label(scale=1.25, bold=True),
            label(),
            label(faint=True),
        )
        self.plot, self.table = PicturePlot("The test's picture"), DataTable("The test's figures")
        self.table_names = TabBar()
        self._listed: tuple[Diagnostic, ...] = ()
        self._shown: Diagnostic | None = None
        self._place = 0

        self._below = holding(column(self.table_names, self.table, spacing=0))
        above = self.title, self.banner, self.progress, self.reading, self.remedy
        right = column(*above, (divided((self.plot, 620), (self._below, 380)), 1), ROOM_IF_LEFT)
        self.setLayout(row(self.tests, (right, 1)))

        self.tests.currentRowChanged.connect(self._choose)
        self.table_names.currentChanged.connect(self._show_table)
        self.plot.reset.connect(self.redraw)

    def work_left(self) -> Work | None:
        if (study := self.document.project.scenario.study) is None or study.diagnostics:
            return None
        return lambda monitor, _: with_diagnostics(study, monitor=monitor).diagnostics

    def take(self, found: object) -> None:
        self.document.add_to_study(diagnostics=found)

    def choose(self, name: str) -> None:
        diagnostics = self.document.study.diagnostics if self.document.study else ()
        self._place = next((n for n, each in enumerate(diagnostics) if each.name == name), 0)
        self.tests.setCurrentRow(self._place)

    def refresh(self, *, afresh: bool) -> None:
        self.keep_up()
        document = self.document
        diagnostics = document.study.diagnostics if document.study and document.is_complete else ()
        if diagnostics is not self._listed:
            self._listed = diagnostics
            with QSignalBlocker(self.tests):
                self.tests.clear()
                self.tests.addItems([f"{_MARKS[d.outcome]}  {d.title}" for d in diagnostics])
                self.tests.setCurrentRow(self._place)
        chosen = diagnostics[min(self._place, len(diagnostics) - 1)] if diagnostics else None
        if chosen is None:
            waiting = "Waiting for the study…" if document.runner.busy else "There are no results."
            self.title.setText("Testing…" if self.runner.busy else waiting)
        if afresh or chosen is None or chosen is not self._shown:
            self._show(chosen)

    def _show(self, chosen: Diagnostic | None) -> None:
        self._shown = chosen
        if chosen:
            self.title.setText(diagnostic_title(chosen))
            self.plot.title = chosen.title
        self.reading.setText(chosen.reading if chosen else "")
        self.remedy.setText(chosen.remedy if chosen and chosen.outcome != "lacks-data" else "")
        picture, book = chosen and chosen.picture, self.document.book
        self.plot.draw(on_dates(picture, book.auctions) if picture and book else None)
        with QSignalBlocker(self.table_names):
            while self.table_names.count():
                self.table_names.removeTab(0)
            for name in chosen.tables if chosen else ():
                self.table_names.addTab(TABLES[name].title)
        self.table_names.setVisible(self.table_names.count() > 1)
        self._below.setVisible(self.table_names.count() > 0)
        self._show_table()

    @Slot(int)
    def _choose(self, place: int) -> None:
        self._place = max(place, 0)
        self._update()

    @Slot()
    def _show_table(self) -> None:
        self.table.clear()
        if self._shown and self._shown.tables and (book := self.document.book):
            name, records = list(self._shown.tables.items())[self.table_names.currentIndex()]
            rows = shown_table(
                TABLES[name], records, book.auctions[0], in_yields=in_yields(book.auctions)
            )
            self.table.show_rows(*rows)
