"""The pairs of dealers that bid most alike, and the chosen pair's bids side by side."""

from PySide6.QtCore import Slot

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
from gui.parts.layout import SPARE_ROOM, column, divided, holding, lay_out, row
from gui.parts.plots import PicturePlot, side_by_side
from gui.parts.table import DataTable
from gui.parts.tabs import Tabs
from gui.parts.view import View
from gui.state.derived import Derived
from gui.state.document import Document

_NEXT_MOST_ALIKE = 20
_LEAST_PLOT_HEIGHT = 170


class AlikeView(View):
    help_page = "reference/dealers", "bidding-alike"

    def __init__(self, document: Document) -> None:
        super().__init__(document)
        self._screened = Derived[Alike](document)
        self.runner = self._screened.runner
        self.headline, self.reading, self.caution = label(scale=1.25, bold=True), label(), Banner()
        self.pairs = DataTable("The pairs that bid most alike")
        self.bids, self.steps = DataTable("Their mean bids"), DataTable("Their bids in one auction")
        self._steps_title = label(bold=True)
        self.scatter = PicturePlot("One dealer's bids against the other's")
        self.recent = PicturePlot("Their latest bids")
        self._titles = label(bold=True), label(bold=True)
        self.below = Tabs()
        self._found: Alike | None = None

        plots = side_by_side((self.scatter, self.recent), self._titles, _LEAST_PLOT_HEIGHT)
        means = column(label("Mean bids", bold=True), self.bids)
        tables = row((means, 3), (column(self._steps_title, self.steps), 2))
        self.below.addTab(holding(plots, (0, 6, 0, 0)), "Pictures")
        self.below.addTab(holding(tables, (0, 6, 0, 0)), "Bids Side by Side")
        self._details = divided((self.pairs, 240), (self.below, 760))
        lay_out(self, self.headline, self.reading, self.caution, (self._details, 1000), SPARE_ROOM)

        self._screened.changed.connect(self._update)
        self.runner.failed.connect(self.reading.setText)
        self.pairs.picked.connect(self._show_pair)
        self.bids.picked.connect(self._show_steps)
        for plot in (self.scatter, self.recent):
            plot.reset.connect(self.redraw)

    def refresh(self, *, afresh: bool) -> None:
        book = self.document.book
        found = self._screened.latest(book, lambda: alike_in(book)) if book else None
        if found and found is not self._found:
            self._show(found)
        elif afresh:
            self._show_pair(self.pairs.current or 0)

    def start_afresh(self) -> None:
        """Nothing of other bids, or of other names for the bidders, may stay in sight."""
        super().start_afresh()
        self._found = None
        self.headline.setText("Comparing the dealers' bids…")
        self.reading.clear()
        self.caution.say("")
        self._details.hide()

    def _show(self, found: Alike) -> None:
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
