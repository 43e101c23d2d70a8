"""The moment estimator, profiled over γ.

The set for γ holds every value at which the moments are not rejected (Stock and Wright's S
statistic), so it stays valid when γ is weakly identified.
"""

from dataclasses import dataclass
from itertools import pairwise
from typing import Any

import numpy as np

from core.common_value._search import (
    GAMMAS,
    best_log_gamma,
    derivatives,
    is_better,
    minimise,
    moved_to_gamma,
)
from core.common_value.moments import Moments
from core.numerics.arrays import Floats
from core.numerics.on_demand import stats
from core.progress import Monitor

# Each search starts from these multiples of a first guess at the spread of values.
_STARTS = (1.0, 0.2, 5.0)
_REWEIGHTINGS = 2
# The moments' correlation matrix has no direction that is known better than this.
_LEAST_EIGENVALUE = 1e-8
_SAME_OBJECTIVE = 0.05
# γ is pinned down if the ends of its set are no further apart than this factor.
_PINNED = 4.0


@dataclass(frozen=True, eq=False, kw_only=True)
class FitAtGamma:
    """The parameters that best meet the moments while γ is held at one value."""

    parameters: Floats
    objective: float
    converged: bool
    whitening: Floats
    starts_agreeing: int

    @property
    def gamma(self) -> float:
        return float(np.exp(self.parameters[-1]))


@dataclass(frozen=True, eq=False, kw_only=True)
class CommonValueFit:
    """The model's fit at every γ that was tried, and the set of γ that the bids allow."""

    moments: Moments
    profile: tuple[FitAtGamma, ...]
    """The fits are in the order of ascending γ."""
    best: FitAtGamma
    allowed: tuple[FitAtGamma, ...]
    """These fits make up the confidence set for γ, its edges included."""
    confidence: float
    threshold: float
    p_value: float
    """This tests whether the moments hold at the best fit."""

    @property
    def converged(self) -> bool:
        """Whether the best search converged, and every one that ended above the threshold."""
        return self.best.converged and all(
            each.converged or each.objective <= self.threshold for each in self.profile
        )

    @property
    def is_open(self) -> tuple[bool, bool]:
        """Whether the confidence set reaches the least γ that was tried, and whether the most."""
        return self.profile[0] in self.allowed, self.profile[-1] in self.allowed

    @property
    def is_pinned(self) -> bool:
        return not any(self.is_open) and self.allowed[-1].gamma <= _PINNED * self.allowed[0].gamma

    @property
    def has_best_gamma(self) -> bool:
        """Whether some γ fits better than both ends of the search do."""
        ends = min(self.profile[0].objective, self.profile[-1].objective)
        return is_better(self.best.objective, ends)

    def steps(self, point: FitAtGamma) -> Floats:
        """Gives parameter changes whose outer products sum to their covariance at fixed γ."""
        root = _root_of_covariance(_jacobian(self.moments, point)[:, :-1])
        return np.pad(root.T, ((0, 0), (0, 1)))

    def standard_errors(self, *, fix_gamma: bool) -> Floats:
        jacobian = _jacobian(self.moments, self.best)
        root = _root_of_covariance(jacobian[:, :-1] if fix_gamma else jacobian)
        return np.append(np.sqrt(np.sum(root**2, axis=1)), [np.nan] if fix_gamma else [])


