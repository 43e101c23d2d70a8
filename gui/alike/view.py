"""The pairs of dealers that bid most alike, and the chosen pair's bids side by side."""

from PySide6.QtCore import Qt, Slot
from PySide6.QtWidgets import QGridLayout, QSplitter, QVBoxLayout, QWidget

from core.desk.alike import Alike, alike_in
from core.display.alike import (
    CAUTION,
    alike_headline,
    alike_reading,
    mean_bids,
    pair_picture,
    pairs_table,
    recent_picture,
    steps_side_by_side,
)
from gui.parts.labels import Banner, label
from gui.parts.plots import PicturePlot, side_by_side
from gui.parts.table import DataTable
from gui.parts.tabs import Tabs
from gui.parts.view import View
from gui.state.document import Document

_NEXT_MOST_ALIKE = 20
_LEAST_PLOT_HEIGHT = 170


class AlikeView(View):
    help_page = "reference/dealers", "bidding-alike"

    def __init__(self, document: Document) -> None:
        super().__init__(document)
        self.runner = document.side_runner()
        self.headline, self.reading, self.caution = label(scale=1.25, bold=True), label(), Banner()
        self.pairs = DataTable("The pairs that bid most alike")
        self.bids, self.steps = DataTable("Their mean bids"), DataTable("Their bids in one auction")
        self._steps_title = label(bold=True)
        self.scatter = PicturePlot("One dealer's bids against the other's")
        self.recent = PicturePlot("Their latest bids")
        self._titles = label(bold=True), label(bold=True)
        self.below = Tabs()
        self._found: Alike | None = None

        plots, self._details = QWidget(), QSplitter(Qt.Orientation.Vertical)
        row = side_by_side((self.scatter, self.recent), self._titles, _LEAST_PLOT_HEIGHT)
        row.setContentsMargins(0, 6, 0, 0)
        plots.setLayout(row)
        self.below.addTab(plots, "Pictures")
        self.below.addTab(self._tables(), "Bids Side by Side")
        self._details.setChildrenCollapsible(False)
        self._details.addWidget(self.pairs)
        self._details.addWidget(self.below)
        self._details.setSizes([240, 760])
        layout = QVBoxLayout(self)
        layout.setContentsMargins(14, 10, 14, 8)
        for widget in (self.headline, self.reading, self.caution):
            layout.addWidget(widget)
        layout.addWidget(self._details, 1000)
        layout.addStretch(1)

        self.runner.succeeded.connect(self._take)
        self.runner.failed.connect(self.reading.setText)
        self.pairs.picked.connect(self._show_pair)
        self.bids.picked.connect(self._show_steps)
        for plot in (self.scatter, self.recent):
            plot.reset.connect(self.redraw)

    def _tables(self) -> QWidget:
        grid = QGridLayout(page := QWidget())
        grid.setContentsMargins(0, 6, 0, 0)
        parts = (label("Mean bids", bold=True), self.bids, 3), (self._steps_title, self.steps, 2)
        for column, (title, table, share) in enumerate(parts):
            grid.addWidget(title, 0, column)
            grid.addWidget(table, 1, column)
            grid.setColumnStretch(column, share)
        return page

    def refresh(self, *, afresh: bool) -> None:
        if self._found is None:
            if (book := self.document.book) and not self.runner.busy:
                self.runner.start(lambda *_: alike_in(book))
        elif afresh:
            self._show_pair(self.pairs.current or 0)

    def start_afresh(self) -> None:
        """Nothing of other bids, or of other names for the bidders, may stay in sight."""
        super().start_afresh()
        self.runner.cancel()
        self._found = None
        self.headline.setText("Comparing the dealers' bids…")
        self.reading.clear()
        self.caution.say("")
        self._details.hide()

    @Slot(object)
    def _take(self, found: Alike) -> None:
        self._found = found
        self.headline.setText(alike_headline(found))
        self.reading.setText(alike_reading(found))
        self.caution.say(CAUTION if found.flagged else "")
        self._details.setVisible(bool(found.pairs))
        self.pairs.clear()
        shown = found.pairs[: len(found.flagged) + _NEXT_MOST_ALIKE]
        self.pairs.show_rows(*pairs_table(found, shown))
        if shown:
            self.pairs.pick(0)
            self._show_pair(0)

    @Slot(int)
    def _show_pair(self, row: int) -> None:
        if (found := self._found) is None or not found.pairs:
            return
        pair = found.pairs[row]
        self.recent.title, recent = recent_picture(found, pair)
        self._titles[0].setText("Each bid's distance from its dealer's usual place")
        self._titles[1].setText(self.recent.title)
        self.scatter.draw(pair_picture(found, pair))
        self.recent.draw(recent)
        self.bids.clear()
        self.bids.show_rows(*mean_bids(found, pair))
        self.bids.pick(0)
        self._show_steps(0)

    @Slot(int)
    def _show_steps(self, row: int) -> None:
        assert self._found is not None
        pair, name = self._found.pairs[self.pairs.current or 0], self.bids.rows[row][0]
        self._steps_title.setText(f"Amounts bid in {name}")
        self.steps.clear()
        self.steps.show_rows(*steps_side_by_side(self._found, pair, name))
