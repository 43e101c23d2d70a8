"""The value that the bids' ranks imply, and the moments that it must meet.

The model is Février, Préget and Visser's, as set out by Marszalec (2016).
V^γ has a gamma law with shape α and rate β, and signals are exponential with rate V^γ. The
parameters are the coefficients of log E[V], log α and log γ; β follows from them. That keeps the
level of prices apart from γ, which the data hardly tell.
"""

from typing import NamedTuple

import numpy as np

from core.auction.formats import PAY_AS_BID
from core.common_value.sample import AuctionSample
from core.numerics.arrays import Floats, Ints
from core.numerics.on_demand import linalg, special

FORMATS_MODELLED = (PAY_AS_BID,)
"""The moments below hold only in these formats."""
# By the `varying` setting: whether α and γ depend on the covariates, as β always does.
_VARYING = {"beta": (False, False), "alpha-beta": (True, False), "all": (True, True)}
_LARGEST_LOG = 60.0
# Beside the exponential of this, the 1 in log(1 + Σ s/β) is lost in rounding.
_HUGE_EXPONENT = 40.0


class SignalLaws(NamedTuple):
    """Holds each auction's log E[V], α and γ."""

    log_mean: Floats
    alpha: Floats
    gamma: Floats


class Moments:
    """A sample's moment conditions, as functions of the parameters.

    The parameters are the coefficients of log E[V], of log α, and of log γ with its constant last.
    """

    def __init__(self, sample: AuctionSample, varying: str) -> None:
        self.sample, self.ranks, self._auction = sample, sample.ranks(), sample.auction_of_bid
        self._seat = np.arange(len(self._auction)) - sample.first_bid[self._auction]
        self._log_ranks = np.log(self.ranks)
        self._is_below = sample.stop_out <= sample.prices[:, None]
        names = ("", *sample.covariates)
        alpha, gamma = (len(names) if flag else 1 for flag in _VARYING[varying])
        self._designs = sample.design, sample.design[:, :alpha], sample.design[:, :gamma][:, ::-1]
        self.names = [
            *(("log mean value", name) for name in names),
            *(("log alpha", name) for name in names[:alpha]),
            *(("log gamma", name) for name in names[:gamma][::-1]),
        ]
        self.alpha_place = self.names.index(("log alpha", ""))

    def laws(self, parameters: Floats) -> SignalLaws:
        parts = np.split(parameters, np.cumsum([each.shape[1] for each in self._designs[:2]]))
        mean, alpha, gamma = (
            np.clip(design @ part, -_LARGEST_LOG, _LARGEST_LOG)
            for design, part in zip(self._designs, parts, strict=True)
        )
        return SignalLaws(mean, np.exp(alpha), np.exp(gamma))

    def exponents(self, laws: SignalLaws) -> Floats:
        """Gives log(1 + s/β) by price and bid, for the signal s that the bid's rank implies."""
        # s = β (G^(−1/α) − 1), where G is the rank of the bid's demand at the price
        exponents: Floats = -self._log_ranks / laws.alpha[self._auction]
        return exponents

    def log_prior(self, laws: SignalLaws) -> Floats:
        """Gives what each auction's log E[V | s] would be if all signals were zero."""
        # The ratio of gamma functions as a product, which keeps its digits at any α.
        terms = np.log1p(1 / (laws.gamma[self._auction] * (laws.alpha[self._auction] + self._seat)))
        prior: Floats = laws.log_mean + np.bincount(self._auction, terms)
        return prior

    def log_beta(self, laws: SignalLaws) -> Floats:
        """Gives each auction's log β, with prices scaled to a face value of 1."""
        sample = self.sample
        mean = laws.log_mean + np.log(sample.base / sample.auctions[0].scale.quoting.price_unit)
        # E[V] = Γ(α + 1/γ) / Γ(α) · β^(−1/γ)
        found: Floats = laws.gamma * (np.log(special.poch(laws.alpha, 1 / laws.gamma)) - mean)
        return found

    def values(self, parameters: Floats) -> Floats:
        """Gives E[V | s] by price and auction, from the signals that the ranks there imply."""
        laws = self.laws(parameters)
        total = _log_total(self.exponents(laws), self.sample.first_bid)
        # E[V | s] = Γ(n + α + 1/γ) / Γ(n + α) · (β + Σ s)^(−1/γ)
        return np.exp(np.minimum(self.log_prior(laws) - total / laws.gamma, _LARGEST_LOG))

    def means(self, parameters: Floats) -> Floats:
        terms = self._terms(self.values(parameters))
        means: Floats = (terms @ self.sample.design).ravel() / terms.shape[1]
        return means

    def covariance(self, parameters: Floats) -> Floats:
        """Gives the covariance of `means`, with the errors of estimated ranks and of the grid."""
        sample, laws, values = self.sample, self.laws(parameters), self.values(parameters)
        exponents = self.exponents(laws)
        shares = np.exp(exponents - _log_total(exponents, sample.first_bid)[:, self._auction])
        factor = self._is_below * (sample.bidders - 1) * values / (laws.alpha * laws.gamma)
        influence = sample.rank_influence(factor[:, self._auction] * shares / self.ranks)
        influence += self._terms(values)[:, None, :] * sample.design.T
        count = len(sample.auctions)
        return np.cov(influence.reshape(-1, count)) / count + self._grid_covariance()

    def _grid_covariance(self) -> Floats:
        """Gives the error from ticks: each price, and all together, may be half a tick off.

        Where a price falls on the grid varies with the covariates, and so may its error.
        """
        sample, count = self.sample, len(self.sample.auctions)
        weighted = (self._is_below * sample.bidders)[:, None, :] * sample.design.T
        slopes = weighted @ sample.design / count
        together = np.concatenate(slopes)
        covariance: Floats = (
            linalg.block_diag(*(own @ own.T for own in slopes)) + together @ together.T
        )
        return covariance * sample.tick**2 / 12

    def _terms(self, values: Floats) -> Floats:
        sample, prices = self.sample, self.sample.prices[:, None]
        # ((n − 1)(E[V | s] − p) − (p − p^c)) · 1{p^c ≤ p}
        gaps: Floats = (sample.bidders - 1) * (values - prices) - (prices - sample.stop_out)
        return gaps * self._is_below


def _log_total(exponents: Floats, first: Ints) -> Floats:
    """Turns each bid's log(1 + s/β) into each auction's log(1 + Σ s/β), along the last axis."""
    shift: Floats | float = 0.0
    # Most fits need no shift, and finding it takes longer than the sum.
    if exponents.max() > _HUGE_EXPONENT:
        shift = np.maximum(np.maximum.reduceat(exponents, first[:-1], axis=-1) - _HUGE_EXPONENT, 0)
        exponents = np.maximum(exponents - np.repeat(shift, np.diff(first), axis=-1), 0)
    total: Floats = shift + np.log1p(np.add.reduceat(np.expm1(exponents), first[:-1], axis=-1))
    return total


def drawn_log_totals(exponents: Floats, copies: Floats) -> Floats:
    """Gives log(1 + Σ s/β) by row and draw. `copies` counts each bid in each draw."""
    if exponents.max() <= _HUGE_EXPONENT:
        totals: Floats = np.log1p(np.einsum("rb,bd->rd", np.expm1(exponents), copies))
        return totals
    count, draws = copies.shape
    picks = np.repeat(np.tile(np.arange(count), draws), copies.T.astype(np.int64).ravel())
    return np.array([_log_total(own[picks], count * np.arange(draws + 1)) for own in exponents])
