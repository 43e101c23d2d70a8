"""The bounds that bids set on the cost of a step: Kastl (2009), section 5.2.6.

A bidder who did not add a step finds it dearer than its worth, and found the last one cheaper.
"""

import numpy as np

from core.diagnostics._check import ALL, DiagnosticKind, named_picture, starred, with_footnote
from core.results.diagnostic import Diagnostic, Picture, Series, Table
from core.results.estimate import ENDS
from core.results.table import Row, spaced
from core.results.tables.paper_tests import STEP_WORTH, STEP_WORTH_SUMMARY
from core.text.numbers import percent
from core.text.words import counted

WORTH = DiagnosticKind(
    "step_worth",
    "Worth of a step",
    "If a step is worth little, a small cost explains why bids have few. Kastl uses high values. "
    "Under pay-as-bid one more step is seldom worth anything, as the band's ends are nearly flat "
    "along each step; values between the ends could make it worth more.",
)
_SHARES = {
    "last_step_share": "the last of several steps adds",
    "next_step_share": "one more would add",
}
_MOST_APART = 6


def worth_of_a_step(rows: Table, bids: int, too_long: int, most_steps: int) -> Diagnostic:
    """Sums up `rows`, a sample of `bids`. A further `too_long` bids exceed `most_steps` steps."""
    if not rows:
        return WORTH.lacks(f"estimated values for a bid of at most {most_steps} steps")
    groups: dict[str, Table] = {ALL: rows}
    for row in sorted(rows, key=lambda each: each["steps"]):
        label = str(row["steps"]) if row["steps"] < _MOST_APART else f"{_MOST_APART} or more"
        groups.setdefault(label, []).append(row)
    summary = [_summary(label, end, own) for label, own in groups.items() for end in ENDS]
    scope = f"a random sample of {len(rows):,} of " if len(rows) < bids else ""
    said = [
        f"{words} "
        + " and ".join(starred(_share_text(row[name]), row["rests_on_cap"]) for row in summary[:2])
        for name, words in _SHARES.items()
        if any(np.isfinite(row[name]) for row in summary[:2])
    ]
    reading = (
        f"Over {scope}{counted(bids, 'bid')}, as shares of the best expected surplus at low and at "
        f"high values: {'; '.join(said) or 'the rules allow no step beyond the first'}."
    )
    if too_long:
        reading += f" It leaves out {counted(too_long, 'bid')} of more than {most_steps} steps."
    return WORTH.found(
        "described",
        with_footnote(reading),
        tables={STEP_WORTH_SUMMARY.name: summary, STEP_WORTH.name: rows},
        picture=_picture(summary[2:]) if said else None,
    )


def _share_text(share: float) -> str:
    return "under 0.001%" if 0 < share < 1e-5 else percent(share)


def _picture(summary: Table) -> Picture:
    labels = list(dict.fromkeys(row["steps"] for row in summary))
    places = np.arange(len(labels), dtype=np.float64)
    series = []
    for name, words in zip(_SHARES, ("The last step", "One more"), strict=True):
        for end in ENDS:
            shares = np.array([row[name] for row in summary if row["end"] == end])
            series.append(Series(f"{words}, {end} values", "bars", places, 100 * shares))
    return named_picture("Steps in the bid", labels, "Worth (% of surplus)", series)


def _summary(label: str, end: str, rows: Table) -> Row:
    figures: dict[str, float] = {}
    surplus = np.array([row[f"surplus_{end}"] for row in rows])
    for name in ("next_step", "last_step"):
        worth = np.array([row[f"{name}_{end}"] for row in rows])
        known = np.isfinite(worth)
        spread = np.quantile(worth[known], [0, 0.5, 1]).tolist() if known.any() else [np.nan] * 3
        figures[f"{name}_least"], figures[f"{name}_median"], figures[f"{name}_most"] = spread
        # Where there is no surplus, no step adds any.
        total = float(surplus[known].sum()) or np.inf
        figures[f"{name}_share"] = float(worth[known].sum()) / total if known.any() else np.nan
    is_capped = any(f"surplus_{end}" in (row["rests_on_cap"] or "") for row in rows)
    capped = spaced(figures) if is_capped else None
    return {"steps": label, "end": end, "bids": len(rows), **figures, "rests_on_cap": capped}
