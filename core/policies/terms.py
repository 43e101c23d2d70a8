"""A policy in a market's own terms, and how far those lie from what the book has seen."""

from collections.abc import Iterator, Sequence

import numpy as np

from core.auction import Auction
from core.forecast.situations import Situation, attendance_rate
from core.policies._changed_game import GameChange
from core.policies.policy import Policy
from core.text.numbers import quantity_text
from core.text.words import counted

FEWEST_BIDDERS = 2
# A supply or a number of bidders is far from the book's if it passes the extreme by this factor.
_FAR = 1.2


def changes_of(
    policy: Policy, situations: Sequence[Situation], latest: Auction
) -> list[GameChange]:
    """Translates a policy for each of a market's situations. With no `size_response`, bids stay."""
    names, extra = situations[0].stratum_names, policy.extra_bidders or 0
    stratum = names.index(policy.group) if policy.group in names else None
    response = policy.size_response or 0.0
    factors = [supply_factor_of(policy, each.bids.auctions) for each in situations]
    # Bids scale as size^e, so f times the size acts as f^(1 − e) times the supply.
    return [
        GameChange(
            supply_factor=factor ** (1 - response),
            growth=factor**response,
            extra_bidders=_possible(extra, each, stratum) if _has_group(policy, each) else 0,
            stratum=stratum,
            floor=_floor(policy, each, situations, latest),
            award_limit=policy.award_limit,
            most_steps=policy.max_steps,
        )
        for each, factor in zip(situations, factors, strict=True)
    ]


def strangeness(policy: Policy, situations: Sequence[Situation]) -> Iterator[str]:
    """Yields a caveat for each way in which the policy goes beyond what the book can show."""
    auctions = [auction for each in situations for auction in each.bids.auctions]
    supplies, bidders = [a.supply or 0.0 for a in auctions], [len(a.competitors) for a in auctions]
    factor = supply_factor_of(policy, auctions)
    come = (policy.extra_bidders or 0) * attendance_rate(situations)
    for what, seen, usual in (
        ("supply", supplies, mean_supply(auctions) * factor),
        ("number of bidders", bidders, np.mean(bidders) + come),
    ):
        if not min(seen) / _FAR <= usual <= max(seen) * _FAR:
            word, end = ("most", max(seen)) if usual > max(seen) else ("least", min(seen))
            extreme = f"{word} was {quantity_text(end)}"
            yield f"This {what} lies far outside what the book has seen, where the {extreme}."
    if policy.extra_supply and (
        emptied := sum(each.competitive_supply <= -policy.extra_supply for each in auctions)
    ):
        yield (
            f"In {counted(emptied, 'auction')} this would leave nothing to bid for. The figure "
            "takes the supply to fall in proportion there."
        )
    if lacking := sum(len(s.bids.auctions) for s in situations if not _has_group(policy, s)):
        yield f"In {counted(lacking, 'auction')} that group does not bid, so no bidders change."
    limits = [a.limit_lots.min() / (a.supply_lots or 1) for a in auctions if a.at_limit.any()]
    if limits and ((policy.award_limit or 0) > min(limits) or factor > 1):
        yield (
            "Today's award limit hides what bidders would want beyond it. They are taken to want "
            "no more than it lets them have now."
        )
    is_moving = len({origin for each in situations for origin in each.bids.origin.tolist()}) > 1
    if policy.reserve is not None and is_moving:
        yield "The reserve is taken to keep its distance from the latest auction's prices."


def supply_factor_of(policy: Policy, auctions: Sequence[Auction]) -> float:
    if policy.extra_supply is None:
        return policy.supply_factor or 1.0
    return 1 + policy.extra_supply / mean_supply(auctions)


def mean_supply(auctions: Sequence[Auction]) -> float:
    return float(np.mean([each.supply or 0.0 for each in auctions]))


def _has_group(policy: Policy, situation: Situation) -> bool:
    return policy.group in (None, *(situation.stratum_names[own] for own in situation.potential))


def _possible(extra: int, situation: Situation, stratum: int | None) -> int:
    """Limits a loss of bidders to what this situation has, which may be below the market's mean."""
    everyone = sum(situation.potential.values())
    own = everyone if stratum is None else situation.potential.get(stratum, 0)
    return max(extra, -own, FEWEST_BIDDERS - everyone)


def _floor(
    policy: Policy, situation: Situation, situations: Sequence[Situation], latest: Auction
) -> float | None:
    """Gives the policy's reserve as a level in this situation's game, if it sets one."""
    bids = situation.bids
    if policy.reserve_spread is not None:
        references = bids.references()
        assert references is not None
        ticks = policy.reserve_spread / float(latest.scale.tick) / bids.tick
        return round(float(np.median(references)) - ticks, 6)
    for own in (each.bids for each in situations):
        if policy.reserve is not None and latest in own.auctions:
            levels = own.counted([latest.scale.level(policy.reserve)] * len(own.auctions))
            return float(levels[own.auctions.index(latest)])
    return None
