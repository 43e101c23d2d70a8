"""The forecast's model beside the book, and the answer under each reading of the bids."""

from itertools import zip_longest

from core.auction.book import BidBook
from core.display import assumptions
from core.display.cautions import FIT_SENTENCES
from core.display.fit import (
    BACKTEST_CAVEAT,
    backtests_table,
    fit_pictures,
    fit_table,
    readings_table,
)
from core.display.wording import market_name
from core.results.forecast import Forecast, MarketForecast
from core.results.tables.forecast import FORECAST_BACKTESTS, FORECAST_FIT, FORECAST_READINGS
from gui.forecast._assumptions import AssumptionsCard
from gui.forecast._markets import MarketChoice
from gui.parts.labels import Veil, label, say
from gui.parts.layout import ROOM_IF_LEFT, SPARE_ROOM, TOP, column, holding, lay_out, row
from gui.parts.plots import PicturePlot, side_by_side
from gui.parts.table import DataTable
from gui.parts.view import View
from gui.state.document import Document

_ABOUT = (
    "If the model is right, its equilibrium under the present format looks like the book. Each "
    "auction's own price level is taken out."
)
_PICTURES, _VARIED, _PLOT_HEIGHT = 3, 2, 220


class FitView(View):
    help_page = "guide/answer", "check-how-far-to-trust-it"

    def __init__(self, document: Document) -> None:
        super().__init__(document)
        self.headline, self.market = label(scale=1.25, bold=True), MarketChoice()
        self.plots = [PicturePlot("The model beside the book") for _ in range(_PICTURES)]
        self._titles = [label(bold=True) for _ in self.plots]
        self.varied = [PicturePlot(assumptions.TITLE) for _ in range(_VARIED)]
        self._varied_titles = [label(bold=True) for _ in self.varied]
        self.about_varied, self.assumptions = label(), AssumptionsCard(document)
        self.means, self.readings, self.backtests = (
            DataTable(each.title) for each in (FORECAST_FIT, FORECAST_READINGS, FORECAST_BACKTESTS)
        )
        self._about_backtests = (
            label(FORECAST_BACKTESTS.title, bold=True),
            label(BACKTEST_CAVEAT),
        )
        self._shown: object = None

        left = column(
            label(assumptions.TITLE, scale=1.1, bold=True),
            self.about_varied,
            side_by_side(self.varied, self._varied_titles, _PLOT_HEIGHT),
            ROOM_IF_LEFT,
        )
        self._body = holding(
            column(
                label(_ABOUT),
                (side_by_side(self.plots, self._titles, _PLOT_HEIGHT), 1),
                self.means,
                row((left, 2), (self.assumptions, 1, TOP)),
                label(FORECAST_READINGS.title, bold=True),
                self.readings,
                label("\n".join(assumptions.meanings()), faint=True),
                *self._about_backtests,
                self.backtests,
            )
        )
        self._veil = Veil(self._body)
        lay_out(
            self, row((self.headline, 1), self.market), (self._body, 1000), SPARE_ROOM, scrolls=True
        )
        for plot in (*self.plots, *self.varied):
            plot.reset.connect(self.redraw)
        self.market.activated.connect(self.redraw)

    def start_afresh(self) -> None:
        super().start_afresh()
        self._body.hide()

    def refresh(self, *, afresh: bool) -> None:
        forecast, book = self.document.forecast, self.document.book
        market = self.market.chosen_in(forecast)
        is_busy = self.document.forecasting.runner.busy
        # The last fit stays in sight, greyed, until the next one is there.
        self._body.setVisible(market is not None or (is_busy and self._body.isVisible()))
        self._veil.cover(market is None)
        self.assumptions.show_for(forecast)
        if not (forecast and market and book):
            self.headline.setText(
                "Fitting the model…" if is_busy else "There is no model to check."
            )
        elif afresh or market is not self._shown:
            self._draw(market, forecast, book)
        self._shown = market

    def _draw(self, market: MarketForecast, forecast: Forecast, book: BidBook) -> None:
        self.headline.setText(FIT_SENTENCES[market.fit] if market.fit else "")
        for plots, titles, pictures in (
            (self.plots, self._titles, fit_pictures(market, book)),
            (self.varied, self._varied_titles, assumptions.assumption_pictures(market, book)),
        ):
            for plot, title, name in zip_longest(plots, titles, pictures):
                say(title, name or "")
                plot.title = f"{name}: {market_name(market, forecast)}"
                plot.draw(pictures.get(name))
        self.about_varied.setText(assumptions.about_pictures(market))
        self.means.show_whole(fit_table(market, book))
        self.readings.show_whole(readings_table(market, book))
        self.readings.wrap_last_column()
        self.readings.fit_height()
        self.backtests.show_whole(backtests_table(forecast, book))
        for widget in self._about_backtests:
            widget.setVisible(bool(forecast.backtests))
