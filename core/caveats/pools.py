"""What a reader must be told about the pools from which rivals were drawn."""

from collections.abc import Iterator, Sequence

import numpy as np

from core.rivals.beliefs import Beliefs
from core.rivals.likeness import FEWEST_TO_TEST, like_auctions, reference_level, worst_winning_level
from core.settings.base import BaseSettings
from core.text.numbers import span
from core.text.words import counted, listed
from core.values.estimator import Member

NO_VERDICT = "That distorts the values, so they give no verdict."
_SMALL_POOL = 20
_SMALL_GROUP = 3
# Withdrawals matter if the share withdrawn has a standard deviation above this.
_MUCH_WITHDRAWN = 0.03
_CENTRES = {
    "level": "Prices are measured from each auction's own level.",
    "reference": "Prices are measured from the reference.",
    "stop-out": "Prices are measured from each auction's stop-out.",
}


def pooling_text(beliefs: Sequence[Beliefs], settings: BaseSettings) -> str:
    """Says which auctions were pooled, and for an automatic choice, why."""
    pooled = [each for each in beliefs if len(each.pool.names) > 1]
    alone, is_chosen = len(beliefs) - len(pooled), settings.pool == "auto"
    if not pooled:
        why = ": too few auctions test as alike to be pooled" if is_chosen and alone > 1 else ""
        return f"Rivals are drawn from each auction's own bids{why}."
    sizes = sorted(map(len, {each.pool.names for each in pooled}))
    size = span([str(sizes[0]), str(sizes[-1])])
    text = f"Rivals are drawn from {counted(len(sizes), 'pool')} of {size} auctions"
    if settings.pool == "kernel":
        usual = np.median([each.effective_auctions for each in pooled])
        text = f"Rivals are drawn from similar auctions, worth about {usual:.0f} for each"
    if is_chosen and settings.affiliation == "independent" and all(b.is_alike for b in pooled):
        text += " that test as alike"
    if parted_by := list(dict.fromkeys(name for each in pooled for name in each.parted_by)):
        text += f", parted by {listed(parted_by)}"
    if alone:
        text += f", and in {counted(alone, 'other auction')} from its own bids"
    sentences = [f"{text}."]
    if any(each.auction.scale.origin for each in pooled):
        is_level = settings.centre == "level" and settings.affiliation != "independent"
        sentences.append(_CENTRES["reference" if is_level else settings.centre])
    if settings.groups == "auto" and any(any(each.groups) for each in pooled):
        sentences.append("Each named group is drawn in its own numbers.")
    return " ".join(sentences)


def pool_warnings(members: Sequence[Member], settings: BaseSettings) -> Iterator[str]:
    yield from _about_likeness(members, settings)
    yield from _about_sizes(members, settings)
    yield from _about_centres(members, settings)
    yield from _about_withdrawals(members, settings)


def _about_likeness(members: Sequence[Member], settings: BaseSettings) -> Iterator[str]:
    if unlike := sum(not member.beliefs.is_alike for member in members):
        remedy = "Pool only those that are (pool=auto)"
        if settings.centre in ("none", "reference"):
            remedy += ", or take out their price levels (centre=level)"
        elif settings.pool == "auto":
            remedy = "Take the number of bidders to be known (participation=known)"
        yield (
            f"In {unlike} of {len(members)} auctions the pooled auctions are not alike: their bids "
            f"differ by more than chance. {NO_VERDICT} {remedy}."
        )
    # A pool of very few bids can pass the test however far apart its auctions lie.
    elif settings.affiliation == "independent" and _lie_far_apart([m.beliefs for m in members]):
        yield (
            "The pooled auctions' price levels lie far apart compared with the spread of bids, "
            "which distorts the values. Pool only what tests as alike (pool=auto)."
        )


