"""One range for each of a list of named things, ready to be drawn."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from core.drawing import colours
from core.numerics.arrays import Floats
from core.results.verdict import VERDICT_NAMES
from core.text.numbers import short_amount, span

_VERDICT_COLOURS = {
    "actual-higher": colours.BLUE,
    "discriminatory-higher": colours.BLUE,
    "benchmark-higher": colours.RED,
    "uniform-higher": colours.RED,
    "inconclusive": colours.GREY,
    "not-ranked": colours.GREEN,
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
    notes: Sequence[str] = ()
    """If the ranges lie, a few words at the right of each."""
    first_apart: int = 0
    """The place at which things of another kind begin, if any do."""
    title: str
    unit: str = ""
    limits: tuple[float, float]
    is_of_points: bool = False
    """Whether the inner ends are one estimate, and the outer ones its range."""
    outer_meaning: str = "With sampling error"

    @property
    def key(self) -> list[Look]:
        drawn = np.flatnonzero(np.isfinite(self.inner).all(axis=1))
        return sorted({self.looks[place] for place in drawn.tolist()})

    @property
    def whisker_meaning(self) -> str:
        """Empty if there are no whiskers."""
        is_cut = (self.outer < self.limits[0]).any() or (self.outer > self.limits[1]).any()
        meaning = self.outer_meaning + (", may run off the plot" if is_cut else "")
        return meaning if np.isfinite(self.outer).any() else ""

    def reading(self, place: int) -> str:
        if not (0 <= place < len(self.names) and np.isfinite(self.inner[place]).all()):
            return ""
        own, wide = (
            span(short_amount(end, signed=True) + self.unit for end in sorted(ends[place]))
            for ends in (self.inner, self.outer)
        )
        has_more = np.isfinite(self.outer[place]).all() and own != wide
        return f"{self.names[place]}: {own}" + (f" ({wide})" if has_more else "")


def verdict_looks(verdicts: Sequence[str | None]) -> list[Look]:
    return [
        Look(_VERDICT_COLOURS[each], VERDICT_NAMES[each])
        if each
        else Look("#BBBBBB", "No verdict yet")
        for each in verdicts
    ]
