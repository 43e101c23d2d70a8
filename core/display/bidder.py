"""One bid in words: what it won, what that was worth, and how far it is from the best bid."""

import math
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from core.auction import Auction, Quoting
from core.auction.book import in_order_of_time
from core.auction.clearing import prices_paid
from core.auction.spelling import money_text, quantity_in_full
from core.desk.order import by_tenor
from core.display.incidence import surplus_sentence
from core.display.timeline import auction_title, has_dates, over_dates
from core.drawing.axis import PriceAxis
from core.drawing.bidder import competitive_award
from core.drawing.curves import bid_curve, firm_values, shading_series
from core.results.auction import AuctionResult, ValueBands
from core.results.diagnostic import Picture, Series
from core.results.incidence import REGRET
from core.study import BestResponse
from core.text.numbers import rounded, titled
from core.text.words import counted

_MUCH_CROSSED = 0.25


def bidder_title(result: AuctionResult, bidder: int) -> str:
    name = result.auction.bidders[bidder]
    is_code = sum(map(str.isalpha, name)) < 2
    return f"{'Bidder ' * is_code}{name}: {auction_title(result.auction)}"


def bidder_sentence(result: AuctionResult, bidder: int, axis: PriceAxis) -> str:
    """Say what a bidder's plot shows: what it won, and what that was worth to it."""
    quoting, bid = result.auction.scale.quoting, bid_curve(result.auction, bidder)
    if len(bid.heights) == 0:
        return "It made no competitive bid."
    asked = quantity_in_full(float(bid.edges[-1]), quoting)
    if not (result.clearing and math.isfinite(stop_out := result.clearing.stop_out)):
        return f"It bid for {asked}, in {counted(len(bid.heights), 'step')}."
    if not (won := competitive_award(result, bidder)):
        gap = _gap(bid.heights[0], stop_out, axis)
        missed = f": its best bid missed the stop-out by {_gap_text(abs(gap), axis)}" if gap else ""
        return f"It won none of the {asked} that it bid for{missed}."
    share = "all" if math.isclose(won, bid.edges[-1]) else quantity_in_full(won, quoting)
    text = f"It won {share} of the {asked} that it bid for."
    return f"{text} {_worth(result, result.values, bidder, axis)}" if result.values else text


def bidder_facts(result: AuctionResult, bidder: int) -> str:
    """Say how a bidder's values were estimated, and what surplus it could expect."""
    auction, quoting, parts = result.auction, result.auction.scale.quoting, []
    if result.bidders and (group := result.bidders.groups[bidder]):
        parts.append(f"Its group is {group}.")
    if unpriced := float(auction.quantity(auction.noncompetitive_lots[bidder])):
        parts.append(f"It also bid for {quantity_in_full(unpriced, quoting)} non-competitively.")
    if values := result.values:
        text = f"Rivals are drawn from {values.pool_size:,} bids"
        if values.effective_auctions > 1:
            text += f", in effect of {values.effective_auctions:,.1f} auctions".replace(".0 ", " ")
        parts.append(f"{text}.")
        if ticks := values.delta:
            parts.append(f"Bids are tested against a move of {counted(ticks, 'tick')}.")
        elif step := values.quantity_step:
            parts.append(f"Steps are tested against a move of {quantity_in_full(step, quoting)}.")
    if result.bidders:
        parts.append(surplus_sentence(result.bidders, bidder, quoting))
    return " ".join(parts)


def surplus_on_award(
    result: AuctionResult, values: ValueBands, bidder: int, axis: PriceAxis
) -> tuple[float, float]:
    """Return the least and most surplus on each unit won, with sampling error if known.

    It is in basis points on an axis of rates, and infinite where the bids set no limit.
    """
    assert result.clearing is not None
    own, sign = (values.owner == bidder) & (values.won > 0), result.auction.scale.quoting.sign
    paid = prices_paid(result.auction, values.bid, values.won, result.clearing.stop_out)
    has_error = np.isfinite(values.outer_low[own] + values.outer_high[own]).all()
    ends = (values.outer_low, values.outer_high) if has_error else (values.low, values.high)
    near, far = (sign * end[own] for end in ends[::sign])
    is_capped = values.status[own] == "capped"
    near = firm_values(near, sign * values.bid[own], is_capped)
    price, least, most = (
        float(np.average(each, weights=values.won[own]))
        for each in (paid[own], sign * near, sign * far)
    )
    is_open = is_capped.any() or (far >= sign * values.value_cap).any()
    return sign * _gap(least, price, axis), math.inf if is_open else sign * _gap(most, price, axis)


