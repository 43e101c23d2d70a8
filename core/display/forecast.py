"""The forecast in plain words and as a picture: the same in the window, the command and reports."""

import math
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from core import __version__
from core.auction import Auction
from core.auction.book import BidBook
from core.auction.formats import format_named
from core.confidence import in_percent
from core.display.desk.market import habit_text
from core.display.ranges import Look, Ranges
from core.display.records import shown_rows
from core.display.remedies import ADD_AUCTIONS, REVIEW_IMPORT, Check, Remedy
from core.display.table import Rows
from core.drawing import colours
from core.results.forecast import Forecast, MarketForecast, Ranged, points_gained
from core.results.money import mean_currency_factor
from core.results.quantity import Quantity
from core.results.tables.forecast import (
    FORECAST,
    FORECAST_FORMATS,
    FORECAST_GROUPS,
    FORECAST_VERDICTS,
    answer_records,
    answers,
    format_records,
    group_records,
)
from core.results.units import BASIS_POINTS, MONEY, Unit
from core.simulation.samples import sample_prices
from core.spelling import fixed, money, rounded
from core.words import capitalised, counted, listed

LEAVES_OUT = (
    "The forecast leaves out bidders who would come or go under another format, and takes all to "
    "be risk-neutral. It allows for what they know of the market, and for the winner's curse."
)
VICKREY_NOTE = (
    "Vickrey's row takes all to bid their true values. Under a winner's curse nobody knows them, "
    "so it is then a benchmark in which all are first told the common value."
)
BENCHMARKS_PREFACE = "These are not forecasts. They compare with truthful bids, which nobody makes."
FIT_SENTENCES = {
    "good": "The model fits these bids well.",
    "fair": "The model fits these bids only fairly.",
    "poor": "The model fits these bids poorly.",
}
_FEW_BIDDERS = 2
_MOST_NAMED = 3
_SEE_FIT, _SEE_READINGS = Remedy("See the Fit", page="fit"), Remedy("See the Readings", page="fit")
_COLOURS = {
    "other-better": colours.RED,
    "observed-better": colours.BLUE,
    "about-equal": colours.GREEN,
    "undecided": colours.GREY,
}


@dataclass(frozen=True, kw_only=True)
class ForecastAnswer:
    headline: str
    figures: str = ""
    checks: Sequence[Check] = ()


class Wording:
    """How a market's gains are put: as cost or revenue, in yield or as a share of the price."""

    def __init__(self, market: MarketForecast, book: BidBook) -> None:
        quoting = book.quoting
        is_borrowing = market.is_in_yield and quoting.quote != "rate"
        self.is_cost = is_borrowing or quoting.side != "sale"
        self.verb = "cost" if self.is_cost else "raise"
        self.unit, self.factor = (" bp", 1.0) if market.is_in_yield else ("%", 0.01)
        self._reach = max((abs(x) for x in market.gain_bp if math.isfinite(x)), default=0) or 1.0
        self.axis = "basis points" if market.is_in_yield else "percent of the price"

    def size(self, gain_bp: float) -> str:
        return rounded(abs(gain_bp) * self.factor) + self.unit

    def direction(self, gain: float) -> str:
        return "more" if (gain > 0) != self.is_cost else "less"

    def change(self, gain_bp: float) -> str:
        return f"{self.size(gain_bp)} {self.direction(gain_bp)}"

    def moved(self, gain_bp: float) -> str:
        return f"{self.size(gain_bp)} {'higher' if self.direction(gain_bp) == 'more' else 'lower'}"

    def in_its_unit(self, quantities: Iterable[Quantity]) -> list[Quantity]:
        """Those in basis points get the market's unit, and the decimals that its answer bears."""
        decimals = min(max(1 - math.floor(math.log10(self._reach * self.factor)), 2), 8)
        name, found = "bp" if self.factor == 1 else "% of price", []
        for each in quantities:
            if each.unit is BASIS_POINTS:
                spell = partial(fixed, decimals=decimals, signed=each.is_signed)
                unit = replace(BASIS_POINTS, heading=name, factor=self.factor, spell=spell)
                each = replace(each, unit=unit, is_signed=False)
            found.append(each)
        return found


def has_figures(market: MarketForecast) -> bool:
    return math.isfinite(market.gain_bp.value)


def fitted_markets(forecast: Forecast) -> list[MarketForecast]:
    """Those with a model of their own, which a tenor that borrows its figures lacks."""
    return [each for each in forecast.markets if has_figures(each) and each.fit]


