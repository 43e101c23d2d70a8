"""The moment estimator, profiled over γ.

The set for γ holds every value at which the moments are not rejected (Stock and Wright's S
statistic), so it stays valid when γ is weakly identified.
"""

from dataclasses import dataclass
from itertools import pairwise

import numpy as np
from scipy import stats
from scipy.optimize import least_squares, minimize_scalar

from core.arrays import Floats
from core.common_value.moments import Moments
from core.progress import Monitor

GAMMAS = np.geomspace(0.1, 1e5, 25)
_LEVEL = 0.9
# Multiples of a first guess at the spread of values.
_STARTS = (1.0, 0.2, 5.0)
_REWEIGHTINGS = 2
_MOST_EVALUATIONS = 400
# The moments' correlation matrix has no direction that is known better than this.
_LEAST_EIGENVALUE = 1e-8
_SAME_OBJECTIVE = 0.05


@dataclass(frozen=True, eq=False, kw_only=True)
class Point:
    """The best fit at one γ."""

    parameters: Floats
    objective: float
    converged: bool
    whitening: Floats
    starts_agreeing: int

    @property
    def gamma(self) -> float:
        return float(np.exp(self.parameters[-1]))


@dataclass(frozen=True, eq=False, kw_only=True)
class Fit:
    moments: Moments
    profile: tuple[Point, ...]
    """By ascending γ."""
    best: Point
    allowed: tuple[Point, ...]
    """The 90% set, with its edges."""
    threshold: float
    p_value: float
    """Of the moments at the best fit."""

    @property
    def converged(self) -> bool:
        """A search that stopped short above the threshold might have ended below it."""
        return self.best.converged and all(
            each.converged or each.objective <= self.threshold for each in self.profile
        )

    @property
    def is_open(self) -> tuple[bool, bool]:
        """Whether the set reaches each end of the values tried."""
        return self.profile[0] in self.allowed, self.profile[-1] in self.allowed

    def steps(self, point: Point) -> Floats:
        """Changes of the parameters whose outer products sum to their covariance at fixed γ."""
        root = _root_of_covariance(_jacobian(self.moments, point)[:, :-1])
        return np.pad(root.T, ((0, 0), (0, 1)))

    def standard_errors(self, *, fix_gamma: bool) -> Floats:
        root = _root_of_covariance(
            _jacobian(self.moments, self.best)[:, : -1 if fix_gamma else None]
        )
        return np.append(np.sqrt(np.sum(root**2, axis=1)), [np.nan] if fix_gamma else [])


def fit_profile(moments: Moments, monitor: Monitor) -> Fit:
    points = []
    for done, gamma in enumerate(GAMMAS):
        monitor.report("Common values", done, len(GAMMAS))
        points.append(_fit_from_starts(moments, float(np.log(gamma))))

    def between(near: Point, log_gamma: float) -> Point:
        monitor.check()
        return _reweighted(
            moments, _moved(moments, near.parameters, log_gamma), near.starts_agreeing
        )

    place = min(range(len(points)), key=lambda each: points[each].objective)
    if 0 < place < len(points) - 1:
        near, ends = points[place], np.log(GAMMAS[[place - 1, place + 1]])
        found = minimize_scalar(
            lambda g: between(near, g).objective, bounds=ends, options={"xatol": 0.02}
        )
        points = sorted([*points, between(near, found.x)], key=lambda each: each.gamma)
    best = min(points, key=lambda each: each.objective)

    # Hotelling's law, since the covariance of the moments is estimated from few auctions.
    count, size = len(moments.sample.auctions), len(best.whitening)
    freedom = size - len(best.parameters) + 1

    def law(degrees: int) -> stats.rv_continuous:
        return stats.f(degrees, count - size, scale=degrees * (count - 1) / (count - size))

    # The second term keeps a poor fit from passing for a precise one.
    threshold = float(max(law(freedom).ppf(_LEVEL), best.objective + law(1).ppf(_LEVEL)))
    allowed = [each for each in points if each.objective <= threshold]
    for pair in pairwise(points):
        inside, outside = sorted(pair, key=lambda each: each.objective)
        if inside.objective <= threshold < outside.objective:
            share = (threshold - inside.objective) / (outside.objective - inside.objective)
            ends = np.array([inside.parameters[-1], outside.parameters[-1]])
            # The profile is convex near its floor, where a chord would stop short of the edge.
            allowed.append(between(inside, ends[0] + np.sqrt(share) * (ends[1] - ends[0])))
    return Fit(
        moments=moments,
        profile=tuple(points),
        best=best,
        allowed=tuple(sorted(allowed, key=lambda each: each.gamma)),
        threshold=threshold,
        p_value=float(law(max(freedom - 1, 1)).sf(best.objective)),
    )


