"""The answer in brief, as the memo, the workbook's first sheet and the command give it."""

import math
from collections.abc import Sequence

from core.auction.book import BidBook
from core.auction.formats import Format, format_named
from core.display.checks import BANDS, BOTH, diagnostic_check, study_checks
from core.display.forecast import (
    ForecastAnswer,
    Wording,
    about,
    forecast_answer,
    gain_in_money,
    has_figures,
    money_words,
    range_name,
    range_words,
    securities_words,
)
from core.display.remedies import Check
from core.drawing.dates import date_text
from core.project.subject import Subject
from core.results.forecast import Forecast, MarketForecast
from core.results.tables.forecast import FORECAST_VERDICTS
from core.study import Study
from core.words import counted, listed

_MOST_NUMBERS = 4
QUESTION = "Would another auction format have done better?"
BENCHMARK_IS_NO_FORECAST = (
    "The benchmark asks what a uniform price would bring if everyone bid their true values. "
    "Nobody does, so it is no forecast."
)


def answered(study: Study) -> Forecast | None:
    """Its forecast, if that has figures."""
    return study.forecast if study.forecast and has_figures(study.forecast.whole) else None


def opening(study: Study) -> ForecastAnswer:
    if study.forecast:
        return forecast_answer(study.forecast, study.book)
    return ForecastAnswer(headline="No forecast was made for these bids.")


def scope(book: BidBook) -> str:
    """As "208 pay-as-bid auctions, 7 Jan 2025 to 29 Dec 2026"."""
    formats = {each.format for each in book.auctions}
    only = formats.pop() if len(formats) == 1 else None
    text = counted(len(book), f"{format_named(only).adjective} auction" if only else "auction")
    dates = sorted(each.terms.date for each in book.auctions if each.terms.date)
    period = " to ".join(dict.fromkeys(map(date_text, dates[:1] + dates[-1:])))
    return f"{text}, {period}" if period else text


def provenance(subject: Subject) -> list[str]:
    """The project, its auctions, and whatever else sets this export apart from another."""
    scenario = f"scenario {subject.scenario.name}" if len(subject.scenarios) > 1 else ""
    coded = "bidders' names are coded" if subject.is_coded else ""
    return [part for part in (subject.title, scope(subject.study.book), scenario, coded) if part]


def key_numbers(forecast: Forecast, book: BidBook) -> list[tuple[str, str]]:
    """Each with what it is. Where several formats are in use, each has its first and its money."""
    if not forecast.alongside:
        return [(n, about(forecast.whole, text)) for n, text in _numbers(forecast.whole, book)]
    most = _MOST_NUMBERS // len(forecast.wholes)
    return [
        (number, about(whole, text))
        for whole in forecast.wholes
        for own in [_numbers(whole, book)]
        for number, text in [own[0], *own[1:][-1:]][:most]
    ]


def _numbers(market: MarketForecast, book: BidBook) -> list[tuple[str, str]]:
    """Where the sign is open the verdict comes first."""
    words, (gain, low, high) = Wording(market, book), market.gain_bp
    other = format_named(market.other_format).noun
    numbers = [(words.change(gain), f"Best estimate of what {other} would {words.verb}")]
    if low * high > 0:
        numbers.append((range_words(market, words), range_name(market)))
    elif math.isfinite(low):
        ends = f"The {range_name(market)} is {range_words(market, words)}"
        numbers.insert(0, (FORECAST_VERDICTS[market.verdict], ends))
    if in_money := money_words(market, book, words):
        size, ends = in_money
        unit = "In money" if book.quoting.currency else "In the file's units of money"
        numbers.append((size, f"{unit}, {gain_in_money(market)[1]}{ends}"))
    return numbers


def formats_in_words(forecast: Forecast) -> str:
    today = [each.format for each in forecast.wholes]
    formats = dict.fromkeys([*today, *(each.other_format for each in forecast.wholes)])
    rules = " Under ".join(f"{format_named(each).noun}, {_rule(each)}." for each in formats)
    adapt = "would then bid differently, and the forecast allows for that."
    if not forecast.whole.securities:
        return f"Today, under {rules} Bidders {adapt}"
    sold = [f"{format_named(e.format).noun} for {securities_words(e)}" for e in forecast.wholes]
    return f"Today the format is {listed(sold)}. Under {rules} If it changed, bidders {adapt}"


def _rule(name: Format) -> str:
    format = format_named(name)
    if format.caps_at_average:
        return "winners trade at the average accepted bid, or at their own if that suits them more"
    return {
        0.0: "each winner trades at its own bid",
        1.0: "all winners trade at the last accepted bid, the stop-out",
    }.get(format.required_stop_out_weight(), "winners trade between their bid and the stop-out")


def leading_checks(study: Study) -> list[Check]:
    """Those on the forecast; without one, those on the benchmark that stands in for it."""
    if answered(study):
        return [each for each in study_checks(study) if each.subject not in (BANDS, BOTH)]
    said = opening(study).figures
    return [each for each in study_checks(study) if not (said and said in each.text)]


def tests_check(study: Study) -> Check | None:
    """The tests of the assumptions as one check; `None` if they were not run."""
    if not study.diagnostics:
        return None
    made = [each for each in study.diagnostics if each.outcome in ("passes", "fails")]
    failed = [diagnostic_check(each, study).text for each in made if each.outcome == "fails"]
    tests = f"{counted(len(made), 'test')} of the assumptions that these bids allow"
    if not made:
        return Check(False, "These bids allow no test of the assumptions.")
    if not failed:
        return Check(True, f"Nothing fails in the {tests}.")
    verb = "fails" if len(failed) == 1 else "fail"
    return Check(False, " ".join([f"Of the {tests}, {len(failed)} {verb}.", *failed]))


def left_off(checks: Sequence[Check], shown: int, where: str) -> str:
    """What a list that stops after so many leaves unsaid; empty if nothing."""
    doubts = sum(not each.is_reassuring for each in checks[shown:])
    return f"{where} has {counted(doubts, 'more caution')}." if doubts else ""