def forecast_answer(forecast: Forecast, book: BidBook, between: str = " ") -> ForecastAnswer:
    """Each format that is in use has its own sentences, with `between` parting them."""
    if not has_figures(forecast.whole):
        return ForecastAnswer(
            headline="There is no forecast for these bids.", figures=forecast.whole.note or ""
        )
    headlines, figures = [], []
    for whole in forecast.wholes:
        words = Wording(whole, book)
        poorly = " But the model fits these bids poorly." * (whole.fit == "poor")
        headlines.append(about(whole, _headline(whole, words) + poorly))
        own = range_sentence(whole, words), money_sentence(whole, book, words), whole.note
        figures.append(about(whole, " ".join(filter(None, own))))
    return ForecastAnswer(
        headline=between.join(headlines),
        figures=between.join(figures),
        checks=list(forecast_checks(forecast, book)),
    )


def securities_words(market: MarketForecast) -> str:
    """Those that an answer is for; empty unless others are sold in another format."""
    if len(market.securities) <= _MOST_NAMED:
        return listed(market.securities)
    return f"the {len(market.securities)} {format_named(market.format).adjective} securities"


def about(market: MarketForecast, text: str) -> str:
    """The text, led by the securities that it is about if they are not all."""
    return f"{capitalised(securities_words(market))}: {text}" if market.securities else text


def _headline(market: MarketForecast, words: Wording) -> str:
    other, (gain, low, high) = format_named(market.other_format).noun, market.gain_bp
    would = f"{other} would {words.verb}"
    if math.isnan(low):
        return f"At a first estimate, with no range, {would} about {words.change(gain)}."
    if market.verdict == "about-equal":
        most = words.size(max(-low, high))
        return f"With the same bidders, {would} about the same: within {most} either way."
    if market.verdict == "undecided":
        return (
            f"These bids do not show which format is better: {would} between "
            f"{words.change(low)} and {words.change(high)}."
        )
    return f"With the same bidders, {would} about {words.change(gain)}."


def range_name(market: MarketForecast) -> str:
    return f"{in_percent(market.confidence)} range"


def range_words(market: MarketForecast, words: Wording) -> str:
    """As "1.1 to 2.8 bp more"."""
    _, low, high = market.gain_bp
    if low * high <= 0:
        return f"{words.change(low)} to {words.change(high)}"
    near, far = sorted((low, high), key=abs)
    return f"{words.size(near).removesuffix(words.unit)} to {words.change(far)}"


def range_sentence(market: MarketForecast, words: Wording) -> str:
    gain, low, high = market.gain_bp
    if math.isnan(low):
        return ""
    if low * high > 0:
        return f"The {range_name(market)} is {range_words(market, words)}."
    return f"That is the {range_name(market)}, and the best estimate is {words.change(gain)}."


def gain_in_money(market: MarketForecast) -> tuple[Ranged, str]:
    """In the currency, with the words for its time: a year, or in all where there are no dates."""
    return (market.gain_a_year, "a year") if market.years > 0 else (market.gain_in_all, "in all")


def money_words(market: MarketForecast, book: BidBook, words: Wording) -> tuple[str, str] | None:
    """As "EUR 2.8m more" and " (range 1.6m to 4.1m)", from the `gain_in_money`."""
    (gain, low, high), _ = gain_in_money(market)
    if math.isnan(gain):
        return None
    ends = [f"{money(abs(end))} {words.direction(end)}" for end in (low, high)]
    if low * high > 0:
        ends = list(map(money, sorted((abs(low), abs(high)))))
    size = f"{money(abs(gain), book.quoting.currency)} {words.direction(gain)}"
    return size, f" (range {' to '.join(ends)})" * math.isfinite(low)


def money_sentence(market: MarketForecast, book: BidBook, words: Wording) -> str:
    dates = [each.terms.date for each in book.auctions if each.name in market.auctions]
    years = sorted(str(each.year) for each in dates if each)
    when = f", {'–'.join(dict.fromkeys((years[0], years[-1])))}" if years else ""
    scope = f"{counted(len(market.auctions), 'auction')}{when}"
    if not (in_money := money_words(market, book, words)):
        return f"This rests on {scope}."
    size, ends = in_money
    start = "In money" if book.quoting.currency else "In the file's units of money"
    return f"{start} it is {size} {gain_in_money(market)[1]}{ends}, over {scope}."


