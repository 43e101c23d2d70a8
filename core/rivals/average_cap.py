"""What a cap at the average price saves an auction's bids, against rivals drawn from their pool."""

import numpy as np

from core.auction.formats import format_named
from core.numerics.arrays import Floats
from core.rivals.beliefs import Beliefs
from core.rivals.drawn import Changes, Staircases
from core.rivals.resample import Resample


class AverageCap:
    """Simulates the rebate. The expected payment is pay-as-bid's, which is exact, less that."""

    def __init__(self, beliefs: Beliefs) -> None:
        self._beliefs, auction = beliefs, beliefs.auction
        self.bids = Staircases(
            np.searchsorted(auction.owner, np.arange(len(auction.bidders) + 1)),
            auction.scale.signed_price(auction.level),
            auction.cumulative_lots / beliefs.base,
        )
        self._unchanged = Changes.none(len(auction.bidders))

    @classmethod
    def of(cls, beliefs: Beliefs) -> "AverageCap | None":
        """The auction's cap, or None if its format has none."""
        return cls(beliefs) if format_named(beliefs.auction.format).caps_at_average else None

    def rebates(self, resample: Resample) -> Floats:
        """The expected rebate by replicate and bidder, in price times shares of supply."""
        return self._rebates(resample, self._unchanged)

    def gains(self, resample: Resample, changes: Changes) -> Floats:
        """What each change adds to its bid's expected rebate, by replicate and change."""
        found = self._rebates(resample, self._unchanged.joined(changes))
        return found[:, len(self._unchanged.bid) :] - found[:, changes.bid]

    def ends_moved(self, moves: Floats) -> Changes:
        """The changes that move each step's end. The last axis of `moves` is by step."""
        auction, (_, price, end) = self._beliefs.auction, self.bids
        floor = auction.scale.signed_price(self._beliefs.floor)
        lower = np.where(auction.has_next, np.roll(price, -1), floor)
        parts = auction.owner, price, lower, end, end + moves, np.where(auction.has_next, 0, moves)
        return Changes(*map(np.ravel, np.broadcast_arrays(*parts)))

    def _rebates(self, resample: Resample, changes: Changes) -> Floats:
        beliefs, order = self._beliefs, np.argsort(changes.bid, kind="stable")
        order = order[np.diff(self.bids.first)[changes.bid[order]] > 0]
        found, views = np.zeros((len(resample.chances), len(changes.bid))), beliefs.view_of
        for view in np.unique(views[changes.bid[order]]):
            own = order[views[changes.bid[order]] == view]
            some, rows = Changes(*(each[own] for each in changes)), []
            for rivals, weights in resample.pool_draws.of(beliefs.rivals, int(view)):
                parts = rivals.priced(self.bids, some)
                rows.append(np.hstack([np.einsum("rd,cd->rc", weights, p.rebate) for p in parts]))
            found[:, own] = np.vstack(rows)
        return found
