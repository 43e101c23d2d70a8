"""One range for each of a list of named things, ready to be drawn."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from core._arrays import Floats
from core._spelling import amount, span
from core.display import _colours
from core.display._answer import VERDICT_NAMES

_VERDICT_COLOURS = {
    "actual-higher": _colours.BLUE,
    "discriminatory-higher": _colours.BLUE,
    "benchmark-higher": _colours.RED,
    "uniform-higher": _colours.RED,
    "inconclusive": _colours.GREY,
    "not-ranked": _colours.GREEN,
}


class Look(NamedTuple):
    colour: str
    meaning: str


@dataclass(frozen=True, eq=False, kw_only=True)
class Ranges:
    names: Sequence[str]
    inner: Floats
    """Two ends for each name, or NaN."""
    outer: Floats
    """The same with sampling error."""
    looks: Sequence[Look]
    title: str
    unit: str = ""
    limits: tuple[float, float]

    @property
    def key(self) -> list[Look]:
        drawn = np.flatnonzero(np.isfinite(self.inner).all(axis=1))
        return sorted({self.looks[place] for place in drawn.tolist()})

    @property
    def whisker_meaning(self) -> str:
        """Empty if there are no whiskers."""
        is_cut = (self.outer < self.limits[0]).any() or (self.outer > self.limits[1]).any()
        meaning = "With sampling error" + ", may run off the plot" * bool(is_cut)
        return meaning * bool(np.isfinite(self.outer).any())

    def reading(self, place: int) -> str:
        if not (0 <= place < len(self.names) and np.isfinite(self.inner[place]).all()):
            return ""
        own, wide = (
            span(amount(end, signed=True) + self.unit for end in sorted(ends[place]))
            for ends in (self.inner, self.outer)
        )
        has_more = np.isfinite(self.outer[place]).all() and own != wide
        return f"{self.names[place]}: {own}" + f" ({wide})" * bool(has_more)


def verdict_looks(verdicts: Sequence[str | None]) -> list[Look]:
    return [
        Look(_VERDICT_COLOURS[each], VERDICT_NAMES[each])
        if each
        else Look("#BBBBBB", "No verdict yet")
        for each in verdicts
    ]
