"""Linear programs over values that do not rise from one to the next."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from core.arrays import Floats

# Above the solver's tolerance, so that the least slack is also enough for it.
_MARGIN = 1e-6


class Inequalities(NamedTuple):
    """Each row says that award · values ≤ payment + slack."""

    award: Floats
    payment: Floats


def least_slack(system: Inequalities, box: tuple[float, float]) -> float:
    """With which some values inside the box meet every row."""
    count = system.award.shape[1]
    rows, limits = _with_order(system, 0.0)
    column = -1.0 * (np.arange(len(rows)) < len(system.award))
    ends = [*[box[0]] * count, 0.0], [*[box[1]] * count, np.inf]
    solve = _solver(np.column_stack([rows, column]), limits, *ends)
    return max(float(solve(np.eye(count + 1)[-1])[-1]), 0.0)


def value_limits(system: Inequalities, box: tuple[float, float], slack: float) -> Floats:
    """Each value's lowest and highest; NaN where only the box limits it."""
    count, (bottom, top) = system.award.shape[1], box
    solve = _solver(*_with_order(system, slack + _MARGIN), [bottom] * count, [top] * count)
    least, most = np.full(count, np.inf), np.full(count, -np.inf)
    for place, aim in enumerate(np.eye(count)):
        for sign in (1, -1):
            if least[place] > bottom + _MARGIN if sign > 0 else most[place] < top - _MARGIN:
                values = solve(sign * aim)
                least, most = np.minimum(least, values), np.maximum(most, values)
    least, most = np.minimum.accumulate(least), np.maximum.accumulate(most[::-1])[::-1]
    return np.where([least > bottom + _MARGIN, most < top - _MARGIN], [least, most], np.nan)


def _with_order(system: Inequalities, slack: float) -> tuple[Floats, Floats]:
    rises = np.diff(np.eye(system.award.shape[1]), axis=0)
    return np.vstack([system.award, rises]), np.append(system.payment + slack, np.zeros(len(rises)))


def _solver(
    rows: Floats, limits: Floats, lower: list[float], upper: list[float]
) -> Callable[[Floats], Floats]:
    """For several aims. Without integers `milp` is `linprog`, with less overhead."""
    # Imported on demand: SciPy would slow every start.
    from scipy.optimize import Bounds, LinearConstraint, milp
    from scipy.sparse import csc_array

    constraints = [LinearConstraint(csc_array(rows), ub=limits)] if len(rows) else []
    bounds = Bounds(lower, upper)

    def solve(aim: Floats) -> Floats:
        for presolve in (False, True):
            found = milp(
                aim, constraints=constraints, bounds=bounds, options={"presolve": presolve}
            )
            if found.success:
                return np.asarray(found.x)
        raise ArithmeticError(f"A linear program failed: {found.message}")

    return solve
