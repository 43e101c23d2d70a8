"""Results arranged for drawing, so that the window needs no mathematics of its own."""

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from core.auction import Auction
from core.auction.clearing import won_lots
from core.desk.market import market_prices
from core.drawing.axis import PriceAxis
from core.drawing.colours import OF_MARKET
from core.numerics.arrays import Bools, Floats
from core.results.auction import AuctionResult, StopOutChances, ValueBands
from core.results.benchmarks import TRUTHFUL_PRICE
from core.results.diagnostic import Picture
from core.results.forecast import Forecast
from core.results.incidence import SHADING

_TAIL = 0.01
_MOST_BINS = 16
_MOST_ABOVE = 4
_MARKET_REACH = 1.5


class Staircase(NamedTuple):
    edges: Floats
    """One more than there are heights."""
    heights: Floats


def stacked(sizes: Floats, prices: Floats, sign: int) -> Staircase:
    """Units side by side, the best for the auctioneer first."""
    order = np.argsort(-prices * sign, kind="stable")
    return Staircase(np.concatenate([[0.0], sizes[order].cumsum()]), prices[order])


def bid_curve(auction: Auction, bidder: int | None = None) -> Staircase:
    """One bidder's whole competitive bid, or everyone's as far as award limits let them count."""
    lots = auction.lots_within_limit if bidder is None else auction.lots * (auction.owner == bidder)
    prices = auction.scale.price(auction.level[lots > 0])
    return stacked(auction.quantity(lots[lots > 0]), prices, auction.scale.quoting.sign)


def value_curve(result: AuctionResult, end: str, bidder: int | None = None) -> Staircase:
    """`end` names a field of the value bands, such as "low" or "outer_high"."""
    values = result.values
    if values is None:
        return Staircase(np.zeros(1), np.zeros(0))
    own = slice(None) if bidder is None else values.owner == bidder
    sizes = (values.end - values.start)[own]
    return stacked(sizes, getattr(values, end)[own], result.auction.scale.quoting.sign)


def residual_supply_curves(result: AuctionResult, bidder: int) -> list[Staircase]:
    """The price that each quantity would have had to beat, against some drawn sets of rivals."""
    if (chances := result.stop_out) is None:
        return []
    # The units between what is left at one level and at the next go to a bid above the first.
    return [
        Staircase(
            np.maximum(np.append(left, max(left[-1], result.auction.competitive_supply)), 0),
            chances.prices,
        )
        for left in chances.residual_supplies[bidder]
    ]


def topup_marks(result: AuctionResult, bidder: int) -> dict[str, float]:
    """The competitive award plus the top-up that was asked for, and that was given if less."""
    auction, facts = result.auction, result.auction.bidder_facts[bidder]
    if not (facts.topup_bid and result.clearing):
        return {}
    won = float(auction.quantity(won_lots(auction, result.clearing)[bidder]))
    marks = {"Top-up bid": won + facts.topup_bid}
    if facts.topup_awarded and facts.topup_awarded != facts.topup_bid:
        marks["Top-up award"] = won + facts.topup_awarded
    return marks


def quantity_marks(result: AuctionResult, bidder: int) -> dict[str, float]:
    """Those of a top-up, and the award limit if the bid reaches it."""
    auction, marks = result.auction, topup_marks(result, bidder)
    if auction.at_limit[auction.owner == bidder].any():
        marks["Award limit"] = float(auction.quantity(auction.limit_lots[bidder]))
    return marks


def true_values(result: AuctionResult, bidder: int) -> tuple[Floats, Floats] | None:
    """The ends of their line over the bid, as quantities and prices, if the data are simulated."""
    facts = result.auction.bidder_facts[bidder]
    if facts.true_value is None:
        return None
    longest = max(
        [bid_curve(result.auction, bidder).edges[-1], *topup_marks(result, bidder).values()]
    )
    quantities = np.array([0, longest])
    return quantities, facts.true_value - (facts.true_slope or 0) * quantities


