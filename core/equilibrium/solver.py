"""An equilibrium of a game under any format, by fictitious play, with its certificate."""

import math
from collections.abc import Callable
from functools import partial
from typing import NamedTuple

from core.auction import Format
from core.auction.formats import AUCTION_FORMATS, format_named
from core.equilibrium.board import Board
from core.equilibrium.capped_play import CappedPlay
from core.equilibrium.game import Game
from core.equilibrium.grid import PriceGrid, better_grid, grid_over, stop_out_span
from core.equilibrium.play import Move, Pace, Play, PlayOutcome, first_bids
from core.equilibrium.vickrey import Vickrey
from core.progress import Monitor

SOLVED_FORMATS: tuple[Format, ...] = tuple(
    name
    for name, each in AUCTION_FORMATS.items()
    if each.stop_out_weight is not None or each.caps_at_average
)
"""The formats that `solve` takes."""
MOST_REGRET = 0.01
"""A run has converged if best responses would gain less than this share of surplus."""
STARTS = {"truthful": 0.0, "shaded": 0.6, "flat": 1.0}
"""How far of the way from its value to the usual truthful stop-out each unit is bid at first."""
ROUNDS_BETWEEN_CHECKS = 20

_AIM = 0.003
_SETTLED = 0.02
_PILOT_ROUNDS = 40
_MOST_REFITS = 4
_STRAY, _MOST_OUTSIDE = 0.002, 0.1
_MOST_MISCOUNT, _MOST_PARTS = 0.012, 16

# Play has stalled if regret has not fallen to this share of what it was.
_PROGRESS = 0.75
# Bids have collapsed if regret leaps to this many times its least, or stays large for too long.
_COLLAPSE, _SMALL_REGRET, _SETTLING_ROUNDS = 2.0, 0.015, 80
_MOST_RECENCY = 0.6
# A brisk round counts as so many. With this foresight, prices end within 0.03 ticks of where the
# usual pace takes them; with four rounds in one they strayed by 0.1.
_HASTE, _BRISK_FORESIGHT = 2, 0.2
# Under a cap at the average, answers are only nearly best, so regret may level off above the aim.
# Play ends if it has done so for this long, and well within the limit.
_LEVEL_ROUNDS, _WELL_WITHIN = 80, 0.6 * MOST_REGRET


class SolverOptions(NamedTuple):
    """Where play starts, how fast it goes, and when it stops."""

    start: str = "shaded"
    """The name of the first bids, which is one of `STARTS`."""
    aim: float = _AIM
    """Play ends once regret is below this share of surplus, and the price has settled."""
    most_rounds: int = 1600
    """After so many rounds, the nearest that play came to an equilibrium is reported."""
    is_brisk: bool = False
    """Whether to take two rounds in one while regret falls steadily. If bids collapse, play
    starts again at the usual pace."""


class _StepSizes(NamedTuple):
    """A schedule by which new answers join the mixtures."""

    pace: float
    halving_rounds: int
    foresight: float
    recency: float
    """An answer's share in the recent bids, as a multiple of its share in the mixture."""
    patience: float
    """How many times over the mixture may be renewed with no progress."""


# Bids that leapfrog each other and then collapse make a cycle. What damps it is a slower pace, with
# a smaller share of ever more recent answers in what is foreseen.
_SCHEDULES = (
    _StepSizes(0.08, 100, 0.12, 12, 2.0),
    _StepSizes(0.04, 200, 0.1, 20, 3.0),
    _StepSizes(0.02, 400, 0.1, 30, 4.0),
    _StepSizes(0.008, 800, 0.05, 80, math.inf),
)


class Run(NamedTuple):
    """What solving a game gave. Its `outcome` is an equilibrium's only if it `has_converged`."""

    outcome: PlayOutcome
    rounds: int
    grid: PriceGrid
    outside: float
    """The chance that the stop-out falls where the grid is sparse."""
    drift: float
    """How far the average price moved between the last checks."""
    was_brisk: bool = False

    @property
    def is_off_grid(self) -> bool:
        return self.outside > _MOST_OUTSIDE

    @property
    def has_converged(self) -> bool:
        return self.outcome.regret < MOST_REGRET and not self.is_off_grid