def shading_picture(
    results: Sequence[AuctionResult], selected: Auction, bidders: Sequence[str], axis: PriceAxis
) -> Picture:
    """Plot one bidder's shading in each security, or several bidders' in the selected one."""
    title = titled("Shading", "bp" * axis.as_yield)
    results = in_order_of_time(results, lambda each: each.auction.terms.date)
    auctions = [each.auction for each in results]
    ends = [np.column_stack(shading_series(results, n, as_yield=axis.as_yield)) for n in bidders]
    if not has_dates(auctions):
        places = np.arange(len(results), dtype=np.float64)
        series = [
            Series(name, "ranges", places, own.min(axis=1), own.max(axis=1))
            for name, own in zip(bidders, ends, strict=True)
        ]
        names = {float(place): each.name for place, each in enumerate(auctions)}
        return Picture(x_label="", y_label=title, series=series, x_names=names)
    figures = [dict(zip((a.name for a in auctions), own.tolist(), strict=True)) for own in ends]
    if len(bidders) == 1:
        return over_dates(auctions, figures[0], title)
    like = next(own for own in by_tenor(auctions).values() if selected in own)
    pictures = [over_dates(like, own, title) for own in figures]
    named = zip(pictures, bidders, strict=True)
    return replace(pictures[0], series=[replace(p.series[0], label=name) for p, name in named])


def _worth(result: AuctionResult, values: ValueBands, bidder: int, axis: PriceAxis) -> str:
    own = (values.owner == bidder) & (values.won > 0)
    if not own.any():
        return ""
    if values.pool_is_alike is False:
        return "Its values may be far off, since the pooled auctions are not alike."
    if np.average(values.status[own] == "crossed", weights=values.won[own]) > _MUCH_CROSSED:
        return "The estimates of their worth cross, so the model fits this bid poorly."
    least, most = surplus_on_award(result, values, bidder, axis)
    has_least, has_most = (0 < each < math.inf for each in (round(least, 9), most))
    if not (has_least or has_most):
        return "Its bids do not show how much it gained on those units."
    low, high = (_gap_text(each, axis) for each in (least, most))
    if has_least and has_most:
        size = f"about {low}" if low == high else f"{low.removesuffix(' bp')} to {high}"
    else:
        size = f"at least {low}" if has_least else f"at most {high}"
    if axis.is_of_rates and result.auction.scale.quoting.side == "sale":
        return f"Its bids imply that those units were worth {size} more to it than it paid."
    if result.auction.scale.quoting.side == "sale":
        return f"Its bids imply that it valued those units {size} above the price that it paid."
    return f"Its bids imply that those units cost it {size} less than the price that it got."


def _gap(price: float, other: float, axis: PriceAxis) -> float:
    """Return by how much `price` is above `other`: in basis points on an axis of rates."""
    if axis.as_yield:
        return 100 * (axis.of(other) - axis.of(price))
    return float(price - other) * (100 if axis.is_of_rates else 1)


def _gap_text(gap: float, axis: PriceAxis) -> str:
    return rounded(gap) + " bp" * axis.is_of_rates


def response_text(responses: Sequence[BestResponse], quoting: Quoting) -> str:
    def ends(name: str) -> str:
        return " and ".join(money_text(getattr(each, name), quoting) for each in responses)

    if not responses:
        return ""
    capped = " or ".join(each.end for each in responses if each.rests_on_cap)
    return (
        f"At the low and the high end of the band, the bid leaves {ends('left_on_table')} on the "
        f"table. The best expected surplus is {ends('surplus')}. One more step is worth "
        f"{ends('worth_of_next_step')}."
    ) + (f" Figures at the {capped} end rest on the value cap." if capped else "")


def regret_text(result: AuctionResult | None, bidder: int) -> str:
    if not (result and result.bidders and REGRET.name in result.bidders.columns):
        return ""
    regret = round(float(result.bidders.columns[REGRET.name][bidder]), 6)
    said = money_text(regret, result.auction.scale.quoting)
    return f"Regret, at the values that best explain the bid: {said}."
