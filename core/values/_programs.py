"""Linear programs over values that do not rise from one to the next.

The solver's tolerances are absolute, so awards should be at most about 1, and values within
some thousands of zero.
"""

from collections.abc import Callable
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from core.errors import NotEstimated
from core.numerics.arrays import Floats
from core.numerics.on_demand import optimize, sparse

if TYPE_CHECKING:
    from scipy.sparse import csr_array

_TOLERANCE = 1e-7
# This exceeds the solver's tolerance, so that the least slack plus this is always feasible.
_MARGIN = 1e-6
# A solve cannot be cancelled. So a larger program starts with no rows, and takes in those that
# its answer breaks: few of them ever bind.
_MOST_ENTRIES_AT_FIRST = 20_000


class Inequalities(NamedTuple):
    """Each row says that award · values ≤ payment + slack."""

    award: "csr_array"
    payment: Floats


def least_slack(system: Inequalities, box: tuple[float, float], check: Callable[[], None]) -> float:
    """Finds the least slack with which some values inside the box meet every inequality."""
    program = _Program(system, box, (0.0, np.inf), check)
    return max(float(program.solve(-1, 1)[-1]), 0.0)


def value_limits(
    system: Inequalities, box: tuple[float, float], slack: float, check: Callable[[], None]
) -> Floats:
    """Finds how low and how high each value can be; NaN where only the box limits it."""
    count, (bottom, top) = system.award.shape[1], box
    program = _Program(system, box, (slack + _MARGIN, slack + _MARGIN), check)
    least, most = np.full(count, np.inf), np.full(count, -np.inf)
    for place in range(count):
        for sign in (1, -1):
            # An earlier solution may have reached the box already.
            is_inside = least[place] > bottom + _MARGIN if sign > 0 else most[place] < top - _MARGIN
            if is_inside:
                values = program.solve(place, sign)[:-1]
                least, most = np.minimum(least, values), np.maximum(most, values)
    least, most = np.minimum.accumulate(least), np.maximum.accumulate(most[::-1])[::-1]
    return np.where([least > bottom + _MARGIN, most < top - _MARGIN], [least, most], np.nan)


class _Program:
    """A linear program whose unknowns are the values, followed by the slack."""

    def __init__(
        self,
        system: Inequalities,
        box: tuple[float, float],
        slacks: tuple[float, float],
        check: Callable[[], None],
    ) -> None:
        self._system, self._check, (rows, count) = system, check, system.award.shape
        self._bounds = optimize.Bounds(*np.transpose([*[box] * count, slacks]))
        self._is_in = np.full(rows, system.award.nnz <= _MOST_ENTRIES_AT_FIRST)
        self._constrain()

    def solve(self, place: int, sign: int) -> Floats:
        """Finds the unknowns that minimise `sign` times the unknown at this place."""
        aim, (award, payment) = np.zeros(len(self._bounds.lb)), self._system
        aim[place] = sign
        while True:
            found = self._solve_as_it_is(aim)
            if self._is_in.all():
                return found
            excess = award @ found[:-1] - payment - found[-1]
            broken = np.flatnonzero((excess > _TOLERANCE) & ~self._is_in)
            if len(broken) == 0:
                return found
            # Of those that start at the same value, the worst.
            broken = broken[np.argsort(-excess[broken])]
            first = np.append(award.indices, -1)[award.indptr[broken]]
            self._is_in[broken[np.unique(first, return_index=True)[1]]] = True
            self._constrain()

    def _constrain(self) -> None:
        rows, count = np.flatnonzero(self._is_in), self._system.award.shape[1]
        rises = sparse.diags_array([-1.0, 1.0], offsets=[0, 1], shape=(count, count + 1)).tocsr()
        eased = sparse.csr_array(np.full((len(rows), 1), -1.0))
        matrix = sparse.bmat([[self._system.award[rows], eased], [rises[:-1, :-1], None]], "csc")
        limits = np.append(self._system.payment[rows], np.zeros(count - 1))
        self._constraints = [optimize.LinearConstraint(matrix, ub=limits)] if len(limits) else []

    def _solve_as_it_is(self, aim: Floats) -> Floats:
        """Solves with the rows taken in so far. `milp` is `linprog` with less overhead."""
        for presolve in (False, True):
            self._check()
            options = {"presolve": presolve}
            found = optimize.milp(
                aim, constraints=self._constraints, bounds=self._bounds, options=options
            )
            if found.success:
                return np.asarray(found.x)
        raise NotEstimated(
            "The revealed method could not solve one of its linear programs, so the values are "
            "not estimated. Another method, or a larger slack, may work."
        )
