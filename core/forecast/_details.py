"""What a market's chosen reading says besides the gain: formats, groups and the other readings."""

from itertools import starmap

import numpy as np

from core.arrays import Floats
from core.equilibrium.solver import Run
from core.equilibrium.vickrey import Totals, vickrey
from core.forecast._model import Reading
from core.forecast._readings import Inquiry, Tried
from core.forecast._solution import Solution
from core.forecast._values import Shape
from core.results.equilibria import VICKREY
from core.results.forecast import FormatForecast, GroupForecast, Interpretation, Role

_VICKREY_PRICES = 256


def formats_of(inquiry: Inquiry) -> tuple[FormatForecast, ...]:
    """Those that are solved so far."""
    chosen = inquiry.chosen
    assert chosen is not None
    market, proceeds, solutions = inquiry.market, inquiry.proceeds, chosen.solutions
    sign, count = market.auctions[0].scale.quoting.sign, len(market.auctions)
    best = [vickrey(each.game, _VICKREY_PRICES).totals for each in solutions]

    shares = np.array([each.situation.noncompetitive_share for each in solutions])
    unpriced_now = float(
        inquiry.tick_money @ (shares * [s.observed.standing.rebate for s in solutions])
    )

    def money(totals: list[Totals]) -> Floats:
        """The gain, the loss of efficiency and bidders' surplus."""
        each = map(_ticks, solutions, totals, best)
        found: Floats = inquiry.tick_money @ np.array(list(each))
        return found

    # The best allocation is worth what is paid, what bidders keep, and what is lost.
    _, lost, kept = money([each.observed.standing.totals for each in solutions])
    worth = abs(sign * proceeds.revenue + chosen.price_miss + kept + lost) or np.nan

    def figures(
        format: str, totals: list[Totals], rebates: Floats, regret: float
    ) -> FormatForecast:
        gain, loss, surplus = money(totals).tolist()
        # Non-competitive bids get no rebate, which the totals take them to.
        unpriced = float(inquiry.tick_money @ (shares * rebates))
        gain, surplus = gain + unpriced - unpriced_now, surplus - unpriced
        return FormatForecast(
            format=format,
            price_change=sign * gain / proceeds.price_unit_money,
            gain_bp=gain / proceeds.point_money,
            efficiency_loss=float(loss / worth),
            efficiency_loss_bp=loss / proceeds.point_money,
            bidder_surplus=surplus / count,
            bidder_surplus_bp=surplus / proceeds.point_money,
            regret=regret,
        )

    def solved(format: str, runs: list[Run]) -> FormatForecast:
        regret = max(each.standing.regret for each in runs)
        if not all(each.has_converged for each in runs):
            return FormatForecast(format=format, regret=regret)
        rebates = np.array([each.standing.rebate for each in runs])
        return figures(format, [each.standing.totals for each in runs], rebates, regret)

    runs = {
        market.format: [each.observed for each in solutions],
        market.other_format: [each.other for each in solutions],
        **inquiry.further,
    }
    return *starmap(solved, runs.items()), figures(VICKREY, best, 0 * shares, 0.0)


def groups_of(inquiry: Inquiry, chosen: Tried) -> tuple[GroupForecast, ...]:
    names, count = inquiry.situations[0].stratum_names, len(inquiry.market.auctions)
    # By format, then the award, worth and payment, then group; in money for a tick.
    sums = np.zeros((2, 3, len(names)))
    for money, solution in zip(inquiry.tick_money, chosen.solutions, strict=True):
        strata = np.eye(len(names))[[block.stratum for block in solution.game.blocks]]
        won = money * (1 - solution.situation.noncompetitive_share)
        for own, run in zip(sums, (solution.observed, solution.other), strict=True):
            own += won * run.standing.by_block.T @ strata / run.standing.by_block[:, 0].sum()
    shares = sums[:, 0] / sums[:, 0].sum(axis=1, keepdims=True)
    surplus = sums[:, 1] - sums[:, 2]
    bids = np.bincount(np.concatenate([each.stratum for each in inquiry.situations]))
    return tuple(
        GroupForecast(
            group=name,
            bidders=float(bids[place] / count),
            award_share=float(shares[0, place]),
            other_award_share=float(shares[1, place]),
            surplus_change=float(surplus[1, place] - surplus[0, place]) / count,
        )
        for place, name in enumerate(names)
    )


