"""What a game's bidders would get and pay in a Vickrey auction, if each bid its true values.

That is the best bid where values are private. With a common value no bidder knows its true values,
so this is a benchmark in which all are told the common value first.
"""

from typing import NamedTuple

import numpy as np

from core.equilibrium.game import Game
from core.machine.pulse import let_the_window_draw
from core.numerics.arrays import Floats
from core.rivals.layout import ALL_TIED, Requests
from core.rivals.resample import Resample

_MOST_PRICES = 2048
_ROUNDING = 1e-9


class Totals(NamedTuple):
    """Expected sums over all bidders, in shares of supply and prices counted from the origin."""

    sold: float
    value: float
    payment: float

    @property
    def price(self) -> float:
        """The average price paid, which is the origin where nothing is sold."""
        return self.payment / self.sold if self.sold > 0 else 0.0


class Vickrey(NamedTuple):
    """The expected outcome of truthful bids, with their stop-out's law at descending `prices`."""

    totals: Totals
    prices: Floats
    reached: Floats
    """The chance that truthful demand at each price takes the whole supply."""


def vickrey(game: Game, most_prices: int = _MOST_PRICES, *, with_payment: bool = True) -> Vickrey:
    """The outcome, averaged over states. The payment is most of the work, and NaN if left out."""
    chances = game.states.chances
    found = [
        _in_one_state(game.in_state(k), most_prices, with_payment) for k in range(len(chances))
    ]
    if len(found) == 1:
        return found[0]
    prices = np.unique([price for each in found for price in each.prices])[::-1]
    # Between two of a state's prices, demand is as at the higher one.
    reached = [
        np.append(0, each.reached)[np.searchsorted(-each.prices, -prices, side="right")]
        for each in found
    ]
    totals = Totals(*(chances @ np.array([each.totals for each in found])).tolist())
    return Vickrey(totals, prices, chances @ np.array(reached))


def expected_efficiency_loss(game: Game, best: Totals, totals: Totals) -> float:
    """The value by which a format's `totals` fall short of the `best`, which are Vickrey's."""
    # What is left unsold is worth the floor to the auctioneer.
    return max(best.value - totals.value - game.floor_price * (best.sold - totals.sold), 0)


def _in_one_state(game: Game, most_prices: int, with_payment: bool) -> Vickrey:
    """The best allocation's value above the floor is the integral over prices of what is sold.

    A bidder keeps what its coming adds to that.
    """
    let_the_window_draw()
    floor = game.floor_price
    by_block = [block.values for block in game.blocks]
    places = [
        np.nonzero((np.arange(len(own))[:, None] < block.reach) & (own >= floor - _ROUNDING))
        for block, own in zip(game.blocks, by_block, strict=True)
    ]
    by_block = [own[at] for own, at in zip(by_block, places, strict=True)]
    values = np.concatenate(by_block)
    ordered = np.unique(values) if len(values) else np.array([floor])
    prices = ordered[np.unique(np.linspace(0, len(ordered) - 1, most_prices).astype(int))]
    edges = (prices[1:] + prices[:-1]) / 2
    steps = [
        (block.stratum, np.searchsorted(edges, own), block.knots[at[0]], block.knots[at[0] + 1])
        for block, own, at in zip(game.blocks, by_block, places, strict=True)
    ]
    chances = [block.chances[at[1]] for block, at in zip(game.blocks, places, strict=True)]
    requests, levels = Requests(game.pool(steps)), np.arange(len(prices), -1, -1)
    strata = game.strata if with_payment else []
    views = [game.view(stratum, with_own=own) for stratum in strata for own in (False, True)]
    rows = requests.add(
        [game.everyone, *views], np.arange(len(views) + 1)[:, None], levels, ALL_TIED
    )
    step_chances = np.concatenate([*chances, game.claim_chances()])
    table = Resample(requests.layout(), step_chances[None]).table
    unsold = table.awards_beyond(rows.reshape(1, -1), np.zeros((1, 1))).reshape(rows.shape)
    sold = unsold[:, :1] - unsold[:, 1:]
    widths = np.diff(prices, prepend=floor)[::-1]
    value = float(np.sum(sold[0] * widths) + floor * sold[0, -1])
    added = np.sum((unsold[1::2, 1:] - unsold[2::2, 1:]) * widths, axis=1)
    kept = np.dot(list(map(game.attendance, strata)), added) if with_payment else np.nan
    reached = 1 - table.chance(rows[0, 1:], np.zeros(len(prices)), strict=True)[0]
    return Vickrey(Totals(float(sold[0, -1]), value, value - float(kept)), prices[::-1], reached)
