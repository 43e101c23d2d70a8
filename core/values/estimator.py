"""What an estimator says of itself, what it is given, and what it gives back."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Protocol

import numpy as np

from core.auction.formats import AuctionFormat, Format, format_named
from core.numerics.arrays import Bools, Floats
from core.rivals.beliefs import Beliefs
from core.rivals.layout import Requests
from core.rivals.resample import Resample
from core.settings.base import BaseSettings
from core.values.band import Band
from core.values.cells import Cells

# Keeps rounding from deciding a change in chance that equals `min_probability`.
_ROUNDING = 1e-10


@dataclass(frozen=True, eq=False, kw_only=True)
class Task:
    """One auction, with the settings that the point estimate has fixed."""

    beliefs: Beliefs
    cells: Cells
    settings: BaseSettings
    delta: int
    """Δ, in ticks."""
    quantity_step: float
    """h, in lots."""
    step_won: Bools
    contested: Floats
    """By bidder, the lowest signed price at which it had a real chance."""
    slack: float
    """In price, for each unit that a deviation moves."""
    check: Callable[[], None]
    """Raises if the work is cancelled."""

    @property
    def least_change(self) -> float:
        return max(self.settings.min_probability - _ROUNDING, _ROUNDING)

    def identified(self, denominator: Floats) -> Floats:
        return np.where(denominator >= self.least_change, denominator, np.nan)

    @property
    def bids(self) -> Floats:
        """By step, as signed prices."""
        return self.cells.bid[:: self.cells.parts]

    @property
    def ends(self) -> Floats:
        """By step, the bid's cumulative quantity q_k, as a share of supply."""
        return self.beliefs.auction.cumulative_lots / self.beliefs.base

    def moves(self) -> Floats:
        """By step, how far its end is moved either way, as a share of supply."""
        lots, has_next = self.beliefs.auction.lots, self.beliefs.auction.has_next
        room = np.where(has_next, np.minimum(lots, np.roll(lots, -1)), lots)
        return np.minimum(room, self.quantity_step) / self.beliefs.base


class RawValues(ABC):
    """Estimates as computed, for a batch of replicates."""

    @abstractmethod
    def bands(self, caps: Sequence[float]) -> list[Band]:
        """One for each cap on values."""

    @abstractmethod
    def cell_ends(self) -> tuple[Floats, Floats]:
        """By replicate and cell; NaN where there is no raw estimate."""

    def as_if_continuous(self) -> "RawValues | None":
        """The estimates that a model of continuous bids would make, if the method has them."""
        return None

    def regrets(self) -> Floats | None:
        """By bidder, as a price times a quantity that is counted as the cells' are."""
        return None


class Estimator(Protocol):
    def estimate(self, resample: Resample) -> RawValues: ...


@dataclass(frozen=True, kw_only=True)
class Method:
    """The plan, the sensitivity analysis, the warnings and the report all follow from this."""

    name: str
    label: str
    description: str
    """For a report's methods, with its citation."""
    formats: Sequence[AuctionFormat]
    estimator: Callable[[Task, Requests], Estimator]
    """It tells the `Requests` which rows of rivals' demand it will need."""
    reads: tuple[str, ...] = ()
    """Of the settings that only some methods read."""
    ignores_ties: bool = False
    has_one_value_a_step: bool = False
    needs_random_supply: bool = False
    bounds_first_units: bool = False
    """Whether it needs no assumption on the units before a bid's first estimate."""
    fills_with_bounds: bool = False
    """Whether a cell that is not identified is still filled in by a valid bound."""
    rows_in_step: int | None = None
    """About how many rows of rivals' demand a step needs, if only up to its own end."""
    is_slow: bool = False
    """Too slow to repeat: it gets no bootstrap, and the sensitivity analysis does not try it."""
    instead_of_bootstrap: str = ""
    """How a slow method allows for sampling error."""

    def takes_markup(self, format: Format | None) -> bool:
        """Whether its band needs something more for the units before a bid's first estimate."""
        return "markup" in self.reads and not format_named(format).bids_bound_values

    def suits(self, format: Format | None) -> bool:
        return any(each.name == format for each in self.formats)
