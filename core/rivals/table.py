"""The law of rivals' demand, and the questions a bidder asks of it.

With S the rivals' demand in a row and quantities in shares of supply, a bidder wins its unit q
with probability G(q) = Pr(S ≤ supply − q). Rows are named by the numbers that `Requests` gave out,
and every answer has a first axis for the replicate.
"""

from dataclasses import dataclass
from typing import Self

import numpy as np

from core.numerics.arrays import Floats, Ints, aligned, padded
from core.rivals import _readings
from core.rivals.layout import Layout


@dataclass(frozen=True, eq=False)
class DemandTable:
    """The distribution of rivals' demand, for each row of a `Layout` and each replicate.

    `area[origin + j, replicate]` is the sum of Pr(S ≤ node i) over i < j, for a row's origin.
    Unless it has one column, it has spare ones up to a multiple of `LANES`.
    """

    layout: Layout
    area: Floats
    replicates: int

    @classmethod
    def of_masses(cls, layout: Layout, masses: Floats) -> Self:
        """Make a table from `masses[replicate, row, j + 1]`, the chance of node j."""
        is_kept = np.arange(masses.shape[2]) >= layout.first_node[:, None]
        kept = masses.cumsum(axis=2).cumsum(axis=2)[:, is_kept]
        area = np.zeros((layout.entries, 1 if len(masses) == 1 else padded(len(masses))))
        area[layout.entries - kept.shape[1] :, : len(masses)] = kept.T
        return cls(layout, area, len(masses))

    def chance(self, requests: Ints, quantity: Floats, *, strict: bool = False) -> Floats:
        """G for each request-quantity pair; `strict` counts only S < supply − q."""
        each = np.arange(requests.size + 1)
        weight, ends = np.ones(requests.size), (each[:-1], each[1:])
        found = self.weighted_chances(requests.ravel(), weight, *ends, quantity.ravel(), strict)
        return found.reshape(self.replicates, *requests.shape)

    def awards_beyond(self, requests: Ints, quantity: Floats) -> Floats:
        """The integral of G from a quantity on, by replicate, item, request and quantity."""
        found = self._beyond(requests, quantity, self.area.shape[1])
        return found.transpose(3, 0, 1, 2)[: self.replicates]

    def awards_beyond_in_lanes(self, requests: Ints, quantity: Floats) -> Floats:
        """As `awards_beyond`, with the replicate last and padded to a multiple of `LANES`."""
        return self._beyond(requests, quantity, padded(self.replicates))

    def _beyond(self, requests: Ints, quantity: Floats, width: int) -> Floats:
        result = aligned(*requests.shape, quantity.shape[1], width)
        rows, scale = self._rows(requests), 1 / self.layout.lattice.nodes_per_supply
        _readings.integrals(*self._shape, rows, self._room(quantity), scale, result)
        return result

    def first_reaching(
        self,
        requests: Ints,
        first: Ints,
        last: Ints,
        start: Floats,
        end: Floats,
        target: Floats,
        label: Floats,
    ) -> tuple[Floats, Floats]:
        """Climb rows of rising price until the mean of G reaches a target.

        Item i tries `requests[first[i]]` to `requests[last[i]]` against `target[i, replicate]`,
        unless that is NaN. Returns that request's `label` and the mean there, or NaN for none.
        All three have spare replicates up to a multiple of `LANES`.
        """
        found, reached = aligned(*target.shape), aligned(*target.shape)
        rows, low, high = self._rows(requests), self._room(end), self._room(start)
        _readings.climb(*self._shape, rows, first, last, low, high, target, label, found, reached)
        return found, reached

    def weighted_chances(
        self,
        requests: Ints,
        weight: Floats,
        first: Ints,
        end: Ints,
        quantity: Floats,
        strict: bool = True,
    ) -> Floats:
        """Item i sums the chance times `weight` over `requests[first[i]:end[i]]`."""
        result = np.zeros((self.replicates, len(first)))
        rows, room = self._rows(requests), self._room(quantity)
        _readings.sum_chances(*self._shape, strict, rows, weight, first, end, room, result)
        return result

    def awards(
        self, requests: Ints, start: Floats, end: Floats, lower: Floats, upper: Floats
    ) -> tuple[Floats, Floats]:
        """The integrals of W and of q W from `lower` to `upper`.

        W moves evenly through an item's row of `requests` as q goes from `start` to `end`.
        """
        award, moment = np.zeros((2, len(requests), self.replicates))
        ends = np.array([self._room(each) for each in (start, end, lower, upper)])
        _readings.integrate(*self._shape, self._rows(requests), ends, award, moment)
        award, moment = np.ascontiguousarray(award.T), np.ascontiguousarray(moment.T)
        scale = self.layout.lattice.nodes_per_supply
        return award / scale, (self.layout.pool.top * award - moment / scale) / scale

    def density(self, requests: Ints, quantity: Floats, bandwidth: Floats) -> Floats:
        """Residual supply's density at `quantity`, by a normal kernel; 0 with no bandwidth."""
        result, scale = np.zeros(bandwidth.shape), self.layout.lattice.nodes_per_supply
        rows, room = self._rows(requests), self._room(quantity)
        columns = self.layout.lattice.columns
        _readings.smooth(self.area, columns, rows, room, bandwidth * scale, result)
        return result * scale

    @property
    def _shape(self) -> tuple[Floats, int, bool]:
        return self.area, self.layout.lattice.columns, self.layout.lattice.exact

    def _rows(self, requests: Ints) -> Ints:
        return np.ascontiguousarray(self.layout.origin[self.layout.row_of_request[requests]])

    def _room(self, quantity: Floats) -> Floats:
        """How much rivals may demand, in nodes, for this quantity still to be won."""
        return (self.layout.pool.top - quantity) * self.layout.lattice.nodes_per_supply
