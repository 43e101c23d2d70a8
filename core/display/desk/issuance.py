"""Issuance by tenor and period, in sentences, a table and a picture."""

from collections.abc import Sequence

import numpy as np

from core.auction.spelling import quantity_in_full
from core.desk.issuance import in_mean_yield, issuance, issued
from core.desk.record import Record
from core.desk.scorecard import ScorePeriod
from core.display.desk.market import market_sentences, option_sentence
from core.display.desk.measures import Measure, measure_of
from core.display.table import Column, Rows, without_empty_columns
from core.drawing.colours import OF_SERIES
from core.results.diagnostic import Picture, Series
from core.results.tables.desk import ISSUANCE, TAKINGS
from core.text.words import counted

ALL_TENORS = "All tenors"
MAIN = ("auctions", "amount", "average_yield", "cover", "spread", "premium")
AFTERWARDS = tuple(name for name in TAKINGS if name not in MAIN)
_SHOWN = (*MAIN, *AFTERWARDS)
_MARKET = {"spread": "a reference", "closing_spread": "a closing price"}


def whole_book(record: Record) -> ScorePeriod:
    return ScorePeriod("Whole book", range(len(record.auctions)))


def issuance_sentences(record: Record, period: ScorePeriod) -> tuple[str, str]:
    """Say what was sold in a period, and how it stood beside the market."""
    figures, quoting = issued(record, period.auctions), record.gauge.quoting
    if not figures["auctions"]:
        return "No auction here has both a supply and a format, so nothing is counted.", ""
    mean = measure_of(ISSUANCE["average_yield"], record)
    at = f", at an {mean.label.lower()} of {mean.text(figures['average_yield'])}"
    verb = "sold" if quoting.sign > 0 else "bought"
    sold = (
        f"{counted(int(figures['auctions']), 'auction')} {verb} "
        f"{quantity_in_full(figures['amount'], quoting)}"
        f"{at * bool(np.isfinite(figures['average_yield']))}."
    )
    said = market_sentences(record, figures), option_sentence(record, figures)
    return sold, " ".join(filter(None, said))


def issuance_note(record: Record, period: ScorePeriod) -> str:
    """Say what a period's figures leave out; empty if nothing."""
    figures, said = {n: own[period.auctions] for n, own in record.figures.items()}, []
    if undecided := int(np.isnan(figures["sold"]).sum()):
        said.append(f"This leaves out {counted(undecided, 'auction')} with no supply or format.")
    if not in_mean_yield(record, period.auctions).all():
        said.append("The average yield of all tenors leaves out the indexed bonds' real yields.")
    for name, what in _MARKET.items():
        lacking = int(np.sum(np.isnan(figures[name]) & np.isfinite(figures["stop_out_quote"])))
        if lacking and np.isfinite(figures[name]).any():
            said.append(
                f"Figures that need {what} leave out {counted(lacking, 'auction')} without."
            )
    return " ".join(said)


def issuance_measures(record: Record, names: Sequence[str] = _SHOWN) -> list[Measure]:
    whole = issued(record, whole_book(record).auctions)
    return [measure_of(ISSUANCE[name], record) for name in names if np.isfinite(whole[name])]


def issuance_table(
    record: Record, periods: Sequence[ScorePeriod], names: Sequence[str] = _SHOWN
) -> Rows:
    """Tabulate each period's tenors, and then their total if there are several."""
    measures, rows = issuance_measures(record, names), []
    for period in periods:
        own = [(each.tenor, each.figures) for each in issuance(record, [period])]
        own += [(ALL_TENORS, issued(record, period.auctions))] * (len(own) > 1)
        name = period.name * (len(periods) > 1)
        for tenor, figures in own:
            rows.append([name, tenor, *(float(figures[each.name]) for each in measures)])
    columns = [Column("Period"), Column("Tenor"), *(each.column for each in measures)]
    return without_empty_columns(columns, rows)


def issuance_picture(
    record: Record, periods: Sequence[ScorePeriod], measure: Measure
) -> Picture | None:
    """Plot a measure by period: bars for sums, and lines for means. Many tenors are joined."""
    name, x = measure.name, np.arange(len(periods), dtype=np.float64)
    tenors = record.tenor_names if len(record.tenor_names) <= len(OF_SERIES) else [ALL_TENORS]
    series = []
    for tenor in tenors:
        is_own = [tenor in (each, ALL_TENORS) for each in record.tenors]
        places = ([place for place in each.auctions if is_own[place]] for each in periods)
        y = np.array([issued(record, own)[name] for own in places], dtype=np.float64)
        known = np.isfinite(y)
        if name in ("auctions", "amount", *TAKINGS):
            series.append(Series(tenor, "bars", x, y))
        else:
            is_line = known.sum() > 1
            series.append(Series(tenor, "line" if is_line else "points", x[known], y[known]))
    if not any(np.isfinite(each.y).any() for each in series):
        return None
    names = dict(zip(x.tolist(), (each.name for each in periods), strict=True))
    return Picture(x_label="", y_label=measure.title, series=series, x_names=names)
