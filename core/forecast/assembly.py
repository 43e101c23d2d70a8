"""The forecast as it stands: each market's answer, and the whole for each format in use."""

from collections.abc import Sequence
from dataclasses import replace

from core.auction import Format
from core.forecast._borrowing import borrowed, may_borrow, with_borrowers
from core.forecast._details import formats_of, groups_of, interpretations_of
from core.forecast._outcomes import outcomes_of
from core.forecast.answer import format_answer, without_figures
from core.forecast.book import FittedBook
from core.forecast.faults import PartFault, attempted
from core.forecast.fitted import FittedMarket
from core.forecast.markets import present_formats
from core.forecast.trial import backtests
from core.results.forecast import Forecast, MarketForecast
from core.settings.base import BaseSettings
from core.text.words import counted


def assembled(book: FittedBook, settings: BaseSettings) -> Forecast:
    markets, fitted = book.markets, book.fitted
    forecasts = [
        _of_market(book, fitted[place], settings)
        if place in fitted
        else without_figures([market], book.note_on(place))
        for place, market in enumerate(markets)
    ]
    wholes = []
    for format in book.present or present_formats(markets)[:1]:
        whole, forecasts = _whole(book, format, forecasts, settings)
        wholes.append(whole)
    return Forecast(
        has_range=any(each.replicates for each in fitted.values()),
        whole=wholes[0],
        alongside=tuple(wholes[1:]),
        markets=tuple(forecasts),
        backtests=backtests(markets, forecasts, settings.confidence),
        values={name: curves for each in fitted.values() for name, curves in each.values.items()},
    )


def _whole(
    book: FittedBook, format: Format, forecasts: Sequence[MarketForecast], settings: BaseSettings
) -> tuple[MarketForecast, list[MarketForecast]]:
    """The total for a format, and the `forecasts` with figures for markets that borrow from it."""
    markets, fitted, counted_in = book.markets, book.fitted, book.present.get(format, [])
    places = [p for p, own in enumerate(markets) if own.period.is_present and own.format == format]
    if len(counted_in) > 1:
        whole = format_answer(counted_in, settings)
    else:
        whole = forecasts[max(places, key=lambda p: (p in fitted, len(markets[p].auctions)))]
    lenders = [place for place in places if place in fitted]
    borrowers = {
        place: borrowed(markets[place], whole, [forecasts[p] for p in lenders], settings)
        for place in places
        if lenders and whole.is_in_yield and may_borrow(markets[place])
    }
    answered = [place for place in places if place in fitted or place in borrowers]
    if borrowers:
        own = [markets[place] for place in answered]
        whole = with_borrowers(whole, list(borrowers.values()), own, settings)
    left_out = sum(len(markets[place].auctions) for place in places if place not in answered)
    if counted_in and left_out:
        said = f"This leaves out {counted(left_out, 'auction')} for which there is no forecast."
        whole = replace(whole, caveats=(*whole.caveats, said))
    names = book.named_securities(format) and tuple(markets[p].security for p in answered)
    found = [borrowers.get(place, each) for place, each in enumerate(forecasts)]
    return replace(whole, security=None, securities=names), found


def _of_market(book: FittedBook, fitted: FittedMarket, settings: BaseSettings) -> MarketForecast:
    figures = format_answer([fitted], settings)

    def detailed() -> MarketForecast:
        observed, model = outcomes_of(fitted, settings.seed)
        return replace(
            figures,
            formats=formats_of(fitted) if fitted.efficient else (),
            groups=book.pseudonyms.revealed(groups_of(fitted)),
            interpretations=interpretations_of(fitted),
            book_outcomes=observed,
            model_outcomes=model,
        )

    found = attempted(detailed, "the forecast has no details")
    notes = [each.note for each in (fitted.further, found) if isinstance(each, PartFault)]
    found = figures if isinstance(found, PartFault) else found
    return replace(found, caveats=(*found.caveats, *notes))
