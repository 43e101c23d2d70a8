"""What can be asked of a book before anything is fitted, and what a forecast still lacks."""

import math
from collections import Counter
from collections.abc import Sequence

from core.auction import BidBook, Format
from core.equilibrium.solver import SOLVED_FORMATS
from core.forecast.markets import form_markets
from core.policies.policy import parse_policy
from core.policies.terms import check_group, forecast_markets, group_names, markets_under
from core.results.forecast import Forecast, MarketForecast


def policy_formats(observed: Format) -> list[Format]:
    """Those under which a policy is tried, with today's first."""
    return list(dict.fromkeys([observed, *SOLVED_FORMATS]))


def check_policy(text: str, book: BidBook) -> None:
    """Raises `InputError` with the reason, if it makes no sense for this book.

    The reason may name groups, so both are given as the user sees them: coded, if names are.
    """
    policy, markets = parse_policy(text), forecast_markets(form_markets(book))
    check_group(policy, markets)
    markets_under(policy, markets)


def policy_choices(book: BidBook) -> tuple[list[str], list[str]]:
    """The securities and the groups that a policy can name."""
    markets = forecast_markets(form_markets(book))
    return [each.security for each in markets], group_names(markets)


def unfinished(forecast: Forecast, policies: Sequence[str]) -> list[str]:
    """Those for which it lacks a format's effect, or the range that it has itself."""

    def expected(text: str) -> int:
        return sum(len(policy_formats(each.format)) for each in wholes_under(text, forecast))

    final = Counter(each.policy for each in forecast.policies if is_final(each.answer, forecast))
    return [text for text in policies if final[text] < expected(text)]


def is_final(answer: MarketForecast, forecast: Forecast) -> bool:
    return not forecast.has_range or bool(answer.note) or math.isfinite(answer.gain_bp.low)


def wholes_under(text: str, forecast: Forecast) -> Sequence[MarketForecast]:
    """A policy for one security is for the format in which that is sold."""
    if (security := parse_policy(text).security) is None:
        return forecast.wholes
    return [next((e for e in forecast.alongside if security in e.securities), forecast.whole)]
