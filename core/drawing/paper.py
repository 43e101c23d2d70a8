"""Paints a scene with Matplotlib, for reports and notebooks."""

from collections.abc import Callable
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.lines import Line2D
from matplotlib.patches import Patch
from matplotlib.ticker import Formatter, MaxNLocator

from core.drawing.colours import INK, on_ground
from core.drawing.scene import (
    FAINT,
    Area,
    Bars,
    Dots,
    Line,
    Note,
    Rule,
    Scene,
    Shape,
    painting_order,
)
from core.text.numbers import tick_labels

_POINTS_IN_PIXEL = 0.55
_MARKERS = {"●": "o", "○": "o", "◆": "D", "✚": "P", "✖": "X"}
_PLAIN: dict[str, Any] = {"parse_math": False, "usetex": False}


class _PlainTicks(Formatter):
    """Numbers with no offset and no exponent."""

    def __call__(self, x: float, pos: int | None = None) -> str:
        return tick_labels([x], abs(x) or 1)[0]

    def format_ticks(self, values: list[float]) -> list[str]:
        return tick_labels(values, abs(values[1] - values[0]) if len(values) > 1 else 1)


def paint(axes: Axes, scene: Scene, spell: Callable[[str], str] = str) -> None:
    """Draws the shapes and titles. `spell` gives users' text as the fonts can print it."""
    order = {shape: place for place, shape in enumerate(painting_order(scene.shapes))}
    for shape in scene.shapes:
        # Matplotlib's own axes and key lie above a z-order of 2.
        _paint(axes, shape, spell, 1 + order[shape] / len(order))
    for axis in (axes.xaxis, axes.yaxis):
        axis.set_major_locator(MaxNLocator(6, steps=[1, 2, 5, 10]))
        axis.set_major_formatter(_PlainTicks())
    axes.set_xlabel(spell(scene.x_title), **_PLAIN)
    axes.set_ylabel(spell(scene.y_title), **_PLAIN)
    axes.set_xlim(scene.x_range)
    if np.isfinite(scene.y_range).all():
        axes.set_ylim(scene.y_range)


def key_mark(shape: Shape) -> Any:
    """The artist that stands for a shape in a key."""
    if isinstance(shape, Line | Rule | Dots):
        return Line2D([], [], **_looks(shape))
    if shape.opacity < FAINT:
        return Patch(edgecolor=on_ground(shape.colour), fill=False, hatch="......", lw=0)
    return Patch(lw=0, **_looks(shape))


def _looks(shape: Shape) -> dict[str, Any]:
    looks: dict[str, Any] = {"color": on_ground(shape.colour), "alpha": shape.opacity}
    if isinstance(shape, Line | Rule):
        looks |= {
            "lw": shape.width * _POINTS_IN_PIXEL,
            "ls": shape.dashes,
            "solid_capstyle": "butt",
        }
    if isinstance(shape, Dots):
        looks |= {"ls": "", "marker": _MARKERS[shape.symbol], "ms": shape.size * _POINTS_IN_PIXEL}
        looks |= {"mew": 0.6, "fillstyle": "none" if shape.symbol == "○" else "full"}
        looks |= {"mec": on_ground(INK)} if shape.has_rim else {}
    return looks


def _paint(axes: Axes, shape: Shape, spell: Callable[[str], str], z_order: float) -> None:
    looks: dict[str, Any] = _looks(shape) | {"zorder": z_order}
    match shape:
        case Line() | Dots():
            axes.plot(shape.x, shape.y, label=shape.label, **looks)
        case Area() if len(shape.outline[0]):
            axes.fill(*shape.outline, lw=0, label=shape.label, **looks)
        case Bars(left, right, bottom, top):
            edge: dict[str, Any] = {"edgecolor": looks["color"], "lw": 0.7}
            axes.bar(left, top - bottom, right - left, bottom, align="edge", **edge, **looks)
        case Rule(at) if np.isfinite(at):
            (axes.axvline if shape.is_upright else axes.axhline)(at, label=shape.label, **looks)
        case Note(x, y, text) if np.isfinite(y):
            axes.annotate(
                f" {spell(text)} ",
                (x, y),
                (0, -2 if shape.is_below else 2),
                textcoords="offset points",
                ha=shape.align,
                va="top" if shape.is_below else "bottom",
                in_layout=False,
                **_PLAIN,
                **looks,
            )