def interpretations_of(inquiry: Inquiry) -> tuple[Interpretation, ...]:
    proceeds, sign = inquiry.proceeds, inquiry.market.auctions[0].scale.quoting.sign
    has_habit = any(not reading.has_step_cost for reading in inquiry.tried)
    found = []
    for tried in sorted(inquiry.tried.values(), key=lambda each: _order(each.reading)):
        gain, miss = (tried.gain, tried.price_miss) if tried.has_converged else (np.nan, np.nan)
        found.append(
            Interpretation(
                label=_label(inquiry, tried, has_habit=has_habit),
                price_change=sign * gain / proceeds.price_unit_money,
                gain_bp=gain / proceeds.point_money,
                price_miss=sign * miss / proceeds.price_unit_money,
                demand_miss=tried.mean([each.demand_gap for each in tried.solutions]),
                role=_role(inquiry, tried),
            )
        )
    return tuple(found)


def _ticks(solution: Solution, totals: Totals, best: Totals) -> tuple[float, float, float]:
    """For each unit that the book sold."""
    # What is left unsold is worth the floor to the auctioneer.
    loss = best.worth - totals.worth - solution.game.floor * (best.sold - totals.sold)
    gain, sold = totals.price - solution.observed.standing.totals.price, best.sold
    # Non-competitive bids are filled under any format, so only the price touches them.
    unpriced, kept = solution.situation.noncompetitive_share, totals.worth - totals.payment
    return (
        gain,
        (1 - unpriced) * max(loss, 0) / sold,
        (1 - unpriced) * kept / sold - unpriced * gain,
    )


def _role(inquiry: Inquiry, tried: Tried) -> Role:
    if not tried.has_converged:
        return "not-converged"
    if tried is inquiry.chosen:
        return "chosen"
    return "in-range" if inquiry.stands(tried) else "rejected"


def _order(reading: Reading) -> tuple[bool, float, float, bool]:
    is_varied = reading.shape != Shape()
    return is_varied, reading.level_doubt, reading.supply_doubt, not reading.has_step_cost


def _label(inquiry: Inquiry, tried: Tried, *, has_habit: bool) -> str:
    reading, shape = tried.reading, tried.reading.shape
    if shape.softness != Shape().softness:
        return "As chosen, but bids often miss the best one"
    if shape.tail:
        return "As chosen, but " + (
            "the keenest bidders' values lie far above the rest"
            if shape.tail > 0
            else "values are more alike, and change evenly with quantity"
        )
    text = "Bidders expect what the book shows"
    if reading.supply_doubt:
        text = f"Bidders fear that {reading.supply_doubt:.0%} more or less supply is left to them"
    if reading.level_doubt:
        money = tried.tick_money @ [each.game.level_doubt for each in tried.solutions]
        points = float(f"{money / inquiry.proceeds.point_money:.2g}")
        size = (
            f"{points:g} bp" if inquiry.proceeds.is_in_yield else f"{points / 100:g}% of the price"
        )
        if not np.isfinite(inquiry.proceeds.point_money):
            size = f"{money / inquiry.proceeds.price_unit_money:.2g}"
        text = f"Bidders are unsure of the general level of bids, by about {size}"
    if tried is inquiry.plain and tried is not inquiry.chosen:
        text += ", and spread their bids out of habit"
    if not reading.has_step_cost:
        return text + "; few steps are habit"
    if reading.stops_short:
        return text + "; each step costs effort, and units not worth one are left out"
    return text + "; each step costs effort" if has_habit else text
