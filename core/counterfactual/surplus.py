"""What bidders can expect from their bids: Kastl (2009), section 5.2.5."""

from dataclasses import dataclass

import numpy as np

from core.arrays import Floats
from core.rivals.beliefs import Beliefs
from core.rivals.layout import Requests
from core.rivals.outcomes import StepOutcomes
from core.rivals.table import DemandTable
from core.values.cells import Cells, by_owner


@dataclass(frozen=True, eq=False, kw_only=True)
class Expectations:
    """Expectations over rivals' bids. Quantities count as the cells' do, and prices are signed."""

    cells: Cells
    award: Floats
    """By cell."""
    payment: Floats
    """By bidder."""

    def surplus(self, values: Floats) -> Floats:
        """By row of values and by bidder."""
        return by_owner(self.cells.owner, values * self.award, len(self.payment)) - self.payment


class ExpectationsOfBids:
    def __init__(self, beliefs: Beliefs, cells: Cells, requests: Requests) -> None:
        self._beliefs, self._cells = beliefs, cells
        self._outcomes = StepOutcomes(beliefs, requests)

    def under(self, table: DemandTable) -> Expectations:
        auction, cells, outcomes = self._beliefs.auction, self._cells, self._outcomes
        base, steps = self._beliefs.base * cells.parts, np.arange(len(auction.lots))
        award = outcomes.of_parts(table, cells.step, cells.start / base, cells.end / base)[0]
        payment = outcomes.of_steps(table, steps, outcomes.start, outcomes.end).payment
        return Expectations(
            cells=cells,
            award=award * base,
            payment=by_owner(auction.owner, base * payment, len(auction.bidders))[0],
        )