def forecast_checks(forecast: Forecast, book: BidBook) -> Iterator[Check]:
    if forecast.version != __version__:
        text = (
            f"This forecast was made by Stopout {forecast.version}, and this is {__version__}. "
            "Later versions correct figures, so run it again before you quote it."
        )
        yield Check(False, text, Remedy("Run Again", page="run-again"), True)
    for whole in forecast.wholes:
        own = _checks_on(whole, forecast)
        yield from (each._replace(text=about(whole, each.text)) for each in own)
    if habit := habit_text(book):
        yield Check(False, habit, Remedy("See the Issuance", page="issuance"))
    for market in forecast.markets:
        if not has_figures(market) and len(forecast.markets) > 1:
            text = f"{market_name(market, forecast)} has no forecast. {market.note}"
            yield Check(False, text, ADD_AUCTIONS)
    for whole in forecast.wholes:
        caveats = (text for each in (whole, *forecast.markets_in(whole)) for text in each.caveats)
        yield from (Check(False, about(whole, e), _SEE_READINGS) for e in dict.fromkeys(caveats))
    is_in_yield = any(each.is_in_yield for each in forecast.wholes)
    if book.quoting.quote == "price" and not book.quoting.per and is_in_yield:
        text = "Money is price times quantity: 100 times too much if prices are per 100."
        yield Check(False, text, REVIEW_IMPORT)


def _checks_on(whole: MarketForecast, forecast: Forecast) -> Iterator[Check]:
    is_decided = whole.verdict in ("other-better", "observed-better")
    if whole.fit:
        yield Check(whole.fit == "good", FIT_SENTENCES[whole.fit], _SEE_FIT, whole.fit == "poor")
    signs = [
        {each.gain_bp > 0 for each in market.interpretations if each.is_allowed}
        for market in forecast.markets_in(whole)
    ]
    if any(len(each) > 1 for each in signs):
        yield Check(False, "The sign depends on how the bids are read.", _SEE_READINGS, True)
    elif forecast.has_range and is_decided:
        yield Check(True, "The sign holds under each reading that the bids allow.", _SEE_READINGS)
    if said := break_even_sentence(whole):
        is_safe = is_decided and abs(whole.break_even_bidders) > _FEW_BIDDERS
        yield Check(is_safe, said, Remedy("Try Other Bidders", page="policies"))


def break_even_sentence(market: MarketForecast) -> str:
    """How much entry or exit would reverse the best estimate; empty if that is not known."""
    bidders, other = market.break_even_bidders, format_named(market.other_format).noun
    if math.isnan(bidders) or not bidders:
        return ""
    start = "On the best estimate, " if market.verdict in ("undecided", "about-equal") else ""
    if math.isinf(bidders):
        text = f"{other} would not pay even with twice the bidders"
        text = text if bidders > 0 else f"{other} would pay even if most bidders left"
    else:
        count = math.ceil(abs(bidders))
        some = "one" if count == 1 else f"{count:,}"
        text = f"{other} would pay if it drew {some} more bidder{'s' * (count > 1)} an auction"
        if bidders < 0:
            text = f"{other} would not pay if it lost {some} bidder{'s' * (count > 1)} an auction"
    return capitalised(f"{start}{text}.")


def market_name(market: MarketForecast, forecast: Forecast) -> str:
    is_mixed = len({each.format for each in forecast.markets}) > 1
    format = format_named(market.format).adjective
    if market in forecast.wholes or not market.security:
        if market.securities:
            return _all_securities(market)
        return f"All {format} auctions" if is_mixed else "All auctions"
    name = f"{market.security}, {format}" if is_mixed else market.security
    return name + " (borrowed)" * (has_figures(market) and not market.fit)


def forecast_ranges(forecast: Forecast, book: BidBook) -> Ranges | None:
    """Of each security in its present format, below the total where there is one."""
    if not has_figures(forecast.whole):
        return None
    shown = []
    for whole in forecast.wholes:
        own = forecast.markets_in(whole)
        shown += [whole, *own] if len(own) > 1 else own if whole.securities else [whole]
    alike = (each for each in shown if each.is_in_yield == forecast.whole.is_in_yield)
    name = _switch_name if forecast.alongside else partial(market_name, forecast=forecast)
    return market_ranges({name(each): each for each in alike}, book)


def _all_securities(market: MarketForecast) -> str:
    return f"All {format_named(market.format).adjective} securities"


def _switch_name(market: MarketForecast) -> str:
    subject = market.security or _all_securities(market)
    return f"{subject}, to {format_named(market.other_format).noun}"


