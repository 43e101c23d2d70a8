"""The papers' benchmark in words, then by auction as a plot and a table."""

from PySide6.QtCore import Slot

from core.auction import BidBook
from core.display.auctions import auction_table
from core.display.benchmarks import answer
from core.display.forecast import BENCHMARKS_PREFACE
from core.display.table import Rows, cap_note
from core.display.timeline import auction_title
from core.results.study import NOTHING_ESTIMATED
from core.study import AuctionResult
from core.text.words import capitalised, counted
from gui.benchmarks._interval_plot import IntervalPlot
from gui.benchmarks._measures import Measures
from gui.parts.labels import Banner, label, say
from gui.parts.layout import column, divided, holding, lay_out, row
from gui.parts.plots import MarketPlot
from gui.parts.table import DataTable
from gui.parts.tabs import Tabs
from gui.parts.view import View
from gui.state.derived import Derived
from gui.state.document import Document


class CounterfactualView(View):
    help_page = "reference/values", "the-papers-benchmarks"

    def __init__(self, document: Document) -> None:
        super().__init__(document)
        self.headline, self.figures, self.caveat = label(scale=1.25, bold=True), label(), label()
        self.warnings, self.notes = Banner("See the Checks"), label(faint=True)
        self.intervals, self.market = IntervalPlot(), MarketPlot()
        self.table, self.measures = DataTable("Results by auction"), Measures(document)
        self.below = Tabs()
        self.below.addTab(self.table, "By Auction")
        self.below.addTab(self.measures, "Every Measure")
        self._market_title = label(bold=True)
        self.listing = Derived[Rows](document)
        self._shown: object = None
        self._listed: BidBook | None = None
        self._drawn: AuctionResult | None = None

        gains_title = label("Each auction's gain, at low and at high values", bold=True)
        self._gains = holding(column(gains_title, (self.intervals, 1), spacing=3))
        market_top = row((self._market_title, 1), self.axis_choice)
        market = holding(column(market_top, (self.market, 1), spacing=3))
        plots = divided((self._gains, 550), (market, 450), is_stacked=False)
        lay_out(
            self,
            label(BENCHMARKS_PREFACE, faint=True),
            self.headline,
            self.figures,
            self.caveat,
            self.warnings,
            (divided((plots, 600), (self.below, 400)), 1),
            self.notes,
        )

        self.listing.changed.connect(self._update)
        self.table.picked.connect(self._select)
        self.intervals.picked.connect(self._select_named)
        self.intervals.reset.connect(self.redraw)
        self.market.reset.connect(self.redraw)

    def refresh(self, *, afresh: bool) -> None:
        document = self.document
        is_stale = bool(document.stale) or document.study_is_stale
        self.veil.cover(is_stale)
        if (selected := document.result) is None:
            return
        self._say_answer()
        results = list(document.results.values())
        settled = [document.is_settled(result) for result in results]
        # Under the veil nobody reads the list, and drawing it would hold up the selected auction.
        can_wait = is_stale and document.runner.busy and self._listed is document.book
        if afresh or not (can_wait or self._shown == (results, settled)):
            self._shown, self._listed = (results, settled), document.book
            self.intervals.draw(results, settled, afresh=afresh)
        if not can_wait:
            self._list(results, settled)
        self._gains.setVisible(document.runner.busy or any(each.comparison for each in results))
        self.intervals.mark(results.index(selected))
        if self.table.rows:
            self.table.pick(results.index(selected))
        self.measures.refresh()
        title = auction_title(selected.auction)
        self._market_title.setText(capitalised(title))
        self.market.title = f"All bids and values in {title}"
        notes = " ".join(selected.notes) if document.is_settled(selected) else ""
        capped = cap_note(self.table.rows) or cap_note(self.measures.table.rows)
        say(self.notes, f"{notes and f'{selected.auction.name}: {notes}'} {capped}".strip())
        if afresh or selected is not self._drawn:
            self._drawn = selected
            self.market.draw(selected, self.axis_for(selected.auction))

    def _list(self, results: list[AuctionResult], settled: list[bool]) -> None:
        listed = self.listing.latest((results, settled), lambda: auction_table(results, settled))
        columns, rows = listed or ((), ())
        if rows is not self.table.rows:
            self.table.show_rows(columns, rows)

    def _say_answer(self) -> None:
        document, study = self.document, self.document.study
        said = answer(study) if study else None
        headline = said.headline if said else NOTHING_ESTIMATED
        # A verdict is made on the intervals, so the point estimates alone give none.
        if not document.is_complete:
            waiting = "Working out how sure the estimates are…" if said else "Estimating…"
            headline = waiting if document.runner.busy else "There is no verdict yet."
        self.headline.setText(headline)
        self.figures.setText(said.figures if said else "")
        is_early = not (document.is_complete or document.study_is_stale)
        caveat = said and ("Sampling error is not included." if is_early else said.caveat)
        self.caveat.setText(f"{caveat} {said.efficiency}" if said else "")
        for part in (self.figures, self.caveat):
            part.setVisible(said is not None or document.runner.busy)
        count = len(study.warnings) if study and document.is_complete else 0
        warned = f"{counted(count, 'warning')} bear{'s' * (count == 1)} on these figures."
        self.warnings.say(warned if count else "")

    @Slot(int)
    def _select(self, place: int) -> None:
        self.document.select(list(self.document.results)[place])

    @Slot(str)
    def _select_named(self, name: str) -> None:
        self.document.select(name)
