"""The bids described: in a sentence, and over time."""

from collections.abc import Iterable, Mapping

import numpy as np

from core.auction.book import BidBook, in_order_of_time
from core.display.shown_tables import in_yields, shown_rows
from core.display.timeline import has_dates, over_dates
from core.results.diagnostic import Picture, Series, Table
from core.results.quantity import AUCTION, Quantity
from core.results.table import Row
from core.results.tables.overview import OVERVIEW_AUCTIONS, OVERVIEW_BIDS
from core.text.numbers import amount


def overview_reading(records: Iterable[Row]) -> str:
    by_auction = list(records)

    def median(name: str) -> float:
        known = [row[name] for row in by_auction if np.isfinite(row[name])]
        return float(np.median(known)) if known else np.nan

    steps = f"with {median('steps'):.1f} steps each"
    text = f"The median auction has {median('bidders'):g} bidders, {steps}."
    if np.isfinite(share := median("top_three_share")):
        points = median("tail_bp")
        tail = f"{amount(points)} bp" if np.isfinite(points) else amount(median("tail"))
        text += f" Its cover is {amount(median('cover'))}, and its tail {tail}."
        text += f" Its top three bidders win {share:.0%}."
    return text


def over_time(
    tables: Mapping[str, Table], measure: Quantity, bidder: str | None, book: BidBook
) -> Picture:
    """Plot one measure of the auctions over time, or of one bidder's bids."""
    rows = tables[OVERVIEW_AUCTIONS.name]
    if bidder is not None:
        rows = [row for row in tables[OVERVIEW_BIDS.name] if row["bidder"] == bidder]
    auctions = in_order_of_time(book.auctions, lambda each: each.terms.date)
    columns, cells = shown_rows(
        [AUCTION, measure], rows, auctions[0], compact=True, in_yields=in_yields(auctions)
    )
    found, label = {row[0]: row[1] for row in cells if len(row) > 1}, columns[-1].title
    if has_dates(auctions):
        return over_dates(auctions, {name: [own] for name, own in found.items()}, label)
    names, places = [each.name for each in auctions], np.arange(len(auctions), dtype=float)
    series = [Series(label, "bars", places, np.array([found.get(n, np.nan) for n in names]))]
    return Picture(
        x_label="Auction",
        y_label=label,
        series=series,
        x_names=dict(zip(places, names, strict=True)),
    )
