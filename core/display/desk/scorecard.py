"""The dealers' scorecard, their obligations and their changes, in sentences and tables."""

from typing import Any

import numpy as np

from core.desk.changes import (
    FALSE_ALARMS,
    FEWEST_DAYS,
    Behaviour,
    BehaviourChange,
    behaviour_of,
    can_be_tested,
    changes_in,
)
from core.desk.record import Record
from core.desk.scorecard import ScorePeriod, Scores, compliance
from core.display.desk.history import History, figures_over_time
from core.display.desk.measures import NO_DATES, gauge_name, measure_of
from core.display.table import Column, Explained, Rows, spanning, without_empty_columns
from core.drawing.dates import date_text
from core.results.tables.desk import SCORECARD, SCORES, TAKINGS
from core.settings.base import BaseSettings
from core.text.numbers import span
from core.text.words import counted, listed

CHANGES_HELP = (
    "A change is pointed out only if it is large and lasting. In a book in which no dealer "
    f"changes, the test allows a {FALSE_ALARMS:.0%} chance of pointing out anything."
)
_DUTIES = {"bid_share": "bid", "award_share": "award", "participation": "participation"}
_MOST_NAMED = 4


def period_line(record: Record, period: ScorePeriod) -> str:
    count = counted(len(period.auctions), "auction")
    dates = [record.auctions[period.auctions[end]].terms.date for end in (0, -1)]
    if not record.is_dated.any():
        return f"{NO_DATES}, so its {count} make one period."
    if not dates[0]:
        return f"{count} with no date."
    is_last = period.auctions[-1] == len(record.auctions) - 1
    days = span(date_text(each) for each in dates if each)
    return f"{count}, {days}{', where the book ends' if is_last else ''}."


def obligations_line(record: Record, scores: Scores, settings: BaseSettings) -> str:
    """Say which dealers fell short of their obligations; empty if none are set."""
    shortfalls = _shortfalls(scores, settings)
    if shortfalls is None:
        return ""
    names = [record.dealers[d] for d, own in zip(scores.dealers, shortfalls, strict=True) if own[0]]
    if not names:
        is_open = any(unknown for _, unknown in shortfalls)
        return "No dealer is known to have fallen short." if is_open else "Every dealer met them."
    more = [f"{len(names) - _MOST_NAMED} more"] * (len(names) > _MOST_NAMED)
    everyone = counted(len(shortfalls), "dealer")
    return f"{len(names)} of {everyone} fell short: {listed(names[:_MOST_NAMED] + more)}."


def scorecard_table(
    record: Record, scores: Scores, settings: BaseSettings, *, is_of_one_tenor: bool = False
) -> Rows:
    """Tabulate dealers' scores. Obligations span all tenors, so one tenor's table omits them."""
    figures = scores.columns
    cells: list[tuple[Column, list[Any]]] = []

    def add(name: str) -> None:
        measure = measure_of(SCORECARD[name], record)
        cells.append((measure.column, (figures[name] * measure.factor).tolist()))

    add("rank")
    add("previous_rank")
    cells.append((Column("Dealer"), [record.dealers[each] for each in scores.dealers]))
    for name in ("participation", "bid_share", "award_share"):
        add(name)
    if np.any(figures["noncompetitive_share"] > 0):
        add("noncompetitive_share")
    add("distance")
    ends = np.transpose([figures["shading_low"], figures["shading_high"]])
    cells.append((measure_of(SCORES["shading_low"], record).column, [*map(spanning, ends)]))
    if "auctions_short" in figures:
        add("auctions_short")
    if not is_of_one_tenor and (shortfalls := _shortfalls(scores, settings)) is not None:
        cells.append((Column("Obligations"), [_standing(*each) for each in shortfalls]))
    for name in ("spread", *TAKINGS):
        add(name)
    rows = list(zip(*(own for _, own in cells), strict=True))
    return without_empty_columns([column for column, _ in cells], rows)


def change_lines(record: Record) -> list[str]:
    """Word each marked change in a dealer's behaviour, or else say why there is none."""
    if not record.is_dated.any():
        return [f"{NO_DATES}, so changes in behaviour are not looked for."]
    if not can_be_tested(record):
        return [f"Finding a change in behaviour takes auctions on at least {FEWEST_DAYS} dates."]
    lines = [_change_sentence(record, each) for each in changes_in(record)]
    return lines or ["No dealer has markedly changed how much, how often or how keenly it bids."]


def behaviour_history(record: Record, dealer: int, behaviour: Behaviour) -> History:
    auctions, values = behaviour_of(record, dealer, behaviour)
    y = np.full(len(record.auctions), np.nan)
    if behaviour == "distance":
        y[auctions] = values
        return figures_over_time(record, y, measure_of(SCORES[behaviour], record).title)
    # An auction that it missed shows as a bid for nothing.
    if behaviour == "participation":
        y[auctions] = 0
        auctions, values = behaviour_of(record, dealer, "bid_share")
    y[auctions] = 100 * values
    return figures_over_time(record, y, "Bid (% of supply)")


def _change_sentence(record: Record, change: BehaviourChange) -> str:
    measure, date = measure_of(SCORES[change.behaviour], record), record.auctions[change.auction]
    assert date.terms.date is not None
    moved = "rose" if change.after > change.before else "fell"
    levels = f"{moved} from {measure.text(change.before)} to {measure.text(change.after)}"
    what = {
        "bid_share": f"its usual bid {levels} of the supply",
        "participation": f"its participation {levels} of auctions",
        "distance": f"its usual {gauge_name(record)} less the stop-out {levels}",
    }[change.behaviour]
    return f"{record.dealers[change.dealer]}: {what}, starting on {date_text(date.terms.date)}."


def _shortfalls(scores: Scores, settings: BaseSettings) -> list[tuple[list[str], bool]] | None:
    """List for each dealer the obligations that it missed, and whether any cannot be judged."""
    judged = {_DUTIES[score]: met for score, _, met in compliance(scores, settings)}
    if not judged:
        return None
    return [
        ([duty for duty, met in zip(judged, own, strict=True) if met is False], None in own)
        for own in zip(*judged.values(), strict=True)
    ]


def _standing(missed: list[str], is_open: bool) -> str:
    if missed:
        return f"▲ Short: {', '.join(missed)}"
    return Explained("Not known", "The auctions lack a supply or a format.") if is_open else "Met"
