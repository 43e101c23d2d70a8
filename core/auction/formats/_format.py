"""What an auction format says of itself."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Literal

from core.errors import InputError
from core.numerics.arrays import Floats

Format = Literal["discriminatory", "uniform", "hybrid"]


@dataclass(frozen=True, kw_only=True)
class AuctionFormat:
    """Every format awards the best bids. They differ in what winners pay."""

    name: Format
    label: str
    """As a heading."""
    adjective: str
    """As in "all … auctions"."""
    noun: str
    """As in "… would cost more"."""
    description: str
    """As a choice among the formats."""
    prices_paid: Callable[[Floats, Floats, float], Floats]
    """The payment rule, by step: from the bids, the quantities won and the stop-out.

    All prices are signed.
    """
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
    """Whether the truthful benchmark gives a verdict on it."""

    def required_stop_out_weight(self) -> float:
        if self.stop_out_weight is None:
            raise InputError(f"Expected payments are not known for {self.adjective} auctions.")
        return self.stop_out_weight
