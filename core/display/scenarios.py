"""Scenarios side by side: a column each."""

import math
from collections.abc import Callable, Sequence
from functools import partial

from core.display.forecast import has_figures
from core.display.lines import counterfactual_lines
from core.display.ranges import Ranges
from core.display.table import Column, Rows, starred
from core.display.trials import trial_ranges
from core.project import Scenario
from core.results.benchmarks import ADVANTAGE, TRUTHFUL_GAIN
from core.results.headline import headline
from core.results.verdict import VERDICT_NAMES
from core.spelling import amount, exclusions, percent, span
from core.study import Study, Trial
from core.study.settings import SPECS
from core.words import counted

_signed = partial(percent, signed=True)
_VERDICT = "Benchmark verdict"


def setting_text(name: str, value: object) -> str:
    choices = SPECS[name].choices
    return "Automatic" if value is None else choices.get(value, str(value).removesuffix(".0"))


def marked_span(
    ends: Sequence[float], spell: Callable[[float], str], capped: Sequence[bool] = (False, False)
) -> str:
    pairs = zip(ends, capped, strict=True)
    return span(starred(spell(end), mark) for end, mark in pairs if math.isfinite(end))


def scenario_table(scenarios: Sequence[Scenario]) -> Rows:
    """Their results, and then the choices in which they differ."""
    found = [
        _results(each.study) if each.study else {_VERDICT: "Not computed"} for each in scenarios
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
        rows.append(
            ["Groups named for", *(counted(len(s.edits.groups), "bidder") for s in scenarios)]
        )
    return [Column("Scenario"), *(Column(each.name) for each in scenarios)], rows


def scenario_ranges(scenarios: Sequence[Scenario]) -> Ranges:
    """Where some compare two formats' periods and some do not, only the former are drawn."""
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
    found = {}
    if study.forecast and has_figures(study.forecast.whole):
        points, *ends = study.forecast.whole.gain_bp
        signed = partial(amount, signed=True)
        found["Forecast gain from switching, bp"] = signed(points)
        found["    its range"] = marked_span(ends, signed)
    found[_VERDICT] = VERDICT_NAMES[own.verdict or "inconclusive"]
    if study.periods:
        found[ADVANTAGE.label] = marked_span(own.estimates, _signed, own.rests_on_cap)
        found["    with sampling error "] = marked_span(
            own.interval, _signed, own.interval_rests_on_cap
        )
    gain, *others = counterfactual_lines(comparison)
    found[gain.label] = marked_span(gain.share, _signed, gain.capped)
    found["    with sampling error"] = marked_span(gain.interval, _signed, gain.interval_capped)
    found["    in money"] = marked_span(gain.money, partial(amount, signed=True), gain.capped)
    found |= {line.label: marked_span(line.share, percent, line.capped) for line in others}
    found["Actual revenue" if study.book.quoting.side == "sale" else "Actual cost"] = amount(
        summary.revenue
    )
    for verdict, count in sorted(summary.verdicts.items()):
        found[f"Auctions: {VERDICT_NAMES[verdict].lower()}"] = str(count)
    found["Quantity won that is capped"] = f"{comparison.won_by_status['capped']:.0%}"
    return found
