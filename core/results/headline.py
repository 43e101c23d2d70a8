"""A study's one main range and verdict, for setting it beside others."""

from dataclasses import replace

import numpy as np

from core.results.estimate import outer_range
from core.results.study import StudyResults, Trial

_GAIN = "truthful_gain"


def headline(label: str, study: StudyResults) -> Trial:
    """Of a finished study, for comparing it with others."""
    trial = Trial(label=label, changes={})
    if study.summary is None:
        return replace(trial, note="No auction could be estimated.")
    return with_headline(trial, study, is_final=True)


def with_headline(trial: Trial, study: StudyResults, *, is_final: bool) -> Trial:
    """Sampling error only widens a range, so it cannot change a verdict that picks no side."""
    assert study.summary is not None
    total = study.summary.comparison
    source, stem = (study.periods, "advantage") if study.periods else (total, _GAIN)
    figures, verdict, low, high = source.figures, source.verdict, f"{stem}_low", f"{stem}_high"
    capped, wide = source.rests_on_cap, source.interval_rests_on_cap
    return replace(
        trial,
        verdict=verdict if is_final or verdict in ("inconclusive", "not-ranked") else None,
        estimates=(figures[low].value, figures[high].value),
        interval=outer_range(figures, stem) if total.replicates else (np.nan, np.nan),
        any_format_gain_max=total.figures["any_format_gain_max"].value,
        rests_on_cap=(low in capped, high in capped),
        interval_rests_on_cap=(low in wide, high in wide),
        verdicts=study.summary.verdicts if is_final else {},
    )
