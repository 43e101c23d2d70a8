"""From histograms of demand to their damped spectra and back, eight histograms at a time.

Unlike SciPy's, these transforms run inside a kernel, on data that stays in the nearest cache.
"""

import math
from functools import lru_cache
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from core.numerics.arrays import Floats, Ints
from core.numerics.jit import inner_kernel
from core.numerics.lanes import complex_at, conjugate, filled, put, real_at, turned
from core.rivals.layout import Lattice

# Mass that wraps around the transform comes back scaled by exp(−damping), and rounding errors grow
# by exp(damping × columns / length). An exact lattice is good to 1e-10 with twice its columns. A
# split one has larger errors of its own, so it settles for 1e-9 and a shorter transform.
_PADDING_AND_DAMPING = {True: (2.0, 23.0), False: (1.25, 21.0)}
_WITHOUT_PADDING = 1.0, 18.0
_SIN_THIRD = math.sin(2 * math.pi / 3)
_COS_1, _COS_2 = math.cos(2 * math.pi / 5), math.cos(4 * math.pi / 5)
_SIN_1, _SIN_2 = math.sin(2 * math.pi / 5), math.sin(4 * math.pi / 5)
Complexes = NDArray[np.complex128]


class TransformPlan(NamedTuple):
    """The constants for real transforms of one length, which are complex ones of half that.

    A spectrum has a complex vector for each of the `roots`, and one more.
    """

    odd: int
    """The length's odd factor."""
    roots: Complexes
    twists: Complexes
    places: Ints
    """Two rows: where each complex term goes before a transform, and the terms in order."""
    damping: Floats
    """Two rows, by node: the factor that damps its mass, and the factor that undoes that."""
    no_chance: float
    """A chance below this may be nothing but error."""


@lru_cache(maxsize=32)
def plan_for(lattice: Lattice, *, is_shortest: bool = False) -> TransformPlan:
    """The plan for a lattice. With `is_shortest`, a split lattice's is good to only 1e-8."""
    padding, decay = _PADDING_AND_DAMPING[lattice.exact]
    if is_shortest and not lattice.exact:
        padding, decay = _WITHOUT_PADDING
    least = padding * lattice.columns / 2
    half, odd = min((odd << max(math.ceil(math.log2(least / odd)), 1), odd) for odd in (1, 3, 5))
    fours, twos = divmod((half // odd).bit_length() - 1, 2)
    place = np.arange(odd)
    for radix in [4] * fours + [2] * twos:
        place = (place[:, None] + len(place) * np.arange(radix)).ravel()
    nodes = np.arange(lattice.columns)
    damping = np.exp(-decay * nodes / (2 * half))
    return TransformPlan(
        odd=odd,
        roots=np.exp(-2j * np.pi * np.arange(half) / half),
        twists=-0.5j * np.exp(-1j * np.pi * np.arange(half // 2 + 1) / half),
        places=np.array([np.append(place, half), np.arange(half + 1)]),
        damping=np.array([damping, (-1.0) ** nodes / (half * damping)]),
        no_chance=2 * math.exp(-decay),
    )


@inner_kernel
def forward(
    plan: TransformPlan, histogram: Floats, nodes: int, scratch: Floats, spectrum: Floats
) -> None:
    """Transform a histogram's first `nodes` into `spectrum`. `scratch` is as large as that."""
    half, place, damping = len(plan.roots), plan.places[0], plan.damping[0]
    for i in range(2 * half):
        put(scratch, i, filled(0.0))
    for node in range(nodes):
        put(scratch, 2 * place[node >> 1] + (node & 1), real_at(histogram, node) * damping[node])
    _transform(scratch, plan.roots, plan.odd)
    put(scratch, half, complex_at(scratch, 0))
    _untangle(scratch, plan.twists, plan.places[1], spectrum)


@inner_kernel
def backward(
    plan: TransformPlan, spectrum: Floats, scratch: Floats, lowest: int | np.int64, sums: Floats
) -> Any:
    """Puts the sum of the distribution function below each node in `sums`, from the `lowest` on.

    The first of them is left undefined, unless it is for node zero: then it is left as it is.
    Returns the chance that demand is on the lattice at all.
    """
    half, undamping = len(plan.roots), plan.damping[1]
    # Transforming forwards again gives the law backwards.
    _untangle(spectrum, plan.twists, plan.places[0], scratch)
    _transform(scratch, plan.roots, plan.odd)
    put(scratch, 2 * half, real_at(scratch, 0))
    up_to = below = filled(0.0)
    for node in range(len(undamping)):
        up_to = up_to + real_at(scratch, 2 * half - node) * undamping[node]
        below = below + up_to
        put(sums, max(node + 1 - lowest, 0), below)
    return up_to


@inner_kernel
def _transform(x: Floats, roots: Complexes, odd: int) -> None:
    """Cooley and Tukey's transform, in place, of entries in the order of the plan's `places`."""
    size, span = len(roots), odd
    for i in range(0, size if odd == 3 else 0, 3):
        a, b, c = complex_at(x, i), complex_at(x, i + 1), complex_at(x, i + 2)
        middle, side = a - (b + c) * 0.5, turned(b - c) * _SIN_THIRD
        put(x, i, a + (b + c))
        put(x, i + 1, middle + side)
        put(x, i + 2, middle - side)
    for i in range(0, size if odd == 5 else 0, 5):
        a, b, c = complex_at(x, i), complex_at(x, i + 1), complex_at(x, i + 2)
        d, e = complex_at(x, i + 3), complex_at(x, i + 4)
        b, c, d, e = b + e, c + d, turned(c - d), turned(b - e)
        near, far = a + b * _COS_1 + c * _COS_2, a + b * _COS_2 + c * _COS_1
        near_side, far_side = e * _SIN_1 + d * _SIN_2, e * _SIN_2 - d * _SIN_1
        put(x, i, a + b + c)
        put(x, i + 1, near + near_side)
        put(x, i + 2, far + far_side)
        put(x, i + 3, far - far_side)
        put(x, i + 4, near - near_side)
    while 4 * span <= size:
        stride = size // (4 * span)
        for group in range(stride):
            for j in range(span):
                i = 4 * span * group + j
                a, b = complex_at(x, i), complex_at(x, i + span) * roots[j * stride]
                c = complex_at(x, i + 2 * span) * roots[2 * j * stride]
                d = complex_at(x, i + 3 * span) * roots[3 * j * stride]
                a, b, c, d = a + c, b + d, a - c, turned(b - d)
                put(x, i, a + b)
                put(x, i + span, c + d)
                put(x, i + 2 * span, a - b)
                put(x, i + 3 * span, c - d)
        span *= 4
    for i in range(size - span):
        a, b = complex_at(x, i), complex_at(x, i + span) * roots[i]
        put(x, i, a + b)
        put(x, i + span, a - b)


@inner_kernel
def _untangle(source: Floats, twists: Complexes, place: Ints, target: Floats) -> None:
    """Convert between a real series' spectrum and that of its terms paired as complex numbers."""
    half = len(place) - 1
    for k in range(len(twists)):
        a, b = complex_at(source, k), conjugate(complex_at(source, half - k))
        even, odd = (a + b) * 0.5, (a - b) * twists[k]
        put(target, place[k], even + odd)
        put(target, place[half - k], conjugate(even - odd))
