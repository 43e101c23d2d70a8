"""Estimates by step and by bidder, turned into the file's units and the user's way round."""

from functools import partial
from typing import Any

import numpy as np

from core.auction import Auction
from core.counterfactual.comparison import money_unit
from core.counterfactual.surplus import Expectations
from core.numerics.arrays import Floats, Ints
from core.numerics.confidence import all_tails, percentile_name
from core.results.auction import BidderOutcomes, Points, Steps, StopOutChances
from core.results.estimate import Draws
from core.results.incidence import (
    AWARD,
    EXPECTED_AWARD,
    EXPECTED_PAYMENT,
    EXPECTED_SURPLUS,
    PAYMENT,
    REGRET,
    SHADING,
    SURPLUS_CHANGE,
    with_intervals,
)
from core.rivals.beliefs import Beliefs
from core.rivals.stop_out import StopOutLaw, residual_supplies
from core.values.band import CROSSED, OK, STATUSES, Band
from core.values.cells import knots_of
from core.values.estimator import Member
from core.values.points import RawPoints


def stop_out_chances(beliefs: Beliefs, law: StopOutLaw, seed: int) -> StopOutChances:
    auction = beliefs.auction
    curves = list(auction.quantity(residual_supplies(beliefs, law.levels, seed)))
    return StopOutChances(
        levels=law.levels + auction.scale.origin,
        prices=auction.scale.price(law.levels),
        overall=law.overall,
        given_bid=law.given_bid.astype(np.float32),
        residual_supplies=tuple(curves[view] for view in beliefs.view_of),
    )


def steps_of(
    auction: Auction, law: StopOutLaw, expectations: Expectations, least_chance: float
) -> Steps:
    owner, parts = auction.owner, expectations.cells.parts
    lower = np.where(auction.has_next, np.roll(auction.level, -1), -np.inf)
    award = expectations.award[0].reshape(-1, parts).sum(axis=1) / parts
    stop_out = law.mean_between(owner, lower, auction.level, least_chance)
    return Steps(
        owner=owner,
        number=np.arange(len(owner)) - np.searchsorted(owner, owner) + 1,
        start=auction.quantity(auction.cumulative_lots - auction.lots),
        end=auction.quantity(auction.cumulative_lots),
        bid=auction.scale.price(auction.level),
        win_chance=np.minimum(award / auction.lots, 1.0),
        expected_price=auction.scale.price(stop_out),
    )


def cells_of(member: Member, steps: Steps, parts: int) -> dict[str, Any]:
    """Gives the fields of `ValueBands` that follow from the steps, as functions that make them."""
    admitted = member.beliefs.auction
    edges = partial(_edges, member.as_read, admitted.lots, admitted.cumulative_lots, parts)
    return {
        "owner": partial(np.repeat, steps.owner, parts),
        "bid": partial(np.repeat, steps.bid, parts),
        "start": partial(edges, np.s_[:, :-1]),
        "end": partial(edges, np.s_[:, 1:]),
    }


def _edges(
    auction: Auction, lots: Ints, ends: Ints, parts: int, side: tuple[slice, slice]
) -> Floats:
    return auction.quantity(knots_of(lots, ends, parts)[side].ravel()) / parts


def other_percentiles(name: str, ends: Floats, confidence: float) -> Draws:
    """Names as columns the rows of `ends` that belong to a confidence level other than 90%."""
    shares = all_tails(confidence)
    return {percentile_name(name, s): row for s, row in zip(shares[2:], ends[3:], strict=True)}


def points_of(raw: RawPoints, band: Band, ends: Draws) -> Points:
    assert band.point is not None
    assert band.point_status is not None
    beliefs = raw.task.beliefs
    sign, continuous = beliefs.auction.scale.quoting.sign, raw.as_if_continuous()
    low, high = (ends["point_low"], ends["point_high"])[::sign]
    is_lower = np.arange(len(low))[:, None] % 2 == 1
    outer = np.where(np.isnan(band.point[0]), np.nan, np.where(is_lower, low, high))
    lots = raw.quantity[0] * beliefs.base
    return Points(
        quantity=beliefs.auction.quantity(np.round(lots, 9)),
        raw_value=raw.value[0] * sign,
        value=band.point[0] * sign,
        value_p05=outer[1],
        value_p95=outer[2],
        status=np.array(STATUSES)[band.point_status[0]],
        continuous_value=continuous.value[0] * sign if continuous else np.full(len(lots), np.nan),
        percentiles=other_percentiles("value", outer, raw.task.settings.confidence),
    )


def bidder_outcomes(
    member: Member,
    expectations: Expectations,
    band: Band,
    incidence: Draws,
    higher_incidence: Draws,
    regret: Floats | None,
    confidence: float,
) -> BidderOutcomes:
    """Gathers each bidder's award, payment, shading and change in surplus.

    `incidence` has each estimate with its intervals' ends, and `higher_incidence` is under the
    higher cap. `regret` is in price times the cells' units.
    """
    auction, cells = member.beliefs.auction, expectations.cells
    count, to_money = len(auction.bidders), money_unit(auction, cells)
    award = cells.by_bidder(expectations.award, count)[0]

    columns = {
        AWARD.name: member.clearing.awards,
        PAYMENT.name: member.clearing.payments,
        EXPECTED_AWARD.name: auction.quantity(award) / cells.parts,
        EXPECTED_PAYMENT.name: expectations.payment[0] * to_money * auction.scale.quoting.sign,
        **with_intervals(incidence, confidence),
    }
    for each, shading in zip(SHADING.values(), _shading(expectations, band, count), strict=True):
        columns[each.name] = shading
    if regret is not None:
        columns[REGRET.name] = regret * to_money
    surpluses = *SURPLUS_CHANGE.values(), *EXPECTED_SURPLUS.values()
    moved = {each.name: higher_incidence[each.name][0] for each in surpluses}
    stated = tuple(facts.group or "" for facts in auction.bidder_facts)
    return BidderOutcomes(
        names=auction.bidders,
        groups=member.beliefs.groups if any(member.beliefs.groups) else stated,
        columns=columns,
        rests_on_cap={n: ~np.isclose(columns[n], moved[n], rtol=1e-9, atol=1e-9) for n in moved},
        confidence=confidence,
    )


def _shading(expectations: Expectations, band: Band, bidders: int) -> Floats:
    """Gives each bidder's mean of value less bid, over identified cells, by expected award."""
    cells, ends, status = expectations.cells, np.concatenate([band.low, band.high]), band.status[0]
    if band.point is not None and band.point_status is not None:
        ends, status = band.point[[0, 0]][:, cells.step], band.point_status[0, cells.step]
    is_known = np.isin(status, (OK, CROSSED))
    weight = expectations.award[0] * is_known
    total = cells.by_bidder(weight[None], bidders)
    gaps = cells.by_bidder(np.where(is_known, ends - cells.bid, 0) * weight, bidders)
    return gaps / np.where(total > 0, total, np.nan)
