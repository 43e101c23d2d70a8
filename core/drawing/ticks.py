"""Matplotlib's ticks, as plain numbers with no offset or exponent."""

from matplotlib.axes import Axes
from matplotlib.ticker import Formatter, MaxNLocator

from core.text.numbers import tick_labels


class _PlainTicks(Formatter):
    def __call__(self, x: float, pos: int | None = None) -> str:
        return tick_labels([x], abs(x) or 1)[0]

    def format_ticks(self, values: list[float]) -> list[str]:
        return tick_labels(values, abs(values[1] - values[0]) if len(values) > 1 else 1)


def use_plain_ticks(axes: Axes) -> None:
    for axis in (axes.xaxis, axes.yaxis):
        axis.set_major_locator(MaxNLocator(6, steps=[1, 2, 5, 10]))
        axis.set_major_formatter(_PlainTicks())
