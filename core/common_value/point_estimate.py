"""Marszalec's (2016) own estimator: least squares on the moments at the observed stop-outs.

It picks one γ, and its standard errors take that γ to be well identified, which it seldom is.
"""

from dataclasses import dataclass, replace
from typing import Literal

import numpy as np

from core.common_value._search import (
    GAMMAS,
    Minimum,
    best_log_gamma,
    derivatives,
    is_better,
    minimise,
    moved_to_gamma,
)
from core.common_value.fit import CommonValueFit
from core.common_value.moments import Moments
from core.numerics.arrays import Floats
from core.progress import Monitor

# Neighbouring stop-outs give nearly the same moment, so a long series is thinned to so many.
_MOST_PRICES = 25


@dataclass(frozen=True, eq=False)
class PointEstimate:
    moments: Moments
    parameters: Floats
    converged: bool
    runs_to: Literal["zero", "infinity"] | None
    """This says where γ goes if no value fits better than an end of the search."""

    def coefficients(self) -> tuple[Floats, Floats]:
        """Gives the coefficients of α, log β and γ on the design, and their standard errors.

        They are those of the linear function that comes nearest to each over the auctions.
        """
        moments, sample = self.moments, self.moments.sample
        projection = np.linalg.pinv(sample.design).T

        def figures(parameters: Floats) -> Floats:
            laws = moments.laws(parameters)
            found: Floats = np.array([laws.alpha, moments.log_beta(laws), laws.gamma]) @ projection
            return found.ravel()

        # The sandwich (JᵀJ)⁻¹ Jᵀ Ω J (JᵀJ)⁻¹, where Ω allows for the estimated ranks
        jacobian = derivatives(moments, moments.means, self.parameters)
        scale = np.maximum(np.linalg.norm(jacobian, axis=0), np.finfo(float).tiny)
        of_figures = derivatives(moments, figures, self.parameters)
        response = of_figures / scale @ np.linalg.pinv(jacobian / scale)
        variances = np.sum(response @ moments.covariance(self.parameters) * response, axis=1)
        estimates = figures(self.parameters).reshape(3, -1)
        errors = np.sqrt(variances).reshape(3, -1)
        # log β moves by −γ with the log of the price level, whose slopes were estimated first.
        errors[1, 1:] = np.hypot(errors[1, 1:], estimates[2, 0] * sample.base_slopes[1])
        return estimates, errors


def point_estimate(fit: CommonValueFit, varying: str, monitor: Monitor) -> PointEstimate:
    """Fits with equal weights, starting at each γ from the efficient estimator's answer there."""
    sample = fit.moments.sample
    count = min(len(sample.auctions), _MOST_PRICES)
    shares = (np.arange(count) + 0.5) / count
    stop_outs = np.quantile(sample.stop_out, shares, method="inverted_cdf")
    # A bid on the grid stands for prices up to half a tick above it.
    moments = Moments(replace(sample, prices=stop_outs + sample.tick / 2), varying)
    variances = np.diag(moments.covariance(fit.best.parameters))
    equal_weights = np.eye(len(variances)) / np.sqrt(variances.sum())

    def at(start: Floats, log_gamma: float) -> Minimum:
        monitor.check()
        return minimise(moments, moved_to_gamma(moments, start, log_gamma), equal_weights)

    starts = (min(fit.profile, key=lambda each: abs(each.gamma / g - 1)) for g in GAMMAS)
    found = [at(start.parameters, start.parameters[-1]) for start in starts]
    place = min(range(len(found)), key=lambda each: found[each].objective)
    runs_to: Literal["zero", "infinity"] | None = None
    if is_better(found[place].objective, min(found[0].objective, found[-1].objective)):
        near = found[place].parameters
        between = at(near, best_log_gamma(lambda g: at(near, g).objective, place))
        best = min(found[place], between, key=lambda each: each.objective)
    elif is_better(found[-1].objective, found[0].objective):
        runs_to, best = "infinity", found[-1]
    else:
        runs_to, best = "zero", found[0]
    return PointEstimate(moments, best.parameters, best.converged, runs_to)
