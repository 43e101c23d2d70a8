"""The law of demand in a game, for every price and node of θ at once.

It is the table of `core.rivals`, made for a solver that wants it thousands of times and reads only
a few quantities. A bidder's demand touches few nodes, so both transforms are small products with
fixed matrices, and the second gives just what is read.

A *cell* is a node of θ above zero and a level, in that order. A first level with no bids stands
for all that lies above the grid.
"""

import math
from collections.abc import Sequence
from functools import lru_cache

import numpy as np

from core.arrays import Floats, Ints
from core.equilibrium.game import Game
from core.jit import kernel
from core.rivals.beliefs import Field, View
from core.rivals.layout import Lattice

# Mass that wraps around the transform comes back scaled by exp(−damping), and rounding errors grow
# by exp(damping / padding). By whether the lattice is exact.
_PADDING_AND_DAMPING = {True: (2.0, 23.0), False: (1.25, 21.0)}
_ON_NODE = 1e-9
# Products below this are dropped: they change nothing, and denormal numbers are slow.
_NEGLIGIBLE = 1e-100
_LANES = 256
# OpenBLAS starts threads of its own for more multiplications, and they hinder ours.
_SERIAL_PRODUCT, _FEWEST_ROWS = 2**18, 8


class Multiplier:
    """A fixed matrix, for multiplying others of so many columns."""

    def __init__(self, matrix: Floats, columns: int) -> None:
        rows, inner = matrix.shape
        size = max(_SERIAL_PRODUCT // (inner * columns), _FEWEST_ROWS)
        matrix, self._shape = np.ascontiguousarray(matrix), (rows, columns)
        self._matrix, self._whole = matrix, rows - rows % size
        self._batches = matrix[: self._whole].reshape(-1, size, inner)

    def __call__(self, other: Floats, product: Floats | None = None) -> Floats:
        product, whole = np.empty(self._shape) if product is None else product, self._whole
        if whole:
            batches = product[:whole].reshape(len(self._batches), -1, other.shape[1])
            np.matmul(self._batches, other, out=batches)
        np.matmul(self._matrix[whole:], other, out=product[whole:])
        return product


class Demand:
    """Under some views, of bidders of some `kinds`: each a stratum and its evenly spaced knots."""

    def __init__(
        self,
        game: Game,
        kinds: Sequence[tuple[int, Floats]],
        views: Sequence[View],
        lattice: Lattice,
        levels: int,
        parts: int,
    ) -> None:
        self._game, self._lattice, self.cells = game, lattice, parts * (levels + 1)
        self._forward, self._inverse = _transforms(lattice.columns, lattice.exact)
        strata = [*game.strata, *(claim.stratum for claim in game.claims)]
        self._program = _Program(strata, views, (len(self._forward), self.cells))
        self._multipliers, self._histograms = [], []
        self._deposits: dict[int, tuple[Floats, Floats]] = {}
        for stratum in game.strata:
            own = {place: knots for place, (each, knots) in enumerate(kinds) if each == stratum}
            matrix, rows = self._rows(list(own.values()), parts)
            self._multipliers.append(Multiplier(matrix, self.cells))
            self._histograms.append(histogram := np.empty((matrix.shape[1], parts, levels + 1)))
            self._deposits |= {p: (each, histogram) for p, each in zip(own, rows, strict=True)}
        self._is_feared: bool | None = None

    def spectra(self, steps: Sequence[Floats], *, as_feared: bool) -> Floats:
        """By view, real and then imaginary part of each frequency, and cell.

        The next call overwrites them.
        """
        factors = self._program.factors
        for histogram in self._histograms:
            histogram.fill(0.0)
            histogram[0] = 1.0
        for place, chances in enumerate(steps):
            _deposit(chances, *self._deposits[place])
        for place, histogram in enumerate(self._histograms):
            self._multipliers[place](histogram.reshape(len(histogram), -1), factors[place])
        if as_feared is not self._is_feared:
            self._is_feared = as_feared
            for place, claim in enumerate(self._game.claims, len(self._histograms)):
                chances = claim.chances_seen(as_feared=as_feared)
                spectra = self._spectra_at(self._lattice.position(np.append(claim.shares, 0)))
                factors[place] = spectra @ np.append(chances, 1 - chances.sum())[:, None]
        return self._program.run()

    def awards_beyond(self, quantities: Floats) -> Floats:
        """The matrix that takes a spectrum to the integral of G from each quantity on."""
        room = self._room(quantities)
        past = room - np.arange(self._lattice.columns)
        if not self._lattice.exact:
            # The distribution function is linear between the midpoints of nodes.
            ramp = np.clip(past[:, 1:] + 0.5, 0, 1) ** 2 / 2
            past[:, 1:] = np.where(past[:, 1:] < 0.5, ramp, past[:, 1:])
        return np.maximum(past, 0) @ self._inverse / self._lattice.nodes_per_supply

    def chances_short(self, quantities: Floats) -> Floats:
        """The same for the chance that demand is less than the supply without each quantity."""
        room, nodes = self._room(quantities), np.arange(self._lattice.columns)
        if self._lattice.exact:
            return (nodes <= room - _ON_NODE) * 1.0 @ self._inverse
        counted = np.clip(np.maximum(room - 0.5, 0) + 1 - nodes, 0, 1)
        found: Floats = (counted * (room >= _ON_NODE)) @ self._inverse
        return found

    def _room(self, quantities: Floats) -> Floats:
        return (self._game.top - quantities[:, None]) * self._lattice.nodes_per_supply

    def _spectra_at(self, places: Floats) -> Floats:
        """Of a demand at each place, which is split between the two nodes around it."""
        forward = np.pad(self._forward, ((0, 0), (0, 2)))
        node = np.minimum(places.astype(np.int64), self._lattice.columns)
        found: Floats = forward[:, node] + (places - node) * np.diff(forward)[:, node]
        return found

    def _rows(self, knots: Sequence[Floats], parts: int) -> tuple[Floats, list[Floats]]:
        """The spectrum of each row of a stratum's histogram, and its kinds' knots in rows.

        The rows are the nodes, or the places where demand can stand if those are fewer.
        """
        lattice, ends = self._lattice, np.cumsum([(len(own) - 1) * parts + 1 for own in knots])
        knots = list(map(lattice.position, knots))
        nodes = min(int(max(own[-1] for own in knots)) + 2, lattice.columns)
        if nodes <= ends[-1]:
            return self._forward[:, :nodes], knots
        places = [np.linspace(0, own[-1], (len(own) - 1) * parts + 1) for own in knots]
        firsts = np.append(0.0, ends[:-1])
        rows = [first + parts * np.arange(len(k)) for first, k in zip(firsts, knots, strict=True)]
        return self._spectra_at(np.concatenate(places)), rows


class _Program:
    """The products that make each view's spectrum from the strata's, each of them made once.

    They are held in *slots*: first the strata's spectra, then the constant 1, then the products.
    """

    def __init__(self, strata: list[int], views: Sequence[View], shape: tuple[int, int]) -> None:
        self._slots: dict[Field, int] = {((own, 1),): slot for slot, own in enumerate(strata)}
        self._slots[()] = len(strata)
        self._factors: list[tuple[int, int]] = []
        parts = [
            (place, self._slot(tuple(term for term in field if term[0] in strata and term[1])), own)
            for place, view in enumerate(views)
            for field, own in view
        ]
        view, slot, chance = map(np.array, zip(*parts, strict=True))
        pairs = np.array(self._factors, dtype=np.int64).reshape(-1, 2)
        # These are kept, because fresh arrays this large cost a page fault for every page.
        self.factors, self._mixed = np.empty((len(strata), *shape)), np.empty((len(views), *shape))
        slots = np.zeros((len(self._slots), 2, _LANES))
        slots[len(strata), 0] = 1.0
        factors, mixed = (each.reshape(len(each), 2, -1) for each in (self.factors, self._mixed))
        self._terms = factors, pairs, view, slot, chance.astype(np.float64), slots, mixed

    def run(self) -> Floats:
        _mix(*self._terms)
        return self._mixed

    def _slot(self, field: Field) -> int:
        if field not in self._slots:
            (stratum, count), half = field[0], field[0][1] // 2
            first = count - 1 if count % 2 else half
            halves = ((stratum, first),), ((stratum, count - first),)
            one, other = (field[:-1], field[-1:]) if len(field) > 1 else halves
            self._factors.append((self._slot(one), self._slot(other)))
            self._slots[field] = len(self._slots)
        return self._slots[field]


@lru_cache(maxsize=8)
def _transforms(columns: int, is_exact: bool) -> tuple[Floats, Floats]:
    """From a histogram to its damped spectrum, and back. The length is odd."""
    padding, decay = _PADDING_AND_DAMPING[is_exact]
    frequencies, nodes = np.arange(math.ceil(padding * columns / 2) + 1), np.arange(columns)
    length = 2 * len(frequencies) - 1
    angles = 2 * np.pi / length * (np.outer(frequencies, nodes) % length)
    waves, damping = np.vstack([np.cos(angles), -np.sin(angles)]), np.exp(-decay * nodes / length)
    counted = np.tile(np.where(frequencies > 0, 2, 1), 2) / length
    return waves * damping, (waves / damping).T * counted


@kernel
def _deposit(chances: Floats, knots: Floats, histograms: Floats) -> None:
    """Moves each step's chance from its start towards its end. `knots` are in nodes.

    Mass is split between the nodes around it, and what lies past the supply is dropped.
    """
    (nodes, parts, cells), span = histograms.shape, 0
    moved = np.zeros((nodes + 2, parts, cells))
    left = np.zeros((len(knots), cells))
    for end in range(1, len(knots)):
        for start in range(end):
            for level in range(1, cells):
                chance = chances[span, level - 1]
                if chance != 0:
                    left[start, level] -= chance
                    for part in range(parts):
                        place = knots[start] + (knots[end] - knots[start]) * (part + 1) / parts
                        node = min(int(place), nodes)
                        moved[node, part, level] += chance * (node + 1 - place)
                        moved[node + 1, part, level] += chance * (place - node)
            span += 1
    for start in range(len(knots)):
        node = min(int(knots[start]), nodes)
        upper = knots[start] - node
        for part in range(parts):
            for level in range(cells):
                moved[node, part, level] += (1 - upper) * left[start, level]
                moved[node + 1, part, level] += upper * left[start, level]
    above = np.zeros(cells)
    for node in range(nodes):
        for level in range(1, cells):
            above[level] = above[level - 1] + moved[node, parts - 1, level - 1]
        for part in range(parts):
            for level in range(cells):
                histograms[node, part, level] += above[level] + moved[node, part, level]


@kernel
def _mix(
    spectra: Floats,
    pairs: Ints,
    view: Ints,
    slot: Ints,
    chance: Floats,
    slots: Floats,
    mixed: Floats,
) -> None:
    """A few lanes at a time, so that the slots stay in the processor's cache."""
    strata, _, count = spectra.shape
    for first in range(0, count, _LANES):
        lanes = min(_LANES, count - first)
        for own in range(strata):
            for half in range(2):
                for i in range(lanes):
                    slots[own, half, i] = spectra[own, half, np.uint64(first + i)]
        for place in range(len(pairs)):
            one, other = slots[pairs[place, 0]], slots[pairs[place, 1]]
            product = slots[strata + 1 + place]
            for i in range(lanes):
                a, b, c, d = one[0, i], one[1, i], other[0, i], other[1, i]
                x, y = a * c - b * d, a * d + b * c
                counts = 1.0 if abs(x) + abs(y) > _NEGLIGIBLE else 0.0
                product[0, i], product[1, i] = counts * x, counts * y
        for part in range(len(view)):
            is_first = part == 0 or view[part] != view[part - 1]
            for half in range(2):
                source, target = slots[slot[part], half], mixed[view[part], half, first:]
                weight = chance[part]
                if is_first:
                    for i in range(lanes):
                        target[i] = weight * source[i]
                else:
                    for i in range(lanes):
                        target[i] += weight * source[i]
