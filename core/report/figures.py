"""A report's ranges, pictures and markets, drawn in Matplotlib."""

import textwrap
from collections.abc import Sequence
from typing import Any

import numpy as np
from matplotlib.lines import Line2D
from matplotlib.patches import Patch

from core.auction.spelling import quantity_in_full
from core.display.bidder import competitive_award, stop_out_text
from core.display.pictures import laid_out
from core.display.ranges import Ranges
from core.drawing import colours
from core.drawing.axis import PriceAxis
from core.drawing.bidder_plot import draw_bidder, draw_market
from core.drawing.curves import (
    corners,
    decisive_prices,
    decisive_quantity,
    market_lines,
    picture_ranges,
)
from core.drawing.dates import date_ticks
from core.drawing.market import market
from core.report._fonts import cut_to
from core.report.drawing import Drawing, Spell, characters_across
from core.results.diagnostic import Picture, Series
from core.study import AuctionResult
from core.text.words import shortened

_FEW_NAMES = 6
_MANY_POINTS = 60
_DATE_CHARACTERS = 12
_DASHES = ("--", ":", "-.")


def ranges_figure(ranges: Ranges, across: str = "", *, has_key: bool = True) -> Drawing:
    """The names run along the bottom under the title `across`, or without one down the side."""

    def draw(axes: Any, spell: Spell) -> list[Any]:
        count, lying = len(ranges.names), not across
        for look in ranges.key:
            own = np.flatnonzero([each == look for each in ranges.looks])
            own = own[np.isfinite(ranges.inner[own]).all(axis=1)]
            low, high = np.sort(ranges.inner[own]).T
            long = own[np.isfinite(ranges.outer[own]).all(axis=1)]
            (axes.hlines if lying else axes.vlines)(
                long, *ranges.outer[long].T, look.colour, lw=2.2 if ranges.is_of_points else 0.7
            )
            if ranges.is_of_points:
                axes.plot(*((low, own) if lying else (own, low)), "o", color=look.colour, ms=7)
            else:
                bar = axes.barh if lying else axes.bar
                bar(own, high - low, 0.6, low, color=look.colour, edgecolor=look.colour, lw=0.9)
        (axes.axvline if lying else axes.axhline)(0, color="black", lw=0.7)
        if lying:
            axes.set_yticks(range(count), [spell(_label(name, 36)) for name in ranges.names])
            axes.set(xlim=ranges.limits, ylim=(count - 0.3, -0.7), xlabel=spell(ranges.title))
            if ranges.notes:
                right = axes.secondary_yaxis("right")
                right.set_ticks(range(count), list(map(spell, ranges.notes)))
                right.tick_params(length=0)
                right.spines["right"].set_visible(False)
        else:
            _name_places(axes, list(enumerate(ranges.names)), spell)
            axes.set(
                xlim=(-0.7, count - 0.3),
                ylim=ranges.limits,
                ylabel=spell(ranges.title),
                xlabel=across,
            )
        key: list[Any] = [Patch(color=look.colour, label=look.meaning) for look in ranges.key]
        whisker = Line2D([], [], color=colours.GREY, lw=0.7, label=ranges.whisker_meaning)
        return [*key, *[whisker] * bool(ranges.whisker_meaning)] if has_key else []

    height = min(17 + 8 * has_key + 5.5 * len(ranges.names), 200)
    return Drawing(draw, [*ranges.names, *ranges.notes, ranges.title], 68 if across else height)


