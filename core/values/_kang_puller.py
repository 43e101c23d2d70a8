"""Values that are constant on each step: Kang and Puller (2008), equations 1 and 2, solved."""

from typing import NamedTuple

import numpy as np

from core.auction.formats import PAY_AS_BID, UNIFORM, format_named
from core.numerics.arrays import Floats, Ints
from core.rivals.layout import ALL_TIED, Requests
from core.rivals.resample import Resample
from core.values.estimator import Method, Task
from core.values.points import RawPoints


class _StepTerms(NamedTuple):
    """Holds b_k, q_{k−1}, H_{k+1} and f, for each step k."""

    bid: Floats
    start: Floats
    next_chance: Floats
    density: Floats


def _under_pay_as_bid(terms: _StepTerms) -> Floats:
    # H_{k+1} · (b_k − b_{k+1})
    return terms.next_chance * (terms.bid - np.roll(terms.bid, -1))


def _under_uniform_price(terms: _StepTerms) -> Floats:
    # f · q_{k−1} · (b_{k−1} − b_k)
    return terms.density * terms.start * (np.roll(terms.bid, 1) - terms.bid)


_NUMERATORS = {PAY_AS_BID: _under_pay_as_bid, UNIFORM: _under_uniform_price}


def supply_density(task: Task, resample: Resample, rows: Ints, quantity: Floats) -> Floats:
    """Gives f, the density of residual supply at each row's price and quantity."""
    # Their note 21: the bandwidth is the standard deviation times draws^(−1/5).
    _, deviation = resample.moments(rows)
    return resample.table.density(rows, quantity, deviation * task.settings.draws**-0.2)


class KangPullerEstimator:
    def __init__(self, task: Task, requests: Requests) -> None:
        self._task, beliefs, levels = task, task.beliefs, task.beliefs.auction.level
        self._rows = requests.add(beliefs.views, beliefs.step_views, levels, ALL_TIED)
        # The kernel also takes in residual supplies below zero.
        requests.reach_beyond(1.0)

    def estimate(self, resample: Resample) -> RawPoints:
        task, table, bid = self._task, resample.table, self._task.bids
        auction = task.beliefs.auction
        end, size = task.ends, auction.lots / task.beliefs.base
        # H_k = G(q_k; b_k), and H_{K+1} = 0
        chance = table.chance(self._rows, end)
        next_chance = np.roll(chance, -1, axis=1) * auction.has_next
        density = supply_density(task, resample, self._rows, end)
        # D = H_k − H_{k+1} − f · (q_k − q_{k−1})
        denominator = task.identified(chance - next_chance - density * size)
        numerator = _NUMERATORS[format_named(auction.format)]
        # v_k = b_k + numerator / D
        value = bid + numerator(_StepTerms(bid, end - size, next_chance, density)) / denominator
        # The condition does not hold at an award limit, which q_k cannot pass.
        value[:, auction.at_limit] = np.nan
        quantity = np.broadcast_to(end, value.shape)
        return RawPoints(
            task=task, value=value, weight=denominator, quantity=quantity, covers_step=True
        )


KANG_PULLER = Method(
    name="kang-puller",
    label="Kang–Puller",
    description="Each step has one value, from the first-order conditions of Kang and Puller "
    "(2008, equations 1 and 2), which ignore ties.",
    formats=tuple(_NUMERATORS),
    estimator=KangPullerEstimator,
    reads=("draws",),
    ignores_ties=True,
    has_one_value_a_step=True,
)
