"""A study's headline under other settings."""

from collections.abc import Sequence

import numpy as np

from core.display.ranges import Ranges, verdict_looks
from core.display.shown_tables import shown_table
from core.display.table import Rows
from core.drawing.framing import full_range
from core.results.benchmarks import Benchmark
from core.results.tables.sensitivity import sensitivity_table, trial_records
from core.results.units import SHARE
from core.study import Trial


def trial_ranges(trials: Sequence[Trial], benchmark: Benchmark) -> Ranges:
    inner, outer = (
        SHARE.factor * np.array([getattr(trial, name) for trial in trials]).reshape(-1, 2)
        for name in ("estimates", "interval")
    )
    return Ranges(
        names=[trial.label for trial in trials],
        inner=inner,
        outer=outer,
        looks=verdict_looks([trial.verdict for trial in trials]),
        title=f"{benchmark.label} ({SHARE.symbol})",
        unit=SHARE.symbol,
        limits=full_range(np.concatenate([inner, outer])),
    )


def trials_table(trials: Sequence[Trial], benchmark: Benchmark) -> Rows:
    return shown_table(sensitivity_table(benchmark), trial_records(trials), compact=True)