def fit_profile(moments: Moments, confidence: float, monitor: Monitor) -> CommonValueFit:
    points = []
    for done, gamma in enumerate(GAMMAS):
        monitor.report("Common values", done, len(GAMMAS))
        points.append(_fit_from_starts(moments, float(np.log(gamma))))

    def between(near: FitAtGamma, log_gamma: float) -> FitAtGamma:
        monitor.check()
        start = moved_to_gamma(moments, near.parameters, log_gamma)
        return _reweighted(moments, start, near.starts_agreeing)

    place = min(range(len(points)), key=lambda each: points[each].objective)
    if 0 < place < len(points) - 1:
        near = points[place]
        found = best_log_gamma(lambda g: between(near, g).objective, place)
        points = sorted([*points, between(near, found)], key=lambda each: each.gamma)
    best = min(points, key=lambda each: each.objective)

    # Hotelling's law, since the covariance of the moments is estimated from few auctions.
    count, size = len(moments.sample.auctions), len(best.whitening)
    freedom = size - len(best.parameters) + 1

    def law(degrees: int) -> Any:
        return stats.f(degrees, count - size, scale=degrees * (count - 1) / (count - size))

    # The second term keeps a poor fit from passing for a precise one.
    threshold = float(max(law(freedom).ppf(confidence), best.objective + law(1).ppf(confidence)))
    allowed = [each for each in points if each.objective <= threshold]
    for pair in pairwise(points):
        inside, outside = sorted(pair, key=lambda each: each.objective)
        if inside.objective <= threshold < outside.objective:
            share = (threshold - inside.objective) / (outside.objective - inside.objective)
            ends = np.array([inside.parameters[-1], outside.parameters[-1]])
            # The profile is convex near its floor, where a chord would stop short of the edge.
            allowed.append(between(inside, ends[0] + np.sqrt(share) * (ends[1] - ends[0])))
    return CommonValueFit(
        moments=moments,
        profile=tuple(points),
        best=best,
        allowed=tuple(sorted(allowed, key=lambda each: each.gamma)),
        confidence=confidence,
        threshold=threshold,
        p_value=float(law(max(freedom - 1, 1)).sf(best.objective)),
    )


def _fit_from_starts(moments: Moments, log_gamma: float) -> FitAtGamma:
    """Fits one γ from several guesses at α, and keeps the best.

    The guesses use that, for a large α, log E[V | s] has a standard deviation of √n / (αγ).
    """
    sample = moments.sample
    spread = float(np.log(sample.stop_out).std())
    starts = np.zeros((len(_STARTS), len(moments.names)))
    starts[:, -1] = log_gamma
    product = np.sqrt(sample.bidders.mean()) / (spread * np.array(_STARTS))
    starts[:, moments.alpha_place] = np.log(product) - log_gamma
    whitening = _whitening(moments.covariance(starts[0]))
    found = [minimise(moments, start, whitening) for start in starts]
    parameters, least, _ = min(found, key=lambda each: each.objective)
    agreeing = sum(each.objective <= least + _SAME_OBJECTIVE * (1 + least) for each in found)
    return _reweighted(moments, parameters, agreeing)


def _reweighted(moments: Moments, parameters: Floats, starts_agreeing: int) -> FitAtGamma:
    for _ in range(_REWEIGHTINGS):
        whitening = _whitening(moments.covariance(parameters))
        parameters, objective, converged = minimise(moments, parameters, whitening)
    return FitAtGamma(
        parameters=parameters,
        objective=objective,
        converged=converged,
        whitening=whitening,
        starts_agreeing=starts_agreeing,
    )


def _whitening(covariance: Floats) -> Floats:
    scale = np.sqrt(np.maximum(np.diag(covariance), np.finfo(float).tiny))
    eigenvalues, vectors = np.linalg.eigh(covariance / scale / scale[:, None])
    whitening: Floats = (vectors / np.sqrt(np.maximum(eigenvalues, _LEAST_EIGENVALUE))).T / scale
    return whitening


def _jacobian(moments: Moments, point: FitAtGamma) -> Floats:
    return point.whitening @ derivatives(moments, moments.means, point.parameters)


def _root_of_covariance(jacobian: Floats) -> Floats:
    """Gives R with R Rᵀ = (JᵀJ)⁻¹. A direction that no moment feels gets a huge variance."""
    scale = np.maximum(np.linalg.norm(jacobian, axis=0), 1e-9)
    _, singular, rows = np.linalg.svd(jacobian / scale, full_matrices=False)
    root: Floats = rows.T / np.maximum(singular, 1e-9) / scale[:, None]
    return root
