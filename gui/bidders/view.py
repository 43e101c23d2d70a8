"""The selected bidder's plot, with its cells, its steps and its shading over time."""

from PySide6.QtCore import Slot
from PySide6.QtWidgets import QWidget

from core.display.bidder import (
    bidder_facts,
    bidder_sentence,
    bidder_title,
    regret_text,
    response_text,
)
from core.drawing import colours
from core.drawing.axis import PriceAxis
from core.study import AuctionResult
from gui.bidders._extras import OtherMethod, Responses
from gui.bidders._overlays import Overlays
from gui.bidders._plot import WHOLE_BID, BidderPlot, Extras
from gui.bidders._shading_plot import ShadingPlot
from gui.bidders._tables import cells_table, steps_table
from gui.parts.labels import Banner, button, label, say
from gui.parts.layout import TOP, column, divided, holding, lay_out, row
from gui.parts.table import DataTable
from gui.parts.tabs import Tabs
from gui.parts.view import View
from gui.state.document import Document


class BidderView(View):
    help_page = "reference/values", "a-bidders-bid-and-values"

    def __init__(self, document: Document) -> None:
        super().__init__(document)
        self.title, self.reading = label(scale=1.35, bold=True), label(scale=1.1)
        self.notes, self.overlays = Banner(), Overlays(document)
        self.other_method, self.responses = OtherMethod(document), Responses(document)
        self.facts, self.findings = label(faint=True), label()
        self.plot, self.shading = BidderPlot(), ShadingPlot()
        self.table, self.steps = (
            DataTable("The cells of the bid"),
            DataTable("The steps of the bid"),
        )
        self._shown: tuple[AuctionResult, int, Extras] | None = None
        self._shaded: object = None
        self._previous, self._next = button("Previous"), button("Next")
        self.unfold, self._details = button("Details"), QWidget()
        self.below = Tabs()
        self._lay_out()

        self.unfold.toggled.connect(self._details.setVisible)
        self._previous.clicked.connect(self._step)
        self._next.clicked.connect(self._step)
        for changed in (
            self.overlays.changed,
            self.other_method.changed,
            self.responses.changed,
            self.below.currentChanged,
            self.unfold.toggled,
        ):
            changed.connect(self._update)
        self.plot.reset.connect(self.redraw)
        self.plot.clicked.connect(self._pick_quantity)
        self.shading.reset.connect(self.redraw)
        self.shading.picked.connect(self._pick_auction)
        for table in (self.table, self.steps):
            table.picked.connect(self._mark)

    def _lay_out(self) -> None:
        self.below.addTab(self.steps, "Steps")
        self.below.addTab(self.table, "Value Band")
        self.below.addTab(self.shading, "Shading over Time")
        self.unfold.setCheckable(True)
        details = column(self.overlays, self.findings, (self.below, 1), self.facts)
        holding(details, widget=self._details).hide()
        choices = (
            (each, 0, TOP) for each in (self.axis_choice, self.overlays.show_more, self.unfold)
        )
        lay_out(
            self,
            row((self.title, 1), self._previous, self._next),
            row((self.reading, 1), *choices),
            self.notes,
            (divided((self.plot, 540), (self._details, 460)), 1),
        )

    def refresh(self, *, afresh: bool) -> None:
        result, bidder = self.document.result, self.document.bidder
        self.veil.cover(self.document.auction in self.document.stale)
        if result is None:
            return
        auction, axis = result.auction, self.axis_for(result.auction)
        self.overlays.follow(result, bidder)
        kept = self.overlays.others(auction.bidders[bidder])
        extras = Extras(
            self.overlays.layers,
            {auction.bidders.index(name): kept[name] for name in kept if name in auction.bidders},
            self.other_method.result(self.overlays.method),
            self.responses.result(is_wanted=self.overlays.respond.isChecked()),
            self.document.forecast,
        )
        waiting = " ".join(filter(None, (self.other_method.standing, self.responses.standing)))
        self.notes.say(waiting if result.values else " ".join(result.notes))
        regret = regret_text(extras.other_method, bidder) or regret_text(result, bidder)
        say(
            self.findings,
            f"{response_text(extras.responses, auction.scale.quoting)} {regret}".strip(),
        )
        shaded = (
            list(self.document.results.values()),
            auction,
            {auction.bidders[bidder]: colours.BLUE, **kept},
        )
        if self.shading.isVisible() and (afresh or shaded != self._shaded):
            self._shaded = shaded
            self.shading.draw_shading(*shaded, axis)
        if afresh or self._shown != (result, bidder, extras):
            self._draw(result, bidder, axis, extras, afresh=afresh)

    def cancel(self) -> None:
        self.other_method.runner.cancel()
        self.responses.runner.cancel()

    def _draw(
        self, result: AuctionResult, bidder: int, axis: PriceAxis, extras: Extras, *, afresh: bool
    ) -> None:
        before, auction = self._shown, result.auction
        moved = before is None or (before[0].auction, before[1]) != (auction, bidder)
        has_more = before is not None and (
            not before[0].values
            or before[2].bidders != extras.bidders
            or WHOLE_BID in before[2].layers ^ extras.layers
        )
        self._shown = result, bidder, extras
        self.title.setText(bidder_title(result, bidder))
        self.plot.title = self.title.text()
        self.reading.setText(bidder_sentence(result, bidder, axis))
        self.facts.setText(bidder_facts(result, bidder))
        self._previous.setEnabled(bidder > 0)
        self._next.setEnabled(bidder + 1 < len(auction.bidders))
        self.plot.draw(result, bidder, axis, extras, reframe=afresh or moved or has_more)
        for table, contents in ((self.table, cells_table), (self.steps, steps_table)):
            if moved:
                table.show_rows((), ())
            table.show_rows(*contents(result, bidder, axis))
        self._mark()

    @Slot()
    def _step(self) -> None:
        step = 1 if self.sender() is self._next else -1
        self.document.select(self.document.auction, self.document.bidder + step)

    @Slot()
    def _mark(self) -> None:
        table = self.below.currentWidget()
        if isinstance(table, DataTable) and self.unfold.isChecked() and table.current is not None:
            self.plot.mark(*table.rows[table.current][:2])

    @Slot(float)
    def _pick_quantity(self, quantity: float) -> None:
        for table in (self.table, self.steps):
            for place, (start, end, *_) in enumerate(table.rows):
                if start <= quantity < end:
                    table.pick(place)
        self._mark()

    @Slot(str)
    def _pick_auction(self, name: str) -> None:
        self.document.select(name)
