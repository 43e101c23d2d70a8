"""A plot that is drawn at whatever size its page gives it, with its type always the same."""

import io
import textwrap
import threading
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any, Literal

import matplotlib
import numpy as np
from matplotlib.figure import Figure

from core.drawing.ticks import use_plain_ticks
from core.report._fonts import further_fonts, spelt_out

_MILLIMETRES_IN_INCH = 25.4
_CHARACTERS_IN_INCH = 16
_DOTS_IN_INCH = 240
_KEY_MARK_CHARACTERS = 8
_AROUND_AXES = 12
_SHORTEST_LINE = 16
_STYLE: dict[Any, Any] = {
    "font.size": 8,
    "text.parse_math": False,
    "text.usetex": False,
    # As outlines, text looks the same anywhere.
    "svg.fonttype": "path",
    "svg.hashsalt": "stopout",
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.edgecolor": "#777777",
    "xtick.color": "#777777",
    "ytick.color": "#777777",
    "xtick.labelcolor": "#333333",
    "ytick.labelcolor": "#333333",
    "axes.labelcolor": "#333333",
    "legend.frameon": False,
    "legend.borderpad": 0.1,
    "legend.columnspacing": 1.4,
}
# Matplotlib's style is global.
_ONE_AT_A_TIME = threading.Lock()

Spell = Callable[[str], str]
"""Users' text as the fonts can print it."""


@dataclass(frozen=True)
class Drawing:
    draw: Callable[[Any, Spell], list[Any]]
    """It draws on Matplotlib's axes, and returns the artists for the key."""
    names: Sequence[str]
    """The users' text in it, for which fonts are found."""
    height: float
    """In millimetres."""

    def image(self, kind: Literal["svg", "png"], width: float, height: float) -> bytes:
        families, missing = further_fonts("".join(self.names))
        defaults: dict[Any, Any] = {
            k: v for k, v in matplotlib.rcParamsDefault.items() if k != "backend"
        }
        style: dict[Any, Any] = defaults | _STYLE | {"font.family": ["DejaVu Sans", *families]}
        size, stream = (width / _MILLIMETRES_IN_INCH, height / _MILLIMETRES_IN_INCH), io.BytesIO()
        unsigned = ("Creator", "Date", "Format", "Type") if kind == "svg" else ("Software",)
        with _ONE_AT_A_TIME, matplotlib.rc_context(style):
            figure = Figure(figsize=size, layout="constrained")
            axes = figure.add_subplot()
            use_plain_ticks(axes)
            if key := self.draw(axes, lambda text: spelt_out(text, missing)):
                _add_key(figure, key)
            letters = int((height - _AROUND_AXES) / _MILLIMETRES_IN_INCH * _CHARACTERS_IN_INCH)
            axes.set_ylabel(textwrap.fill(axes.get_ylabel(), max(letters, _SHORTEST_LINE)))
            figure.savefig(stream, format=kind, dpi=_DOTS_IN_INCH, metadata=dict.fromkeys(unsigned))
        data = stream.getvalue()
        return data[data.index(b"<svg") :] if kind == "svg" else data


def characters_across(figure: Figure) -> int:
    return int(figure.get_figwidth() * _CHARACTERS_IN_INCH)


def _add_key(figure: Figure, key: Sequence[Any]) -> None:
    labels, room = [each.get_label() for each in key], characters_across(figure)
    widths = [len(label) + _KEY_MARK_CHARACTERS for label in labels]
    # Matplotlib fills one column after another, each as wide as its longest label.
    fitting = (n for n in range(len(key), 1, -1) if sum(map(max, np.array_split(widths, n))) < room)
    columns = next(fitting, 1)
    figure.legend(key, labels, loc="outside lower center", ncols=columns)