def _fit_from_starts(moments: Moments, log_gamma: float) -> Point:
    """For a large α, log E[V | s] has a standard deviation of √n / (αγ)."""
    sample = moments.sample
    spread = float(np.log(sample.stop_out).std())
    starts = np.zeros((len(_STARTS), len(moments.names)))
    starts[:, -1] = log_gamma
    product = np.sqrt(sample.bidders.mean()) / (spread * np.array(_STARTS))
    starts[:, moments.names.index(("log alpha", ""))] = np.log(product) - log_gamma
    whitening = _whitening(moments.covariance(starts[0]))
    found = [_minimise(moments, start, whitening) for start in starts]
    parameters, least, _ = min(found, key=lambda each: each[1])
    agreeing = sum(each[1] <= least + _SAME_OBJECTIVE * (1 + least) for each in found)
    return _reweighted(moments, parameters, agreeing)


def _moved(moments: Moments, parameters: Floats, log_gamma: float) -> Floats:
    """To another γ, keeping αγ."""
    moved = parameters.copy()
    moved[moments.names.index(("log alpha", ""))] -= log_gamma - parameters[-1]
    moved[-1] = log_gamma
    return moved


def _reweighted(moments: Moments, parameters: Floats, starts_agreeing: int) -> Point:
    for _ in range(_REWEIGHTINGS):
        whitening = _whitening(moments.covariance(parameters))
        parameters, objective, converged = _minimise(moments, parameters, whitening)
    return Point(
        parameters=parameters,
        objective=objective,
        converged=converged,
        whitening=whitening,
        starts_agreeing=starts_agreeing,
    )


def _minimise(moments: Moments, start: Floats, whitening: Floats) -> tuple[Floats, float, bool]:
    """Over all but γ's constant, in units in which the parameters move alike."""
    units = _units(moments)[:-1]

    def at(change: Floats) -> Floats:
        parameters: Floats = start + np.append(change * units, 0.0)
        return parameters

    found = least_squares(
        lambda change: whitening @ moments.means(at(change)),
        np.zeros(len(units)),
        ftol=1e-6,
        max_nfev=_MOST_EVALUATIONS,
    )
    return at(found.x), 2 * float(found.cost), bool(found.success)


def _units(moments: Moments) -> Floats:
    spread = np.log(moments.sample.stop_out).std()
    return np.array([spread if name == "log mean value" else 1.0 for name, _ in moments.names])


def _whitening(covariance: Floats) -> Floats:
    scale = np.sqrt(np.maximum(np.diag(covariance), np.finfo(float).tiny))
    eigenvalues, vectors = np.linalg.eigh(covariance / scale / scale[:, None])
    whitening: Floats = (vectors / np.sqrt(np.maximum(eigenvalues, _LEAST_EIGENVALUE))).T / scale
    return whitening


def _jacobian(moments: Moments, point: Point) -> Floats:
    sizes = 1e-4 * _units(moments)
    changes = [
        moments.means(point.parameters + h) - moments.means(point.parameters - h)
        for h in np.diag(sizes)
    ]
    jacobian: Floats = point.whitening @ np.transpose(changes) / (2 * sizes)
    return jacobian


def _root_of_covariance(jacobian: Floats) -> Floats:
    """A direction that the moments do not feel at all gets a huge variance, not none."""
    scale = np.maximum(np.linalg.norm(jacobian, axis=0), 1e-9)
    _, singular, rows = np.linalg.svd(jacobian / scale, full_matrices=False)
    root: Floats = rows.T / np.maximum(singular, 1e-9) / scale[:, None]
    return root
