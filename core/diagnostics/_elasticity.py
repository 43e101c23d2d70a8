"""How much the largest winner could move the price: Kang and Puller (2008), section IV(ii)."""

from collections.abc import Sequence

import numpy as np

from core.auction import Auction, clear
from core.auction.clearing import won_lots
from core.diagnostics._check import DiagnosticKind, named_picture
from core.results.diagnostic import Diagnostic, Series
from core.results.tables.diagnostics import ELASTICITIES
from core.text.numbers import amount
from core.text.words import counted

ELASTICITY = DiagnosticKind(
    "elasticity",
    "Residual supply elasticity",
    "Where it is low, large bidders move the price: they would shade much under a uniform price, "
    "so truthful bidding flatters that format, and the large-auction method does not suit.",
)


def elasticity(auctions: Sequence[Auction]) -> Diagnostic:
    """Measures residual supply's elasticity, from half the largest award to 1.5 times it."""
    if not auctions:
        return ELASTICITY.lacks("an auction with two bidders")
    columns = zip(*map(_of_largest, auctions), strict=True)
    names, shares, moves, found, is_flat = map(np.array, columns)
    if not (known := np.isfinite(found)).any():
        return ELASTICITY.lacks("a stop-out other than zero")
    places, labels = np.arange(len(auctions), dtype=np.float64), [each.name for each in auctions]
    median = float(np.median(found[known]))
    series = [
        Series("Elasticity", "bars", places[~is_flat], found[~is_flat]),
        Series("At least", "bars", places[is_flat], found[is_flat]),
    ]
    flat = f"; in {is_flat.sum()} it is flat within a tick, so the figure is a lower limit"
    return ELASTICITY.found(
        "described",
        "The supply left to the largest winner has a median elasticity of "
        f"{amount(median)} over {counted(known.sum(), 'auction')}"
        f"{flat if is_flat.any() else ''}.",
        tables={
            ELASTICITIES.name: ELASTICITIES.of_columns(
                auction=labels,
                bidder=names,
                award_share=shares,
                price_move=moves,
                elasticity=found,
                is_lower_limit=is_flat,
            )
        },
        picture=named_picture("Auction", labels, "Elasticity", series, most_y=6 * median or np.inf),
    )


def _of_largest(auction: Auction) -> tuple[str, float, float, float, bool]:
    """Gives the largest winner, its share, the price's move, the elasticity, and if it is flat."""
    clearing, supply = clear(auction), auction.competitive_supply_lots
    won = won_lots(auction, clearing)
    largest = int(won.argmax())
    order = np.argsort(-auction.level, kind="stable")
    order = order[auction.owner[order] != largest]
    # The price of a quantity is that of the best bid which it displaces.
    left_to_rivals = supply - won[largest] * np.array([0.5, 1.5])
    displaced = np.searchsorted(auction.lots[order].cumsum(), left_to_rivals, "right")
    levels = np.append(auction.level[order], auction.floor_level)[displaced]
    move = float(np.ptp(auction.scale.price(levels)))
    found = abs(clearing.stop_out) / (move or auction.scale.tick_size(levels[0]))
    return auction.bidders[largest], won[largest] / supply, move, found or np.nan, move == 0
