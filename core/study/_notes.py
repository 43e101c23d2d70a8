"""What a reader must be told about an auction or a study before trusting its figures."""

from collections.abc import Sequence

import numpy as np

from core.auction import Auction, Clearing
from core.study._results import AuctionResult, Comparison, ValueBands
from core.study._settings import Settings

_SMALL_POOL = 20
_FEW_REPLICATES = 100
_MOSTLY = 0.5
_WITHIN_A_TICK = "less than one tick, where the rationing of ties makes the bounds approximate."
_CAPPED_FIGURES = {
    "truthful_price": "one end of the truthful price",
    "vickrey_price": "one end of the Vickrey price",
    "efficiency_loss": "the bound on the efficiency loss",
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
        return "Non-competitive bids take the whole supply, so there is no price."
    if competitors == 0:
        return "No competitive bid was admitted, so there is no price."
    if competitors == 1:
        return "Only one bidder competed. With no rivals, its values cannot be estimated."
    if auction.format == "uniform":
        return "This version clears uniform-price auctions, but estimates only pay-as-bid ones."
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
    if np.any((values.bid - values.value_cap) * auction.scale.quoting.sign > 0):
        notes.append("Some bids lie beyond the value cap; their values are held at the bid.")
    if _is_within_a_tick(auction, clearing, comparison):
        notes.append(f"The verdict rests on {_WITHIN_A_TICK}")
    capped = [
        label
        for stem, label in _CAPPED_FIGURES.items()
        if any(name.startswith(stem) for name in comparison.rests_on_cap)
    ]
    if comparison.won_by_status["crossed"] > _MOSTLY:
        notes.append(
            f"The bounds cross on {comparison.won_by_status['crossed']:.0%} of the quantity won, "
            "so the model fits these bids poorly."
        )
    if capped:
        notes.append(f"The value cap, not the bids, sets {_listed(capped)}.")
    return tuple(notes)


def study_warnings(
    estimated: Sequence[Auction], results: Sequence[AuctionResult], settings: Settings
) -> tuple[str, ...]:
    if not estimated:
        return ()
    warnings = []
    sizes = [len(auction.competitors) for auction in estimated]
    pool_size = sum(sizes) if settings.pool == "all" else round(float(np.median(sizes)))
    if pool_size < _SMALL_POOL:
        remedy = (
            "If the auctions are alike, draw rivals from all of them (pool=all)."
            if settings.pool == "own" and len(estimated) > 1
            else "More auctions of the same kind would help."
        )
        warnings.append(
            f"Rivals are drawn from a pool of typically only {pool_size} bids, so the values "
            f"are noisy. {remedy}"
        )
    if settings.pool == "all" and _levels_far_apart(estimated):
        warnings.append(
            "The pooled auctions' price levels lie far apart compared with the spread of bids, "
            "which distorts the values. Draw rivals from each auction itself (pool=own)."
        )
    if narrow := sum(any(_WITHIN_A_TICK in note for note in each.notes) for each in results):
        warnings.append(
            f"In {narrow} of {len(estimated)} auctions the verdict rests on {_WITHIN_A_TICK}"
        )
    if settings.bootstrap == 0:
        warnings.append("There is no bootstrap, so the verdicts ignore sampling error.")
    elif settings.bootstrap < _FEW_REPLICATES:
        warnings.append(
            f"With fewer than {_FEW_REPLICATES} bootstrap replicates the intervals are rough."
        )
    return tuple(warnings)


def _is_within_a_tick(auction: Auction, clearing: Clearing, comparison: Comparison) -> bool:
    if comparison.verdict == "inconclusive" or clearing.undersubscribed:
        return False
    margin = min(abs(end - clearing.average_price) for end in comparison.interval("truthful_price"))
    tick = np.ptp(auction.scale.price(auction.level[0] + np.arange(2)))
    return bool(margin < tick)


def _levels_far_apart(auctions: Sequence[Auction]) -> bool:
    # Quantiles a standard deviation either side of the middle, which a wild bid cannot move.
    lower, middle, upper = np.array(
        [
            np.quantile(each.level, [0.16, 0.5, 0.84], weights=each.lots, method="inverted_cdf")
            for each in auctions
        ]
    ).T
    spread = max(float(np.median(upper - lower)) / 2, 1.0)
    return bool(middle.std() > spread or np.abs(middle - np.median(middle)).max() > 4 * spread)


def _listed(items: Sequence[str]) -> str:
    return " and ".join(filter(None, [", ".join(items[:-1]), items[-1]]))