def choose_grid(game: Game, format: Format, truthful: Vickrey, monitor: Monitor) -> PriceGrid:
    """Lay a grid around the truthful stop-outs, and refit it to those of short runs."""
    low, high = stop_out_span(game.level_of(truthful.prices), truthful.reached, game.floor)
    grid = grid_over(low, high, game.floor)
    for _ in range(_MOST_REFITS):
        pilot = _Session(game, format, SolverOptions(), monitor, grid)
        if not (better := pilot.pilot()):
            break
        grid = better
    return grid


def solve(
    game: Game,
    format: Format,
    grid: PriceGrid,
    options: SolverOptions,
    monitor: Monitor,
    on_regret: Callable[[float], None] | None = None,
    moves: list[Move] | None = None,
) -> Run:
    """Play to an equilibrium, on another grid if this does not suit. `moves` gets all bids."""
    session = partial(_Session, game, format, options, monitor, on_regret=on_regret, moves=moves)
    try:
        return _solved(session, game, grid)
    except _CollapseError:
        steady = options._replace(is_brisk=False)
        return solve(game, format, grid, steady, monitor, on_regret, moves)


class _CollapseError(Exception):
    """Brisk play has stalled far from an equilibrium."""


def _solved(started: Callable[[PriceGrid], "_Session"], game: Game, grid: PriceGrid) -> Run:
    for refits_left in range(_MOST_REFITS, -1, -1):
        session = started(grid)
        better = session.pilot()
        if not (better and refits_left):
            run = session.finish(may_leave=refits_left > 0)
            better = _refitted(game, grid, run.outcome)
            # After a whole run, a grid that is only a little wide or narrow is good enough.
            if not (better and refits_left and _is_unfit(run, better)):
                return run
        grid = better
    raise AssertionError("The last attempt always returns.")


