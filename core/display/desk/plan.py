"""The next auction: all that the window, the command and the page say of it."""

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from core.auction.spelling import quantity_exactly, quantity_unit
from core.auction.tenors import ALL_AUCTIONS
from core.desk.planning.plan import STOP_OUT, Outlook, TenorPlan
from core.desk.planning.sizes import measured_response
from core.desk.record import Record
from core.display.desk.expected import NOUNS, shown_measure
from core.display.desk.measures import NO_DATES, gap_text, gauge_name
from core.display.sizes import response_sentence
from core.display.table import Column, Explained, Rows
from core.drawing import colours
from core.drawing.dates import date_text
from core.numerics.arrays import Floats
from core.numerics.confidence import NORMAL_95
from core.results.diagnostic import Picture, Series
from core.results.forecast import Ranged
from core.text.numbers import span, titled
from core.text.words import counted, shortened

LEAVES_OUT = (
    "The plan knows the size and the earlier auctions. It leaves out news since the last of them, "
    "and what the announcement does to the market's own price."
)
_RANGE = "90% range"
_LONGEST_NAME = 40
_REACH, _POINTS = 1.25, 25
# Ranges that are right hold fewer results than this many deviations below nine in ten only rarely.
_TOO_FEW = 2.0


class PlanReport(NamedTuple):
    title: str
    dateline: str
    headline: str
    figures: Rows
    uncovered: str
    size: str
    cautions: list[str]


def plan_report(plan: TenorPlan, size: float) -> PlanReport:
    """Word the plan at one size. With no plan, the headline says why and the rest is empty."""
    name = "" if plan.tenor == ALL_AUCTIONS else f" {shortened(plan.tenor, _LONGEST_NAME)}"
    title = f"The next{name} auction"
    if note := plan.why_not(size):
        return PlanReport(title, "", note, ([], []), "", "", [])
    record, outlook = plan.record, plan.next_at([size])
    auctions = [record.auctions[each] for each in plan.past]
    date, amount = auctions[-1].terms.date, quantity_exactly(size, record.gauge.quoting)
    has_range = auctions[-1].terms.supply_min != auctions[-1].terms.supply_max
    likely = [
        _in_words(each, float(own.median[0]), record)
        for each, own in outlook.measures.items()
        if each != "tail" and np.isfinite(own.median[0])
    ]
    given = plan.size_response
    value, error = measured_response(auctions) if given is None else (given, math.nan)
    response = Ranged(value, value - NORMAL_95 * error, value + NORMAL_95 * error)
    return PlanReport(
        title=title,
        dateline=f"From {counted(len(auctions), 'auction')}"
        + (f" up to {date_text(date)}." if date else "."),
        headline=f"Announcing {'up to ' * has_range}{amount}, expect {' and '.join(likely)}.",
        figures=_figures(plan, outlook),
        uncovered=_uncovered(plan, float(outlook.uncovered[0]), amount),
        size=response_sentence(response, is_set=given is not None),
        cautions=list(_cautions(plan, size)),
    )


def size_pictures(plan: TenorPlan, size: float) -> dict[str, Picture]:
    """Plot each measure, and the chance of an uncovered auction, against the size; by title."""
    seen, record = plan.sales.sizes, plan.record
    sizes = np.linspace(min(seen.min(), size) / _REACH, max(seen.max(), size) * _REACH, _POINTS)
    outlook, across = plan.next_at(sizes), titled("Size", quantity_unit(record.gauge.quoting))
    pictures = {}
    for name, foretold in outlook.measures.items():
        measure, factor = shown_measure(name, record)
        past = record.figures[measure.name][plan.sales.places]
        series = _ranged(sizes, *(factor * each for each in foretold))
        # Past stop-outs would show the market's history, and not what size does.
        series += [Series("Past", "points", seen, past, is_greyed=True)] * (name != STOP_OUT)
        label = titled(NOUNS[name].capitalize(), measure.unit)
        pictures[NOUNS[name].capitalize()] = Picture(x_label=across, y_label=label, series=series)
    chance = [
        Series("Chance", "line", sizes, 100 * outlook.uncovered),
        Series("One in twenty", "dashes", sizes, np.full(_POINTS, 5.0), is_greyed=True),
    ]
    return pictures | {"Uncovered": Picture(x_label=across, y_label="Chance (%)", series=chance)}


