"""The stretch of each axis on which a plot opens, so that a few wild figures do not flatten it."""

from collections.abc import Sequence

import numpy as np

from core.auction import Auction
from core.desk.market import market_prices
from core.drawing.curves import bid_curve, height_at, quantity_marks, true_values
from core.drawing.scene import Span
from core.numerics.arrays import Floats
from core.results.auction import AuctionResult
from core.results.benchmarks import TRUTHFUL_PRICE
from core.results.diagnostic import Picture

_TAIL = 0.01
_MOST_ABOVE = 4
# A plot stretches by up to so many times its height to show the market's price.
_MARKET_REACH = 1.5


def is_within_reach(height: float, low: float, high: float) -> bool:
    """Whether a plot of heights from `low` to `high` should stretch to show the market's."""
    reach = _MARKET_REACH * (high - low)
    return low - reach <= height <= high + reach


def bidder_frame(
    result: AuctionResult, bidders: Sequence[int], *, is_whole: bool = False
) -> tuple[Span, float]:
    """The prices and the largest quantity that show these bidders' decisive steps, or all steps."""
    ends = [end for each in bidders for end in decisive_prices(result, each)]
    if is_whole:
        ends += [price for each in bidders for price in bid_curve(result.auction, each).heights]
    margin = 0.04 * (max(ends) - min(ends)) * is_whole
    prices = min(ends) - margin, max(ends) + margin
    return prices, max(decisive_quantity(result, each, prices) for each in bidders)


def decisive_prices(result: AuctionResult, bidder: int | None = None) -> Span:
    """The stretch of prices in which the auction was decided, and the market's if they are near."""
    low, high = _decided_between(result, bidder)
    margin = 0.08 * (high - low)
    near = [each for each in market_prices(result.auction) if is_within_reach(each, low, high)]
    return min([low, *(e - margin for e in near)]), max([high, *(e + margin for e in near)])


def _decided_between(result: AuctionResult, bidder: int | None) -> Span:
    """The prices around the stop-out, whatever wild bids lie outside them.

    For a bidder they run from a little beyond the stop-out to the values of the units that it won.
    """
    auction = result.auction
    curve = bid_curve(auction)
    if len(curve.heights) == 0:
        return 0.0, 1.0
    total = curve.edges[-1]
    supply = min(auction.competitive_supply or total / 2, total)
    best, last = height_at(curve, 0.1 * supply), height_at(curve, supply * (1 - 1e-9))
    least_reach = 4 * auction.scale.tick_size(auction.level[0])
    if bidder is not None:
        return _around_bid(result, bidder, last, max(1.5 * abs(best - last), least_reach))

    marks = [best, last, height_at(curve, min(1.5 * supply, 0.9 * total))]
    if result.stop_out:
        marks += auction.scale.price(
            likely_levels(result.stop_out.levels, result.stop_out.overall)
        ).tolist()
    low, high = min(marks), max(marks)
    reach = max(high - low, least_reach)
    truthful = result.comparison.estimates(TRUTHFUL_PRICE.stem) if result.comparison else ()
    prices = np.array([low, high, *truthful])
    prices = prices[(prices >= low - 2 * reach) & (prices <= high + 2 * reach)]
    margin = 0.1 * max(float(np.ptp(prices)), reach)
    return float(prices.min()) - margin, float(prices.max()) + margin


