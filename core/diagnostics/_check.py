"""What every test shares: its level, the wording of its outcome, and parts of its picture."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from core.arrays import Floats
from core.results.diagnostic import Diagnostic, Outcome, Series

LEVEL = 0.05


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


def histogram(label: str, values: Floats, edges: Floats) -> Series:
    """As a density; values beyond the edges count in the outermost bars."""
    density = np.histogram(np.clip(values, edges[0], edges[-1]), edges, density=True)[0]
    return Series(label, "bars", (edges[:-1] + edges[1:]) / 2, density)


def binned_means(label: str, x: Floats, y: Floats, bins: int = 12) -> Series:
    parts = np.array_split(np.argsort(x, kind="stable"), min(bins, len(x)))
    return Series(label, "points", *(np.array([own[p].mean() for p in parts]) for own in (x, y)))
