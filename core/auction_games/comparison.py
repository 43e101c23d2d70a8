"""Solves an auction's game under each format, from several starts, at both ends of the band."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from concurrent.futures import Future, ThreadPoolExecutor, wait
from itertools import product
from typing import Any

import numpy as np

from core.auction import Format
from core.auction.formats import WITH_EXPECTED_PAYMENTS
from core.auction_games.estimated import Games
from core.equilibrium.game import Game
from core.equilibrium.grid import PriceGrid
from core.equilibrium.solver import MOST_REGRET, STARTS, Run, SolverOptions, choose_grid, solve
from core.equilibrium.vickrey import Totals, expected_efficiency_loss, vickrey
from core.machine.threads import thread_pool
from core.progress import Monitor
from core.results.equilibria import VICKREY, Attempt, Equilibria, FormatOutcome, Mechanism
from core.results.estimate import ENDS, End
from core.text.numbers import percent

_FORMATS = [each.name for each in WITH_EXPECTED_PAYMENTS]
_SECONDS_BETWEEN_REPORTS = 0.25
_Key = tuple[Format, End, str]


def compare_formats(
    auctions: Iterable[Games],
    thread_count: int | None,
    monitor: Monitor,
    on_change: Callable[[tuple[Attempt, ...]], None] | None,
) -> list[Equilibria]:
    threads, inner = thread_pool(thread_count), Monitor()
    try:
        return [
            _FormatSolves(games).solved(threads, monitor, inner, on_change) for games in auctions
        ]
    finally:
        inner.cancel()
        threads.shutdown(cancel_futures=True)


class _FormatSolves:
    def __init__(self, games: Games) -> None:
        self._member, self._is_capped = games.member, games.is_capped
        every = {end: games.at(end) for end in ENDS}
        self._origin = every["low"].origin
        self._notes = {end: _why_not_a_game(game) for end, game in every.items()}
        self._games: Mapping[End, Game] = {e: every[e] for e in ENDS if not self._notes[e]}
        self._truthful = {end: vickrey(game) for end, game in self._games.items()}
        # The auction's own format is always among them, for the self-check.
        own = games.member.as_read.format
        self._formats = _FORMATS if own is None or own in _FORMATS else [*_FORMATS, own]
        keys = product(self._formats, self._games, STARTS)
        self._regrets: dict[_Key, list[float]] = {key: [] for key in keys}

    def solved(
        self,
        threads: ThreadPoolExecutor,
        monitor: Monitor,
        inner: Monitor,
        on_change: Callable[[tuple[Attempt, ...]], None] | None,
    ) -> Equilibria:
        """Run every solve. The threads heed `inner`, which the caller cancels at any end."""
        monitor.check()
        games, auction = self._games, self._member.as_read
        grids = {
            (format, end): threads.submit(
                choose_grid, games[end], format, self._truthful[end], inner
            )
            for format, end in product(self._formats, games)
        }

        def run(grid: Future[PriceGrid], format: Format, end: End, start: str) -> Run:
            record = self._regrets[format, end, start].append
            return solve(games[end], format, grid.result(), SolverOptions(start), inner, record)

        runs = {key: threads.submit(run, grids[key[:2]], *key) for key in self._regrets}
        while waiting := wait(runs.values(), _SECONDS_BETWEEN_REPORTS).not_done:
            monitor.report("Solving", len(runs) - len(waiting), len(runs))
            if on_change is not None:
                on_change(self._attempts())
        outcomes = []
        mechanisms: tuple[Mechanism, ...] = *self._formats, VICKREY
        for end in ENDS:
            if note := self._notes[end]:
                outcomes += [FormatOutcome(format=f, end=end, note=note) for f in mechanisms]
                continue
            for format in self._formats:
                own = [runs[format, end, start].result() for start in STARTS]
                outcomes.append(self._outcome(format, end, own))
            figures = self._figures(end, self._truthful[end].totals)
            outcomes.append(FormatOutcome(format=VICKREY, end=end, **figures))
        assert auction.format is not None
        return Equilibria(
            auction=auction.name,
            observed_format=auction.format,
            observed_price=self._origin * auction.scale.quoting.sign,
            pooled_auctions=len(self._member.beliefs.sources),
            outcomes=tuple(outcomes),
            attempts=self._attempts(),
        )

    def _attempts(self) -> tuple[Attempt, ...]:
        return tuple(
            Attempt(format=format, end=end, start=start, regrets=np.array(regrets[:]))
            for (format, end, start), regrets in self._regrets.items()
        )

    def _outcome(self, format: Format, end: End, runs: Sequence[Run]) -> FormatOutcome:
        """A format's outcome, from the start that came nearest to an equilibrium."""
        converged = [run for run in runs if run.has_converged]
        best = min(converged or runs, key=lambda run: run.outcome.regret)
        revenues = [
            self._figures(end, run.outcome.totals, run.outcome.rebate)["revenue"]
            for run in converged
        ]
        return FormatOutcome(
            format=format,
            end=end,
            **(self._figures(end, best.outcome.totals, best.outcome.rebate) if converged else {}),
            regret=best.outcome.regret,
            spread=float(np.ptp(revenues)) if len(revenues) > 1 else np.nan,
            starts=len(runs),
            starts_converged=len(converged),
            price_step=best.grid.stride,
            note=None if converged else _why_not(best),
        )

    def _figures(self, end: End, totals: Totals, rebate: float = 0.0) -> dict[str, Any]:
        game, best, beliefs = self._games[end], self._truthful[end].totals, self._member.beliefs
        auction, quoting = beliefs.auction, beliefs.auction.scale.quoting
        to_money = float(auction.quantity(beliefs.base)) / auction.scale.price_unit
        unpriced = float(auction.noncompetitive_lots.sum()) / beliefs.base
        sold = totals.sold + unpriced
        gap = totals.price + (rebate * unpriced / sold if unpriced else 0.0)
        price = game.origin + gap
        loss = expected_efficiency_loss(game, best, totals)
        rates = auction.scale.rate(np.array([game.origin, price]) * quoting.sign)
        return {
            "average_price": price * quoting.sign,
            "revenue": price * quoting.sign * sold * to_money,
            "gain": gap / (abs(game.origin) or np.nan),
            "gain_bp": float(rates[1] - rates[0]) * quoting.points_of_gain,
            "efficiency_loss": loss / (abs(best.value + game.origin * best.sold) or np.nan),
            "efficiency_loss_money": loss * to_money,
            "bidder_surplus": (totals.value - totals.payment) * to_money,
            "rests_on_cap": self._is_capped and end == ENDS[quoting.sign > 0],
        }


def _why_not_a_game(game: Game) -> str | None:
    if game.lot > game.top:
        return "Competitive bids can win less than one lot, so there is no bidding to solve for."
    least = game.floor_price + 1e-6 * game.scale.tick_size(game.floor)
    if not any(np.any(block.values[0, block.reach > 0] > least) for block in game.blocks):
        return "No unit is worth more than the worst price, so there is no bidding to solve for."
    return None


def _why_not(run: Run) -> str:
    if run.outcome.regret >= MOST_REGRET:
        return (
            f"After {run.rounds:,} rounds, best responses would still gain "
            f"{percent(run.outcome.regret)} of bidders' surplus; an equilibrium needs under "
            f"{MOST_REGRET:.0%}."
        )
    return (
        f"With a chance of {run.outside:.0%} the stop-out falls where the solver's grid has too "
        "few prices."
    )
