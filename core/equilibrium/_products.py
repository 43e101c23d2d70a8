"""The spectrum of rivals' demand under each view, as products of the strata's spectra."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from core.numerics.arrays import Floats, Ints
from core.numerics.jit import inner_kernel
from core.numerics.lanes import complex_at, put
from core.rivals.beliefs import Field, View

# This is added to each product. It changes nothing, but keeps clear of slow denormal numbers.
_SPECK = 1e-140 + 1e-140j
# So many frequencies are multiplied at a time, which keeps the products in the nearest cache.
_FREQUENCIES = 12


class Products(NamedTuple):
    """The multiplications that make each view's spectrum from the strata's, each done once.

    They are held in *slots*: the strata's spectra, the claims', the constant 1, then the products.
    """

    factors: Ints
    """The two slots that each product multiplies."""
    parts: Ints
    """For each field of each view, the view's place and the slot of the field's spectrum."""
    chances: Floats


def products_of(strata: list[int], views: Sequence[View]) -> Products:
    slots: dict[Field, int] = {((own, 1),): slot for slot, own in enumerate(strata)}
    slots[()] = len(strata)
    factors: list[tuple[int, int]] = []

    def slot_of(field: Field, one: Field = (), other: Field = ()) -> int:
        """The field's slot. A new one is made from `one` and the `other`, if both are given."""
        if field not in slots:
            if not (one and other):
                (stratum, count), half = field[0], field[0][1] // 2
                first = count - 1 if count % 2 else half
                halves = ((stratum, first),), ((stratum, count - first),)
                one, other = (field[:-1], field[-1:]) if len(field) > 1 else halves
            factors.append((slot_of(one), slot_of(other)))
            slots[field] = len(slots)
        return slots[field]

    fields = [
        (place, dict(own), chance) for place, view in enumerate(views) for own, chance in view
    ]
    # Those who are in every field are multiplied together only once.
    fewest = {each: min(counts.get(each, 0) for _, counts, _ in fields) for each in strata}
    shared = tuple((each, n) for each, n in fewest.items() if n)
    parts = []
    for place, counts, _ in fields:
        whole = tuple((each, n) for each in strata if (n := counts.get(each, 0)))
        rest = tuple((each, n - fewest[each]) for each, n in whole if n > fewest[each])
        parts.append((place, slot_of(whole, shared, rest)))
    chances = np.array([chance for *_, chance in fields], np.float64)
    return Products(np.array(factors, np.int64).reshape(-1, 2), np.array(parts), chances)


@inner_kernel
def multiply(products: Products, slots: Floats, spectra: Floats) -> None:
    """Fill each view's spectrum. A product's slot holds only the frequencies in hand."""
    factors, parts, count = products.factors, products.parts, slots.shape[1] // 2
    given = len(slots) - len(factors)
    for first in range(0, count, _FREQUENCIES):
        size = min(_FREQUENCIES, count - first)
        for place in range(len(factors)):
            one, other = factors[place, 0], factors[place, 1]
            one = one * count + first * (one < given)
            other = other * count + first * (other < given)
            for k in range(size):
                product = complex_at(slots, one + k) * complex_at(slots, other + k)
                put(slots, (given + place) * count + k, product + _SPECK)
        for part in range(len(parts)):
            view, slot, chance = parts[part, 0], parts[part, 1], products.chances[part]
            source, target = slot * count + first * (slot < given), view * count + first
            is_first = part == 0 or view != parts[part - 1, 0]
            for k in range(size):
                own = complex_at(slots, source + k) * chance
                put(spectra, target + k, own if is_first else own + complex_at(spectra, target + k))
