"""Top-up rounds, and the test of values that their bids allow: Marszalec (2018).

After the auction its winners may buy more at its average price. What they ask for says on which
side of that price their values lie.
"""

from collections import Counter
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from core.auction import Auction, Clearing
from core.auction.clearing import won_lots
from core.diagnostics._check import DiagnosticKind, named_picture
from core.numerics.arrays import Bools, Floats, Ints
from core.numerics.confidence import USUAL
from core.numerics.on_demand import stats
from core.results.diagnostic import Diagnostic, Picture, Series, Table
from core.results.table import Row
from core.results.tables.diagnostics import TOPUP_CHOICES, TOPUP_COUNTS

TOPUP = DiagnosticKind(
    "topup",
    "Top-up bids",
    "If it fails, the prospect of a top-up may itself change bids, which no estimator here allows "
    "for. See in the sensitivity analysis whether the results hold with other methods, and give "
    "more weight to auctions without a top-up.",
)
# In Poland the top-up is this share of the quantity sold.
_USUAL_SHARE = 0.2
_RESULTS = ("accept", "reject", "not-testable")
_NO_BID, _FULL, _PARTIAL = 1, 2, 3
_CASES = {_NO_BID: "No bid", _FULL: "Allowance or more", _PARTIAL: "Less than allowance"}


class Bands(NamedTuple):
    """Holds one auction's value bands by cell, as signed prices widened by sampling error."""

    auction: Auction
    clearing: Clearing
    owner: Ints
    end: Floats
    low: Floats
    high: Floats
    is_capped: Bools


def allocate(won: Floats, requests: Floats, supply: float) -> Floats:
    """Shares a top-up in proportion to what each won, and again where some want less than that."""
    awards = np.zeros(len(won))
    wants_more = (won > 0) & (requests > 0)
    while wants_more.any():
        offers = (supply - awards.sum()) * won * wants_more / won[wants_more].sum()
        is_filled = wants_more & (offers >= requests)
        if not is_filled.any():
            awards += np.maximum(offers, 0)
            break
        awards[is_filled] = requests[is_filled]
        wants_more &= ~is_filled
    return awards


def topup(auctions: Sequence[Bands], share: float | None, confidence: float = USUAL) -> Diagnostic:
    held = [
        each for each in auctions if any(f.topup_bid is not None for f in each.auction.bidder_facts)
    ]
    if not held:
        return TOPUP.lacks("a column of top-up bids")
    rows = [row for each in held for row in _bidder_rows(each, share)]
    counts = _counts(rows)
    results = Counter(row["result"] for row in rows)
    tested = results["accept"] + results["reject"]
    tables = {TOPUP_COUNTS.name: counts, TOPUP_CHOICES.name: rows}
    details = {"tables": tables, "picture": _picture(counts)}
    if not tested:
        return TOPUP.lacks("a top-up at a quantity whose value is identified", **details)
    reading = (
        f"The top-up choices of {results['reject']:,} of {tested:,} winners contradict their "
        f"estimated values, and {results['not-testable']:,} more cannot be tested"
    )
    if share is None and not all(_is_rationed(each) for each in held):
        reading += f"; the top-up is taken to be {_USUAL_SHARE:.0%} of the quantity sold"
    if departures := sum(not np.isclose(r["awarded"], r["by_rule"], rtol=0.02) for r in rows):
        reading += f"; {departures:,} awards differ from the allocation rule's"
    # A confidence band misses this often even when it is right.
    misses = 1 - confidence
    p_value = float(stats.binom.sf(results["reject"] - 1, tested, misses))
    return TOPUP.tested(p_value, confidence, reading, **details)


def _picture(counts: Table) -> Picture:
    places, series = np.arange(len(counts), dtype=np.float64), []
    for name in _RESULTS:
        bidders = np.array([row[name.replace("-", "_")] for row in counts], float)
        series.append(Series(name.capitalize().replace("-", " "), "bars", places, bidders))
    names = (f"{row['case']}: {row['tested_at']}" for row in counts)
    return named_picture("Top-up bid", names, "Bidders", series)


def _facts(bands: Bands, name: str) -> Floats:
    return np.array([getattr(facts, name) or 0.0 for facts in bands.auction.bidder_facts])


def _is_rationed(bands: Bands) -> bool:
    """Whether a winner got less than it asked for, so that the awards add up to the supply."""
    awards, is_winner = _facts(bands, "topup_awarded"), bands.clearing.awards > 0
    is_short = awards < _facts(bands, "topup_bid") * (1 - 1e-9)
    return bool(awards.any() and np.any(is_short & is_winner))


def _bidder_rows(bands: Bands, share: float | None) -> Iterator[Row]:
    auction, clearing = bands.auction, bands.clearing
    requests, awards = _facts(bands, "topup_bid"), _facts(bands, "topup_awarded")
    supply = (share or _USUAL_SHARE) * clearing.sold
    if share is None and _is_rationed(bands):
        supply = float(awards.sum())
    by_rule = allocate(clearing.awards, requests, supply)
    awards = awards if awards.any() else by_rule
    allowances = supply * clearing.awards / clearing.sold
    # Values are those of competitive units, and count from the first of them.
    won = auction.quantity(won_lots(auction, clearing))
    for bidder in np.flatnonzero(clearing.awards > 0).tolist():
        request, award = float(requests[bidder]), float(awards[bidder])
        is_full = request >= allowances[bidder] * (1 - 1e-9)
        case = _NO_BID if request == 0 else _FULL if is_full else _PARTIAL
        at_requested, at_awarded = (
            _judge(bands, bidder, case, won[bidder] + extra)
            for extra in (request, award if case == _FULL else request)
        )
        yield {
            "auction": auction.name,
            "bidder": auction.bidders[bidder],
            "case": case,
            "won": float(won[bidder]),
            "allowance": float(allowances[bidder]),
            "requested": request,
            "awarded": award,
            "by_rule": float(by_rule[bidder]),
            "price": clearing.average_price,
            "at_requested": at_requested,
            "at_awarded": at_awarded,
            "result": at_awarded if at_requested == "not-testable" else at_requested,
        }


def _judge(bands: Bands, bidder: int, case: int, quantity: float) -> str:
    """Tests that the last unit wanted is worth at least the price, and the next at most that."""
    price = bands.clearing.average_price * bands.auction.scale.quoting.sign
    own = bands.owner == bidder
    last, following = np.searchsorted(bands.end[own], quantity * np.array([1 - 1e-9, 1 + 1e-9]))
    # Bids on a grid, with rationed ties, tell values only to within a tick.
    margin, cells = bands.auction.scale.tick_size(bands.auction.level[0]), int(own.sum())
    knows_last = last < cells and not bands.is_capped[own][last]
    if case != _NO_BID and knows_last and bands.high[own][last] < price - margin:
        return "reject"
    if case != _FULL and following < cells and bands.low[own][following] > price + margin:
        return "reject"
    is_testable = (case == _NO_BID or knows_last) and (case == _FULL or following < cells)
    return "accept" if is_testable else "not-testable"


def _counts(rows: Table) -> Table:
    table = []
    for case, label in _CASES.items():
        for at in ("requested", "awarded") if case == _FULL else ("requested",):
            found = Counter(row[f"at_{at}"] for row in rows if row["case"] == case)
            counts = {name.replace("-", "_"): found[name] for name in _RESULTS}
            tested_at = "won" if case == _NO_BID else at
            table.append({"case": case, "bid": label, "tested_at": tested_at, **counts})
    return table
