"""Classes of bidders who are alike."""

from collections import Counter, defaultdict
from collections.abc import Mapping, Sequence

import numpy as np

from core.auction import Auction
from core.errors import InputError
from core.numerics.arrays import Ints

_UNLABELLED = "other"
_FEWEST_BIDS = 12


def bidder_groups(auctions: Sequence[Auction], by: str) -> dict[str, tuple[str, ...]]:
    """By auction, the name of each bidder's group."""
    if by == "auto":
        by = "column" if any(f.group for each in auctions for f in each.bidder_facts) else "none"
    label = {"column": _stated, "size": _by_size, "participation": _by_participation}.get(by)
    of_bidder = label(auctions) if label else {}
    default = _UNLABELLED if label else ""
    return {
        auction.name: tuple(
            (by == "column" and facts.group) or of_bidder.get(bidder, default)
            for bidder, facts in zip(auction.bidders, auction.bidder_facts, strict=True)
        )
        for auction in auctions
    }


def groups_in_pool(
    auctions: Sequence[Auction], groups: Mapping[str, tuple[str, ...]], by: str
) -> dict[str, tuple[str, ...]]:
    """The pool's groups. Automatic ones are dropped unless each has enough bids to draw from."""
    counts = Counter(groups[each.name][place] for each in auctions for place in each.competitors)
    if by == "auto" and (len(auctions) == 1 or min(counts.values()) < _FEWEST_BIDS):
        return bidder_groups(auctions, "none")
    return {each.name: groups[each.name] for each in auctions}


def group_numbers(auctions: Sequence[Auction], groups: Mapping[str, tuple[str, ...]]) -> list[Ints]:
    """By auction and competitor, its group's place among the sorted names."""
    labels = [[groups[each.name][i] for i in each.competitors] for each in auctions]
    names = sorted({label for own in labels for label in own})
    return [np.searchsorted(names, own) for own in labels]


def _stated(auctions: Sequence[Auction]) -> dict[str, str]:
    groups = {
        bidder: facts.group
        for auction in auctions
        for bidder, facts in zip(auction.bidders, auction.bidder_facts, strict=True)
        if facts.group
    }
    if not groups:
        raise InputError(
            "Groups are to come from a column (groups=column), but the bids have none. Import "
            "them with a column in the role 'group', or name groups in the window's Edit menu."
        )
    return groups


def _by_size(auctions: Sequence[Auction]) -> dict[str, str]:
    """Call each bidder large or small, by its mean share of supply against the median bidder's."""
    shares = defaultdict(list)
    for auction in auctions:
        demand = np.bincount(auction.owner, auction.lots) / auction.competitive_supply_lots
        for bidder in auction.competitors:
            shares[auction.bidders[bidder]].append(demand[bidder])
    usual = {bidder: np.mean(own) for bidder, own in shares.items()}
    median = np.median(list(usual.values()))
    return {bidder: "large" if share > median else "small" for bidder, share in usual.items()}


def _by_participation(auctions: Sequence[Auction]) -> dict[str, str]:
    """Class bidders by thirds of auctions attended, much as Hortaçsu and McAdams (2010), §6."""
    if len(auctions) < 2:
        raise InputError("Groups by participation need more than one auction.")
    attended: dict[str, int] = defaultdict(int)
    for auction in auctions:
        for bidder in auction.competitors:
            attended[auction.bidders[bidder]] += 1
    names = ("occasional", "frequent", "regular")
    return {bidder: names[(3 * count - 1) // len(auctions)] for bidder, count in attended.items()}


def in_order_of_bids(auction: Auction) -> Ints:
    """The competitors in an order that their names do not affect, for drawing them at random."""
    steps = np.column_stack([auction.level, auction.lots])
    bids = [each.tolist() for each in np.split(steps, np.flatnonzero(np.diff(auction.owner)) + 1)]
    return auction.competitors[sorted(range(len(bids)), key=bids.__getitem__)]
