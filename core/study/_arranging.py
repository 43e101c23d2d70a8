"""Estimates by step and by bidder, turned into the file's units and the user's way round."""

import numpy as np

from core._arrays import Floats
from core.auction import Auction
from core.counterfactual._surplus import Prospects
from core.rivals._beliefs import Beliefs
from core.rivals._stop_out import StopOutLaw, residual_supplies
from core.study._figures import ENDS, Draws, money_unit
from core.study._plan import Member
from core.study._results import Parties, Points, Steps, StopOutChances
from core.values._band import CROSSED, OK, STATUSES, Band
from core.values._cells import by_owner
from core.values._kastl import as_if_continuous
from core.values._points import RawPoints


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


def steps_of(auction: Auction, law: StopOutLaw, prospects: Prospects, least_chance: float) -> Steps:
    owner, parts = auction.owner, prospects.cells.parts
    lower = np.where(auction.has_next, np.roll(auction.level, -1), -np.inf)
    award = prospects.award.reshape(-1, parts).sum(axis=1) / parts
    return Steps(
        owner=owner,
        number=np.arange(len(owner)) - np.searchsorted(owner, owner) + 1,
        start=auction.quantity(auction.cumulative_lots - auction.lots),
        end=auction.quantity(auction.cumulative_lots),
        bid=auction.scale.price(auction.level),
        win_chance=np.minimum(award / auction.lots, 1.0),
        expected_price=auction.scale.price(
            law.mean_between(owner, lower, auction.level, least_chance)
        ),
    )


def points_of(raw: RawPoints, band: Band, ends: Draws) -> Points:
    assert band.point is not None
    assert band.point_status is not None
    beliefs = raw.task.beliefs
    sign, continuous = beliefs.auction.scale.quoting.sign, as_if_continuous(raw)
    low, high = (ends["point_low"], ends["point_high"])[::sign]
    is_missing = np.isnan(band.point[0])
    lots = raw.quantity[0] * beliefs.base
    return Points(
        quantity=beliefs.auction.quantity(np.round(lots, 9)),
        raw_value=raw.value[0] * sign,
        value=band.point[0] * sign,
        value_p05=np.where(is_missing, np.nan, low[1]),
        value_p95=np.where(is_missing, np.nan, high[2]),
        status=np.array(STATUSES)[band.point_status[0]],
        continuous_value=continuous.value[0] * sign if continuous else np.full(len(lots), np.nan),
    )


def bidder_outcomes(
    member: Member,
    prospects: Prospects,
    band: Band,
    stakes: Draws,
    higher_band: Band,
    higher_stakes: Draws,
    regret: Floats | None,
) -> Parties:
    """`stakes` have three rows each: the estimate, and its interval's ends.

    `higher_band` and `higher_stakes` are under a higher cap. `regret` counts as the cells do.
    """
    auction, cells = member.beliefs.auction, prospects.cells
    count, to_money = len(auction.bidders), money_unit(auction, cells)
    award = by_owner(cells.owner, prospects.award[None], count)[0]

    def surpluses(of: Band) -> Draws:
        return {
            f"expected_surplus_{e}": prospects.surplus(getattr(of, e))[0] * to_money for e in ENDS
        }

    columns = {
        "quantity": member.clearing.awards,
        "payment": member.clearing.payments,
        "expected_quantity": auction.quantity(award) / cells.parts,
        "expected_payment": prospects.payment * to_money * auction.scale.quoting.sign,
        **surpluses(band),
        **with_intervals(stakes),
    }
    columns["shading_low"], columns["shading_high"] = _shading(prospects, band, count)
    if regret is not None:
        columns["regret"] = regret * to_money
    moved = {f"surplus_change_at_{e}": higher_stakes[f"surplus_change_at_{e}"][0] for e in ENDS}
    moved |= surpluses(higher_band)
    stated = tuple(facts.group or "" for facts in auction.bidder_facts)
    return Parties(
        names=auction.bidders,
        groups=member.beliefs.groups if any(member.beliefs.groups) else stated,
        columns=columns,
        rests_on_cap={n: ~np.isclose(columns[n], moved[n], rtol=1e-9, atol=1e-9) for n in moved},
    )


def with_intervals(figures: Draws) -> dict[str, Floats]:
    return {
        name + suffix: row
        for name, rows in figures.items()
        for suffix, row in zip(("", "_p05", "_p95"), rows, strict=True)
    }


def _shading(prospects: Prospects, band: Band, bidders: int) -> Floats:
    """Value less bid where both ends are identified, weighted by the expected award."""
    cells, ends, status = prospects.cells, np.concatenate([band.low, band.high]), band.status[0]
    if band.point is not None and band.point_status is not None:
        ends, status = band.point[[0, 0]][:, cells.step], band.point_status[0, cells.step]
    is_known = np.isin(status, (OK, CROSSED))
    weight = prospects.award * is_known
    total = by_owner(cells.owner, weight[None], bidders)
    gaps = by_owner(cells.owner, np.where(is_known, ends - cells.bid, 0) * weight, bidders)
    return gaps / np.where(total > 0, total, np.nan)
