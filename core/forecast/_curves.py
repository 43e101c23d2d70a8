"""Each bidder's fitted value curve, with its spread."""

import numpy as np

from core.forecast._fit import FittedGame, fit_game
from core.forecast._values import basis_at
from core.forecast.assumptions import ModelReading, ValueShape
from core.forecast.constants import BAND_SOFTNESS
from core.forecast.situations import Situation
from core.numerics.arrays import Floats
from core.numerics.sequences import midpoints
from core.progress import Monitor
from core.results.forecast import FittedValues

_POINTS, _BATCH = 9, 256
# Each bid draws so many pairs of state and signal, and so many types for each pair.
_SIGNAL_DRAWS, _TYPE_DRAWS = 5, 8


def fitted_values(
    situation: Situation, reading: ModelReading, monitor: Monitor
) -> dict[str, FittedValues]:
    """The bidders' curves by auction. A bid too small to reach its first knot has none."""
    bids, soft = situation.bids, reading._replace(shape=ValueShape(softness=BAND_SOFTNESS))
    fit = fit_game(situation, soft, np.ones(len(bids.auctions)), monitor)
    shares = np.minimum(bids.size, 1)[:, None] * np.linspace(0, 1, _POINTS)
    levels = np.full((3, *shares.shape), np.nan)
    for place, kind in enumerate(situation.kinds):
        values = _drawn_values(fit, place, shares[kind.bids], monitor)
        levels[:, kind.bids] = np.quantile(values, [0.05, 0.5, 0.95], axis=1)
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


def _drawn_values(fit: FittedGame, place: int, shares: Floats, monitor: Monitor) -> Floats:
    """Draws of the value that each bid's maker expected, by bid of one kind, draw and share."""
    kind, bids, chances, *_ = fit.frame.kinds[place]
    turns = _SIGNAL_DRAWS if len(chances) > 1 else 1
    running = np.cumsum(chances.reshape(-1, len(kind.bids)), axis=0)
    even = midpoints(turns)[:, None, None] * running[-1]
    signal, state = np.divmod(np.sum(running < even, axis=1).T, len(bids))
    values = np.full((*signal.shape, _SIGNAL_DRAWS * _TYPE_DRAWS // turns, _POINTS), np.nan)
    fitted = fit.kinds[place]
    for number in range(len(chances)):
        prospects = fitted.prospects.of_signal(number)
        wanted = np.argwhere((signal == number) & (bids[0, :, -1:] > 0))
        for first in range(0, len(wanted), _BATCH):
            monitor.check()
            bid, turn = wanted[first : first + _BATCH].T
            own = bids[state[bid, turn], bid]
            [sums] = prospects.scores(own, fitted.step_cost)
            draws = fitted.laws.posterior_draws(number, sums, own[:, -1], values.shape[2])
            loadings = fitted.laws.types.loadings[number][:, draws]
            private = np.einsum("cbd,cbp->bdp", loadings, basis_at(shares[bid] / kind.knots[-1]))
            shifts = fit.frame.information.shifts[state[bid, turn], kind.bids[bid]]
            values[bid, turn] = private + prospects.common_values - shifts[:, None, None]
    return values.reshape(len(values), -1, _POINTS)
