"""Supply that bidders do not know: withdrawn after the bids are in, or never announced."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from fractions import Fraction

import numpy as np

from core.auction import Auction
from core.errors import InputError
from core.numerics.arrays import Floats
from core.rivals.likeness import reference_level, worst_winning_level
from core.settings.base import BaseSettings
from core.text.words import counted

_FEWEST_TO_FORECAST = 5


@dataclass(frozen=True, eq=False, kw_only=True)
class Shock:
    """Equally likely claims on the supply, one from each auction, as shares."""

    shares: Floats
    lot_share: Fraction | None


@dataclass(frozen=True, eq=False, kw_only=True)
class Supply:
    bases: Floats
    """By auction, the lots that bidders expected."""
    top: float
    shocks: tuple[Shock, ...]


def expected_supply(auctions: Sequence[Auction], settings: BaseSettings) -> Supply:
    """The supply that bidders expected, and its shocks, for like auctions in the order of time."""
    is_resampled = settings.withdrawal == "resampled"
    bases = np.array([_expected_lots(each, settings) for each in auctions], dtype=np.float64)
    top, shocks = 1.0, []
    if settings.supply_model == "ar1":
        ratios = _forecast_errors(auctions, bases)
        bases, top = bases / ratios, float(ratios.max())
        shocks.append(Shock(shares=top - ratios, lot_share=None))
    if is_resampled:
        taken = [(each.supply_lots or 0) - each.competitive_supply_lots for each in auctions]
        if len({Fraction(t, a.supply_lots) for t, a in zip(taken, auctions, strict=True)}) < 2:
            raise InputError(
                "Withdrawn supply cannot be resampled (withdrawal=resampled): the withdrawn and "
                f"non-competitive share is the same in {_set_named(auctions)}."
            )
        supplies = np.array([each.supply_lots for each in auctions])
        common = Fraction(int(np.gcd.reduce(taken)), int(np.lcm.reduce(supplies.astype(object))))
        shocks.append(Shock(shares=np.array(taken) / bases, lot_share=common))
    return Supply(bases=bases, top=top, shocks=tuple(shocks))


def with_reference_reserve(auction: Auction, band: float) -> Auction:
    """Kastl's (2009) model M2: supply is withdrawn to keep the stop-out near the reference.

    Where the auctioneer accepted a worse stop-out than the rule allows, that is the reserve.
    """
    if (reference := reference_level(auction)) is None:
        raise InputError(
            "Withdrawal to a reference (withdrawal=reference) needs a reference price or rate, "
            f"quoted as the bids are, and auction {auction.name} has none."
        )
    limit = round(reference - band / float(auction.scale.tick), 6)
    reserve = min(limit, float(worst_winning_level(auction)))
    if auction.reserve_level is not None:
        reserve = max(reserve, auction.reserve_level)
    return replace(auction, reserve_level=reserve)


def _expected_lots(auction: Auction, settings: BaseSettings) -> int:
    if settings.withdrawal == "resampled":
        return auction.supply_lots or 0
    is_announced = settings.withdrawal == "reference"
    return auction.competitive_supply_lots + auction.withdrawn_lots * is_announced


def _forecast_errors(auctions: Sequence[Auction], lots: Floats) -> Floats:
    """Each supply over its AR(1) forecast in logarithms; the first is forecast by the mean."""
    if len(auctions) < _FEWEST_TO_FORECAST:
        raise InputError(
            f"A forecast of supply (supply_model=ar1) needs {_FEWEST_TO_FORECAST} like auctions, "
            f"but there are only {_set_named(auctions)}."
        )
    logs = np.log([float(each.quantity(own)) for each, own in zip(auctions, lots, strict=True)])
    lagged = np.column_stack([np.ones(len(logs) - 1), logs[:-1] - logs.mean()])
    fitted = lagged @ np.linalg.lstsq(lagged, logs[1:], rcond=1e-10)[0]
    errors: Floats = logs - np.concatenate([[logs.mean()], fitted])
    if np.ptp(errors[1:]) < 1e-9:
        raise InputError(
            "The supply is perfectly predictable, so there is nothing for a forecast "
            "(supply_model=ar1) to add."
        )
    return np.exp(errors)


def _set_named(auctions: Sequence[Auction]) -> str:
    return f"the {counted(len(auctions), 'like auction')} from {auctions[0].name}"
