"""What bidders can expect from their bids: Kastl (2009), section 5.2.5."""

from dataclasses import dataclass, replace

import numpy as np

from core.auction.formats import format_named
from core.numerics.arrays import Floats
from core.rivals.average_cap import AverageCap
from core.rivals.beliefs import Beliefs
from core.rivals.layout import ALL_TIED, Requests
from core.rivals.outcomes import Placement, Rebate, StepOutcomes
from core.rivals.resample import Resample
from core.values.cells import Cells, by_owner


@dataclass(frozen=True, eq=False, kw_only=True)
class Expectations:
    """Expectations over rivals' bids. Quantities count as the cells' do, and prices are signed."""

    cells: Cells
    award: Floats
    """The expected award, by replicate and cell."""
    payment: Floats
    """The expected payment, by replicate and bidder."""

    def surplus(self, values: Floats) -> Floats:
        """The expected surplus under these values, by replicate and bidder."""
        bidders = self.payment.shape[1]
        return self.cells.by_bidder(values * self.award, bidders) - self.payment

    def moved(self, before: "Expectations", after: "Expectations") -> "Expectations":
        """These expectations, moved by as much as a rougher table's move from before to after."""
        award, payment = after.award - before.award, after.payment - before.payment
        return replace(self, award=self.award + award, payment=self.payment + payment)


class ExpectationsOfBids:
    """Reads each cell's expected award, and each bidder's payment, from a table of rivals."""

    def __init__(self, beliefs: Beliefs, cells: Cells, requests: Requests) -> None:
        self._beliefs, self._cells = beliefs, cells
        self._outcomes = StepOutcomes(beliefs, requests, move=0.0)

    def under(self, resample: Resample) -> Expectations:
        cells, base = self._cells, self._beliefs.base * self._cells.parts
        award = self._outcomes.of_parts(
            resample.table, cells.step, cells.start / base, cells.end / base
        )
        return _with_payments(self._beliefs, cells, award, self._outcomes.rebate, resample)


class RoughExpectations:
    """Cheaper expectations, which serve one fixed share of ties first and so need few rows."""

    def __init__(self, beliefs: Beliefs, cells: Cells, requests: Requests) -> None:
        self._beliefs, self._cells, steps = beliefs, cells, Placement.of_bids(beliefs, 0.0)
        tied = ALL_TIED // min(requests.parts, 2)
        self._knots = cells.knots / (beliefs.base * cells.parts)
        rows = requests.add(beliefs.views, steps.view, steps.level, tied, steps.up_to)
        self._rows = rows[:, None]
        self._rebate = Rebate(format_named(beliefs.auction.format), beliefs.rivals, steps, requests)

    def under(self, resample: Resample) -> Expectations:
        beyond = resample.table.awards_beyond(self._rows, self._knots)[:, :, 0]
        award = np.ascontiguousarray((beyond[..., :-1] - beyond[..., 1:]).reshape(len(beyond), -1))
        return _with_payments(self._beliefs, self._cells, award, self._rebate, resample)


def _with_payments(
    beliefs: Beliefs, cells: Cells, award: Floats, rebate: Rebate, resample: Resample
) -> Expectations:
    """Complete the expectations from each cell's `award`, which is in shares of supply."""
    auction, base = beliefs.auction, beliefs.base * cells.parts
    # payment = ∫ W(q) b(q) dq − y × the rebate for each unit of the demand y
    payment = cells.by_bidder(award * cells.bid, len(auction.bidders))
    if rebate.weight:
        end = auction.cumulative_lots / beliefs.base
        saved = end * rebate.per_unit(resample.table, np.arange(len(end)), end)
        payment -= by_owner(auction.owner, saved, len(auction.bidders))
    if cap := AverageCap.of(beliefs):
        payment -= cap.rebates(resample)
    return Expectations(cells=cells, award=award * base, payment=payment * base)
