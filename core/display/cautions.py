"""The checks on a forecast, the gravest first, each with what it means for the decision."""

import math
from collections.abc import Iterator

from core import __version__
from core.auction.book import BidBook
from core.display.desk.market import habit_text
from core.display.remedies import ADD_AUCTIONS, REVIEW_IMPORT, Check, Remedy
from core.display.wording import Wording, about, has_figures, is_sure, market_name
from core.forecast.caveats import SIGN_CAVEATS
from core.results.forecast import Forecast, MarketForecast
from core.text.words import capitalised

FIT_SENTENCES = {
    "good": "The model fits these bids well.",
    "fair": "The model fits these bids only fairly.",
    "poor": "The model fits these bids poorly.",
}
_FIT_MEANS = {
    "good": "",
    "fair": " Go by the range, which allows for that, and not by the best estimate.",
    "poor": " The truth may lie outside the range, so do not decide on this forecast alone.",
}
_FEW_BIDDERS = 2
_SEE_FIT, _SEE_READINGS = Remedy("See the Fit", page="fit"), Remedy("See the Readings", page="fit")
_PER_100 = (
    "The file does not say what its prices are for. If they are per 100, every sum of money here "
    "is 100 times too large."
)


def forecast_checks(forecast: Forecast, book: BidBook) -> Iterator[Check]:
    """Yield the checks on a forecast. Among those equally serious, the graver come first."""
    if forecast.version != __version__:
        text = (
            f"This forecast was made by Stopout {forecast.version}, and this is {__version__}. "
            "Later versions correct figures, so run it again before you quote it."
        )
        yield Check(False, text, Remedy("Run Again", page="run-again"), True)
    is_in_yield = any(each.is_in_yield for each in forecast.wholes)
    if book.quoting.quote == "price" and not book.quoting.per and is_in_yield:
        yield Check(False, _PER_100, REVIEW_IMPORT)
    for whole in forecast.wholes:
        own = _on_the_decision(whole, Wording(whole, book))
        yield from (each._replace(text=about(whole, each.text)) for each in own)
    if habit := habit_text(book):
        yield Check(False, habit, Remedy("See the Issuance", page="issuance"))
    for whole in forecast.wholes:
        if whole.fit in ("good", "fair"):
            text = about(whole, FIT_SENTENCES[whole.fit] + _FIT_MEANS[whole.fit])
            yield Check(whole.fit == "good", text, _SEE_FIT)
    for market in forecast.markets:
        if not has_figures(market) and len(forecast.markets) > 1:
            text = f"The answer does not speak for {market_name(market, forecast)}. {market.note}"
            yield Check(False, text, ADD_AUCTIONS)
    for whole in forecast.wholes:
        caveats = (text for each in (whole, *forecast.markets_in(whole)) for text in each.caveats)
        rest = (each for each in dict.fromkeys(caveats) if each not in SIGN_CAVEATS)
        yield from (Check(False, about(whole, each), _SEE_READINGS) for each in rest)


def _on_the_decision(whole: MarketForecast, words: Wording) -> Iterator[Check]:
    if whole.fit == "poor":
        yield Check(False, FIT_SENTENCES["poor"] + _FIT_MEANS["poor"], _SEE_FIT, True)
    _, low, high = whole.gain_bp
    if whole.conclusion == "cannot-tell":
        deciding = (each for each in whole.caveats if each in SIGN_CAVEATS)
        yield from (Check(False, each, _SEE_READINGS, True) for each in deciding)
    elif math.isfinite(low):
        said = "The direction" if low * high > 0 else "The conclusion"
        yield Check(True, f"{said} holds under each explanation that fits the bids.", _SEE_READINGS)
    if (said := break_even_sentence(whole, words)) and is_sure(whole):
        is_safe = abs(whole.break_even_bidders) > _FEW_BIDDERS
        ask = f" So ask {words.bidder}s whether a change would bring them in or put them off."
        yield Check(
            is_safe, said + ask * (not is_safe), Remedy("Try Other Bidders", page="policies")
        )


def break_even_sentence(market: MarketForecast, words: Wording) -> str:
    """Say how much entry or exit would reverse the best estimate; empty if that is not known."""
    bidders, other = market.break_even_bidders, words.other
    if math.isnan(bidders) or not bidders:
        return ""
    start = "" if is_sure(market) else "At the best estimate, "
    if math.isinf(bidders):
        text = f"{other} would do worse even with twice the {words.bidder}s"
        text = text if bidders > 0 else f"{other} would do better even if most {words.bidder}s left"
    else:
        count = math.ceil(abs(bidders))
        some, who = "one" if count == 1 else f"{count:,}", words.bidder + "s" * (count > 1)
        text = f"{other} would do better after all if it drew {some} more {who} to each auction"
        if bidders < 0:
            text = f"{other} would lose its {words.gain} if it drove away {some} {who}"
    return capitalised(f"{start}{text}.")
