"""Like pay-as-bid auctions, reduced to what the moments need."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from core.auction import Auction, clear
from core.errors import InputError
from core.numerics.arrays import Floats, Ints
from core.numerics.jit import kernel
from core.rivals.likeness import covariate_columns, kernel_weights, reference_prices
from core.settings.base import BaseSettings

_FEWEST_PRICES, _MOST_PRICES = 4, 10
_AUCTIONS_A_MOMENT = 3
# Above the highest stop-outs the moments do not hold, and bids no longer rank the bidders.
_LEFT_ABOVE = 0.1


@dataclass(frozen=True, eq=False, kw_only=True)
class AuctionSample:
    """The data of the moments. Prices are over `base`, and bids run by auction, then by bidder."""

    auctions: tuple[Auction, ...]
    covariates: tuple[str, ...]
    design: Floats
    """Each auction's row has a one, and its covariates in standard deviations from their means."""
    base: Floats
    """The price level that the reference and the covariates predict."""
    base_slopes: Floats
    """The slopes of log `base` on the covariates, with their standard errors in a second row."""
    stop_out: Floats
    prices: Floats
    """The moments are taken at these prices."""
    tick: float
    first_bid: Ints
    weights: Floats
    """Row l weights the auctions with which auction l's bids are ranked, and sums to 1."""

    @property
    def bidders(self) -> Ints:
        return np.diff(self.first_bid)

    @cached_property
    def auction_of_bid(self) -> Ints:
        return np.repeat(np.arange(len(self.auctions)), self.bidders)

    @cached_property
    def demand(self) -> Floats:
        """Gives each bid's demand above each price, as a share of supply, by price and bid."""
        pairs = zip(self.auctions, self.base, strict=True)
        return np.hstack([_demand(auction, base * self.prices) for auction, base in pairs])

    @cached_property
    def _order(self) -> Ints:
        return np.argsort(self.demand, axis=1, kind="stable")

    def ranks(self) -> Floats:
        """Gives G by price and bid (equation 11). Ties count half, which keeps G off 0 and 1."""
        return self._sweep(np.zeros(self.demand.shape))[0]

    def rank_influence(self, slopes: Floats) -> Floats:
        """Gives how each auction's bids move Σ slopes × ranks, by price, instrument and auction."""
        return self._sweep(slopes)[1]

    def _sweep(self, slopes: Floats) -> tuple[Floats, Floats]:
        ranks = np.empty(self.demand.shape)
        influence = np.zeros((len(self.prices), self.design.shape[1], len(self.auctions)))
        fixed = self.auction_of_bid, 0.5 / self.bidders, self.weights, self.design
        for place in range(len(self.prices)):
            own = self.demand[place], self._order[place], slopes[place]
            _rank(*fixed, *own, ranks[place], influence[place])
        return ranks, influence


def make_sample(auctions: Sequence[Auction], covariates: str | None) -> AuctionSample:
    """Makes the sample from auctions with only admitted steps, or raises what it lacks."""
    columns = covariate_columns(auctions, covariates)
    standard = [(own - own.mean()) / own.std() for own in map(np.array, columns.values())]
    design = np.column_stack([np.ones(len(auctions)), *standard])
    count, needed = len(auctions), _AUCTIONS_A_MOMENT * design.shape[1]
    if count < _FEWEST_PRICES * needed:
        raise InputError(
            f"It needs {_FEWEST_PRICES * needed} like pay-as-bid auctions"
            f"{' with these covariates' if columns else ''}, and has {count}."
        )
    if np.linalg.matrix_rank(design) < design.shape[1]:
        raise InputError(
            f"It needs covariates that are not collinear, as {', '.join(columns)} are."
        )
    stop_out = np.array([clear(each).stop_out for each in auctions])
    references = reference_prices(auctions)
    level = np.ones(count) if references is None else references
    if min(stop_out.min(), level.min()) <= 0:
        raise InputError("It needs prices above zero.")

    logs = np.log(stop_out / level)
    fitted = np.linalg.lstsq(design, logs)[0]
    variance = np.sum((logs - design @ fitted) ** 2) / (count - design.shape[1])
    errors = np.sqrt(variance * np.diag(np.linalg.inv(design.T @ design)))
    base = level * np.exp(design @ fitted)

    # A bid on the grid stands for prices up to half a tick above it.
    ticks = np.array([each.scale.tick_size(float(np.median(each.level))) for each in auctions])
    shares = np.linspace(0, 1 - _LEFT_ABOVE, min(count // needed, _MOST_PRICES) + 1)[1:]
    prices = np.unique(np.quantile((stop_out + ticks / 2) / base, shares, method="lower"))
    share_above = np.mean((stop_out - ticks / 4) / base > prices[:, None], axis=1)
    prices = prices[share_above >= _LEFT_ABOVE / 2]
    if len(prices) < _FEWEST_PRICES:
        raise InputError("It needs stop-outs that vary over more ticks than these do.")
    weights = kernel_weights(auctions, BaseSettings(covariates=covariates))
    return AuctionSample(
        auctions=tuple(auctions),
        covariates=tuple(columns),
        design=design,
        base=base,
        base_slopes=np.array([fitted[1:], errors[1:]]),
        stop_out=stop_out / base,
        prices=prices,
        tick=float(np.median(ticks / base)),
        first_bid=np.cumsum([0, *(len(each.competitors) for each in auctions)]),
        weights=weights / weights.sum(axis=1, keepdims=True),
    )


def _demand(auction: Auction, prices: Floats) -> Floats:
    lots = auction.lots * (auction.scale.price(auction.level) > prices[:, None])
    first = np.searchsorted(auction.owner, auction.competitors)
    return np.add.reduceat(lots, first, axis=1) / auction.competitive_supply_lots


@kernel
def _rank(
    auction: Ints,
    half_share: Floats,
    weights: Floats,
    design: Floats,
    demand: Floats,
    order: Ints,
    slopes: Floats,
    ranks: Floats,
    influence: Floats,
) -> None:
    """Walks up the demands, keeping each auction's own distribution function."""
    below, start = np.zeros(len(weights)), 0
    while start < len(order):
        end = start + 1
        while end < len(order) and demand[order[end]] == demand[order[start]]:
            end += 1
        for bid in order[start:end]:
            below[auction[bid]] += half_share[auction[bid]]
        for bid in order[start:end]:
            row, rank = weights[auction[bid]], 0.0
            for other in range(len(row)):
                rank += row[other] * below[other]
            ranks[bid] = rank
            for column in range(design.shape[1] if slopes[bid] else 0):
                factor = slopes[bid] * design[auction[bid], column]
                for other in range(len(row)):
                    influence[column, other] += factor * row[other] * (below[other] - rank)
        for bid in order[start:end]:
            below[auction[bid]] += half_share[auction[bid]]
        start = end
