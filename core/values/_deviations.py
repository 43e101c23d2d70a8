"""The changes that a bidder could have made to its bid. Quantities are in whole lots."""

from bisect import bisect_left
from collections.abc import Iterator, Sequence
from typing import NamedTuple

Step = tuple[int, int, int]
"""A step is its price level, and the lots at which it starts and ends."""


class Deviation(NamedTuple):
    """One change to a bid, as the steps that it removes and those that it adds."""

    removed: Sequence[Step]
    added: Sequence[Step]
    upper: int
    lower: float
    """Demand changes at the levels from above `lower` to `upper`."""
    demand: tuple[int, int]
    """The bidder's demand at those levels, before and after the change."""


def deviations(
    bid: Sequence[Step],
    marks: Sequence[int],
    sizes: Sequence[int],
    limits: tuple[float, int],
    max_steps: int | None,
) -> Iterator[Deviation]:
    """Yields each raise of a step's head and each cut of its tail, split at each marked lot.

    A move goes by one of `sizes`, in ticks, or as far as the neighbouring step. `limits` are the
    floor and a level above all rivals.
    """
    room = len(marks) if max_steps is None else max(max_steps - len(bid), 0)
    for place, (_, start, end) in enumerate(bid):
        for mark in marks[bisect_left(marks, start) : bisect_left(marks, end)]:
            raised = _raised(bid, place, mark + 1, sizes, limits[1])
            for each in (*raised, *_lowered(bid, place, mark, sizes, limits[0])):
                added = [step for step in each.added if step[2] > step[1]]
                if len(added) - len(each.removed) <= room:
                    yield each._replace(added=added)


def _raised(
    bid: Sequence[Step], place: int, split: int, sizes: Sequence[int], top: int
) -> Iterator[Deviation]:
    level, start, end = step = bid[place]
    highest, rest = bid[place - 1][0] if place else top, (level, split, end)
    for new in (level + size for size in sizes if level + size < highest):
        yield Deviation([step], [(new, start, split), rest], new, level, (start, split))
    joined = bid[place - 1 : place] if place else []
    head = highest, joined[0][1] if joined else start, split
    yield Deviation([*joined, step], [head, rest], highest, level, (start, split))


def _lowered(
    bid: Sequence[Step], place: int, split: int, sizes: Sequence[int], floor: float
) -> Iterator[Deviation]:
    """Yields the cuts of a step's tail. The last step's tail can also be dropped."""
    (level, start, end), joined = bid[place], bid[place + 1 : place + 2]
    step, rest = bid[place], (level, start, split)
    lowest = joined[0][0] + 1 if joined else floor
    for new in (level - size for size in sizes if level - size >= lowest):
        yield Deviation([step], [rest, (new, split, end)], level, new, (end, split))
    tail = [(lower, split, last) for lower, _, last in joined]
    reached = tail[0][0] if tail else floor
    yield Deviation([step, *joined], [rest, *tail], level, reached, (end, split))
