"""What every test shares: its level, and the wording of its outcome."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from itertools import chain
from typing import Any

from core.numerics.confidence import in_percent, tails
from core.results.diagnostic import Diagnostic, Outcome, Picture, Series, Table
from core.text.words import listed

ALL = "All"
"""This stands in place of a security's name in a row that is for all of them."""


def level_of(confidence: float) -> float:
    """Gives a test's level: the chance that an interval at this confidence misses on one side."""
    return tails(confidence)[0]


def p_text(p_value: float) -> str:
    return "p < 0.001" if p_value < 0.001 else f"p = {p_value:.{2 + (p_value < 0.1)}f}"


def starred(text: str, rests_on_cap: object) -> str:
    return f"{text}*" if rests_on_cap else text


def with_footnote(reading: str) -> str:
    return f"{reading} Figures marked * rest on the value cap." if "*" in reading else reading


@dataclass(frozen=True)
class DiagnosticKind:
    """The parts of a diagnostic that do not depend on the bids."""

    name: str
    title: str
    remedy: str

    def lacks(self, need: str, **details: Any) -> Diagnostic:
        return self.found("lacks-data", f"It needs {need}.", **details)

    def tested(self, p_value: float, confidence: float, reading: str, **details: Any) -> Diagnostic:
        level = level_of(confidence)
        outcome: Outcome = "fails" if p_value <= level else "passes"
        said = f"{reading} ({p_text(p_value)}, against a level of {in_percent(level)})."
        return self.found(outcome, said, p_value=p_value, **details)

    def found(self, outcome: Outcome, reading: str, **details: Any) -> Diagnostic:
        return Diagnostic(
            name=self.name,
            title=self.title,
            remedy=self.remedy,
            outcome=outcome,
            reading=reading,
            **details,
        )


def joined(parts: Iterable[Mapping[str, Table]]) -> dict[str, Table]:
    """Joins the rows of the tables that have the same name in several parts."""
    tables: dict[str, Table] = {}
    for name, rows in chain.from_iterable(each.items() for each in parts):
        tables.setdefault(name, []).extend(rows)
    return tables


def by_security(readings: Mapping[str, str]) -> str:
    """Joins the securities' readings into one text, in which equal readings are said once."""
    names: dict[str, list[str]] = {}
    for name, reading in readings.items():
        names.setdefault(reading, []).append(name)
    return " ".join(
        reading if own == [ALL] else f"{listed(own)}: {reading}" for reading, own in names.items()
    )


def named_picture(
    x_label: str, names: Iterable[str], y_label: str, series: Sequence[Series], **details: Any
) -> Picture:
    """Makes a picture whose x axis shows the first name at 0, the next at 1, and so on."""
    x_names = {float(place): name for place, name in enumerate(names)}
    return Picture(x_label=x_label, y_label=y_label, series=series, x_names=x_names, **details)