def shading_series(
    results: Sequence[AuctionResult], bidder: str, *, as_yield: bool
) -> tuple[Floats, Floats]:
    """By auction, the two ends of a bidder's mean shading; in basis points if `as_yield`."""
    ends = np.full((len(results), 2), np.nan)
    for row, result in zip(ends, results, strict=True):
        if result.bidders and result.clearing and bidder in result.bidders.names:
            place, scale = result.bidders.names.index(bidder), result.auction.scale
            row[:] = [result.bidders.columns[each.name][place] for each in SHADING.values()]
            if as_yield:
                price, sign = result.clearing.average_price, scale.quoting.sign
                row[:] = 100 * sign * (scale.rate(price) - scale.rate(price + sign * row))
    return ends[:, 0], ends[:, 1]


def corners(curve: Staircase, axis: PriceAxis) -> tuple[Floats, Floats]:
    return np.repeat(curve.edges, 2)[1:-1], np.repeat(axis(curve.heights), 2)


def up_to(curve: Staircase, quantity: float) -> Staircase:
    count = min(int(np.searchsorted(curve.edges, quantity)), len(curve.heights))
    return Staircase(np.minimum(curve.edges[: count + 1], quantity), curve.heights[:count])


def height_at(curve: Staircase, quantity: float) -> float:
    """NaN beyond its ends."""
    place = int(np.searchsorted(curve.edges, quantity, side="right")) - 1
    return float(curve.heights[place]) if 0 <= place < len(curve.heights) else np.nan


def stop_out_bars(
    auction: Auction, chances: StopOutChances, bidder: int | None
) -> tuple[Floats, Floats, Floats]:
    """The two edges in price, and the chance, of bars that are whole ticks wide."""
    mass = chances.overall if bidder is None else chances.given_bid[bidder]
    first, last = _likely(chances.levels, mass)
    width = np.ceil((last - first + 1) / _MOST_BINS)
    bins, place = np.unique(np.floor((chances.levels - first + 0.5) / width), return_inverse=True)
    total = np.bincount(place, mass).astype(np.float64)
    bins, total = bins[total > 1e-6], total[total > 1e-6]
    start = first - 0.5 + bins * width
    return auction.scale.price(start), auction.scale.price(start + width), total


def market_lines(auction: Auction, axis: PriceAxis) -> list[tuple[float, str, str]]:
    """The reference and the close, where known: each one's height, colour and name in a key."""
    pairs = zip(OF_MARKET.items(), axis(market_prices(auction)).tolist(), strict=True)
    return [
        (height, colour, f"{name} {axis.text(height)}")
        for (name, colour), height in pairs
        if np.isfinite(height)
    ]


def decisive_prices(result: AuctionResult, bidder: int | None = None) -> tuple[float, float]:
    """The stretch of prices in which the auction was decided, and the market's if they are near."""
    low, high = _decided_between(result, bidder)
    reach, margin = _MARKET_REACH * (high - low), 0.08 * (high - low)
    near = [each for each in market_prices(result.auction) if low - reach < each < high + reach]
    return min([low, *(e - margin for e in near)]), max([high, *(e + margin for e in near)])


