"""The forecast in plain words and as a picture: the same in the window, the command and reports."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from core.auction import Auction
from core.auction.book import BidBook
from core.auction.formats import format_named
from core.display import advice
from core.display.cautions import forecast_checks
from core.display.ranges import Look, Ranges
from core.display.remedies import Check
from core.display.shown_tables import shown_rows
from core.display.table import Rows, without_empty_columns
from core.display.wording import (
    Wording,
    about,
    all_securities,
    auctions_in,
    gain_in_money,
    has_figures,
    is_sure,
    market_name,
    range_name,
)
from core.drawing import colours
from core.forecast.scale import proceeds_of
from core.results.forecast import Forecast, MarketForecast, points_gained
from core.results.money import mean_currency_factor
from core.results.tables.forecast import (
    FORECAST,
    FORECAST_FORMATS,
    FORECAST_GROUPS,
    answer_records,
    answers,
)
from core.results.units import MONEY
from core.simulation.samples import sample_prices
from core.text.numbers import money
from core.text.words import capitalised

LEAVES_OUT = (
    "The forecast takes the same bidders to come under each format, and to be risk-neutral."
)
VICKREY_NOTE = (
    "Vickrey's row takes all to bid their true values. Under a winner's curse nobody knows them, "
    "so it is then a benchmark in which all are first told the common value."
)
BENCHMARKS_PREFACE = "These are not forecasts. They compare with truthful bids, which nobody makes."


@dataclass(frozen=True, kw_only=True)
class ForecastAnswer:
    """The forecast in words: what follows, on what grounds, the figures, and the checks."""

    headline: str
    grounds: str = ""
    figures: str = ""
    checks: Sequence[Check] = ()


def fitted_markets(forecast: Forecast) -> list[MarketForecast]:
    """List the markets with a model of their own, which a tenor that borrows figures lacks."""
    return [each for each in forecast.markets if has_figures(each) and each.fit]


def forecast_answer(forecast: Forecast, book: BidBook, between: str = " ") -> ForecastAnswer:
    """Word the forecast. Each format in use has its own sentences, parted by `between`."""
    if not has_figures(forecast.whole):
        return ForecastAnswer(
            headline="There is no forecast for these bids.", figures=forecast.whole.note or ""
        )
    headlines, grounds, figures = [], [], []
    for whole in forecast.wholes:
        words = Wording(whole, book)
        headlines.append(about(whole, advice.headline(whole, words)))
        if said := advice.grounds(whole, words):
            grounds.append(about(whole, said))
        own = advice.range_sentence(whole, words), advice.money_sentence(whole, book, words)
        figures.append(about(whole, " ".join(filter(None, [*own, whole.note]))))
    return ForecastAnswer(
        headline=between.join(headlines),
        grounds=between.join(grounds),
        figures=between.join(figures),
        checks=list(forecast_checks(forecast, book)),
    )


def forecast_ranges(forecast: Forecast, book: BidBook) -> Ranges | None:
    return market_ranges(present_markets(forecast), book) if has_figures(forecast.whole) else None


def present_markets(forecast: Forecast) -> dict[str, MarketForecast]:
    """Name each security in its present format, below the total where there is one."""
    shown = []
    for whole in forecast.wholes:
        own = forecast.markets_in(whole)
        shown += [whole, *own] if len(own) > 1 else own if whole.securities else [whole]
    alike = (each for each in shown if each.is_in_yield == forecast.whole.is_in_yield)
    name = _switch_name if forecast.alongside else partial(market_name, forecast=forecast)
    return {name(each): each for each in alike}


def _switch_name(market: MarketForecast) -> str:
    subject = market.security or all_securities(market)
    return f"{subject}, to {format_named(market.other_format).noun}"


def market_ranges(
    markets: Mapping[str, MarketForecast], book: BidBook, what: str = "", *, has_note: bool = True
) -> Ranges:
    """Plot named markets' gains in the unit of the first, which must have figures.

    `what` heads the axis. `has_note` says that the first's `money_note` is shown beside them.
    """
    shown = list(markets.values())
    whole, words = shown[0], Wording(shown[0], book)
    is_alike = all(each.format == whole.format for each in shown)
    what = what or (capitalised(words.other) if is_alike else "Switching")
    gains = np.array([each.gain_bp for each in shown]) * words.factor
    reach = 1.15 * float(np.nanmax(np.abs(gains))) or 1.0

    def look(market: MarketForecast) -> Look:
        if not is_sure(market):
            has_range = math.isfinite(market.gain_bp.low)
            return Look(colours.GREY, "Not sure" if has_range else "First estimate")
        gain = market.gain_bp.value
        return Look(colours.BLUE if gain > 0 else colours.RED, f"{words.verb(gain).capitalize()}s")

    def note(market: MarketForecast) -> str:
        if not has_figures(market):
            return "no figure" if market.note else ""
        own, in_money = Wording(market, book), gain_in_money(market).value
        span = own.period
        is_worded = math.isfinite(in_money) and in_money * market.gain_bp.value > 0
        said = words.effect(market.gain_bp.value, is_sure=is_sure(market))
        if own.has_bonds:
            span = "in price" if has_note and words.has_bonds else f"{span}, in price"
        return said + f", {words.money(in_money)} {span}" * is_worded

    return Ranges(
        names=list(markets),
        inner=gains[:, [0, 0]],
        outer=gains[:, 1:],
        looks=list(map(look, shown)),
        notes=list(map(note, shown)),
        title=f"{what}, in {words.axis}:   ◀ costs   |   {words.gaining}s ▶",
        unit=words.unit,
        limits=(-reach, reach),
        is_of_points=True,
        outer_meaning=range_name(whole),
    )


def dots_note(ranges: Ranges) -> str:
    """Explain the dots and lines of `market_ranges`, in place of a key."""
    lines = f", and a line its {ranges.outer_meaning}" * bool(ranges.whisker_meaning)
    return f"A dot is a best estimate{lines}."


def answers_table(forecast: Forecast, book: BidBook) -> Rows:
    """Tabulate the answer for the whole book and each market, with no total of one security."""
    pairs = zip(answer_records(forecast, book), answers(forecast), strict=True)
    records = [
        record | {"security": market_name(market, forecast), "money": gain_in_money(market).value}
        for record, market in pairs
        if len(market.securities) != 1
    ]
    words = Wording(forecast.whole, book)
    names = ["security", "other_format", "auctions", "gain_bp", "gain_bp_low", "gain_bp_high"]
    quantities = list(map(FORECAST.__getitem__, names))
    if len({each.is_in_yield for each in answers(forecast) if has_figures(each)}) > 1:
        quantities.insert(3, FORECAST["bp_of"])
    else:
        quantities = words.in_its_unit(quantities)
    figures = shown_rows(quantities, records, compact=True)
    standing = shown_rows([FORECAST["fit"], FORECAST["conclusion"]], records, compact=True)
    rows = zip(figures[1], records, standing[1], strict=True)
    return without_empty_columns(
        [*figures[0], words.money_column(), *standing[0]],
        [[*left, record["money"], *right] for left, record, right in rows],
    )


def formats_table(market: MarketForecast, book: BidBook, *, brief: bool = False) -> Rows:
    """Tabulate each format's gain, loss and surplus, and unless `brief` its regret."""
    hidden = {"price_change": market.is_in_yield, "regret": brief}
    columns = [each for each in FORECAST_FORMATS.columns if not hidden.get(each.name)]
    quantities = Wording(market, book).in_its_unit(columns)
    return shown_rows(quantities, map(vars, market.formats), book.auctions[0])


