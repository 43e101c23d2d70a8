"""The forecast's model beside the book, and the answer under each reading of the bids."""

from dataclasses import replace
from functools import partial

import numpy as np
from numpy.typing import ArrayLike

from core.auction.book import BidBook
from core.desk.issuance import issued
from core.desk.record import record_of
from core.display.forecast import gain_in_points, middle_auction
from core.display.shown_tables import column_of, shown_rows
from core.display.table import Column, Rows
from core.display.wording import Wording, auctions_in
from core.drawing.axis import PriceAxis
from core.numerics.arrays import Floats
from core.results.diagnostic import Picture, Series
from core.results.forecast import Forecast, MarketForecast, Outcomes
from core.results.tables.forecast import (
    FORECAST_BACKTESTS,
    FORECAST_READINGS,
    GAIN_BP,
    backtest_records,
    interpretation_records,
)
from core.results.tables.overview import OVERVIEW_AUCTIONS
from core.results.units import BASIS_POINTS
from core.text.numbers import amount, fixed

BACKTEST_CAVEAT = (
    "What happened is the change in the spread to the reference between the two periods, which "
    "may differ in more than their format."
)
_BARS = 12


def _axis(market: MarketForecast, book: BidBook) -> PriceAxis:
    """Choose the axis: of yields only for one tenor, as pooled tenors' prices have no one yield."""
    auction = middle_auction(market, book)
    is_alike = all(each.tenor == auction.tenor for each in auctions_in(market, book))
    return PriceAxis(auction, as_yield=auction.scale.is_read_in_yield and is_alike)


def _outcomes(market: MarketForecast, book: BidBook) -> dict[str, Outcomes]:
    """Return the book's and the model's outcomes, with bonds' prices moved to the mean yield's.

    A mean of different bonds' prices has no yield of its own.
    """
    if not (market.book_outcomes and market.model_outcomes):
        return {}
    auction, shift = middle_auction(market, book), 0.0
    if (bond := auction.terms.bond) and _axis(market, book).as_yield:
        record, names = record_of(book), set(market.auctions)
        places = [place for place, each in enumerate(record.auctions) if each.name in names]
        price = float(bond.price(issued(record, places)["average_yield"]))
        shift = price * (book.quoting.per or 100) / 100 - market.book_outcomes.average_price
    return {
        name: replace(
            own,
            average_price=own.average_price + shift,
            prices=own.prices + shift,
            stop_outs=own.stop_outs + shift,
        )
        for name, own in (("Book", market.book_outcomes), ("Model", market.model_outcomes))
    }


def _tails(outcomes: Outcomes, axis: PriceAxis, tails: ArrayLike) -> Floats:
    """Convert tails from price to basis points, if the axis is of yields."""
    if not axis.as_yield:
        return np.asarray(tails)
    price = outcomes.average_price
    return 100 * np.abs(axis(price + np.asarray(tails)) - axis.of(price))


def fit_pictures(market: MarketForecast, book: BidBook) -> dict[str, Picture]:
    """Plot the book's and the model's demand, stop-outs and tails, by title."""
    if not (both := _outcomes(market, book)):
        return {}
    axis = _axis(market, book)
    demand = [
        Series(name, "line" if name == "Book" else "dashes", axis(own.prices), own.demand)
        for name, own in both.items()
    ]
    stop_outs = {name: axis(own.stop_outs) for name, own in both.items()}
    tails = {name: _tails(own, axis, own.tails) for name, own in both.items()}
    share = "Demand over supply" if book.quoting.side == "sale" else "Offers over the need"
    return {
        "Mean demand": Picture(x_label=axis.title, y_label=share, series=demand),
        "Stop-outs": _histograms(stop_outs, axis.title),
        "Tails": _histograms(tails, "Tail (bp)" if axis.as_yield else "Tail, in price"),
    }


def _histograms(samples: dict[str, Floats], label: str) -> Picture:
    samples = {name: own[np.isfinite(own)] for name, own in samples.items()}
    every = np.concatenate(list(samples.values()))
    low, high = np.quantile(every, [0.005, 0.995]) if len(every) else (0.0, 0.0)
    edges = np.histogram_bin_edges([low, high], _BARS)
    # Values on a grid get a bar each, since other bars would take in unequal numbers of them.
    distinct = np.unique(np.round(np.clip(every, low, high), 10))
    if 1 < len(distinct) <= 2 * _BARS and np.ptp(distinct) < 4 * _BARS * np.diff(distinct).min():
        step = np.diff(distinct).min()
        edges = np.arange(distinct[0] - step / 2, distinct[-1] + step, step)
    series = [
        Series(
            name,
            "bars",
            (edges[:-1] + edges[1:]) / 2,
            100 * np.histogram(np.clip(own, low, high), edges)[0] / max(len(own), 1),
        )
        for name, own in samples.items()
    ]
    return Picture(x_label=label, y_label="Auctions (%)", series=series)


def fit_table(market: MarketForecast, book: BidBook) -> Rows:
    if not (both := _outcomes(market, book)):
        return [], []
    axis = _axis(market, book)
    columns = [
        Column("Mean of"),
        Column(axis.title, partial(fixed, decimals=axis.decimals + 1), "On average, as paid."),
        Column("Tail (bp)" if axis.as_yield else "Tail", amount, OVERVIEW_AUCTIONS["tail"].help),
        *(column_of(OVERVIEW_AUCTIONS[name]) for name in ("cover", "steps")),
    ]
    return columns, [
        [name, axis.of(own.average_price), float(_tails(own, axis, own.tail)), own.cover, own.steps]
        for name, own in both.items()
    ]


def readings_table(market: MarketForecast, book: BidBook) -> Rows:
    """Tabulate the readings, with each miss in price in the unit of the answer, to compare."""
    records = [
        record | {"price_miss": gain_in_points(record["price_miss"], market, book)}
        for record in interpretation_records(market)
    ]
    table = FORECAST_READINGS
    miss = replace(
        table["price_miss"],
        label="Miss",
        unit=BASIS_POINTS,
        help="What the model's price would gain the auctioneer, against the book's.",
    )
    # An older forecast has neither weights nor misfits.
    is_weighed = any(each.weight > 0 for each in market.interpretations)
    names = ("misfit", "weight") if is_weighed else ("demand_miss",)
    quantities = [GAIN_BP, miss, *map(table.__getitem__, (*names, "role", "label"))]
    return shown_rows(Wording(market, book).in_its_unit(quantities), records)


def backtests_table(forecast: Forecast, book: BidBook) -> Rows:
    quantities = Wording(forecast.whole, book).in_its_unit(FORECAST_BACKTESTS.columns)
    return shown_rows(quantities, backtest_records(forecast), compact=True)