def _decided_between(result: AuctionResult, bidder: int | None) -> tuple[float, float]:
    """Whatever wild bids lie outside.

    For a bidder it runs from a little beyond the stop-out to the values of the units that it won.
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
            _likely(result.stop_out.levels, result.stop_out.overall)
        ).tolist()
    low, high = min(marks), max(marks)
    reach = max(high - low, least_reach)
    truthful = result.comparison.estimates(TRUTHFUL_PRICE.stem) if result.comparison else ()
    prices = np.array([low, high, *truthful])
    prices = prices[(prices >= low - 2 * reach) & (prices <= high + 2 * reach)]
    margin = 0.1 * max(float(np.ptp(prices)), reach)
    return float(prices.min()) - margin, float(prices.max()) + margin


def _around_bid(
    result: AuctionResult, bidder: int, stop_out: float, reach: float
) -> tuple[float, float]:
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


def firm_values(near: Floats, bids: Floats, is_capped: Bools) -> Floats:
    """A band's low end along a bid, as signed prices, without what rests on the cap.

    Where the cap is at work, all that is known is that values fall along the bid.
    """
    floor = np.maximum.accumulate(np.where(is_capped, bids, near)[::-1])[::-1]
    return np.where(is_capped, np.minimum(near, floor), near)


def band_in_view(
    result: AuctionResult, values: ValueBands, bidder: int, prices: tuple[float, float]
) -> ValueBands:
    """A bidder's capped cells that lie beyond these prices start from what is firmly known."""
    sign, own = result.auction.scale.quoting.sign, values.owner == bidder
    low, high = values.low.copy(), values.high.copy()
    end, best = (low, prices[1]) if sign > 0 else (high, -prices[0])
    near = sign * end[own]
    firm = firm_values(near, sign * values.bid[own], values.status[own] == "capped")
    end[own] = sign * np.where(near > best, firm, near)
    return replace(values, low=low, high=high)


def decisive_quantity(result: AuctionResult, bidder: int, prices: tuple[float, float]) -> float:
    """As far as a bid stays within these prices, and a little further if it goes on."""
    edges, heights = bid_curve(result.auction, bidder)
    is_sale = result.auction.scale.quoting.side == "sale"
    count = int(np.sum(heights >= prices[0] if is_sale else heights <= prices[1]))
    end = edges[-1] if count == 0 else min(1.08 * edges[count], edges[-1])
    return max([float(end), *quantity_marks(result, bidder).values()]) * 1.02 or 1.0


def steps_beyond(result: AuctionResult, bidder: int, prices: tuple[float, float]) -> int:
    heights = bid_curve(result.auction, bidder).heights
    return int(np.sum((heights < prices[0]) | (heights > prices[1])))


def all_prices(auction: Auction) -> tuple[float, float]:
    if len(auction.level) == 0:
        return 0.0, 1.0
    margin = max(0.05 * np.ptp(auction.level), 1)
    ends = auction.scale.price([auction.level.min() - margin, auction.level.max() + margin])
    return float(ends.min()), float(ends.max())


def typical_range(lows: Floats, highs: Floats) -> tuple[float, float]:
    """A range around zero that shows most of the intervals, and is not stretched by a few."""
    ends = np.concatenate([lows, highs, [0.0]])
    ends = ends[np.isfinite(ends)]
    reach = 4 * float(np.quantile(np.abs(ends), 0.75)) or 1.0
    low, high = max(float(ends.min()), -reach), min(float(ends.max()), reach)
    margin = 0.25 * (high - low) or 1.0
    return low - margin, high + margin


def full_range(ends: Floats) -> tuple[float, float]:
    """A range that shows zero and every finite end."""
    known = np.append(ends[np.isfinite(ends)], 0.0)
    margin = 0.06 * float(np.ptp(known)) or 1.0
    return float(known.min()) - margin, float(known.max()) + margin


def picture_ranges(picture: Picture) -> tuple[tuple[float, float], tuple[float, float]]:
    """Of x and of y. Zero is shown if there are blocks."""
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


def _likely(levels: Floats, mass: Floats) -> Floats:
    places = np.searchsorted(mass.cumsum(), [_TAIL, 1 - _TAIL])
    return levels[np.minimum(places, len(levels) - 1)]


def fitted_curves(
    forecast: Forecast | None, auction: str, bidder: int
) -> tuple[Floats, Floats, Floats, Floats] | None:
    """The quantities, and the low, middle and high values, that the forecast fits to a bid."""
    if not (forecast and (own := forecast.values.get(auction))):
        return None
    known = np.isfinite(own.quantities[bidder] + own.middle[bidder])
    quantities, low, middle, high = (
        each[bidder, known] for each in (own.quantities, own.low, own.middle, own.high)
    )
    return (quantities, low, middle, high) if known.any() else None