class _Session:
    """One run, on one grid. It notices when play circles, and then slows it and looks further."""

    def __init__(
        self,
        game: Game,
        format: Format,
        options: SolverOptions,
        monitor: Monitor,
        grid: PriceGrid,
        *,
        on_regret: Callable[[float], None] | None = None,
        moves: list[Move] | None = None,
    ) -> None:
        self._game, self._grid, self._monitor, self._options = game, grid, monitor, options
        self._on_regret, self._moves = on_regret, moves
        board = Board(game, format, grid.levels(game), grid.parts)
        self._first_bids = first_bids(board, STARTS[options.start])
        self._is_capped = format_named(format).caps_at_average
        self._was_brisk = self._is_brisk = options.is_brisk
        self._steady_until = max(options.aim, self._is_capped * _WELL_WITHIN)
        self._play = self._started(board)
        self._rounds = self._schedule = self._slowed_at = 0
        self._renewals, self._to_beat = 0.0, math.inf
        self._price = self._regret = math.inf
        self._regrets: list[float] = []
        self._best: tuple[Run, int, Callable[[], PlayOutcome]] | None = None

    def pilot(self) -> PriceGrid | None:
        """Plays a few rounds, and gives a better grid if they show one."""
        while (run := self._advance()).rounds < _PILOT_ROUNDS:
            pass
        return _refitted(self._game, self._grid, run.outcome)

    def finish(self, *, may_leave: bool) -> Run:
        """Play until regret is small. It `may_leave` early if stop-outs stray off the grid."""
        tick = self._game.scale.tick_size(self._grid.high) * self._grid.stride
        aim, most_rounds, not_before = self._options.aim, self._options.most_rounds, 0
        while (run := self._advance()).rounds < most_rounds:
            # Capped values inflate the surplus, so a small regret is not enough to stop on.
            is_near = run.outcome.regret < aim or self._has_levelled_off
            if is_near and run.drift < _SETTLED * tick and run.rounds >= not_before:
                outcome = self._for_record()
                # A closer look may find more regret than the checks did.
                if outcome.regret < max(aim, MOST_REGRET):
                    return run._replace(outcome=outcome)
                not_before = run.rounds + 2 * _LEVEL_ROUNDS
            is_leaving = may_leave and run.outcome.regret < MOST_REGRET and run.outside > _STRAY
            if is_leaving and better_grid(self._game, self._grid, run.outcome.reached):
                return run._replace(outcome=self._for_record())
        # Play may circle an equilibrium. The nearest that it came is still certified by its regret.
        assert self._best is not None
        nearest, count, for_record = self._best
        if self._moves is not None:
            del self._moves[count:]
        return nearest._replace(outcome=for_record(), rounds=run.rounds)

    @property
    def _has_levelled_off(self) -> bool:
        *earlier, last = self._regrets[-1 - _LEVEL_ROUNDS // ROUNDS_BETWEEN_CHECKS :]
        return self._is_capped and _PROGRESS * earlier[0] < last < _WELL_WITHIN

    @property
    def _haste(self) -> int:
        return _HASTE if self._is_brisk else 1

    def _started(self, board: Board) -> Play:
        if self._moves is not None:
            self._moves.clear()
        play = CappedPlay if self._is_capped else Play
        return play(board, self._first_bids, self._monitor, self._moves)

    def _advance(self) -> Run:
        self._slow_down_if_stalled(self._regret)
        paces = []
        for _ in range(ROUNDS_BETWEEN_CHECKS // self._haste):
            self._rounds += self._haste
            paces.append(self._pace())
            self._renewals += paces[-1].mixing
        self._play.advance(paces)
        outcome, self._for_record = self._play.checked()
        if self._is_brisk and outcome.regret > max(_PROGRESS * self._regret, self._steady_until):
            self._is_brisk = False
            if outcome.regret > (_SMALL_REGRET if self._is_capped else _WELL_WITHIN):
                raise _CollapseError
        self._regrets.append(outcome.regret)
        if self._on_regret is not None:
            self._on_regret(outcome.regret)
        before, self._price, self._regret = self._price, outcome.totals.price, outcome.regret
        outside = self._grid.outside(self._play.board.levels, outcome.reached)
        drift = abs(self._price - before)
        run = Run(outcome, self._rounds, self._grid, outside, drift, self._was_brisk)
        if self._best is None or outcome.regret < self._best[0].outcome.regret:
            self._best = run, len(self._moves or ()), self._for_record
        return run

    def _slow_down_if_stalled(self, regret: float) -> None:
        allowed = self._to_beat if self._rounds < _SETTLING_ROUNDS else 0.0
        has_collapsed = self._schedule == 0 and regret > _COLLAPSE * max(allowed, _SMALL_REGRET)
        if not has_collapsed and regret < max(_PROGRESS * self._to_beat, _AIM):
            self._renewals, self._to_beat = 0.0, regret
        if not has_collapsed and self._renewals <= _SCHEDULES[self._schedule].patience:
            return
        if self._schedule == 0 and regret > _COLLAPSE * _SMALL_REGRET:
            # Starting again from above is quicker than the climb back.
            self._play, self._best = self._started(self._play.board), None
        self._renewals, self._to_beat = 0.0, math.inf
        self._schedule, self._slowed_at = self._schedule + 1, self._rounds

    def _pace(self) -> Pace:
        sizes = _SCHEDULES[self._schedule]
        slowing = 1 + (self._rounds - self._slowed_at) / sizes.halving_rounds
        mixing = self._haste * sizes.pace / slowing
        recency = min(sizes.recency * mixing, _MOST_RECENCY)
        foresight = _BRISK_FORESIGHT if self._is_brisk else sizes.foresight
        return Pace(mixing, recency, foresight, is_in_turns=self._schedule == 0)


def _refitted(game: Game, grid: PriceGrid, outcome: PlayOutcome) -> PriceGrid | None:
    better = better_grid(game, grid, outcome.reached)
    # A finer grid has fewer ties, so it is tried before θ is cut finer.
    if better is None and outcome.miscount > _MOST_MISCOUNT and grid.parts < _MOST_PARTS:
        return grid._replace(parts=2 * grid.parts)
    return better


def _is_unfit(run: Run, better: PriceGrid) -> bool:
    is_coarse = better.parts > run.grid.parts or 2 * better.stride < run.grid.stride
    return run.outside > _STRAY or (is_coarse and run.has_converged)
