"""A book's forecast, and the settings that it depends on."""

from collections.abc import Callable

from core.auction.book import BidBook
from core.forecast.run import make_forecast
from core.progress import Monitor
from core.results.forecast import Forecast
from core.study.settings import Settings


def forecast_of(
    book: BidBook, settings: Settings, monitor: Monitor, on_point: Callable[[Forecast], None] | None
) -> Forecast:
    material_bp = settings.material_bp
    return make_forecast(
        book, settings, material_bp=material_bp, monitor=monitor, on_point=on_point
    )


def forecast_inputs(settings: Settings) -> tuple[object, ...]:
    """Settings that agree in these give the same forecast."""
    return settings.seed, settings.max_steps, settings.bootstrap > 0, settings.material_bp
