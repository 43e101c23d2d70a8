"""Counterfactuals that a study does not keep, found again from its value bands."""

from collections.abc import Iterator, Sequence

import numpy as np

from core.auction import Auction
from core.counterfactual._ranking import ranked
from core.counterfactual.efficiency import realised_efficiency_loss
from core.counterfactual.ex_ante import ExAnte, Redrawn
from core.numerics.arrays import Floats
from core.results.auction import AuctionResult
from core.rivals.groups import bidder_groups, groups_in_pool
from core.rivals.supply import with_reference_reserve
from core.settings.base import BaseSettings
from core.values.cells import cut_cells


def redrawn(results: Sequence[AuctionResult], settings: BaseSettings) -> Iterator[Redrawn]:
    """Yield each auction's actual and truthful prices on `ex_ante_draws` sets of its bidders."""
    pools: dict[str | None, list[Auction]] = {}
    for result in results:
        assert result.values is not None
        pools.setdefault(result.values.pool, []).append(_as_estimated(result, settings))
    every = {auction.name: auction for own in pools.values() for auction in own}
    groups = bidder_groups(list(every.values()), settings.groups) if every else {}
    for own in pools.values():
        groups |= groups_in_pool(own, groups, settings.groups)
    for result in results:
        name = result.auction.name
        yield _redrawn(result, every[name], groups[name], settings)


def _redrawn(
    result: AuctionResult, auction: Auction, groups: Sequence[str], settings: BaseSettings
) -> Redrawn:
    assert result.values is not None
    cells = cut_cells(auction, settings.cells)
    drawn = ExAnte(auction, cells, groups, settings.ex_ante_draws, settings.seed)
    return drawn.redrawn(_signed(auction, result.values.low, result.values.high))


def efficiency_losses(
    result: AuctionResult, low: Floats, high: Floats, settings: BaseSettings
) -> tuple[float, float]:
    """The least and most loss for values from `low` to `high`, as shares of the best surplus."""
    assert result.values is not None
    auction = _as_estimated(result, settings)
    cells = cut_cells(auction, settings.cells)
    won = cells.size * np.round(result.values.won / (result.values.end - result.values.start), 9)
    lower, higher = (ranked(end[None]) for end in _signed(auction, low, high))
    # The least takes the high end on units won, and the low end on units lost.
    _, least = realised_efficiency_loss(cells, higher, lower, won)
    _, most = realised_efficiency_loss(cells, lower, higher, won)
    return float(least[0]), float(most[0])


def _as_estimated(result: AuctionResult, settings: BaseSettings) -> Auction:
    if settings.withdrawal == "reference":
        return with_reference_reserve(result.auction, settings.withdrawal_band).admitted()
    return result.auction.admitted()


def _signed(auction: Auction, low: Floats, high: Floats) -> Floats:
    sign = auction.scale.quoting.sign
    return sign * np.array([low, high][::sign])
