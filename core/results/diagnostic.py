"""What every test reports, in a form that the window and the command both show."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, Literal

import numpy as np

from core.arrays import Floats

Outcome = Literal["passes", "fails", "described", "lacks-data", "not-converged"]
Table = list[dict[str, Any]]
LEVEL = 0.05


@dataclass(frozen=True, eq=False)
class Series:
    """`ranges` run from `y` to `upper`."""

    label: str
    kind: Literal["bars", "line", "dashes", "points", "ranges"]
    x: Floats
    y: Floats
    upper: Floats | None = None


@dataclass(frozen=True, eq=False, kw_only=True)
class Picture:
    x_label: str
    y_label: str
    series: Sequence[Series]
    x_names: Mapping[float, str] = field(default_factory=dict)
    """If given, they replace the numbers on the axis."""
    least_y: float = -np.inf
    most_y: float = np.inf
    """What lies beyond these two may run off the picture."""


@dataclass(frozen=True, eq=False, kw_only=True)
class Diagnostic:
    name: str
    title: str
    outcome: Outcome
    reading: str
    """One sentence; if data are lacking, what is needed."""
    remedy: str
    """What to change if it fails."""
    p_value: float = np.nan
    tables: Mapping[str, Table] = field(default_factory=dict)
    picture: Picture | None = None


@dataclass(frozen=True)
class Check:
    """The parts of a diagnostic that do not depend on the bids."""

    name: str
    title: str
    remedy: str

    def lacks(self, need: str) -> Diagnostic:
        return self.found("lacks-data", f"It needs {need}.")

    def tested(self, p_value: float, reading: str, **details: Any) -> Diagnostic:
        outcome: Outcome = "fails" if p_value <= LEVEL else "passes"
        said = "p < 0.001" if p_value < 0.001 else f"p = {p_value:.{2 + (p_value < 0.1)}f}"
        return self.found(outcome, f"{reading} ({said}).", p_value=p_value, **details)

    def found(self, outcome: Outcome, reading: str, **details: Any) -> Diagnostic:
        return Diagnostic(
            name=self.name,
            title=self.title,
            remedy=self.remedy,
            outcome=outcome,
            reading=reading,
            **details,
        )


def table_of(**columns: Any) -> Table:
    lists = [own.tolist() if isinstance(own, np.ndarray) else own for own in columns.values()]
    return [dict(zip(columns, row, strict=True)) for row in zip(*lists, strict=True)]


def histogram(label: str, values: Floats, edges: Floats) -> Series:
    """As a density; values beyond the edges count in the outermost bars."""
    density = np.histogram(np.clip(values, edges[0], edges[-1]), edges, density=True)[0]
    return Series(label, "bars", (edges[:-1] + edges[1:]) / 2, density)


def binned_means(label: str, x: Floats, y: Floats, bins: int = 12) -> Series:
    parts = np.array_split(np.argsort(x, kind="stable"), min(bins, len(x)))
    return Series(label, "points", *(np.array([own[p].mean() for p in parts]) for own in (x, y)))
