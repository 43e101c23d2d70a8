"""What a reader must be told about an auction before trusting its figures."""

from collections.abc import Iterator

import numpy as np

from core.auction import Auction, Clearing
from core.auction.far_steps import far_steps
from core.errors import InputError
from core.results.auction import Comparison, ValueBands
from core.results.benchmarks import EFFICIENCY_LOSS, TRUTHFUL_PRICE, VICKREY_PRICE
from core.text.words import counted, listed
from core.values.methods import METHODS, method_for

_MOSTLY = 0.5
_NEARLY_ALL = 0.9
WITHIN_A_TICK = "less than one tick, where the rationing of ties makes the values approximate."
SET_BY_CAP = "The value cap, not the bids, sets"
PIVOTAL = (
    "A bidder is pivotal: the others do not cover the supply, so it can name its price. Its values "
    "are not identified, and the benchmarks that rest on them may be far off."
)
_CAPPED_FIGURES = {
    TRUTHFUL_PRICE: "one end of the truthful price",
    VICKREY_PRICE: "one end of the Vickrey price",
    EFFICIENCY_LOSS: "the bound on the efficiency loss",
}


def why_not_cleared(auction: Auction) -> str | None:
    if auction.supply_lots is None:
        return "The supply is not known, so the auction cannot be cleared."
    if auction.format is None:
        return "The format is not known, so the auction cannot be cleared."
    return None


def why_not_estimated(auction: Auction) -> str | None:
    competitors = len(auction.admitted().competitors)
    if auction.competitive_supply_lots == 0:
        takers = "Withdrawals" if auction.withdrawn_lots else "Non-competitive bids"
        return f"{takers} take the whole supply, so there is no price."
    if competitors == 0:
        return "No competitive bid was admitted, so there is no price."
    if competitors == 1:
        return "Only one bidder competed. With no rivals, its values cannot be estimated."
    return None


def why_no_method(auction: Auction) -> str | None:
    try:
        method_for(auction.format, None)
    except InputError as error:
        return str(error)
    return None


def result_notes(
    auction: Auction, clearing: Clearing, values: ValueBands, comparison: Comparison
) -> tuple[str, ...]:
    notes = []
    if clearing.undersubscribed:
        floor = "worst bid" if auction.reserve_level is None else "reserve"
        notes.append(
            f"Undersubscribed: every other format is priced at the {floor}, whatever the values."
        )
    if limited := int(auction.admitted().at_limit.sum()):
        notes.append(
            f"The award limit ends {counted(limited, 'bid')}. Units beyond it are not valued, and "
            "every comparison keeps the limit."
        )
    notes += _not_identified(auction.admitted(), clearing)
    if np.ptp(values.bid) == 0:
        notes.append("All bids are at one price, so they say very little about values.")
    if not comparison.is_from_like_pools:
        notes.append("The auctions in its pool are not alike, so it gets no verdict.")
    sign = auction.scale.quoting.sign
    if np.any((np.array([values.bid, values.low, values.high]) - values.value_cap) * sign > 0):
        notes.append("Some bids show values beyond the value cap; the cap gives way to them.")
    if _is_within_a_tick(auction, clearing, comparison):
        notes.append(f"The verdict rests on {WITHIN_A_TICK}")
    capped = [
        label
        for benchmark, label in _CAPPED_FIGURES.items()
        if any(each.name in comparison.rests_on_cap for each in benchmark.quantities())
    ]
    if comparison.won_by_status["crossed"] > _MOSTLY:
        notes.append(
            f"The estimates cross on {comparison.won_by_status['crossed']:.0%} of the quantity "
            "won, so the model fits these bids poorly."
        )
    is_filled = comparison.won_by_status["filled"] > _NEARLY_ALL
    if is_filled and not METHODS[values.method].fills_with_bounds:
        notes.append("Hardly any value of the units won is identified; they are filled in by rule.")
    if capped:
        notes.append(f"{SET_BY_CAP} {listed(capped)}.")
    return tuple(notes)


def _not_identified(admitted: Auction, clearing: Clearing) -> Iterator[str]:
    """Notes the bids that do not trade price against quantity, and so reveal no values."""
    demand = np.bincount(admitted.owner, admitted.lots)
    is_needed = demand.sum() - demand.max() < admitted.competitive_supply_lots
    if is_needed and not clearing.undersubscribed:
        yield PIVOTAL
    if np.any(admitted.level == admitted.reserve_level):
        yield (
            "Some steps are bid at the reserve, and could be bid no worse. Their values are not "
            "identified."
        )
    elif far_steps([admitted])[0].any():
        yield (
            "Some losing steps lie far beyond the rest, as bids at a price cap do. Their values "
            "are not identified."
        )


def _is_within_a_tick(auction: Auction, clearing: Clearing, comparison: Comparison) -> bool:
    if comparison.verdict in ("inconclusive", "not-ranked") or clearing.undersubscribed:
        return False
    gaps = (abs(end - clearing.average_price) for end in comparison.interval(TRUTHFUL_PRICE.stem))
    return bool(min(gaps) < auction.scale.tick_size(auction.level[0]))
