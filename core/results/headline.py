"""A study's one main range and verdict, for setting it beside others."""

from dataclasses import replace

import numpy as np

from core.results.benchmarks import ADVANTAGE, ANY_FORMAT_GAIN, AT_MOST, TRUTHFUL_GAIN, Benchmark
from core.results.estimate import ENDS, outer_range
from core.results.study import NOTHING_ESTIMATED, StudyResults, Trial


def headline_benchmark(study: StudyResults | None) -> Benchmark:
    return ADVANTAGE if study and study.periods else TRUTHFUL_GAIN


def headline(label: str, study: StudyResults) -> Trial:
    """Sum up a finished study as a `Trial`, for comparing it with others."""
    trial = Trial(label=label, changes={})
    if study.summary is None:
        return replace(trial, note=NOTHING_ESTIMATED)
    return with_headline(trial, study, is_final=True)


def with_headline(trial: Trial, study: StudyResults, *, is_final: bool) -> Trial:
    """Give a trial the study's range and verdict.

    Sampling error only widens a range, so a verdict that picks no side holds before `is_final`.
    """
    assert study.summary is not None
    total = study.summary.comparison
    source, benchmark = study.periods or total, headline_benchmark(study)
    figures, verdict, (low, high) = source.figures, source.verdict, map(benchmark.name, ENDS)
    capped, wide = source.rests_on_cap, source.interval_rests_on_cap
    return replace(
        trial,
        verdict=verdict if is_final or verdict in ("inconclusive", "not-ranked") else None,
        estimates=(figures[low].value, figures[high].value),
        interval=outer_range(source, benchmark.stem) if total.replicates else (np.nan, np.nan),
        any_format_gain_max=total.figures[ANY_FORMAT_GAIN.name(AT_MOST)].value,
        rests_on_cap=(low in capped, high in capped),
        interval_rests_on_cap=(low in wide, high in wide),
        verdicts=study.summary.verdicts if is_final else {},
    )
