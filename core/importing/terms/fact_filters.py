"""A row that is dropped from a table of auctions or bidders takes its bids with it."""

from collections.abc import Mapping, Sequence

from core.importing.findings import Log
from core.importing.meaning.bid_cells import BidCells
from core.importing.meaning.filters import filtered_out
from core.importing.parsing.records import Key, Records
from core.importing.recipe import Recipe
from core.importing.terms.facts import agree


def drop_by_facts(
    tables: Sequence[Records],
    sides: Sequence[Records],
    keys: Mapping[str, Key],
    recipe: Recipe,
    log: Log,
) -> None:
    for side in sides if recipe.keep or recipe.drop else ():
        reasons, names = filtered_out(BidCells(side.body, recipe), log), side.texts("bidder")
        unwanted = {
            (auction, names[index]): reasons[row]
            for index, row in enumerate(side.body.rows)
            if row in reasons
            for auction, key in keys.items()
            if agree(side.keys[index], key, auction)
        }
        side.body.drop(reasons, log)
        for records in tables:
            bidders = records.texts("bidder") if "bidder" in side.fields else None
            owners = {
                i: (records.auctions[i], bidders[i] if bidders else "") for i in records.bid_rows()
            }
            rows = records.body.rows
            records.body.drop(
                {rows[i]: unwanted[own] for i, own in owners.items() if own in unwanted}, log
            )
