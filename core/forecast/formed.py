"""A market made ready for fitting: its situations, and what a tick is worth in each."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from core.auction import Format
from core.auction.currency import currency_factor
from core.forecast._places import has_reference
from core.forecast.constants import (
    MOST_USUAL_MISFIT,
    OWN_MISFIT,
    OWN_MISFIT_WITH_STATES,
    USUAL_ERRORS,
)
from core.forecast.markets import Market
from core.forecast.scale import Proceeds, interest_share, proceeds_of, tick_money
from core.forecast.situations import Situation, form_situations
from core.numerics.arrays import Floats


@dataclass(frozen=True, eq=False)
class FormedMarket:
    market: Market
    situations: Sequence[Situation]
    proceeds: Proceeds
    tick_money: Floats
    """By situation, what a tick on the average price is worth, in the file's units."""
    tick_currency: Floats
    """The same worth, in whole units of the currency."""
    tick_interest: Floats
    """The part of that worth which a borrower saves in each year of what is sold."""

    @property
    def formats(self) -> tuple[Format, Format]:
        """The observed format and the other."""
        return self.market.format, self.market.other_format

    @property
    def sign(self) -> int:
        """The sign of a change in price that is better for the auctioneer."""
        return self.market.auctions[0].scale.quoting.sign

    @cached_property
    def has_reference(self) -> bool:
        return has_reference(self.market.auctions)

    @property
    def has_surprises(self) -> bool:
        """Whether the level of prices moves in a way that nothing in the book foretold."""
        return any(each.surprises.deviation() for each in self.situations)

    @cached_property
    def usual_misfit(self) -> float:
        """The misfit (16) that even the true model would have."""
        error = self.mean([each.demand_error for each in self.situations])
        own = OWN_MISFIT_WITH_STATES if self.has_surprises else OWN_MISFIT
        return min(math.hypot(USUAL_ERRORS * error, own), MOST_USUAL_MISFIT)

    def mean(self, by_situation: Sequence[float]) -> float:
        """The mean over the situations, each weighted by what a tick is worth in it."""
        return float(np.average(by_situation, weights=self.tick_money))


def formed_market(market: Market, most_steps: int | None) -> FormedMarket:
    situations = form_situations(market, most_steps)
    money = list(map(tick_money, situations))
    auctions = [each.bids.auctions for each in situations]
    currency = [m * list(map(currency_factor, own)) for m, own in zip(money, auctions, strict=True)]
    interest = [c @ list(map(interest_share, a)) for c, a in zip(currency, auctions, strict=True)]
    return FormedMarket(
        market,
        situations,
        proceeds_of(market.auctions),
        np.array(list(map(math.fsum, money))),
        np.array(list(map(math.fsum, currency))),
        np.array(interest),
    )
