"""What the auctions of one cohort add to a study's totals.

Totals are made of these alone, so a later study can take one over and get the very same figures.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np

from core.counterfactual.comparison import ComparisonInputs
from core.numerics.arrays import Floats, Ints
from core.results.auction import BidderOutcomes
from core.results.benchmarks import ADVANTAGE, IN_TOTALS, TRUTHFUL_GAIN
from core.results.estimate import ENDS
from core.results.units import Weight

TOTALLED = tuple(each.name for each in IN_TOTALS)
COMPARED = tuple(TRUTHFUL_GAIN.name(end, unit) for unit in ADVANTAGE.units for end in ENDS)
"""The figures by which two periods are compared."""


@dataclass(frozen=True, eq=False, kw_only=True)
class Subtotal:
    """A cohort's sums, without names. An axis by cap has the chosen one, and then the higher."""

    auctions: tuple[str, ...]
    revenue: Floats
    sold: Floats
    money_in_point: Floats
    """This and the two fields before it are by auction."""
    points: Floats
    """The point estimates, by figure of `TOTALLED`, cap and auction."""
    labels: Ints
    totalled: Floats
    """The sum or mean that each figure's unit asks for, by figure, cap and `Sampling` row."""
    compared: Floats
    """The plain sums of the figures in `COMPARED`, on the same axes."""
    ex_ante_gains: Floats
    won_by_status: Mapping[str, float]
    is_ranked: bool
    sold_in_unlike_pools: float
    incidence: Floats
    """Who gains and loses, by account of `accounts_in`, figure of `RESAMPLED` and row."""

    @property
    def size(self) -> int:
        """The memory that this takes, roughly, in bytes."""
        parts = self.points, self.totalled, self.compared, self.ex_ante_gains, self.incidence
        return sum(each.nbytes for each in parts)

    def without_replicates(self) -> "Subtotal":
        return replace(
            self,
            labels=self.labels[:0],
            totalled=self.totalled[..., :1],
            compared=self.compared[..., :1],
            incidence=self.incidence[..., :1],
        )


def subtotal_of(
    names: Sequence[str], bidders: Sequence[BidderOutcomes], outcomes: Sequence[ComparisonInputs]
) -> Subtotal:
    """Add up a cohort. Each argument has an entry for each auction."""
    revenue, sold, money_in_point = np.array(
        [(each.revenue, each.sold, each.money_in_point) for each in outcomes]
    ).T
    draws = np.array(
        [[(o.draws[name], o.draws_with_higher_cap[name]) for name in TOTALLED] for o in outcomes]
    )
    accounts = {key: place for place, key in enumerate(accounts_in(bidders))}
    incidence = np.zeros((len(accounts), len(outcomes[0].incidence), draws.shape[-1]))
    for own, outcome in zip(bidders, outcomes, strict=True):
        places = [accounts[key] for key in accounts_in([own])]
        incidence[places] += np.array(list(outcome.incidence.values())).transpose(2, 0, 1)
    statuses = outcomes[0].won_by_status
    return Subtotal(
        auctions=tuple(names),
        revenue=revenue,
        sold=sold,
        money_in_point=money_in_point,
        points=draws[..., 0].transpose(1, 2, 0).copy(),
        labels=outcomes[0].labels,
        totalled=weighted_sum(list(draws), figure_weights(np.abs(revenue), sold)),
        compared=draws[:, list(map(TOTALLED.index, COMPARED))].sum(axis=0),
        ex_ante_gains=weighted_sum([o.ex_ante_gains for o in outcomes], shares(np.abs(revenue))),
        won_by_status={name: sum(o.won_by_status[name] for o in outcomes) for name in statuses},
        is_ranked=all(each.is_ranked for each in outcomes),
        sold_in_unlike_pools=sum(each.sold_in_unlike_pools for each in outcomes),
        incidence=incidence,
    )


def accounts_in(bidders: Sequence[BidderOutcomes]) -> list[tuple[str, str]]:
    """Each bidder with its group, which may differ from auction to auction."""
    pairs = (pair for own in bidders for pair in zip(own.names, own.groups, strict=True))
    return list(dict.fromkeys(pairs))


def shares(sizes: Floats) -> Floats:
    return sizes / (sizes.sum() or np.nan) if len(sizes) > 1 else np.ones(1)


def figure_weights(revenue: Floats, sold: Floats) -> Floats:
    """Weights in a total, by part and figure. Basis points are later derived from the money."""
    weights = {Weight.REVENUE: shares(revenue), Weight.QUANTITY_SOLD: shares(sold)}
    ones = np.ones(len(sold))
    return np.array([weights.get(each.unit.weight or Weight.ONE, ones) for each in IN_TOTALS]).T


def weighted_sum(parts: Sequence[Floats], weights: Floats) -> Floats:
    """Add up parts, with weights along their first axes. What has no weight may be NaN."""
    total = np.zeros(parts[0].shape)
    for part, own in zip(parts, weights, strict=True):
        weight = np.reshape(own, np.shape(own) + (1,) * (part.ndim - np.ndim(own)))
        total += np.where(weight == 0, 0, weight * part)
    return total
