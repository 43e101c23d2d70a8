"""Each auction's verdict under private values, beside its verdict under common values."""

from collections import Counter
from collections.abc import Mapping
from itertools import compress
from typing import NamedTuple

import numpy as np

from core.diagnostics._check import DiagnosticKind, named_picture
from core.diagnostics._common_value import UNINFORMATIVE
from core.numerics.arrays import Bools
from core.results.diagnostic import Diagnostic, Outcome, Picture, Series, Table
from core.results.estimate import ENDS
from core.results.tables.common_value import VERDICTS
from core.results.verdict import Verdict, verdict
from core.text.words import counted

TWO_MODELS = DiagnosticKind(
    "two_models",
    "The two models",
    "Where they contradict, the answer hangs on whether bidders want the security for themselves "
    "or to resell it. Say so, and see the tests of independence and affiliation.",
)
_AGREEMENTS = ("agree", "differ", "contradict")


class PrivateGain(NamedTuple):
    """Holds two ranges of an auction's truthful gain under private values, as fractions."""

    interval: tuple[float, float]
    ex_ante_spread: tuple[float, float]


def two_models(common: Table, private: Mapping[str, PrivateGain], *, has_error: bool) -> Diagnostic:
    """Compares the verdicts as Marszalec (2016) does in section 6.

    The models differ if only one picks a side. A common-value range may lack its lower end.
    """
    if not (common := [row for row in common if row["auction"] in private]):
        return TWO_MODELS.lacks("a common-value model that fits, and verdicts under private values")
    rows = []
    for row in common:
        first, second = private[row["auction"]], (row["gain_low"], row["gain_high"])
        spreads = first.ex_ante_spread, (row["ex_ante_spread_low"], row["ex_ante_spread_high"])
        has_draws = np.isfinite([high for _, high in spreads]).all()
        rows.append(
            {
                "auction": row["auction"],
                "agreement": _agreement(first.interval, second),
                "private_verdict": verdict(*first.interval),
                "common_verdict": _of_equilibrium(verdict(*second)),
                "private_gain_low": first.interval[0],
                "private_gain_high": first.interval[1],
                "common_gain_low": second[0],
                "common_gain_high": second[1],
                "ex_ante_agreement": _agreement(*spreads) if has_draws else None,
            }
        )
    counts = Counter(row["agreement"] for row in rows)
    caveat = "" if has_error else ", ignoring sampling error under private values"
    undecided = sum(
        row["agreement"] == "agree" and row["common_verdict"] == "inconclusive" for row in rows
    )
    agree, differ, contradict = (counts[name] for name in _AGREEMENTS)
    reading = (
        f"Of {len(rows):,} auctions, the models agree on {agree:,}"
        f"{f' (in {undecided:,} neither picks a side)' if undecided else ''}, differ on "
        f"{differ:,} and contradict each other on {contradict:,}{caveat}."
    )
    is_open = np.isnan([row["common_gain_low"] for row in rows])
    outcome: Outcome = "described"
    if is_open.any():
        which = "" if is_open.all() else f" for {counted(is_open.sum(), 'auction')}"
        outcome = UNINFORMATIVE
        reading = (
            f"The common-value model sets no limit to the loss from a uniform price{which}, "
            f"and so can never favour one. The counts go by its upper end alone. "
            f"{reading}"
        )
    if any(row["agreement"] == "contradict" for row in compress(rows, ~is_open)):
        outcome = "fails"
    return TWO_MODELS.found(
        outcome, reading, tables={VERDICTS.name: rows}, picture=_picture(rows, is_open)
    )


def _picture(rows: Table, is_open: Bools) -> Picture:
    places = np.arange(len(rows), dtype=np.float64)
    private, common = (
        100 * np.array([[row[f"{kind}_gain_{end}"] for row in rows] for end in ENDS])
        for kind in ("private", "common")
    )
    series = [Series("Private values", "ranges", places, *private)]
    if not is_open.all():
        series.append(Series("Common values", "ranges", places, *common))
    if is_open.any():
        most = common[1, is_open]
        series.append(Series("Common values, at most", "points", places[is_open], most))
    names = (row["auction"] for row in rows)
    return named_picture("Auction", names, "Gain from a uniform price (%)", series)


def _of_equilibrium(found: Verdict) -> str:
    """Renames the verdict, since this model's uniform price is an equilibrium, not a benchmark."""
    return "uniform-higher" if found == "benchmark-higher" else found


def _agreement(first: tuple[float, float], second: tuple[float, float]) -> str:
    verdicts = {verdict(*first), verdict(*second)}
    if len(verdicts) == 1:
        return "agree"
    return "differ" if "inconclusive" in verdicts else "contradict"
