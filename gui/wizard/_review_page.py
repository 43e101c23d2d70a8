"""Step 4: what was read, what was left out, and what looks wrong."""

from pathlib import Path

from PySide6.QtCore import Signal, Slot
from PySide6.QtWidgets import QTabWidget, QWidget

from core.auction.book import UNNAMED
from core.auction.notes import tick_note
from core.display.table import Column
from core.drawing.axis import PriceAxis
from core.errors import InputError
from core.importing import Place, Reading
from core.importing.columns import TableColumn, columns_without_role
from core.importing.findings import first_few, is_decisive
from core.importing.reading import RULES_FOUND
from core.importing.recipe import RECIPE_SPECS
from core.importing.sheet import cell_text
from core.storage.project_file import refuse_source
from core.study import AuctionResult
from core.text.numbers import quantity_text
from core.text.words import counted
from gui.parts.dialogs import show_error
from gui.parts.files import ask_where, save
from gui.parts.form import Choice, SpecForm
from gui.parts.labels import button, label, say
from gui.parts.layout import column, divided, holding, row
from gui.parts.plots import MarketPlot
from gui.parts.table import DataTable
from gui.wizard._buttons import ColumnButtons
from gui.wizard._cells_panel import CellsPanel
from gui.wizard._draft import Draft
from gui.wizard._findings_panel import FindingsPanel
from gui.wizard._page import Page

_TICK_CHARACTERS = 32
_ROWS_SAMPLED, _MOST_SHOWN = 500, 4


class ReviewPage(Page):
    def __init__(self, draft: Draft) -> None:
        super().__init__(
            draft,
            "Review",
            "Select a finding to go to its cell. Corrections are kept with the import, and your "
            "file is not changed.",
        )
        self.counts, self.awards = label(scale=1.15, bold=True), label()
        self.rules = label()
        self.tick, self.tick_form = label(), SpecForm(RECIPE_SPECS, ["tick"])
        self.tick_form.setFixedWidth(self.fontMetrics().averageCharWidth() * _TICK_CHARACTERS)
        self.findings, self.left_out = FindingsPanel(draft), DataTable("Rows left out")
        self.unused = UnusedPanel(draft)
        self.cells, self._plot, self._auctions = CellsPanel(draft), MarketPlot(), Choice(20)
        self._auctions.setAccessibleName("Auction")
        self._shown: Reading | None = None
        save_recipe = button("&Save Recipe…")

        self._demand = QWidget()
        self._demand.setLayout(column(self._auctions, (self._plot, 1)))
        self._lists, self._pictures = QTabWidget(), QTabWidget()
        self._lists.addTab(self.findings, "")
        self._lists.addTab(self.left_out, "")
        self._lists.addTab(self.unused, "")
        self._pictures.addTab(self._demand, "Demand curve")
        self._pictures.addTab(self.cells, "Cells")
        both = divided((self._lists, 470), (self._pictures, 650), is_stacked=False)
        self.body.addLayout(row((self.counts, 1), save_recipe))
        self.body.addWidget(self.rules)
        self.body.addWidget(self.awards)
        self.body.addLayout(row(self.tick_form, (self.tick, 1)))
        self.body.addWidget(both, 1)

        self.tick_form.edited.connect(draft.choose)
        self.findings.jumped.connect(self._jump)
        self.unused.jumped.connect(self._jump)
        self.left_out.picked.connect(self._jump_to_left_out)
        self._auctions.activated.connect(self._draw)
        self._plot.reset.connect(self._draw)
        save_recipe.clicked.connect(self._ask_to_save_recipe)

    def is_done(self) -> bool:
        return self.draft.is_current and self.draft.book is not None

    def refresh(self) -> None:
        reading = self.draft.reading
        if reading is None or reading is self._shown or not self.draft.is_current:
            return
        self._shown = reading
        self.counts.setText(_counts(reading, is_ready=self.draft.book is not None))
        rules = [each.message for each in reading.findings if each.kind == RULES_FOUND]
        say(self.rules, " ".join(rules))
        say(self.awards, str(reading.awards or ""))
        self.tick.setText(tick_note(self.draft.book) if self.draft.book else "")
        self.tick_form.show_values(self.draft.recipe)
        self.tick_form.name_automatic("tick", self.draft.automatic_tick)
        self.cells.refresh()
        shown = {str(reading.awards), *rules}
        findings = [each for each in reading.findings if each.message not in shown]
        findings.sort(key=lambda each: not is_decisive(each))
        self.unused.refresh()
        self._lists.setTabText(2, f"Other columns ({len(self.unused.columns):,})")
        self.findings.show_findings(findings)
        self._lists.setTabText(0, f"Findings ({len(findings):,})")
        self._show_left_out(reading)
        self._auctions.offer([each.name for each in reading.book.auctions] if reading.book else [])
        self._pictures.setTabEnabled(0, reading.book is not None)
        self._draw()

    def _show_left_out(self, reading: Reading) -> None:
        self._lists.setTabText(1, f"Left out ({len(reading.left_out):,})")
        several = len(reading.sources) > 1
        rows = [
            (
                f"{place.file} {place.sheet}" if several else place.sheet or place.file,
                float("nan") if place.row is None else place.row + 1,
                reason,
            )
            for place, reason in reading.left_out
        ]
        row_column = Column("Row", lambda row: f"{row}" if row > 0 else "all")
        self.left_out.show_rows([Column("Sheet"), row_column, Column("Why")], rows)

    def save_recipe(self, path: str) -> None:
        try:
            refuse_source(Path(path), (self._shown,) if self._shown else ())
        except InputError as error:
            show_error(self, str(error))
        else:
            save(self, path, self.draft.recipe.to_json().encode())

    @Slot()
    def _draw(self) -> None:
        if self._shown and (book := self._shown.book):
            auction = book.auctions[self._auctions.currentIndex()]
            axis = PriceAxis(auction, as_yield=auction.scale.is_read_in_yield)
            self._plot.draw(AuctionResult(auction=auction), axis, whole=True)

    @Slot(object)
    def _jump(self, place: Place) -> None:
        self._pictures.setCurrentWidget(self.cells)
        self.cells.jump_to(place)

    @Slot(int)
    def _jump_to_left_out(self, row: int) -> None:
        if self._shown:
            self._jump(self._shown.left_out[row].place)

    @Slot()
    def _ask_to_save_recipe(self) -> None:
        if path := ask_where(self, "Save Recipe", "recipe", {"Recipe (*.json)": ".json"}):
            self.save_recipe(path)


