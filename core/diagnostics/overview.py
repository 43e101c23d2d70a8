"""The bids described, by auction, by bid and by bidder. Nothing here is estimated."""

from collections import defaultdict
from collections.abc import Mapping, Sequence

import numpy as np

from core.auction import Auction, Clearing, clear
from core.auction.book import in_order_of_time, natural_order
from core.results.diagnostic import Picture, Series, Table, table_of
from core.spelling import amount

_LARGEST_WINNERS = 3


def describe(auctions: Sequence[Auction]) -> dict[str, Table]:
    """Competitive bids only. What needs a supply or a format is NaN without one."""
    everyone = {name for auction in auctions for name in auction.bidders}
    by_auction, by_bid = [], []
    for auction in auctions:
        can_clear = (
            auction.format and auction.competitive_supply_lots and len(auction.admitted().level)
        )
        clearing = clear(auction) if can_clear else None
        bids = _bids(auction, clearing)
        by_auction.append(_auction(auction, clearing, bids, len(everyone)))
        by_bid += bids
    return {
        "overview_auctions": by_auction,
        "overview_bidders": _bidders(by_bid, len(auctions)),
        "overview_bids": by_bid,
    }


def overview_reading(by_auction: Table) -> str:
    def median(name: str) -> float:
        known = [row[name] for row in by_auction if np.isfinite(row[name])]
        return float(np.median(known)) if known else np.nan

    cover, tail = amount(median("cover")), amount(median("tail"))
    text = f"The median auction has {median('bidders'):g} bidders with {median('steps'):.1f} steps"
    if np.isfinite(share := median("top_three_share")):
        text += f", a cover of {cover} and a tail of {tail}; its top three win {share:.0%}"
    return text + "."


def over_time(
    tables: Mapping[str, Table], measure: str, label: str, factor: float, bidder: str | None
) -> Picture:
    """One of the auctions' measures, or of one bidder's."""
    auctions = in_order_of_time(tables["overview_auctions"], lambda row: row["date"])
    rows = (
        auctions
        if bidder is None
        else [r for r in tables["overview_bids"] if r["bidder"] == bidder]
    )
    found = {row["auction"]: row[measure] * factor for row in rows}
    names = [row["auction"] for row in auctions]
    places, values = (
        np.arange(len(names), dtype=float),
        np.array([found.get(n, np.nan) for n in names]),
    )
    series = [Series(label, "bars", places, values)]
    return Picture(
        x_label="Auction",
        y_label=label,
        series=series,
        x_names=dict(zip(places, names, strict=True)),
    )


def _bids(auction: Auction, clearing: Clearing | None) -> Table:
    own, lots, supply = auction.competitors, auction.lots, auction.competitive_supply_lots or np.nan
    price, filled = auction.scale.price(auction.level), clearing.filled if clearing else np.nan
    steps, asked, won, offered = (
        np.bincount(auction.owner, each, len(auction.bidders))[own]
        for each in (np.ones(len(lots)), lots, lots * filled, lots * price)
    )
    stop_out = clearing.stop_out if clearing else np.nan
    return table_of(
        auction=[auction.name] * len(own),
        bidder=[auction.bidders[place] for place in own],
        steps=steps,
        demand_share=asked / supply,
        award_share=won / (won.sum() or np.nan),
        success=won / asked,
        premium=(offered / asked - stop_out) * auction.scale.quoting.sign,
    )


def _auction(
    auction: Auction, clearing: Clearing | None, bids: Table, everyone: int
) -> dict[str, object]:
    scale, lots = auction.scale, auction.lots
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
        "date": auction.terms.date.isoformat() if auction.terms.date else None,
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
            **{
                name: mean(rows, name)
                for name in ("steps", "demand_share", "award_share", "success", "premium")
            },
        }
        for bidder in sorted(of_bidder, key=natural_order)
    ]
