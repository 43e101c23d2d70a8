"""What a bidder can expect from each step of a bid, read from a table of rivals' demand."""

import numpy as np

from core.auction import Format
from core.auction.formats import format_named
from core.equilibrium.terms import choices_of, step_terms
from core.numerics.arrays import Floats, Ints
from core.rivals.beliefs import Rivals
from core.rivals.layout import ALL_TIED, Requests
from core.rivals.outcomes import Placement, Rebate
from core.rivals.table import DemandTable


class StepOutlook:
    """Asks a table of rivals for the odds of all steps on some `knots`, at descending `levels`."""

    def __init__(
        self,
        rivals: Rivals,
        view: int,
        requests: Requests,
        *,
        format: Format,
        levels: Ints,
        knots: Floats,
        origin: float,
        parts: int,
        cuts: int,
    ) -> None:
        """θ is cut into `parts`, and each stretch into `cuts`."""
        self._choices = choices_of(
            format,
            levels,
            [knots],
            scale=rivals.scale,
            floor=rivals.floor,
            origin=origin,
            parts=parts,
            cuts=cuts,
        )
        tied = np.arange(0, ALL_TIED + 1, ALL_TIED // parts)
        self._rows = requests.add(rivals.views, view, levels, tied[:, None]).reshape(1, -1)
        steps = Placement(np.full(len(levels), view), levels, np.append(levels[1:], rivals.floor))
        self._rebate = Rebate(format_named(format), rivals, steps, requests)
        self._steps = np.tile(np.arange(len(levels)), len(knots))
        self._ends = np.repeat(knots, len(levels))

    def terms(self, table: DemandTable, basis: Floats) -> Floats:
        """By span, term and price. `basis` is by curve and stretch."""
        choices, count = self._choices, self._choices.levels
        beyond = table.awards_beyond(self._rows, choices.points(0)[None])[0, 0]
        won = (beyond[:, :-1] - beyond[:, 1:]).T
        odds = choices.new_odds(1)
        odds[0, : len(won), :, :count] = won.reshape(len(won), -1, count)
        if len(gaps := choices.gaps[:count]):
            saved = self._rebate.per_unit(table, self._steps, self._ends).reshape(-1, count)
            np.divide(saved, gaps, out=odds[0, len(won) :, -1, :count], where=gaps != 0)
        return step_terms(choices, odds, basis)
