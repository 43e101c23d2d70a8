"""A report's detail on the forecast: each security and format, and the model's fit."""

from collections.abc import Iterator

from core.auction.book import BidBook
from core.display import assumptions, levers
from core.display.fit import (
    BACKTEST_CAVEAT,
    backtests_table,
    fit_pictures,
    fit_table,
    readings_table,
)
from core.display.forecast import (
    LEAVES_OUT,
    VICKREY_NOTE,
    answers_table,
    fitted_markets,
    forecast_answer,
    formats_table,
    groups_table,
)
from core.display.wording import market_name
from core.report import figures
from core.report.blocks import Block, Figure, Table, Text, in_pairs, table
from core.results.forecast import Forecast, MarketForecast
from core.results.tables.forecast import (
    FORECAST,
    FORECAST_BACKTESTS,
    FORECAST_FIT,
    FORECAST_FORMATS,
    FORECAST_GROUPS,
    FORECAST_READINGS,
)

_MOST_MARKETS = 6
_FORMATS_NOTE = (
    "The efficiency loss is what a better allocation would add. Regret is what bidders could "
    "still gain by bidding otherwise, which is near zero in a true equilibrium. " + VICKREY_NOTE
)
_READINGS_NOTE = (
    "Bids can be explained in more than one way. The best estimate is a mean of the readings by "
    "their weights, and the range spans those that the bids do not reject. A miss is the model's "
    "distance from the book."
)


def answer_blocks(forecast: Forecast, book: BidBook) -> Iterator[Block]:
    said, shown = forecast_answer(forecast, book), _largest(forecast)
    yield Text("The answer in detail", "section")
    yield Text(" ".join(filter(None, (said.headline, said.grounds, said.figures))))
    yield Text(LEAVES_OUT)
    yield _answers(forecast, book)
    yield from _levers(forecast, book)
    for market in shown:
        if len(shown) > 1:
            yield Text(market_name(market, forecast), "subsection")
        yield from _outcomes(market, forecast, book)
    if len(fitted_markets(forecast)) > len(shown):
        yield Text("These have the most auctions. The workbook has the other securities.", "small")


def fit_blocks(forecast: Forecast, book: BidBook) -> Iterator[Block]:
    for market in _largest(forecast):
        yield Text(f"The model's fit: {market_name(market, forecast)}", "subsection")
        own = [
            Figure(title, figures.picture_figure(picture), height=50)
            for title, picture in fit_pictures(market, book).items()
        ]
        yield from own[:1]
        yield from in_pairs(own[1:])
        varied = [
            Figure(title, figures.picture_figure(picture), height=55)
            for title, picture in assumptions.assumption_pictures(market, book).items()
        ]
        yield from in_pairs(varied)
        yield Text(assumptions.about_pictures(market), "small")
        yield from _fit(market, forecast, book)
    if _largest(forecast):
        yield Text(assumptions.TITLE, "subsection")
        yield from (Text(each, "item") for each in assumptions.meanings())
    yield from _backtests(forecast, book)


def forecast_tables(forecast: Forecast, book: BidBook) -> Iterator[Table]:
    yield _answers(forecast, book)
    yield from _levers(forecast, book)
    for market in fitted_markets(forecast):
        yield from _outcomes(market, forecast, book)
        yield from _fit(market, forecast, book)
    yield from _backtests(forecast, book)


def _largest(forecast: Forecast) -> list[MarketForecast]:
    own = fitted_markets(forecast)
    kept = sorted(own, key=lambda market: -len(market.auctions))[:_MOST_MARKETS]
    return [market for market in own if market in kept]


def _answers(forecast: Forecast, book: BidBook) -> Table:
    note = "A gain is the auctioneer's, from switching."
    return table(FORECAST.title, answers_table(forecast, book), note)


def _levers(forecast: Forecast, book: BidBook) -> Iterator[Table]:
    if forecast.levers:
        note = levers.lever_note(forecast, book, "the list of checks")
        yield table(levers.TITLE, levers.lever_table(forecast, book), note)


def _outcomes(market: MarketForecast, forecast: Forecast, book: BidBook) -> Iterator[Table]:
    name = market_name(market, forecast)
    if market.formats:
        yield table(f"{FORECAST_FORMATS.title}: {name}", formats_table(market, book), _FORMATS_NOTE)
    if market.groups:
        yield table(f"{FORECAST_GROUPS.title}: {name}", groups_table(market, book))


def _fit(market: MarketForecast, forecast: Forecast, book: BidBook) -> Iterator[Table]:
    for own, contents, note in (
        (FORECAST_FIT, fit_table(market, book), ""),
        (FORECAST_READINGS, readings_table(market, book), _READINGS_NOTE),
    ):
        if contents[1]:
            yield table(f"{own.title}: {market_name(market, forecast)}", contents, note)


def _backtests(forecast: Forecast, book: BidBook) -> Iterator[Table]:
    if forecast.backtests:
        yield table(FORECAST_BACKTESTS.title, backtests_table(forecast, book), BACKTEST_CAVEAT)
