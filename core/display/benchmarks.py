"""The comparison with truthful bidding in plain words, for the window, command and reports."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass

from core.auction import Quoting
from core.auction.formats import PAY_AS_BID, UNIFORM
from core.auction.spelling import money_text
from core.caveats.notes import PIVOTAL
from core.results.auction import Comparison
from core.results.benchmarks import (
    ADVANTAGE,
    ANY_FORMAT_GAIN,
    AT_MOST,
    EFFICIENCY_LOSS,
    TRUTHFUL_GAIN,
)
from core.results.estimate import ENDS, limits_of, outer_range
from core.results.study import Periods, Summary, Trial
from core.results.units import BASIS_POINTS, MONEY, SHARE
from core.results.verdict import VERDICT_NAMES, verdict_counts
from core.study import Study
from core.text.numbers import amount, percent, span
from core.text.words import counted
from core.values.methods import METHODS

_GAIN_IN_MONEY = TRUTHFUL_GAIN.stem_in(MONEY)
_ANY_FORMAT = ANY_FORMAT_GAIN.name(AT_MOST, MONEY)
_LOSS = EFFICIENCY_LOSS.name(AT_MOST)
_MUCH = 0.25


@dataclass(frozen=True, kw_only=True)
class BenchmarkAnswer:
    """The comparison with truthful bidding, in sentences."""

    headline: str
    figures: str
    caveat: str
    efficiency: str


def answer(study: Study) -> BenchmarkAnswer | None:
    """Word the comparison for all estimated auctions together; `None` if there are none."""
    if study.summary is None:
        return None
    comparison, quoting = study.summary.comparison, study.book.quoting
    if study.periods:
        headline, figures, caveat = _about_periods(study, study.periods)
    else:
        headline = _headline(comparison, quoting, is_assumed=_assumed_markup(study) is not None)
        figures = _gain(study.summary, quoting)
        caveat = _caveat(comparison, _assumed_markup(study))
    if not comparison.is_from_like_pools:
        headline = "There is no verdict, because the pooled auctions are not alike."
        caveat = "These figures may be far off."
    loss = percent(limits_of(comparison, _LOSS)[1])
    capped = ", a limit set by the value cap" * _is_capped(comparison, _LOSS)
    verb, whole = (
        ("added", "the surplus") if quoting.side == "sale" else ("saved", "bidders' costs")
    )
    return BenchmarkAnswer(
        headline=headline,
        figures=figures,
        caveat=" ".join([caveat, *_doubts(comparison, study.periods), *_pivotal(study)]),
        efficiency=f"A better allocation could have {verb} at most {loss} of {whole}{capped}.",
    )


def standing(summary: Summary) -> str:
    statuses = summary.comparison.won_by_status
    shares = ", ".join(f"{share:.0%} {name}" for name, share in statuses.items())
    return (
        f"Auctions: {verdict_counts(summary.verdicts)}. Value bands on the quantity won: {shares}. "
        f"{summary.pooling}"
    ).rstrip()


def notes_by_text(study: Study) -> dict[str, list[str]]:
    """Map each note to the auctions that have it."""
    noted: dict[str, list[str]] = {}
    for result in study.results:
        for note in result.notes:
            noted.setdefault(note, []).append(result.auction.name)
    return noted


def ex_ante_spread(comparison: Comparison) -> str:
    if math.isnan(comparison.ex_ante_spread[0]):
        return ""
    low, high = (percent(end, signed=True) for end in comparison.ex_ante_spread)
    return f"Ex ante, nine in ten sets of bidders give a gain between {low} and {high}."


def sensitivity_reading(trials: Sequence[Trial]) -> str:
    own, *others = trials
    decided = [trial for trial in others if trial.verdict]
    count = f"{counted(len(decided), 'other setting')} tried"
    if own.verdict == "not-ranked":
        bounds = [trial.any_format_gain_max for trial in (own, *decided)]
        return (
            f"Under the {count}, the most that another format could add runs from "
            f"{percent(min(bounds))} to {percent(max(bounds))}."
        )
    name = VERDICT_NAMES[own.verdict or "inconclusive"].lower()
    if changed := sum(trial.verdict != own.verdict for trial in decided):
        return f"The benchmark's verdict ({name}) changes under {changed} of the {count}."
    return f"The benchmark's verdict ({name}) holds under all of the {count}."


def _is_capped(comparison: Comparison, figure: str) -> bool:
    return figure in comparison.rests_on_cap + comparison.interval_rests_on_cap


def _better(quoting: Quoting) -> str:
    return "raised more" if quoting.side == "sale" else "cost less"


def _assumed_markup(study: Study) -> float | None:
    """Return how much more than a bid's first estimate its first units are assumed to be worth.

    It is `None` if the estimates need no such assumption.
    """
    used = {(METHODS[r.values.method], r.auction.format) for r in study.results if r.values}
    methods = [method for method, format in used if method.takes_markup(format)]
    if methods and study.settings.markup is not None:
        return study.settings.markup
    # Results from before pools were tested always took it to be nothing.
    is_old = any(each.values and each.values.pool is None for each in study.results)
    is_bounded = all(method.bounds_first_units and not is_old for method in methods)
    return None if is_bounded and not any(m.has_one_value_a_step for m, _ in used) else 0.0


def _headline(comparison: Comparison, quoting: Quoting, *, is_assumed: bool) -> str:
    better = _better(quoting)
    if comparison.verdict == "not-ranked":
        most = limits_of(comparison, _ANY_FORMAT)[1]
        share = limits_of(comparison, ANY_FORMAT_GAIN.name(AT_MOST))[1]
        verb = "added" if quoting.side == "sale" else "saved"
        return (
            f"The benchmark cannot rank the formats, but another could have {verb} at most "
            f"{money_text(most, quoting)} ({percent(share)})"
            f"{', on one more assumption' * is_assumed}."
        )
    return {
        "actual-higher": f"Pay-as-bid {better} than a uniform price would have, even with "
        "truthful bids.",
        "benchmark-higher": f"A uniform price would have {better}, if bidders had bid truthfully.",
        "inconclusive": f"It is not clear whether truthful bids at a uniform price would have "
        f"{better}.",
    }[comparison.verdict]


def _gain(summary: Summary, quoting: Quoting) -> str:
    comparison, count = summary.comparison, sum(summary.verdicts.values())
    stems = [TRUTHFUL_GAIN.stem_in(unit) for unit in (SHARE, BASIS_POINTS)]

    def relative(ends_of: Callable[[str], Sequence[float]]) -> str:
        return _relative(ends_of(stems[0]), ends_of(stems[1]), quoting)

    text = (
        "With truthful bids at a uniform price, the auctioneer would gain "
        f"{relative(comparison.estimates)}."
    )
    if comparison.replicates:
        text += f" With sampling error that is {relative(comparison.interval)}."
    scope = f"over the {count} auctions" if count > 1 else "in the one auction estimated"
    # A rate is no money until the time of each loan is counted, as the forecast counts it.
    measure = "As rate times amount" if quoting.quote == "rate" else "In money"
    is_borrowing = quoting.quote != "rate" and math.isfinite(comparison.estimates(stems[1])[0])
    gain = "saving" if is_borrowing or quoting.side != "sale" else "gain"
    ends = (
        f"a {'cost' if end < 0 else gain} of {money_text(abs(end), quoting)}"
        for end in comparison.estimates(_GAIN_IN_MONEY)
    )
    return f"{text} {measure} it is {span(ends)}, {scope}."


def _relative(shares: Sequence[float], points: Sequence[float], quoting: Quoting) -> str:
    if all(map(math.isfinite, points)):
        unit = "rate" if quoting.quote == "rate" else "yield"
    else:
        points = [1e4 * end for end in shares]
        unit = "revenue" if quoting.side == "sale" else "cost"
        if max(map(abs, shares)) >= 0.01:
            return f"{span(percent(end, signed=True) for end in shares)} of {unit}"
    return f"{span(amount(end, signed=True) for end in points)} basis points of {unit}"


def _about_periods(study: Study, periods: Periods) -> tuple[str, str, str]:
    quoting, better = study.book.quoting, _better(study.book.quoting)
    headline = {
        "discriminatory-higher": f"Pay-as-bid {better} than a uniform price, for the same values.",
        "uniform-higher": f"A uniform price {better} than pay-as-bid, for the same values.",
        "inconclusive": f"These bids do not show which of the two formats {better}.",
    }[periods.verdict]
    counts = [sum(study.by_format[each.name].verdicts.values()) for each in (PAY_AS_BID, UNIFORM)]
    stems = [ADVANTAGE.stem_in(unit) for unit in ADVANTAGE.units]
    ends = [[periods.figures[f"{s}_{end}"].value for end in ENDS] for s in stems]
    figures = (
        f"Measured from truthful bidding in {counts[0]} pay-as-bid and {counts[1]} uniform-price "
        f"auctions, the advantage of pay-as-bid is {_relative(ends[0], ends[1], quoting)}"
    )
    caveat = "This takes the two sets of auctions to differ in nothing else that affects shading."
    if min(counts) > 1:
        wide = [outer_range(periods, stem) for stem in stems]
        figures += f", or {_relative(wide[0], wide[1], quoting)} with sampling error"
    else:
        caveat = "One auction of a format is too few for a verdict."
    return headline, figures + ".", caveat


def _caveat(comparison: Comparison, markup: float | None) -> str:
    assumed = ""
    if markup is not None:
        assumed = ", if a bidder's first units are worth no more than its first estimate"
        assumed += f" plus {markup:g}" if markup else ""
    capped = " It rests on the value cap." * _is_capped(comparison, _ANY_FORMAT)
    return {
        "benchmark-higher": "Real bidders shade their bids under a uniform price too, so this "
        "does not show that switching would pay.",
        "actual-higher": "Bidders with few steps can bid above their values under a uniform "
        "price, so truthful bidding is not a strict ceiling.",
        "inconclusive": "The range includes zero, and real bidders would shade their bids.",
        "not-ranked": "The limit for other formats is the surplus left to bidders plus the "
        f"efficiency loss{assumed}.{capped}",
    }[comparison.verdict]


def _pivotal(study: Study) -> list[str]:
    count = sum(PIVOTAL in result.notes for result in study.results)
    said = f"In {counted(count, 'auction')} a bidder is pivotal, and its values are not identified."
    return [said] if count else []


def _doubts(comparison: Comparison, periods: Periods | None) -> list[str]:
    parts = []
    source, stem = (periods, ADVANTAGE.stem) if periods else (comparison, _GAIN_IN_MONEY)
    for capped, what in (
        (source.rests_on_cap, "estimate"),
        (source.interval_rests_on_cap, "range with sampling error"),
    ):
        ends = [end for end in ENDS if f"{stem}_{end}" in capped]
        if ends:
            which, rest = ("Both ends", "rest") if ends[1:] else (f"The {ends[0]} end", "rests")
            parts.append(f"{which} of the {what} {rest} on the value cap.")
            break
    if (crossed := comparison.won_by_status["crossed"]) > _MUCH:
        parts.append(f"The estimates cross on {crossed:.0%} of the quantity won.")
    if not comparison.replicates:
        parts.append("Sampling error is not included.")
    return parts
