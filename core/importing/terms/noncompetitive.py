"""A stated total of non-competitive bids becomes a line of its own."""

import math
from collections import defaultdict
from collections.abc import Sequence

from core.auction import BidLine
from core.auction.book import UNNAMED
from core.importing.findings import Log
from core.importing.recipe import Recipe
from core.importing.sheet import cell_text
from core.importing.terms.rules import Rules
from core.importing.words.rule_words import TOTAL


def unnamed_lines(
    lines: Sequence[BidLine], rules: Rules, recipe: Recipe, log: Log
) -> list[BidLine]:
    """What each total has beyond the non-competitive bids that are listed."""
    listed: dict[str, list[float]] = defaultdict(list)
    for line in lines:
        listed[line.auction] += [line.quantity] if line.quote is None else []
    found = []
    for auction, amounts in listed.items():
        total, named = (
            rules.settled(TOTAL, auction, recipe.noncompetitive_total),
            math.fsum(amounts),
        )
        if total is None or math.isclose(total.value, named, rel_tol=1e-9):
            continue
        rest = float(f"{total.value - named:.12g}")
        if rest > 0:
            found.append(BidLine(auction, UNNAMED, None, rest))
        if named:
            outcome = (
                f"The total is taken to include them, which leaves {cell_text(rest)} unnamed."
                if rest > 0
                else "The listed bids are used."
            )
            message = (
                f"Auction {auction}: the non-competitive total is {cell_text(total.value)}, but "
                f"such bids come to {cell_text(named)}. {outcome}"
            )
            log.add("warning", message, total.place, kind="non-competitive totals that differ")
    return found
