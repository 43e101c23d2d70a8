"""A plot described as plain shapes, which the window and the reports then paint in their own way.

Places are in the plot's own units. Widths and sizes are in the pixels of an ordinary screen.
"""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import KW_ONLY, dataclass, field
from typing import Literal

import numpy as np
from numpy.typing import ArrayLike

from core.drawing.colours import INK
from core.numerics.arrays import Floats

Dashes = Literal["solid", "dashed", "dotted", "dashdot"]
Symbol = Literal["●", "○", "◆", "✚", "✖"]
Span = tuple[float, float]
FAINT = 0.1
"""An area of less opacity would not show in a key, so it is stippled there."""
# A strip reaches so many heights of the plot beyond it, so that zooming out shows no end.
_STRIP_REACH = 50


@dataclass(frozen=True, eq=False, kw_only=True)
class Shape:
    colour: str = INK
    opacity: float = 1.0
    label: str = ""
    """Its meaning in the key. A shape with a label and no places stands only in the key."""
    layer: int = 0
    """Higher layers are painted later. Within a layer, shapes are painted in order."""


@dataclass(frozen=True, eq=False)
class Line(Shape):
    """A line through points, broken wherever one of them is not finite."""

    x: ArrayLike = ()
    y: ArrayLike = ()
    _: KW_ONLY
    width: float = 1.0
    dashes: Dashes = "solid"


@dataclass(frozen=True, eq=False)
class Rule(Shape):
    """A straight line across the whole plot."""

    at: float = np.nan
    _: KW_ONLY
    is_upright: bool = False
    width: float = 1.0
    dashes: Dashes = "solid"


@dataclass(frozen=True, eq=False)
class Area(Shape):
    """The inside of an outline. Points that are not finite are passed over."""

    x: ArrayLike = ()
    y: ArrayLike = ()

    @property
    def outline(self) -> tuple[Floats, Floats]:
        x, y = np.asarray(self.x, np.float64), np.asarray(self.y, np.float64)
        return x[np.isfinite(y)], y[np.isfinite(y)]


@dataclass(frozen=True, eq=False)
class Bars(Shape):
    """Rectangles with an edge, so that one of no height still shows."""

    left: Floats
    right: Floats
    bottom: Floats
    top: Floats


@dataclass(frozen=True, eq=False)
class Dots(Shape):
    x: ArrayLike = ()
    y: ArrayLike = ()
    _: KW_ONLY
    size: float = 7.0
    symbol: Symbol = "●"
    has_rim: bool = False


@dataclass(frozen=True, eq=False)
class Note(Shape):
    """A few words at a place on the plot."""

    x: float
    y: float
    text: str
    _: KW_ONLY
    align: Literal["left", "center", "right"] = "left"
    is_below: bool = False
    """Whether the words hang below their place, instead of standing on it."""


@dataclass(frozen=True, eq=False, kw_only=True)
class Scene:
    """A plot's shapes, with its axes and the stretch of each on which it opens."""

    shapes: Sequence[Shape]
    x_title: str = ""
    y_title: str = ""
    x_range: Span
    y_range: Span
    """From the bottom of the plot to its top, so it falls where the axis is upside down."""
    x_dates: bool = False
    """Whether x counts days from 1970."""
    x_names: Mapping[float, str] = field(default_factory=dict)
    y_names: Sequence[str] = ()
    y_notes: Sequence[str] = ()
    """Names replace an axis's numbers. Those of y, and the notes at the right, count from 0."""


def keyed(shapes: Iterable[Shape]) -> list[Shape]:
    """The first shape with each label, which make up the plot's key."""
    first: dict[str, Shape] = {}
    for shape in shapes:
        first.setdefault(shape.label, shape)
    return [shape for label, shape in first.items() if label]


def painting_order(shapes: Iterable[Shape]) -> list[Shape]:
    return sorted(shapes, key=lambda shape: shape.layer)


def outline_between(
    one: tuple[Floats, Floats], other: tuple[Floats, Floats]
) -> tuple[Floats, Floats]:
    """The outline of the area between two lines, each given as x and y."""
    return np.append(one[0], other[0][::-1]), np.append(one[1], other[1][::-1])


def segments(starts: ArrayLike, ends: ArrayLike) -> Floats:
    """One coordinate of a `Line` that is made of separate straight pieces."""
    return np.column_stack([starts, ends, np.full(np.shape(starts), np.nan)]).ravel()


def strip(across: Span, y_range: Span, colour: str, opacity: float, label: str = "") -> Area:
    """An upright strip behind all other shapes."""
    reach = _STRIP_REACH * abs(y_range[1] - y_range[0])
    low, high = min(y_range) - reach, max(y_range) + reach
    x, y = np.repeat(across, 2), [low, high, high, low]
    return Area(x, y, colour=colour, opacity=opacity, label=label, layer=-1)
