"""What every estimator is given, and what it gives back."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Protocol

import numpy as np

from core._arrays import Bools, Floats
from core.rivals._beliefs import Beliefs
from core.rivals._resample import Resample
from core.values._band import Band
from core.values._cells import Cells

# Keeps rounding from deciding a change in chance that equals `min_probability`.
_ROUNDING = 1e-10


@dataclass(frozen=True, eq=False, kw_only=True)
class Task:
    """One auction, with the settings that the point estimate has fixed."""

    beliefs: Beliefs
    cells: Cells
    delta: int
    ties: str
    quantity_step: float
    """In lots."""
    min_probability: float
    draws: int
    step_won: Bools
    contested: Floats
    """By bidder, the lowest signed price at which it had a real chance."""
    ceiling: float
    """The highest cap under which a band will be wanted."""
    slack: float
    """In price, for each unit that a deviation moves."""
    max_steps: int | None
    check: Callable[[], None]
    """Raises if the work is cancelled."""

    @property
    def least_change(self) -> float:
        return max(self.min_probability - _ROUNDING, _ROUNDING)

    def identified(self, denominator: Floats) -> Floats:
        return np.where(denominator >= self.least_change, denominator, np.nan)

    @property
    def bids(self) -> Floats:
        """By step, as signed prices."""
        return self.cells.bid[:: self.cells.parts]

    def moves(self) -> Floats:
        """By step, how far its end is moved either way, as a share of supply."""
        lots, has_next = self.beliefs.auction.lots, self.beliefs.auction.has_next
        room = np.where(has_next, np.minimum(lots, np.roll(lots, -1)), lots)
        return np.minimum(room, self.quantity_step) / self.beliefs.base


class RawValues(Protocol):
    """Estimates as computed, for a batch of replicates."""

    def bands(self, caps: Sequence[float]) -> list[Band]:
        """One for each cap on values."""

    def cell_ends(self) -> tuple[Floats, Floats]:
        """By replicate and cell; NaN where there is no raw estimate."""


class Estimator(Protocol):
    """Made from a `Task` and the `Requests` of the table that it will be given."""

    def estimate(self, resample: Resample) -> RawValues: ...
