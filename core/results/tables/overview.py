"""The bids described, by auction, by bid and by bidder. Nothing here is estimated.

Only competitive bids count. What needs a supply or a format is NaN without one.
"""

from collections import defaultdict
from collections.abc import Sequence

import numpy as np

from core.auction import Auction, Clearing, clear
from core.auction.book import UNNAMED, natural_order
from core.auction.tenors import ALL_AUCTIONS
from core.results import units
from core.results.diagnostic import Table
from core.results.quantity import AUCTION, AUCTION_COUNT, BIDDER, DATE, TENOR, Quantity
from core.results.study import StudyTable
from core.results.table import Row, date_cell

_LARGEST_WINNERS = 3
_STEPS = Quantity("steps", "Steps", units.MEAN_COUNT, "The mean number of steps in a bid.")
_OF_BIDS = (
    _STEPS,
    Quantity("demand_share", "Share asked for", units.SHARE, "Of the supply."),
    Quantity("award_share", "Share won", units.SHARE, "Of the auction's awards."),
    Quantity("success", "Success", units.SHARE, "The share of its demand that it won."),
    Quantity(
        "premium",
        "Premium",
        units.PRICE_GAP,
        "How much better than the stop-out its mean price was.",
        label_as_yield="Premium",
    ),
)
_OF_AUCTIONS = (
    Quantity("bidders", "Bidders", units.COUNT, "Those with a competitive bid."),
    Quantity("participation", "Participation", units.SHARE, "Of all known bidders."),
    Quantity("winners", "Winners", units.COUNT, "Those who won any of a competitive bid."),
    _STEPS,
    Quantity("cover", "Cover", help="Competitive demand over the supply left for it."),
    Quantity(
        "tail",
        "Tail",
        units.PRICE_GAP,
        "The average winning bid's distance from the stop-out, in price.",
    ),
    Quantity("tail_bp", "Tail", units.BASIS_POINTS, "The same in basis points of yield."),
    Quantity(
        "dispersion",
        "Dispersion",
        units.PRICE_GAP,
        "The standard deviation of prices bid, by quantity.",
        label_as_yield="Dispersion",
    ),
    Quantity(
        "interquartile_range",
        "Interquartile range",
        units.PRICE_GAP,
        "Of prices bid, by quantity.",
        label_as_yield="Interquartile range",
    ),
    Quantity("concentration", "Concentration", help="Herfindahl's index of awards, from 0 to 1."),
    Quantity(
        "top_three_share", "Top three", units.SHARE, "The three largest winners' share of awards."
    ),
)


def describe(auctions: Sequence[Auction]) -> dict[str, Table]:
    """Return the rows of the three overview tables, by table name."""
    bids = _bid_descriptions(auctions)
    return {
        OVERVIEW_AUCTIONS.name: auction_descriptions(auctions),
        OVERVIEW_BIDDERS.name: _bidders(bids, len(auctions)),
        OVERVIEW_BIDS.name: bids,
    }


def auction_descriptions(auctions: Sequence[Auction]) -> Table:
    everyone = {name for auction in auctions for name in auction.bidders} - {UNNAMED}
    return [_auction(auction, _cleared(auction), len(everyone) or 1) for auction in auctions]


def _bid_descriptions(auctions: Sequence[Auction]) -> Table:
    return [row for auction in auctions for row in _bids(auction, _cleared(auction))]


def _cleared(auction: Auction) -> Clearing | None:
    can_clear = auction.format and auction.competitive_supply_lots and len(auction.admitted().level)
    return clear(auction) if can_clear else None


def _bids(auction: Auction, clearing: Clearing | None) -> Table:
    own, lots, supply = auction.competitors, auction.lots, auction.competitive_supply_lots or np.nan
    price, filled = auction.scale.price(auction.level), clearing.filled if clearing else np.nan
    steps, asked, won, offered = (
        np.bincount(auction.owner, each, len(auction.bidders))[own]
        for each in (np.ones(len(lots)), lots, lots * filled, lots * price)
    )
    stop_out = clearing.stop_out if clearing else np.nan
    return OVERVIEW_BIDS.of_columns(
        auction=[auction.name] * len(own),
        bidder=[auction.bidders[place] for place in own],
        steps=steps,
        demand_share=asked / supply,
        award_share=won / (won.sum() or np.nan),
        success=won / asked,
        premium=(offered / asked - stop_out) * auction.scale.quoting.sign,
    )


def _auction(auction: Auction, clearing: Clearing | None, everyone: int) -> Row:
    scale, lots, bids = auction.scale, auction.lots, _bids(auction, clearing)
    shares = np.sort([row["award_share"] for row in bids])
    tail = tail_points = deviation = quartiles = np.nan
    if len(lots):
        price = scale.price(auction.level)
        deviation = float(np.sqrt(np.cov(price, aweights=lots, ddof=0)))
        ends = np.quantile(price, np.array([0.25, 0.75]), weights=lots, method="inverted_cdf")
        quartiles = float(np.ptp(ends))
    if clearing:
        # Of the winning bids, whatever they paid.
        above = np.average(price - clearing.stop_out, weights=lots * clearing.filled)
        average = clearing.stop_out + above
        tail = max(float(above) * scale.quoting.sign, 0.0)
        tail_points = 100 * float(np.ptp(scale.rate([average, clearing.stop_out])))
    return {
        "auction": auction.name,
        "date": date_cell(auction),
        "tenor": None if auction.tenor == ALL_AUCTIONS else auction.tenor,
        "bidders": len(bids),
        "participation": len(bids) / everyone,
        "winners": int(np.sum(shares > 0)) if clearing else np.nan,
        "steps": len(lots) / (len(bids) or np.nan),
        "cover": float(lots.sum()) / (auction.competitive_supply_lots or np.nan),
        "tail": tail,
        "tail_bp": tail_points,
        "dispersion": deviation,
        "interquartile_range": quartiles,
        "concentration": float(np.sum(shares**2)) if clearing else np.nan,
        "top_three_share": float(shares[-_LARGEST_WINNERS:].sum()) if clearing else np.nan,
    }


def _bidders(bids: Table, auctions: int) -> Table:
    of_bidder: dict[str, Table] = defaultdict(list)
    for row in bids:
        of_bidder[row["bidder"]].append(row)

    def mean(rows: Table, name: str) -> float:
        known = [row[name] for row in rows if np.isfinite(row[name])]
        return float(np.mean(known)) if known else np.nan

    return [
        {
            "bidder": bidder,
            "auctions": len(rows := of_bidder[bidder]),
            "participation": len(rows) / auctions,
            **{each.name: mean(rows, each.name) for each in _OF_BIDS},
        }
        for bidder in sorted(of_bidder, key=natural_order)
    ]


OVERVIEW_AUCTIONS: StudyTable = StudyTable(
    name="overview_auctions",
    title="By auction",
    columns=(AUCTION, DATE, TENOR, *_OF_AUCTIONS),
    records=lambda study: auction_descriptions(study.book.auctions),
)
OVERVIEW_BIDDERS: StudyTable = StudyTable(
    name="overview_bidders",
    title="By bidder",
    columns=(
        BIDDER,
        AUCTION_COUNT,
        Quantity("participation", "Participation", units.SHARE, "Of all auctions."),
        *_OF_BIDS,
    ),
    records=lambda study: _bidders(_bid_descriptions(study.book.auctions), len(study)),
)
OVERVIEW_BIDS: StudyTable = StudyTable(
    name="overview_bids",
    title="By bid",
    columns=(AUCTION, BIDDER, *_OF_BIDS),
    records=lambda study: _bid_descriptions(study.book.auctions),
)
