"""The bids described: in a sentence, and over time."""

from collections.abc import Iterable, Mapping

import numpy as np

from core.auction.book import in_order_of_time
from core.results import units
from core.results.diagnostic import Picture, Series, Table
from core.results.quantity import Quantity
from core.results.table import Row
from core.results.tables.overview import OVERVIEW_AUCTIONS, OVERVIEW_BIDS
from core.spelling import amount


def overview_reading(records: Iterable[Row]) -> str:
    by_auction = list(records)

    def median(name: str) -> float:
        known = [row[name] for row in by_auction if np.isfinite(row[name])]
        return float(np.median(known)) if known else np.nan

    cover, tail = amount(median("cover")), amount(median("tail"))
    text = f"The median auction has {median('bidders'):g} bidders with {median('steps'):.1f} steps"
    if np.isfinite(share := median("top_three_share")):
        text += f", a cover of {cover} and a tail of {tail}; its top three win {share:.0%}"
    return text + "."


def over_time(tables: Mapping[str, Table], measure: Quantity, bidder: str | None) -> Picture:
    """One of the auctions' measures, or of one bidder's."""
    auctions = in_order_of_time(tables[OVERVIEW_AUCTIONS.name], lambda row: row["date"])
    rows = (
        auctions
        if bidder is None
        else [r for r in tables[OVERVIEW_BIDS.name] if r["bidder"] == bidder]
    )
    found = {row["auction"]: row[measure.name] * measure.unit.factor for row in rows}
    names = [row["auction"] for row in auctions]
    places, values = (
        np.arange(len(names), dtype=float),
        np.array([found.get(n, np.nan) for n in names]),
    )
    label = f"{measure.title} (%)" if measure.unit is units.SHARE else measure.title
    series = [Series(label, "bars", places, values)]
    return Picture(
        x_label="Auction",
        y_label=label,
        series=series,
        x_names=dict(zip(places, names, strict=True)),
    )
