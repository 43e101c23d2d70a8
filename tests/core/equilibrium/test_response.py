"""The search for best bids, against trying every bid."""

from itertools import combinations_with_replacement

import numpy as np
import pytest

from core.equilibrium.response import NO_BONUS, best_bids
from core.equilibrium.terms import AWARD, PAYMENT, span_count

STRETCHES, PRICES, BIDDERS = 4, 5, 11


def surplus_of(bid, terms, loadings, cost, bonus):
    steps = [
        (end, start, p)
        for p, (start, end) in enumerate(zip((0, *bid), bid, strict=False))
        if end > start
    ]
    own = [terms[end * (end - 1) // 2 + start, :, price] for end, start, price in steps]
    held = bonus[range(PRICES), bid].sum() if len(bonus) else 0
    return held + sum(each[AWARD:] @ loadings - each[PAYMENT] - cost for each in own), len(steps)


@pytest.mark.parametrize("has_bonus", [False, True])
@pytest.mark.parametrize("most_steps", [None, 1, 2])
@pytest.mark.parametrize("curves", [3, 6])
def test_each_bidder_gets_the_best_of_all_its_bids(curves, most_steps, has_bonus):
    random, cost = np.random.default_rng(curves), 0.3
    terms = random.normal(size=(span_count(STRETCHES), 1 + curves, PRICES))
    loadings, reach = random.normal(size=(curves, BIDDERS)), np.arange(BIDDERS) % (STRETCHES + 1)
    bonus = random.normal(size=(PRICES, STRETCHES + 1, BIDDERS)) if has_bonus else NO_BONUS
    bids, surplus = best_bids(terms, loadings, reach, most_steps, cost, bonus)
    for bidder in range(BIDDERS):
        own = terms, loadings[:, bidder], cost, bonus[:, :, bidder] if has_bonus else bonus
        every = combinations_with_replacement(range(reach[bidder] + 1), PRICES)
        tried = {bid: surplus_of(bid, *own) for bid in every}
        allowed = {
            bid: got for bid, (got, steps) in tried.items() if steps <= (most_steps or PRICES)
        }
        assert tuple(bids[bidder]) == max(allowed, key=allowed.get)
        assert surplus[bidder] == pytest.approx(max(allowed.values()))
