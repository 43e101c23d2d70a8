"""The forecast as it stands: each market's answer, and the whole for each format in use."""

from collections.abc import Sequence
from dataclasses import replace

from core.auction import Format
from core.forecast._answer import answer, without_figures
from core.forecast._backtest import backtests
from core.forecast._fitted import Fitted, Found
from core.forecast._markets import present_formats
from core.results.forecast import Forecast, MarketForecast
from core.settings import BaseSettings
from core.words import counted


def assembled(fitted: Fitted, settings: BaseSettings) -> Forecast:
    markets, found = fitted.markets, fitted.found
    forecasts = [
        _of_market(found[place], settings)
        if place in found
        else without_figures([market], fitted.note_on(place))
        for place, market in enumerate(markets)
    ]
    whole, *alongside = (
        _whole(fitted, format, forecasts, settings)
        for format in fitted.present or present_formats(markets)[:1]
    )
    return Forecast(
        has_range=any(each.replicates for each in found.values()),
        whole=whole,
        alongside=tuple(alongside),
        markets=tuple(forecasts),
        backtests=backtests(markets, forecasts, settings.confidence),
        values={name: curves for each in found.values() for name, curves in each.values.items()},
    )


def named_securities(fitted: Fitted, format: Format) -> tuple[str, ...]:
    """Those that an answer for this format must name, because others are sold in another."""
    own = fitted.present.get(format, ()) if len(present_formats(fitted.markets)) > 1 else ()
    return tuple(each.inquiry.market.security for each in own)


def _whole(
    fitted: Fitted, format: Format, forecasts: Sequence[MarketForecast], settings: BaseSettings
) -> MarketForecast:
    markets, found, counted_in = fitted.markets, fitted.found, fitted.present.get(format, [])
    places = [p for p, own in enumerate(markets) if own.period.is_present and own.format == format]
    if len(counted_in) > 1:
        whole = answer([each.effect for each in counted_in], settings)
    else:
        whole = forecasts[max(places, key=lambda p: (p in found, len(markets[p].auctions)))]
    left_out = sum(len(markets[place].auctions) for place in places if place not in found)
    if counted_in and left_out:
        said = f"This leaves out {counted(left_out, 'auction')} for which there is no forecast."
        whole = replace(whole, caveats=(*whole.caveats, said))
    return replace(whole, security=None, securities=named_securities(fitted, format))


def _of_market(found: Found, settings: BaseSettings) -> MarketForecast:
    figures, details = answer([found.effect], settings), found.details
    return replace(
        figures,
        caveats=figures.caveats + details.caveats,
        formats=details.formats,
        groups=details.groups,
        interpretations=details.interpretations,
        book_outcomes=details.book_outcomes,
        model_outcomes=details.model_outcomes,
    )
