"""Who would gain: groups of bidders by the forecast, and each bidder by the papers' benchmark."""

from core.auction import BidBook
from core.display.forecast import VICKREY_NOTE, formats_table, groups_sentence, groups_table
from core.display.incidence import bidders_table, incidence_ranges, largest
from core.display.table import cap_note
from core.display.timeline import auction_title
from core.results.forecast import MarketForecast
from core.results.quantity import BIDDER, GROUP
from core.results.tables.forecast import FORECAST_FORMATS, FORECAST_GROUPS
from core.study import BidderOutcomes
from gui.forecast._markets import MarketChoice
from gui.parts.form import Choice
from gui.parts.labels import Veil, label, say
from gui.parts.layout import TOP, column, divided, holding, lay_out, row
from gui.parts.plots import RangePlot
from gui.parts.table import DataTable
from gui.parts.view import View
from gui.state.document import Document

_MOST_DRAWN = 18
_OF_FORECAST = "Each format and group, once bidders have adapted: best estimates, with no range."
_OF_BENCHMARK = "Who would gain from truthful bids at a uniform price"


class GainsView(View):
    help_page = "reference/forecast", "who-gains"

    def __init__(self, document: Document) -> None:
        super().__init__(document)
        self.headline, self._about = label(scale=1.35, bold=True), label(faint=True)
        self.market, self.scope, self.kind = MarketChoice(), Choice(18), Choice(10)
        self.scope.setAccessibleName("Which auctions")
        self.scope.addItems(["All auctions", "The selected auction"])
        self.kind.setAccessibleName("Bidders or groups")
        self.kind.addItems(["By bidder", "By group"])
        self.groups, self.table = DataTable(FORECAST_GROUPS.title), DataTable("Gains and losses")
        self.formats, self._vickrey = DataTable(FORECAST_FORMATS.title), label(faint=True)
        self.plot = RangePlot(_OF_BENCHMARK)
        self.title, self.remarks = label(bold=True), label(faint=True)
        self._shown: object = None
        self._lay_out()
        for choice in (self.market, self.scope, self.kind):
            choice.activated.connect(self.redraw)
        self.plot.reset.connect(self.redraw)

    def _lay_out(self) -> None:
        benchmark = column(
            row((self.title, 1), self.kind, self.scope),
            self.remarks,
            (divided((self.plot, 260), (self.table, 740), is_stacked=False), 1),
        )
        below = holding(benchmark, (0, 8, 0, 0))
        self._veil = Veil(below)
        for table in (self.formats, self.groups):
            table.put_units_below()
        tables = row((self.formats, 2, TOP), (self.groups, 3, TOP))
        top = row((self.headline, 1), self.market)
        lay_out(self, top, self._about, tables, self._vickrey, (below, 1))

    def refresh(self, *, afresh: bool) -> None:
        document, study, result = self.document, self.document.study, self.document.result
        assert result is not None
        assert document.book is not None
        self._veil.cover(bool(document.stale) or document.study_is_stale)
        is_whole = self.scope.currentIndex() == 0
        bidders, groups = result.bidders, None
        if is_whole:
            bidders, groups = (study.bidder_totals, study.group_totals) if study else (None, None)
        self.kind.setVisible(groups is not None)
        shown = groups if groups and self.kind.currentIndex() else bidders
        self.title.setText(
            f"{_OF_BENCHMARK}, in {'all auctions' if is_whole else auction_title(result.auction)}"
        )
        self.plot.title = self.title.text()
        if shown is None:
            waiting = "Estimating…" if document.runner.busy else "There are no estimates."
            self.remarks.setText(" ".join(() if is_whole else result.notes) or waiting)
        market = self.market.chosen_in(document.forecast)
        if afresh or self._shown != (market, shown):
            self._shown = market, shown
            self._draw_forecast(market, document.book)
            self._draw_benchmark(shown, document.book, is_by_group=shown is groups)

    def _draw_forecast(self, market: MarketForecast | None, book: BidBook) -> None:
        say(self.headline, groups_sentence(market, book) if market else "")
        say(self._about, _OF_FORECAST if self.headline.text() else "")
        self.groups.show_whole(groups_table(market, book) if market else None)
        self.formats.show_whole(formats_table(market, book, brief=True) if market else None)
        say(self._vickrey, VICKREY_NOTE * bool(self.formats.rows))

    def _draw_benchmark(
        self, shown: BidderOutcomes | None, book: BidBook, *, is_by_group: bool
    ) -> None:
        if shown is None:
            self.table.show_rows((), ())
            self.plot.show_ranges(None)
            return
        count, kind = len(shown.names), GROUP if is_by_group else BIDDER
        self.table.show_rows(*bidders_table(largest(shown, count), kind, book.auctions[0]))
        self.plot.show_ranges(incidence_ranges(largest(shown, _MOST_DRAWN), book.quoting))
        cut = f"The plot shows the {_MOST_DRAWN} largest winners." * (count > _MOST_DRAWN)
        parts = "This is the papers' benchmark, and no forecast.", cut, cap_note(self.table.rows)
        self.remarks.setText(" ".join(filter(None, parts)))
