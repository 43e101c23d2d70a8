"""One range for each of a list of named things, ready to be drawn."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import compress
from typing import Any, NamedTuple

import numpy as np

from core.drawing import colours
from core.drawing.scene import Bars, Dots, Line, Rule, Scene, Shape, segments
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
    """An inner range for each name, drawn as a bar or a dot, on the thin line of an outer one."""

    names: Sequence[str]
    inner: Floats
    """Two ends for each name, or NaN."""
    outer: Floats
    """Two wider ends for each name, such as those with sampling error, or NaN."""
    looks: Sequence[Look]
    notes: Sequence[str] = ()
    """A few words at the right of each range, where the names run down the side."""
    first_apart: int = 0
    """The place at which things of another kind begin, if any do."""
    title: str
    unit: str = ""
    limits: tuple[float, float]
    is_of_points: bool = False
    """Whether the inner ends are one estimate, and the outer ones its range."""
    outer_meaning: str = "With sampling error"

    @property
    def whisker_meaning(self) -> str:
        """What the key says of the outer ranges, or nothing if there are none."""
        is_cut = (self.outer < self.limits[0]).any() or (self.outer > self.limits[1]).any()
        meaning = self.outer_meaning + (", may run off the plot" if is_cut else "")
        return meaning if np.isfinite(self.outer).any() else ""

    def scene(self, across: str = "") -> Scene:
        """The names run down the left side, or else along the bottom under the title `across`."""
        is_lying, places = not across, (-0.7, max(len(self.names), 1) - 0.3)
        shapes = [Rule(0.0, is_upright=is_lying), *self._shapes(is_lying)]
        shapes.append(
            Rule(is_upright=not is_lying, colour=colours.GREY, label=self.whisker_meaning)
        )
        if self.first_apart:
            shapes.append(Rule(self.first_apart - 0.5, is_upright=not is_lying, opacity=0.2))
        if is_lying:
            return Scene(
                shapes=shapes,
                x_title=self.title,
                x_range=self.limits,
                y_range=places[::-1],
                y_names=self.names,
                y_notes=self.notes,
            )
        return Scene(
            shapes=shapes,
            x_title=across,
            y_title=self.title,
            x_range=places,
            y_range=self.limits,
            x_names=dict(enumerate(self.names)),
        )

    def _shapes(self, is_lying: bool) -> Iterator[Shape]:
        def on_axes(along: Any, across: Any) -> Any:
            return (along, across) if is_lying else (across, along)

        is_known = np.isfinite(self.inner.sum(axis=1))
        for look in sorted(set(compress(self.looks, is_known))):
            colour, meaning = look
            own = np.flatnonzero(is_known & [each == look for each in self.looks])
            whiskers = on_axes(segments(*self.outer[own].T), segments(own, own))
            yield Line(*whiskers, colour=colour, width=4.5 if self.is_of_points else 1)
            low, high = np.sort(self.inner[own]).T
            if self.is_of_points:
                yield Dots(*on_axes(low, own), size=13, colour=colour, label=meaning)
            else:
                x, y = on_axes((low, high), (own - 0.3, own + 0.3))
                yield Bars(*x, *y, colour=colour, label=meaning)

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