def _lie_far_apart(beliefs: Sequence[Beliefs]) -> bool:
    # The middle, and a standard deviation either side, as quantiles that no wild bid moves.
    shares = np.array([0.16, 0.5, 0.84])
    levels = {
        own.name: np.quantile(own.level, shares, weights=own.lots, method="inverted_cdf")
        for own in (each.auction for each in beliefs)
    }
    for names in {each.sources for each in beliefs if 1 < len(each.sources) < FEWEST_TO_TEST}:
        lower, middle, upper = np.transpose([levels[name] for name in names])
        if middle.std() > max(float(np.median(upper - lower)) / 2, 1.0):
            return True
    return False


def _about_sizes(members: Sequence[Member], settings: BaseSettings) -> Iterator[str]:
    size = round(float(np.median([member.beliefs.pooled_bids for member in members])))
    is_alone = all(len(member.beliefs.sources) == 1 for member in members)
    is_kept_apart = settings.securities == "apart" and (
        settings.pool in ("window", "all") or (settings.pool == "auto" and _are_all_unlike(members))
    )
    if is_alone and is_kept_apart and len(members) > 2 and settings.window > 1:
        yield (
            "No two auctions were pooled, since only those of one format and security are. If the "
            "securities are alike, pool them together (securities=together)."
        )
    elif size < _SMALL_POOL:
        remedy = (
            "Pool the auctions that test as alike (pool=auto)."
            if settings.pool not in ("auto", "all") and len(members) > 1
            else "More auctions of the same kind would help."
        )
        yield (
            f"Rivals are drawn from a pool of typically only {size} bids, so the values are "
            f"noisy. {remedy}"
        )
    if settings.groups not in ("auto", "none"):
        sizes = [np.bincount(member.beliefs.pool.stratum) for member in members]
        if thin := sum(each[each > 0].min() < _SMALL_GROUP for each in sizes):
            yield (
                f"In {thin} of {len(members)} auctions a group has fewer than {_SMALL_GROUP} bids "
                "to draw from, so its rivals are taken to know them almost exactly."
            )


def _are_all_unlike(members: Sequence[Member]) -> bool:
    """Whether no two auctions are of one format and security."""
    return len(like_auctions([member.as_read for member in members])) == len(members)


def _about_centres(members: Sequence[Member], settings: BaseSettings) -> Iterator[str]:
    pooled = [member.as_read for member in members if len(member.beliefs.pool.names) > 1]
    if pooled and settings.centre == "stop-out":
        yield (
            "Centring on the stop-out removes part of the uncertainty that bidders faced. Each "
            "auction's level leaves it in (centre=level)."
        )
    lacking = [each.name for each in pooled if reference_level(each) is None]
    has_references = any(each.terms.reference is not None for each in pooled)
    if settings.centre in ("level", "reference") and has_references and lacking:
        yield (
            f"Auction {lacking[0]} has no reference that is quoted as its bids are, so the "
            "prices in its pool are not centred on the reference."
        )


def _about_withdrawals(members: Sequence[Member], settings: BaseSettings) -> Iterator[str]:
    shares = [m.as_read.withdrawn_lots / (m.as_read.supply_lots or 1) for m in members]
    if settings.withdrawal == "none" and np.std(shares) > _MUCH_WITHDRAWN:
        yield (
            f"Supply was withdrawn in {np.count_nonzero(shares)} of {len(members)} auctions, and "
            "bidders are taken to have known how much. If they did not, let them expect it as in "
            "like auctions (withdrawal=resampled)."
        )
    if settings.withdrawal == "reference":
        reach = settings.withdrawal_band / float(members[0].as_read.scale.tick) + 1e-6
        beyond = sum(
            (reference_level(m.as_read) or 0) - worst_winning_level(m.as_read) > reach
            for m in members
        )
        if beyond:
            yield (
                f"In {beyond} of {len(members)} auctions the stop-out lay outside the band around "
                "the reference, so the band was widened to it. The rule may not describe them."
            )
