"""An axis whose labels never run into each other."""

import math
from collections.abc import Sequence
from itertools import count

import pyqtgraph as pg
from PySide6.QtGui import QFontMetrics

from core.drawing.dates import date_ticks
from core.text.numbers import tick_labels

_GAP_ALONG, _LINES_APART = 24, 2.2
_LONGEST_DATES = "Sep 2026", "28 Sep 2026"


class Axis(pg.AxisItem):  # type: ignore[misc]
    """Its labels are plain numbers with no exponents, or dates."""

    def __init__(self, side: str) -> None:
        super().__init__(side, maxTickLength=4)
        self._dates: dict[float, str] | None = None

    def show_dates(self, are_dates: bool) -> None:
        self._dates, self.picture = {} if are_dates else None, None

    def tickValues(self, one: float, other: float, size: float) -> list[tuple[float, list[float]]]:
        (low, high), metrics = sorted((one, other)), QFontMetrics(self.font())
        if not (0 < high - low < math.inf and size > 0):
            return []
        if self._dates is not None:
            for longest in _LONGEST_DATES:
                room: float = metrics.horizontalAdvance(longest) + _GAP_ALONG // 2
                self._dates = dict(date_ticks(low, high, int(size / room) + 1))
                if all(len(text) <= len(longest) for text in self._dates.values()):
                    break
            return [(1.0, list(self._dates))]
        power = math.floor(math.log10((high - low) / size * metrics.height()))
        for spacing in (digit * 10.0**n for n in count(power) for digit in (1, 2, 5)):
            room = _LINES_APART * metrics.height()
            if self.orientation == "bottom":
                widths = map(metrics.horizontalAdvance, tick_labels((low, high), spacing))
                room = max(room, max(widths) + _GAP_ALONG)
            if spacing / (high - low) * size >= min(room, size / 2):
                break
        steps = range(math.ceil(low / spacing), math.floor(high / spacing) + 1)
        return [(spacing, [step * spacing for step in steps])]

    def tickStrings(self, values: Sequence[float], scale: float, spacing: float) -> list[str]:
        if self._dates is not None:
            return [self._dates.get(value, "") for value in values]
        return tick_labels(values, spacing)
