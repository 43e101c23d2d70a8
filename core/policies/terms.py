"""A policy in a market's own terms: whether it makes sense, and how far it is from the book."""

from collections.abc import Iterator, Sequence

import numpy as np

from core.auction import Auction, Format
from core.errors import InputError
from core.forecast.markets import Market
from core.forecast.situations import Situation, attendance_rate, by_foreseen_cover
from core.forecast.strata import form_strata
from core.policies._changed_game import GameChange
from core.policies.policy import POLICY_SPECS, Policy
from core.rivals.likeness import reference_level
from core.rivals.market_bids import bids_of
from core.text.numbers import quantity_text
from core.text.words import counted, listed

_FEWEST_BIDDERS = 2
# A supply or a number of bidders is far from the book's if it passes the extreme by this factor.
_FAR = 1.2
# A reserve so many times the range of the bids away from them must be quoted another way.
_REACH = 100
_ROUNDING = 1e-9
_NO_SUCH_GROUP = "The forecast has no such group"


def forecast_markets(markets: Sequence[Market]) -> list[Market]:
    """Those that policies can be asked of: each security in its present format."""
    return [each for each in markets if each.period.is_present and each.note is None]


def group_names(markets: Sequence[Market]) -> list[str]:
    names = (name for each in markets for name in form_strata(bids_of(each.auctions)).names)
    return list(dict.fromkeys(names))


def check_group(policy: Policy, markets: Sequence[Market]) -> None:
    """Refuses an unknown group, and lists those that there are."""
    own = [each for each in markets if each.is_called(policy.security)]
    if own and policy.group is not None and policy.group not in (groups := group_names(own)):
        raise InputError(f"{_NO_SUCH_GROUP}, only {listed(groups)}.")


def markets_under(
    policy: Policy, markets: Sequence[Market], format: Format | None = None
) -> list[Market]:
    """Those of the `forecast_markets` that it is for, if need be of one format only.

    It refuses a policy that makes no sense, and the reason names no group.
    """
    own = [each for each in markets if each.is_called(policy.security)]
    if markets and not own:
        known = listed([each.security for each in markets])
        raise InputError(f"There is no forecast for '{policy.security}', only for {known}.")
    if policy.reserve is not None and len(own) > 1:
        raise InputError(
            "One reserve cannot suit several securities. Choose a security, or give the reserve "
            "as a spread to the reference."
        )
    has_reserve = (policy.reserve, policy.reserve_spread) != (None, None)
    if has_reserve and any(each.is_joined for each in own):
        raise InputError("A reserve cannot be tried where thin tenors are forecast together.")
    if not (own := [each for each in own if format in (None, each.format)]):
        raise InputError("A policy needs a forecast, and these bids give none.")
    if policy.group is not None and policy.group not in group_names(own):
        raise InputError(f"{_NO_SUCH_GROUP}.")
    for market in own:
        _check(policy, market)
    return own


def changes_of(
    policy: Policy, situations: Sequence[Situation], latest: Auction
) -> list[GameChange]:
    """For each of a market's situations. Without a `size_response`, bids do not grow."""
    names, extra = situations[0].stratum_names, policy.extra_bidders or 0
    stratum = names.index(policy.group) if policy.group in names else None
    response = policy.size_response or 0.0
    # Bids scale as size^e, so f times the size acts as f^(1 − e) times the supply.
    return [
        GameChange(
            supply_factor=(factor := _supply_factor(policy, each.bids.auctions)) ** (1 - response),
            growth=factor**response,
            extra_bidders=_possible(extra, each, stratum) if _has_group(policy, each) else 0,
            stratum=stratum,
            floor=_floor(policy, each, situations, latest),
            award_limit=policy.award_limit,
            most_steps=policy.max_steps,
        )
        for each in situations
    ]


def strangeness(policy: Policy, situations: Sequence[Situation]) -> Iterator[str]:
    """Where the policy's terms lie far outside what the book has seen."""
    auctions = [auction for each in situations for auction in each.bids.auctions]
    supplies, bidders = [a.supply or 0.0 for a in auctions], [len(a.competitors) for a in auctions]
    come = (policy.extra_bidders or 0) * attendance_rate(situations)
    for what, seen, usual in (
        ("supply", supplies, np.mean(supplies) * _supply_factor(policy, auctions)),
        ("number of bidders", bidders, np.mean(bidders) + come),
    ):
        if not min(seen) / _FAR <= usual <= max(seen) * _FAR:
            extreme = (
                f"most was {quantity_text(max(seen))}"
                if usual > max(seen)
                else f"least was {quantity_text(min(seen))}"
            )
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
    is_eased = (policy.award_limit or 0) > min(limits, default=1) or _supply_factor(
        policy, auctions
    ) > 1
    if limits and is_eased:
        yield (
            "Today's award limit hides what bidders would want beyond it. They are taken to want "
            "no more than it lets them have now."
        )
    is_moving = len({origin for each in situations for origin in each.bids.origin.tolist()}) > 1
    if policy.reserve is not None and is_moving:
        yield "The reserve is taken to keep its distance from the latest auction's prices."