def _counts(reading: Reading, *, is_ready: bool) -> str:
    if not (is_ready and reading.book):
        stops = sum(finding.stops for finding in reading.findings)
        return f"{counted(stops, 'finding')} to settle before importing."
    counts = {
        "auction": len(reading.book.auctions),
        "bidder": len(reading.bidders - {UNNAMED}),
        "bid line": len(reading.lines),
    }
    listed = ", ".join(counted(count, name) for name, count in counts.items())
    return f"{listed}; {quantity_text(reading.total_quantity)} bid in all."


class UnusedPanel(QWidget):
    jumped = Signal(object)

    def __init__(self, draft: Draft) -> None:
        super().__init__()
        self._draft = draft
        self.columns: list[TableColumn] = []
        self.table, self.buttons = DataTable("Columns with no role"), ColumnButtons(draft)
        self._advice = label()
        self._advice.setMargin(4)
        holding(column(self._advice, (self.table, 1), self.buttons), widget=self)
        self.table.picked.connect(self._pick)

    def refresh(self) -> None:
        self.columns = columns_without_role(self._draft.survey)
        self._advice.setText(
            "Select a column to split the auctions by it, or to choose rows."
            if self.columns
            else "Every column has a role."
        )
        rows = [(each.header, each.use, _sample(each)) for each in self.columns]
        self.table.show_rows([Column("Column"), Column("Use"), Column("Holds")], rows)
        self.buttons.offer(None, ())

    @Slot(int)
    def _pick(self, row: int) -> None:
        self.buttons.offer(self.columns[row], ("split", "keep"))
        self.jumped.emit(self.columns[row].place)


def _sample(own: TableColumn) -> str:
    sheet, start = own.table.sheet, own.table.header_rows.stop
    cells = (sheet.cell(row, own.column) for row in range(start, start + _ROWS_SAMPLED))
    texts = list(dict.fromkeys(filter(None, map(cell_text, cells))))
    return first_few(texts, _MOST_SHOWN)
