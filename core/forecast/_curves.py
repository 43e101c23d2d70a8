"""Each bidder's fitted value curve, with its spread."""

import numpy as np

from core.forecast._model import Fit, Reading
from core.forecast._situations import Situation
from core.forecast._values import Shape, basis_at
from core.progress import Monitor
from core.results.forecast import FittedValues

_POINTS, _DRAWS, _BATCH = 9, 40, 256
# The forecast's sharper choice suits the law, but would hold a bidder's values only half the time.
_SOFTNESS = 2e-3


def fitted_values(
    situation: Situation, reading: Reading, monitor: Monitor
) -> dict[str, FittedValues]:
    """By auction. A bid too small to reach the first knot of its kind has none."""
    bids, soft = situation.bids, reading._replace(shape=Shape(softness=_SOFTNESS))
    fit = Fit(situation, soft, np.ones(len(bids.auctions)), monitor)
    shares = np.minimum(bids.size, 1)[:, None] * np.linspace(0, 1, _POINTS)
    levels = np.full((3, *shares.shape), np.nan)
    for place, (kind, own) in enumerate(zip(situation.kinds, fit.kinds, strict=True)):
        made = np.flatnonzero(fit.placed[place][:, -1])
        for first in range(0, len(made), _BATCH):
            monitor.check()
            batch = made[first : first + _BATCH]
            draws = own.law.posterior_draws(fit.scores(place, batch), _DRAWS)
            basis = basis_at(shares[kind.bids[batch]] / kind.knots[-1])
            values = np.einsum("cbd,cbp->dbp", own.law.types.loadings[:, draws], basis)
            levels[:, kind.bids[batch]] = np.quantile(values, [0.05, 0.5, 0.95], axis=0)
    found = {}
    for place, auction in enumerate(bids.auctions):
        own_bids = bids.by_auction[place]
        curves = np.full((4, len(auction.bidders), _POINTS), np.nan)
        prices = auction.scale.price(bids.origin[place] + bids.tick * levels[:, own_bids])
        curves[1:, bids.bidder[own_bids]] = np.sort(prices, axis=0)
        curves[0, bids.bidder[own_bids]] = shares[own_bids] * (auction.supply or 0)
        quantities, low, middle, high = np.where(np.isnan(curves[1]), np.nan, curves)
        found[auction.name] = FittedValues(quantities=quantities, low=low, middle=middle, high=high)
    return found
