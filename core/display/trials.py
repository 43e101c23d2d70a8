"""A study's headline under other settings."""

import math
from collections.abc import Sequence
from functools import partial

import numpy as np

from core.display.answer import VERDICT_NAMES, verdict_counts
from core.display.ranges import Ranges, verdict_looks
from core.display.table import Column, Rows, marked, without_empty_columns
from core.drawing.curves import full_range
from core.spelling import amount
from core.study import Study, Trial


def headline_figure(study: Study | None) -> str:
    return "Advantage of pay-as-bid" if study and study.periods else "Truthful gain"


def trial_ranges(trials: Sequence[Trial], figure: str) -> Ranges:
    inner, outer = (
        100 * np.array([getattr(trial, name) for trial in trials]).reshape(-1, 2)
        for name in ("estimates", "interval")
    )
    return Ranges(
        names=[trial.label for trial in trials],
        inner=inner,
        outer=outer,
        looks=verdict_looks([trial.verdict for trial in trials]),
        title=f"{figure} (%)",
        unit="%",
        limits=full_range(np.concatenate([inner, outer])),
    )


def trials_table(trials: Sequence[Trial], figure: str) -> Rows:
    signed = partial(amount, signed=True)
    is_ranked = bool(trials) and trials[0].verdict != "not-ranked"
    columns = [
        *(Column("Setting"), Column("Verdict"), Column("Holds")),
        *(Column(f"{figure} %, low", signed), Column("high", signed)),
        *(Column("low, 5%", signed), Column("high, 95%", signed)),
        Column("Any format %", amount, "The most that any other format could add."),
        Column("Verdicts by auction, or why there are none"),
    ]
    rows = [
        [
            trial.label,
            VERDICT_NAMES[trial.verdict] if trial.verdict else "Refused" if trial.note else "…",
            ("yes" if trial.verdict == trials[0].verdict else "NO")
            * bool(is_ranked and trial.verdict and trial.changes),
            *map(marked, (100 * end for end in trial.estimates), trial.rests_on_cap),
            *map(marked, (100 * end for end in trial.interval), trial.interval_rests_on_cap),
            math.nan if is_ranked else 100 * trial.any_format_gain_max,
            trial.note or verdict_counts(trial.verdicts) * is_ranked,
        ]
        for trial in trials
    ]
    return without_empty_columns(columns, rows)
