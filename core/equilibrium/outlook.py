"""What a bidder can expect from each part of a bid, read from a table of rivals' demand."""

from dataclasses import dataclass

import numpy as np

from core.arrays import Floats, Ints
from core.auction import Format, PriceScale
from core.auction.formats import format_named
from core.equilibrium.response import Odds
from core.rivals.beliefs import Rivals
from core.rivals.layout import ALL_TIED, Requests
from core.rivals.outcomes import Placement, Rebate
from core.rivals.table import DemandTable

# Among bids that do equally well, this chance of an arbitrary stop-out picks the one that would do
# best. It makes a uniform-price bidder truthful at prices that never set the stop-out.
LEAST_TREMBLE = 1e-8


@dataclass(frozen=True, eq=False, kw_only=True)
class Choices:
    """What a bidder may bid."""

    format: Format
    levels: Ints
    """Descending."""
    knots: Floats
    """Ascending from zero, in shares of supply."""
    origin: float
    """The signed price from which prices and values are counted, which keeps their digits."""
    cuts: int
    """Into how many parts a stretch between knots is cut, for following θ along it."""


class OddsMaker:
    """Makes the odds of all choices from what rivals' demand leaves, and adds the tremble."""

    def __init__(self, choices: Choices, parts: int, scale: PriceScale, floor: float) -> None:
        """θ is cut into `parts`."""
        levels, knots, format = choices.levels, choices.knots, format_named(choices.format)
        self._knots, self._prices = knots[:, None], scale.signed_price(levels) - choices.origin
        places = np.arange((len(knots) - 1) * choices.cuts + 1) / choices.cuts
        self.points = np.interp(places, np.arange(len(knots)), knots)
        self.lower = np.append(levels[1:], floor)
        self.gaps = self._prices + choices.origin - scale.signed_price(self.lower)
        self.rebate_weight = 0.0 if format.caps_at_average else format.required_stop_out_weight()
        theta = np.linspace(0, 1, parts + 1)[:, None]
        rank = (len(levels) - np.arange(len(levels)) - theta) / len(levels)
        self._arbitrary_award = np.outer(np.diff(self.points), rank)
        self._arbitrary_rebate = self.rebate_weight * rank[-1] * self.gaps
        self._no_rebate = np.zeros((len(knots), len(levels)))

    def odds(self, won: Floats, saved: Floats | None, tremble: float) -> Odds:
        """`won` is by part of a stretch, and node of θ with level.

        `saved` is by knot and level: the rebate for each unit, down to the next level.
        """
        won = np.ascontiguousarray(won + tremble * self._arbitrary_award)
        rebate = self._no_rebate
        if saved is not None:
            each = self._knots * (saved + tremble * self._arbitrary_rebate)
            rebate = np.empty(each.shape)
            np.add.accumulate(each[:, ::-1], axis=1, out=rebate[:, ::-1])
        return Odds(won.reshape(len(won), -1, len(self._prices)), self.points, self._prices, rebate)


class Outlook:
    """Asks a table of rivals for the odds of all choices."""

    def __init__(
        self, rivals: Rivals, view: int, choices: Choices, parts: int, requests: Requests
    ) -> None:
        """θ is cut into `parts`."""
        levels, knots = choices.levels, choices.knots
        self._maker = OddsMaker(choices, parts, rivals.scale, rivals.floor)
        tied = np.arange(0, ALL_TIED + 1, ALL_TIED // parts)
        self._rows = requests.add(rivals.views, view, levels, tied[:, None]).reshape(1, -1)
        steps = Placement(np.full(len(levels), view), levels, self._maker.lower)
        self._rebate = Rebate(format_named(choices.format), rivals, steps, requests)
        self._steps = np.tile(np.arange(len(levels)), len(knots))
        self._ends = np.repeat(knots, len(levels))

    def odds(self, table: DemandTable) -> Odds:
        beyond = table.awards_beyond(self._rows, self._maker.points[None])[0, 0]
        saved = self._rebate.per_unit(table, self._steps, self._ends)
        saved = saved.reshape(-1, len(self._maker.gaps))
        return self._maker.odds((beyond[:, :-1] - beyond[:, 1:]).T, saved, LEAST_TREMBLE)
