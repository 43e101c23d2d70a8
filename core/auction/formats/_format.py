"""The description of an auction format: its names, its payment rule, and what it supports."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Literal

from core.errors import InputError
from core.numerics.arrays import Floats

Format = Literal["discriminatory", "uniform", "hybrid"]


@dataclass(frozen=True, kw_only=True)
class AuctionFormat:
    """A rule for what winners pay. Every format awards the supply to the best bids."""

    name: Format
    label: str
    """The format's name in a heading."""
    adjective: str
    """The word that fits "all … auctions"."""
    noun: str
    """The words that fit "… would cost more"."""
    description: str
    """The format's name in a list to choose from."""
    prices_paid: Callable[[Floats, Floats, float], Floats]
    """The signed price that each step pays, given the bids, quantities won and stop-out."""
    stop_out_weight: float | None = None
    """The w for which a unit pays (1 − w) × its bid + w × the stop-out, if there is one.

    Expected payments then have a closed form, and estimators and the solver need that.
    """
    caps_at_average: bool = False
    """Whether a unit pays the lesser of its bid and the mean of the accepted bids.

    Non-competitive bids then pay that mean. Where bids are yields, the yields are averaged.
    """
    bids_bound_values: bool = False
    """Whether no bid exceeds its value, and bidders with high values bunch at one price."""
    is_ranked: bool = False
    """Whether the truthful benchmark can say that this format raises more or less."""

    def required_stop_out_weight(self) -> float:
        if self.stop_out_weight is None:
            raise InputError(f"Expected payments are not known for {self.adjective} auctions.")
        return self.stop_out_weight
