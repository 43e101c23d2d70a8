"""A policy's effect again, in the forecast's replicates and under its other readings."""

from collections.abc import Mapping, Sequence
from functools import partial

import numpy as np

from core.arrays import Floats
from core.auction import Format
from core.auction.formats import format_named
from core.forecast._model import Reading
from core.forecast._range import REPLICATE_EFFORTS, Replicates, Variants
from core.forecast._readings import Inquiry
from core.forecast._solution import Effort
from core.forecast._trials import Played, changes_in, played
from core.forecast._workers import Workers
from core.forecast.policy import Policy

_MOST_REPLICATES = 8


def variants_of(
    inquiry: Inquiry,
    replicates: Replicates,
    policy: Policy,
    format: Format,
    points: Sequence[Played],
    known: Mapping[Format, Variants],
    workers: Workers,
    worth: float,
) -> Variants:
    """Those of some other formats are `known`.

    A cap at the average takes many times as long to solve. Unless it is today's format, it is
    solved again only where bidders are read otherwise, and not where only their values differ.
    """
    assert inquiry.chosen is not None
    point, chosen = np.array([each.effect for each in points]), inquiry.chosen.reading
    readings = inquiry.other_standing
    between = None
    if format_named(format).caps_at_average and set(known) == set(inquiry.formats):
        alike = [t.reading for t in readings if t.reading._replace(shape=chosen.shape) == chosen]
        one, other = known.values()
        between = _between(point, one, other, alike)
        readings, replicates = [t for t in readings if t.reading not in alike], [()] * len(point)

    changes, formats = changes_in(inquiry, policy), (format, inquiry.market.other_format)
    tasks = [
        partial(
            played, before, change, formats, REPLICATE_EFFORTS[turn % 2], workers.monitor, like.run
        )
        for own, change, like in zip(replicates, changes, points, strict=True)
        for turn, before in enumerate(own[:_MOST_REPLICATES])
    ]
    count = len(tasks)
    tasks += [
        partial(played, before, change, formats, Effort(), workers.monitor)
        for reading in readings
        for before, change in zip(reading.solutions, changes, strict=True)
    ]
    found = workers.run(tasks, worth)
    effects = np.reshape(
        [e.effect if e.has_price else np.nan for e in found[count:]], (-1, len(point))
    )
    by_reading = dict(zip((each.reading for each in readings), effects, strict=True))
    if between is not None:
        return between._replace(readings={**between.readings, **by_reading})
    again = np.reshape([each.effect for each in found[:count]], (len(point), -1))
    return Variants(point, again, by_reading)


def _between(
    point: Floats, one: Variants, other: Variants, readings: Sequence[Reading]
) -> Variants:
    """The point moves as two others do, and the more like one of them the nearer it lies."""
    near, far = np.abs(point - one.point), np.abs(point - other.point)
    weight = np.divide(near, near + far, out=np.full(len(point), 0.5), where=near + far > 0)

    def moved(first: Floats, second: Floats) -> Floats:
        shift = (1 - weight) * (first.T - one.point) + weight * (second.T - other.point)
        found: Floats = (point + shift).T
        return found

    by_reading = {each: moved(one.readings[each], other.readings[each]) for each in readings}
    return Variants(point, moved(one.replicates, other.replicates), by_reading)
