"""The search for the parameters that come nearest to meeting the moments, at one γ."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from core.common_value.moments import Moments
from core.numerics.arrays import Floats
from core.numerics.on_demand import optimize

GAMMAS = np.append(np.geomspace(0.1, 1e5, 25), [1e6, 1e7, 1e8])
"""These γ are tried. The fit hardly changes beyond them, so the ends stand for 0 and ∞."""
_MOST_EVALUATIONS = 400


class Minimum(NamedTuple):
    parameters: Floats
    objective: float
    converged: bool


def is_better(objective: float, other: float) -> bool:
    """Whether the objective is lower than the other by more than the search's own error."""
    return objective < other - 1e-3 * other - 1e-6


def best_log_gamma(objective: Callable[[float], float], place: int) -> float:
    """Searches for the best log γ between the two neighbours of `GAMMAS[place]`."""
    ends = np.log(GAMMAS[[place - 1, place + 1]])
    return float(optimize.minimize_scalar(objective, bounds=ends, options={"xatol": 0.02}).x)


def moved_to_gamma(moments: Moments, parameters: Floats, log_gamma: float) -> Floats:
    """Gives the parameters with another γ, and with α changed so that αγ stays the same."""
    moved = parameters.copy()
    moved[moments.alpha_place] -= log_gamma - parameters[-1]
    moved[-1] = log_gamma
    return moved


def minimise(moments: Moments, start: Floats, whitening: Floats) -> Minimum:
    """Fits all parameters but γ's constant, in units in which they move the moments alike."""
    units = _units(moments)[:-1]

    def at(change: Floats) -> Floats:
        parameters: Floats = start + np.append(change * units, 0.0)
        return parameters

    found = optimize.least_squares(
        lambda change: whitening @ moments.means(at(change)),
        np.zeros(len(units)),
        ftol=1e-6,
        max_nfev=_MOST_EVALUATIONS,
    )
    return Minimum(at(found.x), 2 * float(found.cost), bool(found.success))


def _units(moments: Moments) -> Floats:
    spread = np.log(moments.sample.stop_out).std()
    return np.array([spread if name == "log mean value" else 1.0 for name, _ in moments.names])


def derivatives(
    moments: Moments, figures: Callable[[Floats], Floats], parameters: Floats
) -> Floats:
    """Differentiates the figures numerically, with a row a figure and a column a parameter."""
    sizes = 1e-4 * _units(moments)
    changes = [figures(parameters + h) - figures(parameters - h) for h in np.diag(sizes)]
    found: Floats = np.transpose(changes) / (2 * sizes)
    return found
