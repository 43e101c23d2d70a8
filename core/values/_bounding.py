"""The kernels of `_bounds.py`. Their arrays' last axis is the replicate, taken eight at a time."""

from typing import Any

import numpy as np

from core.numerics.arrays import LANES, Codes, Floats, Ints
from core.numerics.jit import kernel
from core.numerics.lanes import filled, if_below, put, real_at
from core.values.band import CAPPED, CROSSED, FILLED, OK

# The three prices of a step: p, p + Δ and p − Δ.
_AT_BID, _RAISED, _LOWERED = range(3)
# The bounds price rationing only roughly, and a better place among ties is worth up to a tick.
# Lowering a tail also costs the head part of its share, so the low end is eased by more.
_MORE_DOWNWARDS = 1.5


@kernel
def _smaller(new: Any, old: Any) -> Any:
    """Takes the smaller end. A `new` that is NaN, and so not identified, leaves the old one."""
    return if_below(new, old, new, old)


@kernel
def _larger(new: Any, old: Any) -> Any:
    return if_below(old, new, new, old)


@kernel
def _chance(beyond: Floats, step: int, price: int, x: int, y: int, block: int, per: float) -> Any:
    """Gives I(x, y; p) over the stretch's length, which cancels in the bounds. That is a chance."""
    row, blocks = (step * beyond.shape[1] + price) * beyond.shape[2], beyond.shape[3] // LANES
    from_x, from_y = (row + x) * blocks + block, (row + y) * blocks + block
    award = real_at(beyond, from_x) - real_at(beyond, from_y)
    return if_below(award, 0.0, 0.0, if_below(award * per, 1.0, award * per, 1.0))


@kernel
def bound(
    beyond: Floats,
    knots: Floats,
    bid: Floats,
    raise_: Floats,
    cut: Floats,
    least: float,
    low: Floats,
    high: Floats,
    target: Floats,
) -> None:
    """Fills `low` and `high` with the raw bounds, from I(x, ∞; p) by step, price and knot x.

    Where the usual raise identifies no high end, `target` gets the chance that a wider one must
    reach.
    """
    b, blocks = knots.shape[1] - 1, low.shape[1] // LANES
    for step in range(len(bid)):
        for u in range(b):
            a, w = 0, u + 1
            of_head = 1 / (knots[step, w] - knots[step, a])
            of_tail = 1 / (knots[step, b] - knots[step, u])
            for block in range(blocks):
                at = (step * b + u) * blocks + block
                head = _chance(beyond, step, _AT_BID, a, w, block, of_head)
                gain = _chance(beyond, step, _RAISED, a, w, block, of_head) - head
                # high = p + Δ + Δ · I(a, w; p) / (I(a, w; p + Δ) − I(a, w; p))
                upper = (head / gain + 1.0) * raise_[step] + bid[step]
                put(high, at, if_below(gain, least, np.nan, upper))
                put(target, at, if_below(gain, least, head + least, np.nan))

                tail_lowered = _chance(beyond, step, _LOWERED, u, b, block, of_tail)
                loss = _chance(beyond, step, _AT_BID, u, b, block, of_tail) - tail_lowered
                # low = p + Δ · I(u, b; p − Δ) / (I(u, b; p) − I(u, b; p − Δ))
                lower = tail_lowered * cut[step] / loss + bid[step]
                put(low, at, if_below(loss, least, np.nan, lower))


@kernel
def widen(bid: Floats, price: Floats, target: Floats, least: float, reached: Floats) -> None:
    """Turns the chances in `reached`, which wider raises to `price` won, into upper bounds."""
    blocks = target.shape[1] // LANES
    for cell in range(len(bid)):
        for at in range(cell * blocks, (cell + 1) * blocks):
            head_raised, head = real_at(reached, at), real_at(target, at) - least
            raise_ = real_at(price, at) - bid[cell]
            # high = p + Δ · I(a, w; p + Δ) / (I(a, w; p + Δ) − I(a, w; p))
            put(reached, at, raise_ * head_raised / (head_raised - head) + bid[cell])


@kernel
def make_band(
    first: Ints,
    bid: Floats,
    easing: Floats,
    cap: float,
    raw_low: Floats,
    raw_high: Floats,
    widened: Floats,
    low: Floats,
    high: Floats,
    status: Codes,
) -> None:
    """Makes the raw bounds a falling band. `low`, `high` and `status` are by replicate and cell."""
    blocks, longest = raw_low.shape[1] // LANES, 0
    for bidder in range(len(first) - 1):
        longest = max(longest, first[bidder + 1] - first[bidder])
    ends = np.empty((longest, 3, LANES))
    for bidder in range(len(first) - 1):
        start, count = first[bidder], first[bidder + 1] - first[bidder]
        for block in range(blocks):
            upper, lower = filled(np.inf), filled(-np.inf)
            for place in range(count):
                at, ceiling = (start + place) * blocks + block, filled(max(cap, bid[start + place]))
                own = _smaller(real_at(raw_high, at), _smaller(real_at(widened, at), ceiling))
                upper = _smaller(own, upper)
                put(ends, 3 * place + 1, upper)
            for place in range(count - 1, -1, -1):
                cell = start + place
                at = cell * blocks + block
                price, ceiling = filled(bid[cell]), filled(max(cap, bid[cell]))
                own, upper = real_at(raw_low, at), real_at(ends, 3 * place + 1)
                lower = _larger(_smaller(_larger(own, price), ceiling), lower)
                eased = _smaller(lower, upper) - _MORE_DOWNWARDS * easing[cell]
                code = if_below(own + real_at(raw_high, at), np.inf, float(OK), float(FILLED))
                code = if_below(upper, ceiling, code, float(CAPPED))
                put(ends, 3 * place, _larger(eased, price))
                put(ends, 3 * place + 1, _smaller(_larger(lower, upper) + easing[cell], ceiling))
                put(ends, 3 * place + 2, if_below(upper, lower, float(CROSSED), code))
            for lane in range(np.uint64(min(LANES, len(low) - block * LANES))):
                row = np.uint64(block * LANES) + lane
                for offset in range(np.uint64(count)):
                    to = np.uint64(start) + offset
                    low[row, to], high[row, to] = ends[offset, 0, lane], ends[offset, 1, lane]
                    status[row, to] = np.int32(ends[offset, 2, lane])
