"""Scenarios side by side: a column each."""

import math
from collections.abc import Callable, Sequence
from functools import partial

from core.auction import BidBook
from core.auction.spelling import exclusions, money_text
from core.display.forecast import market_ranges
from core.display.incidence import counterfactual_lines
from core.display.ranges import Ranges
from core.display.table import Column, Rows, marked_text
from core.display.trials import trial_ranges
from core.display.wording import Wording, has_figures, range_name
from core.project import Scenario
from core.results.benchmarks import ADVANTAGE, TRUTHFUL_GAIN
from core.results.forecast import Forecast
from core.results.headline import headline
from core.results.verdict import VERDICT_NAMES
from core.study import Study, Trial
from core.study.parts import Part, affected
from core.study.settings import SPECS
from core.text.numbers import amount, percent, span
from core.text.words import counted

_signed = partial(percent, signed=True)
_VERDICT = "Benchmark verdict"


def setting_text(name: str, value: object) -> str:
    choices = SPECS[name].choices
    return "Automatic" if value is None else choices.get(value, str(value).removesuffix(".0"))


def _cell(ends: Sequence[float], spell: Callable[[float], str], capped: Sequence[bool]) -> str:
    known = [spell(end) for end in ends if math.isfinite(end)]
    return marked_text(span(known), bool(known) and any(capped))


def scenario_table(scenarios: Sequence[Scenario]) -> Rows:
    """Tabulate the scenarios' results, and then the choices in which they differ."""
    found = [
        _answer(forecast, each.study.book) | _results(each.study)
        if each.study
        else {_VERDICT: "Not computed"}
        for each, forecast in zip(scenarios, _forecasts(scenarios), strict=True)
    ]
    labels = dict.fromkeys(label for own in sorted(found, key=len, reverse=True) for label in own)
    rows = [[label, *(own.get(label, "–") for own in found)] for label in labels]
    choices = [
        [spec.label, *(setting_text(name, getattr(each.settings, name)) for each in scenarios)]
        for name, spec in SPECS.items()
    ]
    rows += [row for row in choices if len(set(row[1:])) > 1]
    if any(each.study and exclusions(each.study.book) for each in scenarios):
        left_out = (exclusions(s.study.book) or "Nothing" if s.study else "–" for s in scenarios)
        rows.append(["Left out", *left_out])
    if any(each.edits.groups for each in scenarios):
        named = (counted(len(each.edits.groups), "bidder") for each in scenarios)
        rows.append(["Groups named for", *named])
    if any(each.edits.amounts for each in scenarios):
        chosen = (counted(len(each.edits.amounts), "auction") for each in scenarios)
        rows.append(["Amounts chosen for", *chosen])
    return [Column("Scenario"), *(Column(each.name) for each in scenarios)], rows


def shares_forecast(one: Scenario, other: Scenario) -> bool:
    return one.edits == other.edits and Part.FORECAST not in affected(one.settings, other.settings)


def _forecasts(scenarios: Sequence[Scenario]) -> list[Forecast | None]:
    """Find each scenario's forecast: its own, or that of another with the same inputs to it."""
    known = [
        (each, each.study.forecast) for each in scenarios if each.study and each.study.forecast
    ]
    return [
        next((f for other, f in known if shares_forecast(own, other)), None) for own in scenarios
    ]


def scenario_answers(scenarios: Sequence[Scenario], book: BidBook) -> Ranges | None:
    """Plot the scenarios' forecasts that have the format and the unit of the first."""
    pairs = zip(scenarios, _forecasts(scenarios), strict=True)
    known = {each.name: own for each, own in pairs if own and has_figures(own.whole)}
    if not known:
        return None
    first = next(iter(known.values())).whole
    like = {
        name: own.whole
        for name, own in known.items()
        if (own.whole.format, own.whole.is_in_yield) == (first.format, first.is_in_yield)
    }
    return market_ranges(like, book, has_note=False)


def _answer(forecast: Forecast | None, book: BidBook) -> dict[str, str]:
    if not (forecast and has_figures(whole := forecast.whole)):
        return {}
    words = Wording(whole, book)
    found = {f"{words.other.capitalize()} would": words.change(whole.gain_bp.value)}
    if math.isfinite(whole.gain_bp.low):
        found[f"    its {range_name(whole)}"] = words.between(whole.gain_bp)
    return found


def scenario_ranges(scenarios: Sequence[Scenario]) -> Ranges:
    """Plot the scenarios' headlines. If some compare two periods, only those are drawn."""
    has_periods = any(each.study and each.study.periods for each in scenarios)
    trials = [
        headline(each.name, each.study)
        if each.study and bool(each.study.periods) == has_periods
        else Trial(label=each.name, changes={})
        for each in scenarios
    ]
    return trial_ranges(trials, ADVANTAGE if has_periods else TRUTHFUL_GAIN)


def _results(study: Study) -> dict[str, str]:
    if (summary := study.summary) is None:
        return {_VERDICT: "Not estimated"}
    own, comparison = headline("", study), summary.comparison
    found, quoting = {_VERDICT: VERDICT_NAMES[own.verdict or "inconclusive"]}, study.book.quoting
    if study.periods:
        found[ADVANTAGE.label] = _cell(own.estimates, _signed, own.rests_on_cap)
        found["    with sampling error "] = _cell(own.interval, _signed, own.interval_rests_on_cap)
    gain, *others = counterfactual_lines(comparison)
    found[gain.label] = _cell(gain.share, _signed, gain.capped)
    found["    with sampling error"] = _cell(gain.interval, _signed, gain.interval_capped)
    in_money = partial(money_text, quoting=quoting, signed=True)
    found["    in money"] = _cell(gain.money, in_money, gain.capped)
    if math.isfinite(gain.points[0]):
        found["    in basis points"] = _cell(gain.points, partial(amount, signed=True), gain.capped)
    found |= {line.label: _cell(line.share, percent, line.capped) for line in others}
    paid = "Actual revenue" if quoting.side == "sale" else "Actual cost"
    found[paid] = money_text(summary.revenue, quoting)
    for verdict, count in sorted(summary.verdicts.items()):
        found[f"Auctions: {VERDICT_NAMES[verdict].lower()}"] = str(count)
    found["Quantity won that is capped"] = f"{comparison.won_by_status['capped']:.0%}"
    return found
