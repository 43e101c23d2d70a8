"""The choice of the market whose details are shown."""

from core.display.forecast import fitted_markets
from core.display.wording import market_name
from core.results.forecast import Forecast, MarketForecast
from gui.parts.form import Choice


class MarketChoice(Choice):
    def __init__(self) -> None:
        super().__init__(22)
        self.setAccessibleName("The security whose details are shown")

    def chosen_in(self, forecast: Forecast | None) -> MarketForecast | None:
        """Lists the forecast's markets, those in today's format first, and gives the chosen one."""
        markets = fitted_markets(forecast) if forecast else []
        if not (forecast and markets):
            self.hide()
            return None
        present = [each for whole in forecast.wholes for each in forecast.markets_in(whole)]
        markets.sort(key=lambda market: market not in present)
        names = [market_name(market, forecast) for market in markets]
        self.offer(names)
        self.setVisible(len(names) > 1)
        return markets[self.currentIndex()]