def _check(policy: Policy, market: Market) -> None:
    """The terms must suit each situation, since each is solved on its own."""
    bids, auctions = bids_of(market.auctions), market.auctions
    these = f"the auctions of {market.security}"
    these = "these auctions" if market.security.startswith("All ") else these
    _check_reserve(policy, auctions, f"In {these}")
    (names, stratum), extra = form_strata(bids), policy.extra_bidders or 0
    if policy.group in names:
        own = np.sum(stratum == names.index(policy.group)) / len(auctions)
        if -extra > np.ceil(own):
            raise InputError(f"In {these} that group has only {own:.3g} bidders on average.")
    situation = by_foreseen_cover(bids)
    for each in np.unique(situation):
        alike = [auctions[place] for place in np.flatnonzero(situation == each)]
        where = f"In {len(alike)} of {these}, such as {alike[-1].name},"
        where = f"In {these}" if len(alike) == len(auctions) else where
        _check_supply(policy, alike, where)
        _check_bidders(policy, alike, where)


def _check_supply(policy: Policy, auctions: Sequence[Auction], where: str) -> None:
    limits, factor = POLICY_SPECS["supply_factor"], _supply_factor(policy, auctions)
    usual = float(np.mean([each.supply or 0.0 for each in auctions]))
    if not limits.least <= factor <= limits.most:
        raise InputError(
            f"{where} the mean supply is {quantity_text(usual)}. A policy must leave between "
            f"{limits.least:g} and {limits.most:g} times that."
        )
    contested = _contested(auctions)
    if contested + factor - 1 < limits.least * contested - _ROUNDING:
        raise InputError(
            f"{where} non-competitive bids and withdrawals leave {contested:.0%} of the supply to "
            f"the other bids. A policy must leave them at least {limits.least:g} times that."
        )


def _check_bidders(policy: Policy, auctions: Sequence[Auction], where: str) -> None:
    bidders = np.mean([len(each.competitors) for each in auctions])
    extra = policy.extra_bidders or 0
    left = bidders + extra
    if left < _FEWEST_BIDDERS:
        raise InputError(
            f"{where} {bidders:.3g} bid on average. Taking {-extra} away leaves no competition."
        )
    factor = _supply_factor(policy, auctions)
    needed = (_contested(auctions) + factor - 1) / factor
    if policy.award_limit is not None and policy.award_limit * left < needed - _ROUNDING:
        raise InputError(
            f"{where} about {counted(round(left), 'bidder')} would bid. With an award "
            f"limit of {100 * policy.award_limit:g}% each, they could not take the supply."
        )


def _check_reserve(policy: Policy, auctions: Sequence[Auction], where: str) -> None:
    latest = auctions[-1]
    low, high = sorted(latest.scale.quote([latest.level.min(), latest.level.max()]).tolist())
    reach = _REACH * max(high - low, 10 * float(latest.scale.tick))
    if policy.reserve is not None and not low - reach < policy.reserve < high + reach:
        raise InputError(
            f"A reserve is quoted as the bids are, and {policy.reserve:g} is far from those of "
            f"the latest auction, which run from {low:g} to {high:g}."
        )
    if policy.reserve_spread is not None and None in map(reference_level, auctions):
        raise InputError(f"{where} some have no reference, so a reserve cannot be a spread to it.")
    if policy.reserve_spread is not None and abs(policy.reserve_spread) > reach:
        raise InputError(
            f"A reserve's spread is quoted as the bids are, and {policy.reserve_spread:g} is far "
            f"more than those of the latest auction differ, which run from {low:g} to {high:g}."
        )


def _supply_factor(policy: Policy, auctions: Sequence[Auction]) -> float:
    if policy.extra_supply is None:
        return policy.supply_factor or 1.0
    return 1 + policy.extra_supply / float(np.mean([each.supply or 0.0 for each in auctions]))


def _contested(auctions: Sequence[Auction]) -> float:
    """The mean share of the supply that competitive bids can win."""
    return float(np.mean([each.competitive_supply / (each.supply or 1) for each in auctions]))


def _has_group(policy: Policy, situation: Situation) -> bool:
    return policy.group in (None, *(situation.stratum_names[own] for own in situation.potential))


def _possible(extra: int, situation: Situation, stratum: int | None) -> int:
    """A situation with fewer bidders than the market's mean cannot lose as many."""
    everyone = sum(situation.potential.values())
    own = everyone if stratum is None else situation.potential.get(stratum, 0)
    return max(extra, -own, _FEWEST_BIDDERS - everyone)


def _floor(
    policy: Policy, situation: Situation, situations: Sequence[Situation], latest: Auction
) -> float | None:
    bids = situation.bids
    if policy.reserve_spread is not None:
        references = bids.references()
        assert references is not None
        ticks = policy.reserve_spread / float(latest.scale.tick) / bids.tick
        return round(float(np.median(references)) - ticks, 6)
    for own in (each.bids for each in situations if policy.reserve is not None):
        if latest in own.auctions and policy.reserve is not None:
            levels = own.counted([latest.scale.level(policy.reserve)] * len(own.auctions))
            return float(levels[own.auctions.index(latest)])
    return None
