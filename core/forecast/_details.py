"""What a fitted market says besides the gain: by format, by group of bidders, and by reading."""

from collections.abc import Callable, Mapping, Sequence

import numpy as np

from core.equilibrium.solver import Run
from core.equilibrium.vickrey import Totals, expected_efficiency_loss
from core.forecast.fitted import FittedMarket
from core.forecast.ranges import share_of_the_way
from core.forecast.solutions import Solution
from core.numerics.arrays import Floats
from core.results.equilibria import VICKREY
from core.results.forecast import FormatForecast, GroupForecast, Interpretation


def formats_of(fitted: FittedMarket) -> tuple[FormatForecast, ...]:
    """The figures of each format that is solved so far, and last those of Vickrey's."""
    formed, lead, proceeds = fitted.formed, fitted.leading.solutions, fitted.formed.proceeds
    best = fitted.efficient

    def in_run(solution: Solution, run: Run) -> Floats:
        return _figures_in_ticks(
            solution, best[solution.game], run.outcome.totals, run.outcome.rebate
        )

    observed = _mean(fitted, lambda each: in_run(each, each.observed))
    other = _mean(fitted, lambda each: in_run(each, each.other))
    # The best allocation's value is what is paid, what bidders keep, and what is lost.
    _, lost, kept = formed.tick_money @ observed
    miss = formed.tick_money @ fitted.leading.price_misses
    value = abs(formed.sign * proceeds.revenue + miss + kept + lost) or np.nan

    def row(format: str, ticks: Floats, runs: Sequence[Run]) -> FormatForecast:
        regret = max((each.outcome.regret for each in runs), default=0.0)
        if not all(each.has_converged for each in runs):
            return FormatForecast(format=format, regret=regret)
        gain, loss, surplus = (formed.tick_money @ ticks).tolist()
        return FormatForecast(
            format=format,
            price_change=formed.sign * gain / proceeds.price_unit_money,
            gain_bp=gain / proceeds.point_money,
            efficiency_loss=float(loss / value),
            efficiency_loss_bp=loss / proceeds.point_money,
            bidder_surplus=surplus / len(fitted.market.auctions),
            bidder_surplus_bp=surplus / proceeds.point_money,
            regret=regret,
        )

    solutions = [solution for each in fitted.weighted for solution in each.solutions]
    rows = [
        row(format, ticks, [each.runs[place] for each in solutions])
        for place, (format, ticks) in enumerate(zip(formed.formats, (observed, other), strict=True))
    ]
    # A further format is solved under the leading reading alone, and moves as the other two do.
    one, two = (np.array([in_run(each, each.runs[place]) for each in lead]) for place in range(2))
    for format, runs in fitted.further.items() if isinstance(fitted.further, Mapping) else ():
        own = np.array(list(map(in_run, lead, runs)))
        like = share_of_the_way(own[:, 0], one[:, 0], two[:, 0])[:, None]
        rows.append(row(format, own + (1 - like) * (observed - one) + like * (other - two), runs))
    truthful = _mean(
        fitted, lambda each: _figures_in_ticks(each, best[each.game], best[each.game], 0.0)
    )
    return *rows, row(VICKREY, truthful, ())


def groups_of(fitted: FittedMarket) -> tuple[GroupForecast, ...]:
    formed, count = fitted.formed, len(fitted.market.auctions)
    names = formed.situations[0].stratum_names

    def by_group(solution: Solution) -> Floats:
        """The award, value and payment for a unit sold, by format, figure and group."""
        strata = np.eye(len(names))[[block.stratum for block in solution.game.blocks]]
        sums = np.array([run.outcome.by_block.T @ strata for run in solution.runs])
        contested = 1 - solution.situation.noncompetitive_share
        found: Floats = contested * sums / sums[:, :1].sum(axis=2, keepdims=True)
        return found

    sums = np.tensordot(formed.tick_money, _mean(fitted, by_group), 1)
    shares = sums[:, 0] / sums[:, 0].sum(axis=1, keepdims=True)
    surplus = sums[:, 1] - sums[:, 2]
    bids = np.bincount(np.concatenate([each.stratum for each in formed.situations]))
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


def interpretations_of(fitted: FittedMarket) -> tuple[Interpretation, ...]:
    formed, proceeds, found = fitted.formed, fitted.formed.proceeds, []
    for each in fitted.readings:
        gain = miss = gap = np.nan
        if each.solutions:
            gap = formed.mean([solution.demand_gap for solution in each.solutions])
        if each.solutions and each.has_converged:
            gain, miss = (
                float(formed.tick_money @ own) for own in (each.effects, each.price_misses)
            )
        found.append(
            Interpretation(
                label=each.reading.label,
                price_change=formed.sign * gain / proceeds.price_unit_money,
                gain_bp=gain / proceeds.point_money,
                price_miss=formed.sign * miss / proceeds.price_unit_money,
                demand_miss=gap,
                role=each.role,
                view=each.reading.view,
                common_value=each.reading.common_value,
                weight=each.weight,
                misfit=each.misfit if each.solutions else np.nan,
                is_variant=each.is_variant,
            )
        )
    return tuple(found)


def _mean(fitted: FittedMarket, figures: Callable[[Solution], Floats]) -> Floats:
    """The weighted mean of some figures over the readings, by situation."""
    by_reading = [list(map(figures, each.solutions)) for each in fitted.weighted]
    found: Floats = np.average(by_reading, axis=0, weights=[e.weight for e in fitted.weighted])
    return found


def _figures_in_ticks(solution: Solution, best: Totals, totals: Totals, rebate: float) -> Floats:
    """The gain, the efficiency loss and bidders' surplus, for each unit that the book sold."""
    today = solution.observed.outcome
    loss = expected_efficiency_loss(solution.game, best, totals)
    gain, kept = totals.price - today.totals.price, totals.value - totals.payment
    # Non-competitive bids are filled under any format, so only the price touches them. They get
    # no rebate, which the totals take them to.
    unpriced = solution.situation.noncompetitive_share
    return np.array(
        [
            gain + unpriced * (rebate - today.rebate),
            (1 - unpriced) * loss / best.sold,
            (1 - unpriced) * kept / best.sold - unpriced * (gain + rebate),
        ]
    )
