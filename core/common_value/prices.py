"""Each auction's common value, and the uniform price that goes with it."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from core.common_value.fit import CommonValueFit, FitAtGamma
from core.common_value.moments import Moments, drawn_log_totals
from core.counterfactual.ex_ante import ExAnte
from core.numerics.arrays import Floats
from core.numerics.confidence import normal_margin
from core.values.cells import cut_cells

# Derivatives are taken over this share of a standard error.
_SMALL_STEP = 1e-3


@dataclass(frozen=True, eq=False, kw_only=True)
class Prices:
    """Holds prices by auction, in three rows: at the best γ, and the least and most over its set.

    The last two include sampling error. If the set has no lower end, the least uniform price is
    NaN.
    """

    common_value: Floats
    uniform: Floats
    mean_common_value: Floats
    mean_uniform: Floats
    """This mean is weighted by the quantity that each auction sold."""


class DrawnPrices(NamedTuple):
    """Holds one auction's prices by drawn set of bidders, the model's with a row for each fit."""

    actual: Floats
    common_value: Floats
    uniform: Floats


def value_and_uniform(moments: Moments, parameters: Floats) -> tuple[Floats, Floats]:
    """Gives each auction's expected common value, and its stop-out under a uniform price."""
    sample = moments.sample
    nearest = _nearest_price(moments), np.arange(len(sample.auctions))
    value, gamma = moments.values(parameters)[nearest] * sample.base, moments.laws(parameters).gamma
    # uniform stop-out = γ / (1 + γ) · E[V | s]
    return value, value * gamma / (1 + gamma)


def prices_of(fit: CommonValueFit, sold: Floats) -> Prices:
    def figures(parameters: Floats) -> Floats:
        value, uniform = value_and_uniform(fit.moments, parameters)
        return np.concatenate([value, [value.mean()], uniform, [uniform @ sold / sold.sum()]])

    ends = np.array([_interval(fit, point, figures) for point in fit.allowed])
    rows = np.array([figures(fit.best.parameters), ends[:, 0].min(axis=0), ends[:, 1].max(axis=0)])
    value, uniform = np.split(rows, 2, axis=1)
    if fit.is_open[0]:
        uniform[1] = np.nan
    return Prices(
        common_value=value[:, :-1],
        uniform=uniform[:, :-1],
        mean_common_value=value[:, -1],
        mean_uniform=uniform[:, -1],
    )


def ex_ante_gains(fit: CommonValueFit, draws: int, seed: int) -> Floats:
    """Gives each auction's gain from a uniform price, over drawn sets of its bidders.

    The rows are the mean at the best γ, the least and the most mean over γ's set, and the least 5th
    and most 95th percentile.
    """
    gains = np.full((5, len(fit.moments.sample.auctions)), np.nan)
    tried = [point.parameters for point in (fit.best, *fit.allowed)]
    for place, drawn in enumerate(drawn_prices(fit.moments, tried, draws, seed)):
        shares = drawn.uniform / drawn.actual - 1
        means, (low, high) = np.mean(shares, axis=1), np.percentile(shares, [5, 95], axis=1)
        gains[:, place] = means[0], means.min(), means.max(), low.min(), high.max()
    if fit.is_open[0]:
        gains[[1, 3]] = np.nan
    return gains


def drawn_prices(
    moments: Moments, tried: Sequence[Floats], draws: int, seed: int
) -> Iterator[DrawnPrices]:
    """Yields each auction's prices when bidders are redrawn, each with its bid and its signal."""
    sample, laws = moments.sample, list(map(moments.laws, tried))
    priors, exponents = list(map(moments.log_prior, laws)), list(map(moments.exponents, laws))
    for place, price in enumerate(_nearest_price(moments) if draws else ()):
        auction = sample.auctions[place]
        drawn = ExAnte(auction, cut_cells(auction, 1), [""] * len(auction.bidders), draws, seed)
        bids = slice(*sample.first_bid[place : place + 2])
        own = np.array([each[price, bids] for each in exponents])
        totals = drawn_log_totals(own, drawn.copies[auction.competitors])
        gamma = np.array([[law.gamma[place]] for law in laws])
        prior = np.array([[own[place]] for own in priors])
        value = sample.base[place] * np.exp(prior - totals / gamma)
        yield DrawnPrices(drawn.actual_price, value, value * gamma / (1 + gamma))


def _nearest_price(moments: Moments) -> list[int]:
    """Finds the moments' price nearest each stop-out, since signals are best read there."""
    sample = moments.sample
    nearest: list[int] = np.abs(sample.prices[:, None] - sample.stop_out).argmin(axis=0).tolist()
    return nearest


def _interval(
    fit: CommonValueFit, point: FitAtGamma, figures: Callable[[Floats], Floats]
) -> Floats:
    """Gives the figures' confidence interval at one γ, by the delta method."""
    centre = figures(point.parameters)
    variance = np.zeros(len(centre))
    for step in fit.steps(point):
        share = _SMALL_STEP / max(1.0, float(np.abs(step).max()))
        variance += ((figures(point.parameters + share * step) - centre) / share) ** 2
    margin = normal_margin(fit.confidence) * np.sqrt(variance)
    return np.array([centre - margin, centre + margin])
