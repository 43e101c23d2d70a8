"""A study's headline under other settings."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import compress

from core.results import units
from core.results.benchmarks import ANY_FORMAT_GAIN, AT_MOST, TRUTHFUL_GAIN, Benchmark
from core.results.quantity import NOTE, RESTS_ON_CAP, VERDICT, Quantity
from core.results.study import StudyTable, Trial
from core.results.table import Row, spaced
from core.results.tables.comparisons import VERDICT_COUNTS, verdict_columns
from core.results.verdict import verdict_counts

# Each with the end of the band that it is of.
_ENDS = {
    "low": "low",
    "high": "high",
    "interval_low": "low, with error",
    "interval_high": "high, with error",
}


def trial_records(trials: Sequence[Trial]) -> Iterator[Row]:
    """Yield a row for each trial, of which the first has the study's own settings."""
    for trial in trials:
        yield {
            "trial": trial.label,
            "settings": spaced(f"{name}={value}" for name, value in trial.changes.items()),
            "verdict": trial.verdict,
            "holds": trial.verdict and trial.verdict == trials[0].verdict,
            **dict(zip(_ENDS, trial.estimates + trial.interval, strict=True)),
            "any_format_gain_max": trial.any_format_gain_max,
            "rests_on_cap": spaced(
                compress(_ENDS, trial.rests_on_cap + trial.interval_rests_on_cap)
            ),
            **verdict_columns(trial.verdicts),
            "note": trial.note,
        }


def _for_reading(row: Row) -> Row:
    """Show the limit on any format's gain if no bound ranks the formats, or else the verdicts."""
    if row["verdict"] == "not-ranked":
        return row | {"holds": None}
    counts = {verdict: row[each.name] for verdict, each in VERDICT_COUNTS.items() if row[each.name]}
    return row | {
        "verdict": row["verdict"] or ("Refused" if row["note"] else "…"),
        "holds": row["holds"] if row["settings"] else None,
        "any_format_gain_max": None,
        "note": row["note"] or verdict_counts(counts),
    }


def sensitivity_table(headline: Benchmark) -> StudyTable:
    """Declare the table of trials, with its range labelled as the study's headline."""
    gain = headline.quantity("low")
    return StudyTable(
        name="sensitivity",
        title="The headline under other settings",
        columns=(
            Quantity("trial", "Setting", units.TEXT),
            Quantity("settings", "Changes", units.TEXT, is_shown=False),
            VERDICT,
            Quantity(
                "holds",
                "Holds",
                units.text({True: "yes", False: "NO"}, "boolean"),
                "Whether the verdict is that of the study's own settings.",
            ),
            *(
                replace(
                    gain,
                    name=name,
                    qualifier=end,
                    range_name="" if name == end else "with sampling error",
                )
                for name, end in _ENDS.items()
            ),
            ANY_FORMAT_GAIN.quantity(AT_MOST),
            RESTS_ON_CAP,
            *(replace(each, is_shown=False) for each in VERDICT_COUNTS.values()),
            replace(NOTE, label="Verdicts by auction, or why there are none"),
        ),
        records=lambda study: trial_records(study.sensitivity),
        for_reading=_for_reading,
    )


SENSITIVITY = sensitivity_table(TRUTHFUL_GAIN)
