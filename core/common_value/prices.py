"""Each auction's common value, and the uniform price that goes with it."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from core.arrays import Floats
from core.common_value.fit import Fit, Point
from core.common_value.moments import log_total
from core.counterfactual.ex_ante import ExAnte
from core.normal import NORMAL_95
from core.rivals.pool import seeded
from core.values.cells import cut_cells

# Derivatives are taken over this share of a standard error.
_SMALL_STEP = 1e-3


@dataclass(frozen=True, eq=False, kw_only=True)
class Prices:
    """By auction. Three rows: at the best γ, and the least and most over its set, with error."""

    common_value: Floats
    uniform: Floats
    mean_common_value: Floats
    mean_uniform: Floats
    """Weighted by the quantity sold."""


def prices_of(fit: Fit, sold: Floats) -> Prices:
    moments, sample = fit.moments, fit.moments.sample
    nearest = _nearest_price(fit), np.arange(len(sold))

    def figures(parameters: Floats) -> Floats:
        value = moments.values(parameters)[nearest] * sample.base
        gamma = moments.laws(parameters).gamma
        # uniform stop-out = γ / (1 + γ) · E[V | s]
        uniform = value * gamma / (1 + gamma)
        return np.concatenate([value, uniform, [value.mean(), uniform @ sold / sold.sum()]])

    ends = np.array([_interval(fit, point, figures) for point in fit.allowed])
    rows = np.array([figures(fit.best.parameters), ends[:, 0].min(axis=0), ends[:, 1].max(axis=0)])
    value, uniform = np.split(rows[:, :-2], 2, axis=1)
    return Prices(
        common_value=value, uniform=uniform, mean_common_value=rows[:, -2], mean_uniform=rows[:, -1]
    )


def ex_ante_gains(fit: Fit, draws: int, seed: int) -> Floats:
    """By auction, over drawn sets of its bidders, each with its bid and its signal.

    The rows are the mean gain from a uniform price at the best γ, the least and the most mean
    over its set, and the least 5th and most 95th percentile.
    """
    moments, sample = fit.moments, fit.moments.sample
    gains = np.full((5, len(sample.auctions)), np.nan)
    laws = [moments.laws(point.parameters) for point in (fit.best, *fit.allowed)]
    priors, exponents = list(map(moments.log_prior, laws)), list(map(moments.exponents, laws))
    for place, price in enumerate(_nearest_price(fit) if draws else ()):
        auction = sample.auctions[place]
        alike, generator = [""] * len(auction.bidders), seeded([auction.name], seed)
        drawn = ExAnte(auction, cut_cells(auction, 1), alike, draws, generator)
        copies, size = (
            drawn.copies[auction.competitors].T.astype(np.int64),
            len(auction.competitors),
        )
        picks = sample.first_bid[place] + np.repeat(np.tile(np.arange(size), draws), copies.ravel())
        shares = []
        for law, prior, exponent in zip(laws, priors, exponents, strict=True):
            gamma = law.gamma[place]
            total = log_total(exponent[price, picks], size * np.arange(draws + 1))
            value = sample.base[place] * np.exp(prior[place] - total / gamma)
            shares.append(value * gamma / (1 + gamma) / drawn.actual_price - 1)
        means, (low, high) = np.mean(shares, axis=1), np.percentile(shares, [5, 95], axis=1)
        gains[:, place] = means[0], means.min(), means.max(), low.min(), high.max()
    return gains


def _nearest_price(fit: Fit) -> list[int]:
    """An auction's signals are read where its bids mattered most."""
    sample = fit.moments.sample
    nearest: list[int] = np.abs(sample.prices[:, None] - sample.stop_out).argmin(axis=0).tolist()
    return nearest


def _interval(fit: Fit, point: Point, figures: Callable[[Floats], Floats]) -> Floats:
    centre = figures(point.parameters)
    variance = np.zeros(len(centre))
    for step in fit.steps(point):
        share = _SMALL_STEP / max(1.0, float(np.abs(step).max()))
        variance += ((figures(point.parameters + share * step) - centre) / share) ** 2
    margin = NORMAL_95 * np.sqrt(variance)
    return np.array([centre - margin, centre + margin])
