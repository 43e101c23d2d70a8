"""The answer in brief, as the memo, the workbook's first sheet and the command give it."""

from collections.abc import Sequence

from core.auction import Auction
from core.auction.formats import Format, format_named
from core.display.checks import on_the_answer, study_checks
from core.display.forecast import ForecastAnswer, forecast_answer
from core.display.remedies import Check
from core.display.wording import has_figures, securities_words
from core.drawing.dates import date_text
from core.project.subject import Subject
from core.results.forecast import Forecast
from core.study import Study
from core.text.numbers import span
from core.text.words import counted, listed

_MOST_CAUTIONS = 3
QUESTION = "Would another auction format have done better?"
BENCHMARK_IS_NO_FORECAST = (
    "The benchmark asks what a uniform price would bring if everyone bid their true values. "
    "Nobody does, so it is no forecast."
)


def answered(study: Study) -> Forecast | None:
    """Return the study's forecast, if that has figures."""
    return study.forecast if study.forecast and has_figures(study.forecast.whole) else None


def opening(study: Study) -> ForecastAnswer:
    if study.forecast:
        return forecast_answer(study.forecast, study.book)
    return ForecastAnswer(headline="No forecast was made for these bids.")


def scope(auctions: Sequence[Auction]) -> str:
    """Describe auctions as "208 pay-as-bid auctions, 7 Jan 2025 to 29 Dec 2026"."""
    formats = {each.format for each in auctions}
    only = formats.pop() if len(formats) == 1 else None
    text = counted(len(auctions), f"{format_named(only).adjective} auction" if only else "auction")
    dates = sorted(each.terms.date for each in auctions if each.terms.date)
    return f"{text}, {span(map(date_text, (dates[0], dates[-1])))}" if dates else text


def provenance(subject: Subject) -> list[str]:
    """Name the project, its auctions, and whatever else sets this export apart from another."""
    scenario = f"scenario {subject.scenario.name}" if len(subject.scenarios) > 1 else ""
    coded = "bidders' names are coded" if subject.is_coded else ""
    parts = subject.title, scope(subject.study.book.auctions), scenario, coded
    return [part for part in parts if part]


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
    """List the checks on the forecast; without one, those on the benchmark that stands in."""
    if answered(study):
        return on_the_answer(study_checks(study))
    said = opening(study).figures
    return [each for each in study_checks(study) if not (said and said in each.text)]


def gravest(checks: Sequence[Check]) -> list[Check]:
    """Pick the cautions that a director gets, from checks that have the worst first."""
    return [each for each in checks if not each.is_reassuring][:_MOST_CAUTIONS]


def left_off(checks: Sequence[Check], shown: int, where: str) -> str:
    """Say how many cautions follow the first `shown` checks, and where; empty if none do."""
    doubts = sum(not each.is_reassuring for each in checks[shown:])
    return f"{where} has {counted(doubts, 'more caution')}." if doubts else ""