def record_picture(plan: TenorPlan, name: str) -> Picture | None:
    """Plot past results within the ranges that were foretold for them."""
    record, foretold, actual = plan.record, plan.backtest.measures[name], plan.actual(name)
    measure, factor = shown_measure(name, record)
    if (known := np.isfinite(foretold.median + actual)).sum() < 2:
        return None
    is_dated, held = bool(record.is_dated.any()), foretold.holds(actual)
    x = record.days[plan.places] if is_dated else np.arange(1.0, len(actual) + 1)
    y, within, outside = factor * actual, known & held, known & ~held
    series = [
        *_ranged(x[known], *(factor * each[known] for each in foretold)),
        Series("Within it", "points", x[within], y[within], colour=colours.GREY),
        Series("Outside it", "points", x[outside], y[outside], colour=colours.RED),
    ]
    return Picture(
        x_label="" if is_dated else "Auction, in the order of names",
        y_label=titled(NOUNS[name].capitalize(), measure.unit),
        series=series,
        x_dates=is_dated,
    )


def record_sentence(plan: TenorPlan) -> str:
    held, count = np.sum([plan.held(each) for each in plan.measures], axis=0).tolist()
    if not count:
        return "No past auction had enough before it to be foretold, so the ranges are untested."
    return (
        f"Each past auction was foretold from earlier days alone: the ranges held {held:,} of "
        f"{counted(count, 'figure')} ({held / count:.0%})."
    )


def _in_words(name: str, value: float, record: Record) -> str:
    if name == "spread":
        side = "above" if value > 0 else "below"
        return f"a {gauge_name(record)} {gap_text(abs(value), record)} {side} the market's"
    measure, factor = shown_measure(name, record)
    return f"a {NOUNS[name]} of {measure.text(factor * value)}"


def _ranged(x: Floats, median: Floats, low: Floats, high: Floats) -> list[Series]:
    return [
        Series(_RANGE, "band", x, low, high, colour=colours.SKY),
        Series("Likely", "line", x, median, colour=colours.BLUE),
    ]


def _figures(plan: TenorPlan, outlook: Outlook) -> Rows:
    columns = [
        Column("Figure"),
        Column("Likely", str, "As likely to be passed as not."),
        Column(_RANGE, str),
        Column(
            "Past ranges held", str, "In this tenor's auctions, each foretold from earlier ones."
        ),
    ]
    rows = []
    for name, foretold in outlook.measures.items():
        (measure, factor), (held, count) = shown_measure(name, plan.record), plan.held(name)
        median, *ends = (measure.spell(factor * float(each[0])) for each in foretold)
        record = f"{held} of {count} ({held / count:.0%})" if count else "–"
        rows.append([Explained(measure.title, measure.quantity.help), median, span(ends), record])
    return columns, rows


def _uncovered(plan: TenorPlan, chance: float, amount: str) -> str:
    odds = "under 1%" if chance < 0.01 else "over 99%" if chance > 0.99 else f"about {chance:.0%}"
    short = int(plan.record.figures["undersubscribed"][plan.past].sum())
    past = f"{short or 'None'} of the {len(plan.past)} so far {'were' if short > 1 else 'was'}"
    return f"The chance that bids fall short of {amount} is {odds}. {past} uncovered."


def _cautions(plan: TenorPlan, size: float) -> Iterator[str]:
    record, seen = plan.record, plan.sales.sizes
    if not seen.min() <= size <= seen.max():
        word, end = ("largest", seen.max()) if size > seen.max() else ("smallest", seen.min())
        extreme = quantity_exactly(float(end), record.gauge.quoting)
        yield f"The book has seen no such size: its {word} was {extreme}."
    if STOP_OUT in plan.measures:
        yield (
            "These auctions have no reference, so the stop-out is foretold in place of the spread. "
            "Its range holds the market's usual move between two auctions."
        )
    if not record.is_dated.any():
        yield f"{NO_DATES}, so its auctions are taken in the order of their names."
    if len({record.auctions[each].format for each in plan.past[-20:]}) > 1:
        yield "The recent auctions differ in format, and the plan does not tell them apart."
    for name in plan.measures:
        held, count = plan.held(name)
        if held < 0.9 * count - _TOO_FEW * math.sqrt(0.09 * count):
            yield f"Past ranges of the {NOUNS[name]} held too seldom: this one may be too narrow."
