"""A report's plots. Each is drawn at the size that its page gives it, in type of one size."""

import io
import math
import textwrap
import threading
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import partial
from typing import Any, Literal

import matplotlib
import numpy as np
from matplotlib.figure import Figure

from core.display.pictures import picture_scene
from core.display.ranges import Ranges
from core.drawing.axis import PriceAxis
from core.drawing.bidder import bidder_scene
from core.drawing.bidder_layers import printed_layers
from core.drawing.dates import date_ticks
from core.drawing.framing import bidder_frame
from core.drawing.market import market_scene
from core.drawing.paper import key_mark, paint
from core.drawing.scene import Note, Scene, Shape, keyed
from core.report._fonts import cut_to, further_fonts, spelt_out
from core.results.diagnostic import Picture
from core.study import AuctionResult
from core.text.words import shortened

_MILLIMETRES_IN_INCH = 25.4
_CHARACTERS_IN_INCH = 16
_DOTS_IN_INCH = 240
_KEY_MARK_CHARACTERS = 8
_AROUND_AXES = 12
_SHORTEST_LINE = 16
_FEW_NAMES = 6
_DATE_CHARACTERS = 12
_Spell = Callable[[str], str]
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


@dataclass(frozen=True)
class Drawing:
    scene: Scene
    height: float
    """The height that suits it, in millimetres."""
    has_key: bool = True

    def image(self, kind: Literal["svg", "png"], width: float, height: float) -> bytes:
        families, missing = further_fonts("".join(_texts(self.scene)))
        defaults: dict[Any, Any] = {
            k: v for k, v in matplotlib.rcParamsDefault.items() if k != "backend"
        }
        style: dict[Any, Any] = defaults | _STYLE | {"font.family": ["DejaVu Sans", *families]}
        size, stream = (width / _MILLIMETRES_IN_INCH, height / _MILLIMETRES_IN_INCH), io.BytesIO()
        unsigned = ("Creator", "Date", "Format", "Type") if kind == "svg" else ("Software",)
        with _ONE_AT_A_TIME, matplotlib.rc_context(style):
            figure = Figure(figsize=size, layout="constrained")
            axes = figure.add_subplot()
            spell = partial(spelt_out, missing=missing)
            paint(axes, self.scene, spell)
            _name_places(axes, self.scene, spell)
            if self.has_key:
                _add_key(figure, keyed(self.scene.shapes), spell)
            letters = int((height - _AROUND_AXES) / _MILLIMETRES_IN_INCH * _CHARACTERS_IN_INCH)
            axes.set_ylabel(textwrap.fill(axes.get_ylabel(), max(letters, _SHORTEST_LINE)))
            figure.savefig(stream, format=kind, dpi=_DOTS_IN_INCH, metadata=dict.fromkeys(unsigned))
        data = stream.getvalue()
        return data[data.index(b"<svg") :] if kind == "svg" else data


def picture_figure(picture: Picture) -> Drawing:
    scene = picture_scene(picture)
    return Drawing(scene, 62, has_key=len(keyed(scene.shapes)) > 1)


def ranges_figure(ranges: Ranges, across: str = "", *, has_key: bool = True) -> Drawing:
    """The names run down the left side, or else along the bottom under the title `across`."""
    height = 68 if across else min(17 + 8 * has_key + 5.5 * len(ranges.names), 200)
    return Drawing(ranges.scene(across), height, has_key)


def bidder_figure(result: AuctionResult, bidder: int, axis: PriceAxis) -> Drawing:
    frame, layers = bidder_frame(result, [bidder]), printed_layers(result, bidder, axis)
    return Drawing(bidder_scene(result, bidder, axis, frame, layers), 82)


def market_figure(result: AuctionResult, axis: PriceAxis) -> Drawing:
    return Drawing(market_scene(result, axis), 68)


def _texts(scene: Scene) -> Iterator[str]:
    """All the text in a scene that may be the user's own, for which fonts must be found."""
    yield from (scene.x_title, scene.y_title, *scene.x_names.values())
    yield from (*scene.y_names, *scene.y_notes)
    for shape in scene.shapes:
        yield shape.label + (shape.text if isinstance(shape, Note) else "")


def _characters_across(figure: Figure) -> int:
    return int(figure.get_figwidth() * _CHARACTERS_IN_INCH)


def _label(name: str, longest: int, spell: _Spell) -> str:
    return spell(cut_to(shortened(name, longest), longest))


def _name_places(axes: Any, scene: Scene, spell: _Spell) -> None:
    """Puts names or dates in the place of an axis's numbers, as many as fit."""
    room = _characters_across(axes.figure)
    if scene.y_names:
        axes.set_yticks(range(len(scene.y_names)), [_label(n, 36, spell) for n in scene.y_names])
    if scene.y_notes:
        right = axes.secondary_yaxis("right")
        right.set_ticks(range(len(scene.y_notes)), list(map(spell, scene.y_notes)))
        right.tick_params(length=0)
        right.spines["right"].set_visible(False)
    if scene.x_dates:
        dates = date_ticks(*scene.x_range, room // _DATE_CHARACTERS)
        axes.set_xticks([day for day, _ in dates], [text for _, text in dates])
    elif ticks := [(x, _label(name, 24, spell)) for x, name in scene.x_names.items()]:
        room = int(0.8 * room)
        if len(ticks) <= _FEW_NAMES:
            ticks = [(x, textwrap.fill(name, room // len(ticks) - 2)) for x, name in ticks]
        widest = max(len(line) for _, name in ticks for line in name.split("\n")) + 2
        every = math.ceil(len(ticks) * widest / room)
        axes.set_xticks(*zip(*ticks[every // 2 :: every] or ticks[:1], strict=True))


def _add_key(figure: Figure, key: Sequence[Shape], spell: _Spell) -> None:
    if not key:
        return
    room = _characters_across(figure)
    labels = [_label(shape.label, room - _KEY_MARK_CHARACTERS, spell) for shape in key]
    widths = [len(label) + _KEY_MARK_CHARACTERS for label in labels]
    # Matplotlib fills one column after another, each as wide as its longest label.
    fitting = (n for n in range(len(key), 1, -1) if sum(map(max, np.array_split(widths, n))) < room)
    columns = next(fitting, 1)
    figure.legend(list(map(key_mark, key)), labels, loc="outside lower center", ncols=columns)
