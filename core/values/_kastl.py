"""Values in a uniform-price auction by Kastl's (2009) equation 4, which ignores ties.

B is the event b_k > p^c > b_{k+1}, with the floor in place of b_{K+1}, and F(p) = Pr(p^c < p).
"""

import numpy as np

from core.auction.formats import UNIFORM
from core.rivals.layout import Requests
from core.rivals.outcomes import Placement, StopOutCdf
from core.rivals.resample import Resample
from core.values.estimator import Method, Task
from core.values.points import RawPoints


class KastlEstimator:
    def __init__(self, task: Task, requests: Requests) -> None:
        self._task = task
        self._cdf = StopOutCdf(task.beliefs.rivals, Placement.of_bids(task.beliefs), requests)

    def estimate(self, resample: Resample) -> RawPoints:
        task, cdf, table = self._task, self._cdf, resample.table
        steps, end, move = np.arange(len(task.bids)), task.ends, task.moves()
        below_bid, not_above_next = cdf.ends(table, end)
        # Pr(B) = Pr(p^c < b_k) − Pr(p^c ≤ b_{k+1})
        between = task.identified(below_bid - not_above_next)
        # ∫ F(p) dp from b_{k+1} to b_k, with the step's end at q_k − h, q_k and q_k + h
        less, here, more = (cdf.integral(table, steps, end + h) for h in (-move, 0, move))
        gap = task.bids - cdf.lower_price
        # E[p^c | B] = b_k − (∫ F(p) dp − (b_k − b_{k+1}) · Pr(p^c ≤ b_{k+1})) / Pr(B)
        expected = task.bids - (here - gap * not_above_next) / between
        # v(q_k) = E[p^c | B] + q_k · (∂E[p^c]/∂q_k) / Pr(B), where ∂E[p^c] = −∂ ∫ F(p) dp
        value = expected + end * (less - more) / (2 * move) / between
        # The condition does not hold at an award limit, which q_k cannot pass.
        value[:, task.beliefs.auction.at_limit] = np.nan
        # Section 5.2.3: a model of continuous bids would add the same shading to b_k.
        continuous = task.bids + value - expected
        quantity = np.broadcast_to(end, value.shape)
        return RawPoints(
            task=task, value=value, weight=between, quantity=quantity, continuous_value=continuous
        )


KASTL = Method(
    name="kastl",
    label="Kastl",
    description="Values come from the first-order condition for the quantity of each step in a "
    "uniform-price auction (Kastl 2009, equation 4), which ignores ties.",
    formats=(UNIFORM,),
    estimator=KastlEstimator,
    reads=("quantity_step", "markup"),
    ignores_ties=True,
)
