"""The kernel that clears many drawn sets of bidders at once."""

import numpy as np

from core.numerics.arrays import LANES, Floats, Ints
from core.numerics.jit import kernel
from core.numerics.lanes import if_below, put, real_at

# After so many cells, it is worth asking whether every draw has cleared.
_STRETCH = 32


@kernel
def clear_draws(
    owner: Ints, size: Floats, supply: float, copies: Floats, orders: Ints, first: int, last: Ints
) -> None:
    """Each group of draws goes down the cells together, and counts those that leave it short.

    `copies` is by group from the `first`, bidder and draw. A group fills four vectors.
    """
    count, bidders, draws = len(owner), copies.shape[1], 4 * LANES
    places, sizes, short = np.empty(count, np.int64), np.empty(count), np.zeros(draws)
    zero = real_at(short, 0)
    for row in range(len(orders)):
        for place in range(count):
            places[place], sizes[place] = 4 * owner[orders[row, place]], size[orders[row, place]]
        for group in range(len(copies)):
            a = b = c = d = in_a = in_b = in_c = in_d = zero
            done = most = 0
            while most == done < count:
                for place in range(np.uint64(done), np.uint64(min(done + _STRETCH, count))):
                    at, amount = 4 * bidders * group + places[place], sizes[place]
                    a, b = a + real_at(copies, at) * amount, b + real_at(copies, at + 1) * amount
                    c = c + real_at(copies, at + 2) * amount
                    d = d + real_at(copies, at + 3) * amount
                    in_a = if_below(a, supply, in_a + 1.0, in_a)
                    in_b = if_below(b, supply, in_b + 1.0, in_b)
                    in_c = if_below(c, supply, in_c + 1.0, in_c)
                    in_d = if_below(d, supply, in_d + 1.0, in_d)
                put(short, 0, in_a)
                put(short, 1, in_b)
                put(short, 2, in_c)
                put(short, 3, in_d)
                done += _STRETCH
                for draw in range(draws):
                    most = max(most, int(short[draw]))
            for draw in range(draws):
                place = int(short[draw])
                if place == count:
                    # Where demand falls short, the last cell of a bidder who was drawn.
                    place -= 1
                    while copies[group, places[place] // 4, draw] == 0:
                        place -= 1
                last[row, (first + group) * draws + draw] = orders[row, place]
