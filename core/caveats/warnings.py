"""What a reader must be told about a study's settings before trusting its figures."""

from collections.abc import Iterator, Sequence

import numpy as np

from core.arrays import Floats
from core.auction import Auction, BidBook
from core.auction.formats import format_named
from core.caveats.notes import WITHIN_A_TICK
from core.results.auction import AuctionResult
from core.rivals.likeness import reference_level, worst_winning_level
from core.settings import BaseSettings
from core.spelling import exclusions
from core.values.member import Member
from core.values.methods import METHODS
from core.words import counted

_SMALL_POOL = 20
_SMALL_GROUP = 3
_MUCH_TIED = 0.05


def exclusion_warnings(book: BidBook) -> tuple[str, ...]:
    cleared = " The rest is cleared anew, so actual prices and revenue may not be the real ones."
    text = f"Left out by choice: {exclusions(book)}.{cleared if any(book.excluded[1:]) else ''}"
    return (text,) if any(book.excluded) else ()


def study_warnings(
    members: Sequence[Member],
    results: Sequence[AuctionResult],
    settings: BaseSettings,
    asked: str | None,
) -> tuple[str, ...]:
    """For at least one member. `asked` is the method that the settings name."""
    warnings = [*_about_pools(members, settings), *_about_prices(members, settings)]
    others = {m.as_read.format: m.method for m in members if asked and m.method.name != asked}
    for format, method in others.items():
        warnings.append(
            f"The method {asked} does not suit the {format_named(format).adjective} "
            f"auctions, which are estimated by {method.name}."
        )
    if tied := sum(map(_ignores_common_ties, results)):
        warnings.append(
            f"The method {asked} ignores the rationing of ties, which are common in "
            f"{tied} of {len(members)} auctions. That biases the values; marginal allows for it."
        )
    if any(member.method.has_one_value_a_step for member in members):
        warnings.append(
            f"The method {asked} takes each step to have one value, so its ranges hold "
            "only sampling error, and its verdicts are surer than the bids warrant."
        )
    if narrow := sum(any(WITHIN_A_TICK in note for note in each.notes) for each in results):
        warnings.append(
            f"In {narrow} of {len(members)} auctions the verdict rests on {WITHIN_A_TICK}"
        )
    steps = np.concatenate([np.bincount(member.beliefs.auction.owner) for member in members])
    if longer := int(np.sum(steps > (settings.max_steps or np.inf))):
        warnings.append(
            f"The limit max_steps={settings.max_steps} is broken by {counted(longer, 'bid')}, with "
            f"up to {steps.max()} steps. Such a bid is compared with others of as many steps."
        )
    return tuple(warnings)


def _ignores_common_ties(result: AuctionResult) -> bool:
    if not (result.values and METHODS[result.values.method].ignores_ties):
        return False
    auction = result.auction
    tied = auction.level == worst_winning_level(auction)
    return bool(
        tied.sum() > 1 and auction.lots[tied].sum() > _MUCH_TIED * auction.competitive_supply_lots
    )


def _about_pools(members: Sequence[Member], settings: BaseSettings) -> Iterator[str]:
    size = round(float(np.median([member.beliefs.pooled_bids for member in members])))
    is_alone = all(len(member.beliefs.sources) == 1 for member in members)
    is_kept_apart = settings.pool in ("window", "all") and settings.securities == "apart"
    if is_alone and is_kept_apart and len(members) > 2 and settings.window > 1:
        yield (
            "No two auctions were pooled, since only those of one format and security are. If the "
            "securities are alike, pool them together (securities=together)."
        )
    elif size < _SMALL_POOL:
        remedy = (
            "If the auctions are alike, draw rivals from all of them (pool=all)."
            if settings.pool != "all" and len(members) > 1
            else "More auctions of the same kind would help."
        )
        yield (
            f"Rivals are drawn from a pool of typically only {size} bids, so the values are "
            f"noisy. {remedy}"
        )
    if settings.groups != "none":
        sizes = [np.bincount(member.beliefs.pool.stratum) for member in members]
        if thin := sum(each[each > 0].min() < _SMALL_GROUP for each in sizes):
            yield (
                f"In {thin} of {len(members)} auctions a group has fewer than {_SMALL_GROUP} bids "
                "to draw from, so its rivals are taken to know them almost exactly."
            )


def _about_prices(members: Sequence[Member], settings: BaseSettings) -> Iterator[str]:
    pooled = [m.beliefs for m in members if len(m.beliefs.pool.names) > 1]
    auctions = {each.auction.name: each.auction for each in pooled}
    levels = {name: _typical_levels(auction) for name, auction in auctions.items()}
    blocks = (np.array([levels[name] for name in names]) for names in {b.sources for b in pooled})
    if settings.affiliation == "independent" and any(map(_lie_far_apart, blocks)):
        yield (
            "The pooled auctions' price levels lie far apart compared with the spread of bids, "
            "which distorts the values. Import a reference price to centre them on, or draw "
            "rivals from each auction itself (pool=own)."
        )
    if pooled and settings.centre == "stop-out":
        yield "Centring on the stop-out removes part of the uncertainty that bidders faced."
    as_read = [member.as_read for member in members if member.as_read.name in auctions]
    lacking = [each.name for each in as_read if reference_level(each) is None]
    has_references = any(each.terms.reference is not None for each in as_read)
    if settings.centre == "reference" and has_references and lacking:
        yield (
            f"Auction {lacking[0]} has no reference that is quoted as its bids are, so the "
            "prices in its pool are not centred."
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


def _typical_levels(auction: Auction) -> Floats:
    """The middle, and a standard deviation either side, as quantiles that no wild bid moves."""
    shares = np.array([0.16, 0.5, 0.84])
    return np.array(np.quantile(auction.level, shares, weights=auction.lots, method="inverted_cdf"))


def _lie_far_apart(typical_levels: Floats) -> bool:
    lower, middle, upper = typical_levels.T
    spread = max(float(np.median(upper - lower)) / 2, 1.0)
    return bool(middle.std() > spread or np.abs(middle - np.median(middle)).max() > 4 * spread)
