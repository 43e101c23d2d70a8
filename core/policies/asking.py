"""Which policies can be asked of a book, and which of them a forecast still lacks."""

import math
from collections import Counter
from collections.abc import Sequence

import numpy as np

from core.auction import Auction, BidBook, Format
from core.equilibrium.solver import SOLVED_FORMATS
from core.errors import InputError
from core.forecast.markets import Market, form_markets
from core.forecast.situations import by_foreseen_cover
from core.forecast.strata import form_strata
from core.policies.policy import POLICY_SPECS, Policy, parse_policy
from core.policies.terms import FEWEST_BIDDERS, mean_supply, supply_factor_of
from core.results.forecast import Forecast, MarketForecast
from core.rivals.likeness import reference_level
from core.rivals.market_bids import bids_of
from core.text.numbers import quantity_text
from core.text.words import counted, listed

# A reserve so many times the range of the bids away from them must be quoted another way.
_REACH = 100
_ROUNDING = 1e-9
_NO_SUCH_GROUP = "The forecast has no such group"


def policy_formats(observed: Format) -> list[Format]:
    """Lists the formats under which a policy is tried, with today's first."""
    return list(dict.fromkeys([observed, *SOLVED_FORMATS]))


def check_policy(text: str, book: BidBook) -> None:
    """Raises `InputError` with the reason, if the policy makes no sense for this book.

    The reason may name groups, so the policy and book must be as the user sees them, coded or not.
    """
    policy, markets = parse_policy(text), _forecast_markets(book)
    own = [each for each in markets if each.is_called(policy.security)]
    if own and policy.group is not None and policy.group not in (groups := _group_names(own)):
        raise InputError(f"{_NO_SUCH_GROUP}, only {listed(groups)}.")
    markets_under(policy, markets)


def policy_choices(book: BidBook) -> tuple[list[str], list[str]]:
    """Lists the securities and the groups that a policy can name."""
    markets = _forecast_markets(book)
    return [each.security for each in markets], _group_names(markets)


def markets_under(
    policy: Policy, markets: Sequence[Market], format: Format | None = None
) -> list[Market]:
    """Picks the markets that the policy is for, and of those only the ones in a given format.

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
    if policy.group is not None and policy.group not in _group_names(own):
        raise InputError(f"{_NO_SUCH_GROUP}.")
    for market in own:
        _check(policy, market)
    return own


def unfinished(forecast: Forecast, policies: Sequence[str]) -> list[str]:
    """Lists the policies that lack a format's effect, or a range although the forecast has one."""

    def expected(text: str) -> int:
        return sum(len(policy_formats(each.format)) for each in wholes_under(text, forecast))

    final = Counter(each.policy for each in forecast.policies if is_final(each.answer, forecast))
    return [text for text in policies if final[text] < expected(text)]


def is_final(answer: MarketForecast, forecast: Forecast) -> bool:
    return not forecast.has_range or bool(answer.note) or math.isfinite(answer.gain_bp.low)


def wholes_under(text: str, forecast: Forecast) -> Sequence[MarketForecast]:
    """Gives the totals that a policy changes: all, or that of the format of its one security."""
    if (security := parse_policy(text).security) is None:
        return forecast.wholes
    return [next((e for e in forecast.alongside if security in e.securities), forecast.whole)]


def _forecast_markets(book: BidBook) -> list[Market]:
    """Gives the markets that a policy can be asked of: each security in its present format."""
    return [each for each in form_markets(book) if each.period.is_present and each.note is None]


def _group_names(markets: Sequence[Market]) -> list[str]:
    names = (name for each in markets for name in form_strata(bids_of(each.auctions)).names)
    return list(dict.fromkeys(names))


def _check(policy: Policy, market: Market) -> None:
    """Refuses terms that do not suit one of the market's situations, since each is solved alone."""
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
    limits, factor = POLICY_SPECS["supply_factor"], supply_factor_of(policy, auctions)
    usual = mean_supply(auctions)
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
    if left < FEWEST_BIDDERS:
        raise InputError(
            f"{where} {bidders:.3g} bid on average. Taking {-extra} away leaves no competition."
        )
    factor = supply_factor_of(policy, auctions)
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


def _contested(auctions: Sequence[Auction]) -> float:
    """Gives the mean share of the supply that competitive bids can win."""
    return float(np.mean([each.competitive_supply / (each.supply or 1) for each in auctions]))
