"""What a step is worth to each of a sample of a study's bids: Kastl (2009), section 5.2.6."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from core.auction_games.best_responses import responses_at_ends
from core.progress import Monitor
from core.results.study import StudyResults
from core.results.table import Row, spaced
from core.rivals.groups import in_order_of_bids
from core.rivals.pool import seeded
from core.settings.base import BaseSettings
from core.values.estimator import Member

# Each bid takes a search of its own, whose time grows with the cube of its steps.
_MOST_BIDS, _MOST_STEPS = 60, 24


class StepWorths(NamedTuple):
    rows: list[Row]
    """The rows of the table `step_worth`."""
    bids: int
    """How many bids the sample was drawn from."""
    too_long: int
    most_steps: int


def step_worths(
    members: Sequence[Member], study: StudyResults, settings: BaseSettings, monitor: Monitor
) -> StepWorths:
    by_name = {member.as_read.name: member for member in members}
    every = [
        (by_name[result.auction.name], result, owner, steps)
        for result in study.results
        if result.values
        for owner, steps in _bids(by_name[result.auction.name])
    ]
    bids = [each for each in every if each[-1] <= _MOST_STEPS]
    chosen = np.sort(seeded([], settings.seed).permutation(len(bids))[:_MOST_BIDS])
    rows = []
    for done, (member, result, owner, steps) in enumerate(bids[place] for place in chosen):
        monitor.report("The worth of a step", done, len(chosen))
        bidder = result.auction.bidders[owner]
        row: Row = {"auction": result.auction.name, "bidder": bidder, "steps": steps}
        # A step that the rules forbid says nothing of its cost, and a first step is the whole bid.
        may_add = settings.max_steps is None or steps < settings.max_steps
        capped = []
        for each in responses_at_ends(member.beliefs, result, bidder, settings.max_steps):
            figures = {
                f"next_step_{each.end}": each.worth_of_next_step if may_add else np.nan,
                f"last_step_{each.end}": each.worth_of_last_step if steps > 1 else np.nan,
                f"surplus_{each.end}": each.surplus,
            }
            row |= figures
            capped += list(figures) * each.rests_on_cap
        rows.append(row | {"rests_on_cap": spaced(capped)})
    return StepWorths(rows, len(bids), len(every) - len(bids), _MOST_STEPS)


def _bids(member: Member) -> list[tuple[int, int]]:
    """Each bid's owner and number of steps, in an order that bidders' names do not change."""
    auction = member.beliefs.auction
    steps = np.bincount(auction.owner).tolist()
    return [(owner, steps[owner]) for owner in in_order_of_bids(auction).tolist()]
