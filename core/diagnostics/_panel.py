"""Bids as a panel of bidders and auctions, net of what everyone could see."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from core.auction import Auction
from core.auction.book import natural_order
from core.desk.grouped import group_means
from core.numerics.arrays import Bools, Floats
from core.numerics.on_demand import special, stats
from core.rivals.likeness import covariate_columns, like_auctions, reference_prices


@dataclass(frozen=True, eq=False, kw_only=True)
class Panel:
    """Holds a score for every bid, with a row for each bidder and a column for each auction."""

    bidders: tuple[str, ...]
    controls: tuple[str, ...]
    is_present: Bools
    scores: Floats
    """The normal score of each bid's residual among its bidder's own; 0 where absent."""

    def shuffled(self, count: int, seed: int) -> Iterator[Floats]:
        """Yields the scores with each bidder's dealt anew among the auctions that it attended."""
        generator, bidder = np.random.default_rng(seed), np.nonzero(self.is_present)[0]
        own = self.scores[self.is_present]
        for _ in range(count):
            scores = np.zeros(self.scores.shape)
            scores[self.is_present] = own[np.argsort(bidder + generator.random(len(own)))]
            yield scores


def make_panel(auctions: Sequence[Auction], covariates: str | None) -> Panel:
    """Regresses each bid's mean price on its bidder, its kind of auction, supply and covariates.

    Scores in place of residuals keep one wild bid from deciding a test.
    """
    bidders = sorted({a.bidders[i] for a in auctions for i in a.competitors}, key=natural_order)
    place, references = {name: i for i, name in enumerate(bidders)}, reference_prices(auctions)
    prices = np.full((len(bidders), len(auctions)), np.nan)
    for column, auction in zip(prices.T, auctions, strict=True):
        own = auction.competitors
        bids = auction.scale.signed_price(auction.level)
        offered = np.bincount(auction.owner, auction.lots * bids)
        rows = [place[auction.bidders[each]] for each in own]
        column[rows] = offered[own] / np.bincount(auction.owner, auction.lots)[own]

    controls = covariate_columns(auctions, "supply") | covariate_columns(auctions, covariates)
    names = list(controls)
    if references is not None:
        prices -= references * auctions[0].scale.quoting.sign
        names.append("the reference")
    kinds = [{each.name for each in like} for like in like_auctions(auctions)[1:]]
    if kinds:
        names.append("format and security")
    columns = [*controls.values(), *([float(a.name in kind) for a in auctions] for kind in kinds)]

    is_present = np.isfinite(prices)
    bidder, time = np.nonzero(is_present)

    def within(values: Floats) -> Floats:
        return values - group_means(values, bidder)

    residuals = within(prices[is_present])
    if columns:
        design = np.column_stack(
            [within(np.array(own, np.float64)[time] / np.std(own)) for own in columns]
        )
        residuals = residuals - design @ np.linalg.lstsq(design, residuals)[0]
    # Equal bids must stay equal, whatever the order of their sums.
    rounding = 1e-11 * (np.abs(prices[is_present]).max() or 1.0)
    prices[is_present] = np.rint(residuals / rounding)
    ranks = stats.rankdata(prices, axis=1, nan_policy="omit")
    scores = np.where(is_present, special.ndtri(ranks / (np.bincount(bidder)[:, None] + 1)), 0.0)
    return Panel(
        bidders=tuple(bidders), controls=tuple(names), is_present=is_present, scores=scores
    )
