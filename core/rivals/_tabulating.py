"""What `_exact.py` hands to the kernels of `_transforms.py`."""

from typing import NamedTuple

from core.numerics.arrays import Floats, Ints


class Walk(NamedTuple):
    """The pool's steps, in nodes, and the layout's states after one in which nothing counts."""

    bid: Ints
    stratum: Ints
    before: Floats
    after: Floats
    full: Ints
    tied: Ints
    theta: Floats


class FieldMixtures(NamedTuple):
    """What is transformed back. A view mixes laws, a law mixes fields, and a field has terms."""

    first_in_view: Ints
    in_view: Ints
    share: Floats
    first_field: Ints
    chance: Floats
    first_term: Ints
    stratum: Ints
    rivals: Ints


class Rows(NamedTuple):
    """In the order in which they are filled: by turn, by view, and from the longest down."""

    first: Ints
    """By turn, in which as many states are done as there are masks."""
    seen_from: Ints
    lane: Ints
    origin: Ints
    first_node: Ints
    lowest_node: int


class Work(NamedTuple):
    """For one block of replicates."""

    chance: Floats
    masks: Floats
    running: Floats
    """By stratum, the histogram."""
    spectra: Floats
    """Two spare ones; then for each place in a field, a stratum's and its power."""
    held: Ints
    """By place in a field: the stratum, count and reach of that power."""
    made: Floats
    """By law, as a table has it, from the lowest node."""
    changed_at: Ints
    """By stratum, a state. The next two are by law."""
    wanted_at: Ints
    made_at: Ints