def groups_table(market: MarketForecast, book: BidBook) -> Rows:
    spell = partial(money, currency=book.quoting.currency)
    unit = replace(MONEY, factor=mean_currency_factor(auctions_in(market, book)), spell=spell)
    quantities = [
        replace(each, unit=unit, is_signed=False) if each.unit is MONEY else each
        for each in FORECAST_GROUPS.columns
    ]
    return shown_rows(quantities, map(vars, market.groups))


def true_answer(forecast: Forecast, book: BidBook, checksums: Sequence[str]) -> str:
    """Give the true effect if the checksums are a bundled sample's and nothing is left out."""
    whole, prices = forecast.whole, sample_prices(checksums)
    if prices is None or any(book.excluded) or not has_figures(whole):
        return ""
    proceeds, words = proceeds_of([book[name] for name in whole.auctions]), Wording(whole, book)
    gain = (prices[whole.other_format] - prices[whole.format]) * proceeds.price_unit_money
    said = words.change(gain / proceeds.point_money)
    return f"These bids are simulated. In truth, {words.other} would {said}."


def gain_in_points(price_change: float, market: MarketForecast, book: BidBook) -> float:
    """Convert a change in price to the auctioneer's gain, in the answer's basis points."""
    auction, price = middle_auction(market, book), market.observed_price
    return points_gained(auction, price, price + price_change, is_in_yield=market.is_in_yield)


def middle_auction(market: MarketForecast, book: BidBook) -> Auction:
    return book[market.auctions[len(market.auctions) // 2]]


def groups_sentence(market: MarketForecast, book: BidBook) -> str:
    """Say what bidders together would gain from the other format."""
    factor = mean_currency_factor(auctions_in(market, book))
    total = factor * sum(each.surplus_change for each in market.groups)
    if not (market.groups and math.isfinite(total)):
        return ""
    other, size = format_named(market.other_format).noun, money(abs(total), book.quoting.currency)
    change = f"{'gain' if total > 0 else 'lose'} about {size} in an auction"
    if is_sure(market):
        return f"Under {other}, bidders would {change}."
    return f"It is not clear who would gain from {other}. At the best estimate, bidders {change}."
