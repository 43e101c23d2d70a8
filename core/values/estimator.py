"""What an estimator says of itself, what it is given, and what it gives back."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Protocol

import numpy as np

from core.auction import Auction
from core.auction.clearing import Clearing
from core.auction.formats import AuctionFormat, Format, format_named
from core.numerics.arrays import Bools, Floats
from core.rivals.beliefs import Beliefs
from core.rivals.layout import Requests
from core.rivals.resample import Resample
from core.settings.base import BaseSettings
from core.values.band import Band
from core.values.cells import Cells

# This keeps rounding from deciding a change in chance that equals `min_probability`.
_ROUNDING = 1e-10


@dataclass(frozen=True, eq=False, kw_only=True)
class Task:
    """What an estimator is given: one auction, and the choices fixed for all its replicates."""

    beliefs: Beliefs
    cells: Cells
    settings: BaseSettings
    delta: int
    """Δ is the move in price that bids are tested against, in ticks."""
    quantity_step: float
    """h is the move in quantity that steps are tested against, in lots."""
    step_won: Bools
    contested: Floats
    """Each bidder had a real chance of winning at this signed price, and at none below it."""
    slack: float
    """What a deviation may seem to gain through sampling error, in price for each unit moved."""
    check: Callable[[], None]
    """Calling this raises if the work has been cancelled."""

    @property
    def least_change(self) -> float:
        return max(self.settings.min_probability - _ROUNDING, _ROUNDING)

    def identified(self, denominator: Floats) -> Floats:
        """Replaces by NaN each change in the chance of winning that is too small to divide by."""
        return np.where(denominator >= self.least_change, denominator, np.nan)

    @property
    def bids(self) -> Floats:
        """Gives each step's bid b_k, as a signed price."""
        return self.cells.bid[:: self.cells.parts]

    @property
    def ends(self) -> Floats:
        """Gives each step's cumulative quantity q_k, as a share of supply."""
        return self.beliefs.auction.cumulative_lots / self.beliefs.base

    def moves(self) -> Floats:
        """Gives how far each step's end is moved either way, as a share of supply."""
        lots, has_next = self.beliefs.auction.lots, self.beliefs.auction.has_next
        room = np.where(has_next, np.minimum(lots, np.roll(lots, -1)), lots)
        return np.minimum(room, self.quantity_step) / self.beliefs.base


class RawValues(ABC):
    """An estimator's values for a batch of replicates, before they are made into a band."""

    @abstractmethod
    def bands(self, caps: Sequence[float]) -> list[Band]:
        """Makes one band for each cap on values."""

    @abstractmethod
    def cell_ends(self) -> tuple[Floats, Floats]:
        """Gives the raw low and high ends by replicate and cell; NaN where there are none."""

    def as_if_continuous(self) -> "RawValues | None":
        """Gives the estimates of a model of continuous bids, if the method has them."""
        return None

    def regrets(self) -> Floats | None:
        """Gives what each bidder's best deviation would gain, in price times the cells' units."""
        return None


class Estimator(Protocol):
    def estimate(self, resample: Resample) -> RawValues: ...


@dataclass(frozen=True, kw_only=True)
class Method:
    """Describes an estimator to the plan, the sensitivity analysis, the warnings and the report."""

    name: str
    label: str
    description: str
    """The report prints this among its methods, so it includes the citation."""
    formats: Sequence[AuctionFormat]
    estimator: Callable[[Task, Requests], Estimator]
    """Makes the estimator, which tells the `Requests` what rows of rivals' demand it needs."""
    reads: tuple[str, ...] = ()
    """Of the settings that only some methods read, these are the ones that this method does."""
    ignores_ties: bool = False
    has_one_value_a_step: bool = False
    needs_random_supply: bool = False
    bounds_first_units: bool = False
    """Whether the method bounds the units before a bid's first estimate without an assumption."""
    fills_with_bounds: bool = False
    """Whether a cell that is not identified is still filled in by a valid bound."""
    rows_in_step: int | None = None
    """About how many rows of rivals' demand a step needs, if it needs them only up to its end."""
    is_slow: bool = False
    """A slow method gets no bootstrap, and the sensitivity analysis does not try it."""
    instead_of_bootstrap: str = ""
    """This sentence tells the user how a slow method allows for sampling error."""

    def takes_markup(self, format: Format | None) -> bool:
        """Whether the `markup` setting limits the units before a bid's first estimate."""
        return "markup" in self.reads and not format_named(format).bids_bound_values

    def suits(self, format: Format | None) -> bool:
        return any(each.name == format for each in self.formats)


@dataclass(frozen=True, eq=False, kw_only=True)
class Member:
    """An auction to be estimated, with its outcome, its bidders' beliefs and its method."""

    as_read: Auction
    clearing: Clearing
    beliefs: Beliefs
    method: Method
