"""Numbers that a kernel holds in vector registers and treats as one, with + − × and ÷.

numba's own vectoriser gives up on short or interleaved loops. A *vector* is eight numbers of a
contiguous array, or sixteen if they are singles. A complex vector is two real ones in a row. Places
count vectors from the array's start, whatever its shape, and are checked only if numba checks all.
"""

import math
from functools import partial
from typing import Any

from core.numerics.jit import inner_kernel, intrinsic

_named = partial(intrinsic, "core.numerics._lane_code")

real_at = _named("real_at")
"""`real_at(array, place)` loads a vector."""
complex_at = _named("complex_at")
"""`complex_at(array, place)` loads a complex vector."""
number_at = _named("number_at")
"""`number_at(array, place)` loads one plain number, by its place among all of the array's."""
put = _named("put")
"""`put(array, place, vector)` stores a vector."""
filled = _named("filled")
"""`filled(number)` has the number in every lane. It is of singles if the number is one."""
total = _named("total")
"""`total(vector)` is the sum of the lanes."""
largest = _named("largest")
"""`largest(vector)` is the largest of the lanes."""
conjugate = _named("conjugate")
turned = _named("turned")
"""`turned(vector)` is a complex vector times −i."""
unless_below = _named("unless_below")
"""`unless_below(vector, square)` has zero in each lane whose squared size is below `square`."""
if_below = _named("if_below")
"""`if_below(a, b, then, otherwise)` is `then if a < b else otherwise`, lane by lane.

Any of them may be a plain number.
"""
all_below = _named("all_below")
"""`all_below(vector, square)` is whether each lane's squared size is below `square`, or NaN."""
_rounded, _power_of_two = _named("rounded"), _named("power_of_two")
_LOG_2 = math.log(2)


@inner_kernel
def exp(singles: Any) -> Any:
    """The exponential of a vector of singles, good to five digits for exponents within ±87."""
    twos = _rounded(singles * (1 / _LOG_2))
    x = singles - twos * _LOG_2
    series = ((((x * (1 / 120) + 1 / 24) * x + 1 / 6) * x + 0.5) * x + 1.0) * x + 1.0
    return series * _power_of_two(twos)