def _around_bid(result: AuctionResult, bidder: int, stop_out: float, reach: float) -> Span:
    sign = result.auction.scale.quoting.sign
    # In reaches from the stop-out, on the side that wins.
    bids = sign * (bid_curve(result.auction, bidder).heights - stop_out) / reach
    # Its best bid is in view if it lost, and otherwise its worst winning one, however far out.
    nearest = min(bids[bids >= 0], default=max(bids, default=0.0))
    best = max(bids[bids <= _MOST_ABOVE].max(initial=0.25), nearest)
    if values := result.values:
        own = values.owner == bidder
        near, far = (
            sign * (end[own] - stop_out) / reach for end in (values.low, values.high)[::sign]
        )
        best = near[near <= best + 1.5].max(initial=best)
        best = far[far <= best + 0.75].max(initial=best)
        # Room to see that a band goes on.
        best *= 1.3 if (far > best).any() else 1
    if truth := true_values(result, bidder):
        known = sign * (truth[1] - stop_out) / reach
        best = known[known <= 2 * best].max(initial=best)
    lowest = min(nearest, 0.0) - max(best, 1.0) / 2
    worst = bids[bids >= lowest].min(initial=-best / 8)
    margin = 0.12 * (best - worst)
    prices = stop_out + sign * reach * np.array([worst - margin, best + margin])
    return float(prices.min()), float(prices.max())


def decisive_quantity(result: AuctionResult, bidder: int, prices: Span) -> float:
    """The quantity up to which a bid stays within these prices, and a little more if it goes on."""
    edges, heights = bid_curve(result.auction, bidder)
    is_sale = result.auction.scale.quoting.side == "sale"
    count = int(np.sum(heights >= prices[0] if is_sale else heights <= prices[1]))
    end = edges[-1] if count == 0 else min(1.08 * edges[count], edges[-1])
    return max([float(end), *quantity_marks(result, bidder).values()]) * 1.02 or 1.0


def steps_beyond(result: AuctionResult, bidder: int, prices: Span) -> int:
    """How many steps of a bid lie outside these prices."""
    heights = bid_curve(result.auction, bidder).heights
    return int(np.sum((heights < prices[0]) | (heights > prices[1])))


def all_prices(auction: Auction) -> Span:
    if len(auction.level) == 0:
        return 0.0, 1.0
    margin = max(0.05 * np.ptp(auction.level), 1)
    ends = auction.scale.price([auction.level.min() - margin, auction.level.max() + margin])
    return float(ends.min()), float(ends.max())


def typical_range(lows: Floats, highs: Floats) -> Span:
    """A range around zero that shows most of the intervals, and is not stretched by a few."""
    ends = np.concatenate([lows, highs, [0.0]])
    ends = ends[np.isfinite(ends)]
    reach = 4 * float(np.quantile(np.abs(ends), 0.75)) or 1.0
    low, high = max(float(ends.min()), -reach), min(float(ends.max()), reach)
    margin = 0.25 * (high - low) or 1.0
    return low - margin, high + margin


def full_range(ends: Floats) -> Span:
    """A range that shows zero and every finite end."""
    known = np.append(ends[np.isfinite(ends)], 0.0)
    margin = 0.06 * float(np.ptp(known)) or 1.0
    return float(known.min()) - margin, float(known.max()) + margin


def picture_ranges(picture: Picture) -> tuple[Span, Span]:
    """The ranges of x and of y. That of y includes zero if the picture has bars."""
    x = np.concatenate([each.x for each in picture.series])
    y = np.concatenate([e for s in picture.series for e in (s.y, s.upper) if e is not None])
    margin = (0.01 if picture.x_dates else 0.04) * float(np.ptp(x)) or 1.0
    if has_blocks := any(each.kind in ("bars", "ranges") for each in picture.series):
        spacing = 1.0 if picture.x_names else float(np.ptp(picture.series[0].x[:2]))
        margin = max(margin / 2, 0.6 * spacing)
    known = np.clip(y[np.isfinite(y)], picture.least_y, picture.most_y)
    middle = 0.0 if has_blocks or len(known) == 0 else float(known.mean())
    low, high = full_range(known - middle)
    return (float(x.min()) - margin, float(x.max()) + margin), (low + middle, high + middle)


def likely_levels(levels: Floats, mass: Floats) -> Floats:
    """The two levels between which all but the far tails of a law lie."""
    places = np.searchsorted(mass.cumsum(), [_TAIL, 1 - _TAIL])
    return levels[np.minimum(places, len(levels) - 1)]