def picture_figure(picture: Picture) -> Drawing:
    def draw(axes: Any, spell: Spell) -> list[Any]:
        key, dashed = [], 0
        for series, colour, blocks in laid_out(picture):
            looks = {"color": colour, "label": spell(_label(series.label, 48))}
            if blocks:
                size = blocks.top - blocks.bottom, blocks.right - blocks.left
                edge = {"edgecolor": colour, "lw": 0.5, "alpha": 0.7}
                key.append(
                    axes.bar(blocks.left, *size, blocks.bottom, align="edge", **looks, **edge)
                )
                axes.axhline(0, color="black", lw=0.7)
            elif series.kind == "band":
                key.append(_band(axes, series, looks))
            elif series.kind == "points":
                dot = 3.5 if len(series.x) < _MANY_POINTS else 2
                fill = "none" if series.is_greyed else "full"
                key += axes.plot(series.x, series.y, "o", ms=dot, fillstyle=fill, **looks)
            else:
                # Dashes differ, so that lines can be told apart in black and white.
                style = _DASHES[dashed % len(_DASHES)] if series.kind == "dashes" else "-"
                width = 0.9 if picture.x_dates else 1.4
                dashed += series.kind == "dashes"
                key += axes.plot(series.x, series.y, linestyle=style, lw=width, **looks)
        if picture.x_names:
            _name_places(axes, list(picture.x_names.items()), spell)
        x, y = picture_ranges(picture)
        axes.set(xlim=x, ylim=y, xlabel=spell(picture.x_label), ylabel=spell(picture.y_label))
        if picture.x_dates:
            ticks = date_ticks(*x, characters_across(axes.figure) // _DATE_CHARACTERS)
            axes.set_xticks([day for day, _ in ticks], [text for _, text in ticks])
        return key if len(key) > 1 else []

    labels = (picture.x_label, picture.y_label, *(each.label for each in picture.series))
    return Drawing(draw, [*picture.x_names.values(), *labels], 62)


def bidder_figure(result: AuctionResult, bidder: int, axis: PriceAxis) -> Drawing:
    """For an auction that was cleared."""
    assert result.clearing is not None
    won, stop_out = competitive_award(result, bidder), result.clearing.stop_out
    award = f"Won {quantity_in_full(won, result.auction.scale.quoting)}"

    def draw(axes: Any, spell: Spell) -> list[Any]:
        draw_bidder(axes, result, bidder, axis, stop_out_label=stop_out_text(stop_out, axis))
        axes.axvline(won, color=colours.GREY, lw=0.9, label=spell(award))
        most = decisive_quantity(result, bidder, decisive_prices(result, bidder))
        axes.set(xlim=(0, most), xlabel=spell(axis.quantity_title))
        return list(axes.get_legend_handles_labels()[0])

    return Drawing(draw, [axis.quantity_title, award], 82)


def market_figure(result: AuctionResult, axis: PriceAxis) -> Drawing:
    def draw(axes: Any, spell: Spell) -> list[Any]:
        shapes, key = market(result, axis), []
        for area in shapes.areas:
            (x, y), (back_x, back_y) = corners(area.one, axis), corners(area.other, axis)
            x, y = np.concatenate([x, back_x[::-1]]), np.concatenate([y, back_y[::-1]])
            known = np.isfinite(y)
            looks = {"color": area.colour, "alpha": area.opacity, "lw": 0, "label": area.meaning}
            key += axes.fill(x[known], y[known], **looks)
        for curve in shapes.values:
            axes.plot(*corners(curve, axis), color=colours.BLUE, lw=0.7)
        key += axes.plot(*corners(shapes.bids, axis), color="black", lw=1.4, label="Bids")
        key.append(axes.axvline(shapes.supply, color="black", lw=0.7, ls="--", label="Supply"))
        key += draw_market(axes, market_lines(result.auction, axis))
        axes.set(xlim=(0, shapes.most), xlabel=spell(axis.quantity_title), ylabel=axis.title)
        if np.isfinite(ends := axis(shapes.prices)).all():
            axes.set_ylim(ends)
        return key

    return Drawing(draw, [axis.quantity_title], 68)


def _band(axes: Any, series: Series, looks: dict[str, Any]) -> Any:
    assert series.upper is not None
    known = np.isfinite(series.y + series.upper)
    x, low, high = (each[known] for each in (series.x, series.y, series.upper))
    axes.plot(x, low, x, high, color=looks["color"], lw=0.6)
    axes.axhline(0, color="black", lw=0.7)
    return axes.fill_between(x, low, high, alpha=0.25, lw=0, **looks)


def _label(name: str, longest: int) -> str:
    return cut_to(shortened(name, longest), longest)


def _name_places(axes: Any, named: Sequence[tuple[float, str]], spell: Spell) -> None:
    ticks = [(x, spell(_label(name, 24))) for x, name in named]
    room = int(0.8 * characters_across(axes.figure))
    if 0 < len(ticks) <= _FEW_NAMES:
        ticks = [(x, textwrap.fill(name, room // len(ticks) - 2)) for x, name in ticks]
    widest = max((len(line) for _, name in ticks for line in name.split("\n")), default=0) + 2
    every = -(-len(ticks) * widest // room) or 1
    axes.set_xticks(*zip(*ticks[every // 2 :: every] or ticks[:1], strict=True))