def market_ranges(markets: Mapping[str, MarketForecast], book: BidBook) -> Ranges:
    """By name. All have figures, and the unit of the first."""
    shown = list(markets.values())
    whole, meanings, switch = shown[0], FORECAST_VERDICTS, "Switching"
    words = Wording(whole, book)
    if all(each.format == whole.format for each in shown):
        present, other = map(format_named, (whole.format, whole.other_format))
        switch = other.noun.capitalize()
        meanings = meanings | {
            "other-better": f"{other.label} better",
            "observed-better": f"{present.label} better",
        }
    gains = np.array([each.gain_bp for each in shown]) * words.factor
    reach = 1.25 * float(np.nanmax(np.abs(gains))) or 1.0
    worse, better = (f"{words.verb}s {words.direction(sign)}" for sign in (-1, 1))
    return Ranges(
        names=list(markets),
        inner=gains[:, [0, 0]],
        outer=gains[:, 1:],
        looks=[
            Look(
                _COLOURS[m.verdict],
                meanings[m.verdict] if math.isfinite(m.gain_bp.low) else "First estimate",
            )
            for m in shown
        ],
        title=f"{switch}, in {words.axis}:   ◀ {worse}   |   {better} ▶",
        unit=words.unit,
        limits=(-reach, reach),
        is_of_points=True,
        outer_meaning=range_name(whole),
    )


def answers_table(forecast: Forecast, book: BidBook) -> Rows:
    """For the whole book and each market. A total of one named security would only repeat it."""
    records = [
        record | {"security": market_name(market, forecast)}
        for record, market in zip(answer_records(forecast, book), answers(forecast), strict=True)
        if len(market.securities) != 1
    ]
    names = ("security", "other_format", "auctions", "gain_bp", "gain_bp_low", "gain_bp_high")
    a_year = replace(FORECAST["gain_a_year"], unit=in_currency(book, 1.0), is_signed=False)
    quantities = [*map(FORECAST.__getitem__, names), a_year, FORECAST["fit"], FORECAST["verdict"]]
    if len({each.is_in_yield for each in answers(forecast) if has_figures(each)}) > 1:
        shown = [*quantities[:3], FORECAST["bp_of"], *quantities[3:]]
        return shown_rows(shown, records, compact=True)
    return shown_rows(Wording(forecast.whole, book).in_its_unit(quantities), records, compact=True)


def formats_table(market: MarketForecast, book: BidBook, *, brief: bool = False) -> Rows:
    """A book in yields has no use for the change in price, nor a `brief` table for the regret."""
    hidden = {"price_change": market.is_in_yield, "regret": brief}
    columns = [each for each in FORECAST_FORMATS.columns if not hidden.get(each.name)]
    quantities = Wording(market, book).in_its_unit(columns)
    return shown_rows(quantities, format_records(market), book.auctions[0])


def groups_table(market: MarketForecast, book: BidBook) -> Rows:
    unit = in_currency(book, _currency_factor(market, book))
    quantities = [
        replace(each, unit=unit, is_signed=False) if each.unit is MONEY else each
        for each in FORECAST_GROUPS.columns
    ]
    return shown_rows(quantities, group_records(market))


def _currency_factor(market: MarketForecast, book: BidBook) -> float:
    own = set(market.auctions)
    return mean_currency_factor([each for each in book.auctions if each.name in own])


def in_currency(book: BidBook, factor: float) -> Unit:
    return replace(MONEY, factor=factor, spell=partial(money, currency=book.quoting.currency))


def true_answer(forecast: Forecast, book: BidBook, checksums: Sequence[str]) -> str:
    """Empty unless the files with these checksums are a bundled sample, with nothing left out."""
    whole, prices = forecast.whole, sample_prices(checksums)
    if prices is None or any(book.excluded) or not has_figures(whole):
        return ""
    gain = gain_in_points(prices[whole.other_format] - prices[whole.format], whole, book)
    words, other = Wording(whole, book), format_named(whole.other_format).noun
    return f"These bids are simulated. In truth, {other} would {words.verb} {words.change(gain)}."


def gain_in_points(price_change: float, market: MarketForecast, book: BidBook) -> float:
    """The auctioneer's, in the basis points of the market's answer."""
    auction, price = middle_auction(market, book), market.observed_price
    return points_gained(auction, price, price + price_change, is_in_yield=market.is_in_yield)


def middle_auction(market: MarketForecast, book: BidBook) -> Auction:
    return book[market.auctions[len(market.auctions) // 2]]


def groups_sentence(market: MarketForecast, book: BidBook) -> str:
    """What bidders together would gain from the other format."""
    total = _currency_factor(market, book) * sum(each.surplus_change for each in market.groups)
    if not (market.groups and math.isfinite(total)):
        return ""
    other, size = format_named(market.other_format).noun, money(abs(total), book.quoting.currency)
    change = f"{'gain' if total > 0 else 'lose'} about {size} in an auction"
    if market.verdict in ("other-better", "observed-better"):
        return f"Under {other}, bidders would {change}."
    return f"It is not clear who would gain from {other}. At the best estimate, bidders {change}."
