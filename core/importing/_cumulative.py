"""Tells running totals from steps' own quantities, and turns the first into the second."""

import math
from collections import defaultdict
from collections.abc import Sequence
from itertools import pairwise

from core.importing._records import Records
from core.importing._steps import Step
from core.importing.findings import Log
from core.importing.headers import meaning
from core.importing.recipe import Recipe
from core.importing.sheet import cell_text

# How much likelier the order of the quantities must be for running totals than by chance.
_CONVINCING_ODDS = 1e3


def own_quantities(
    records: Records, steps: list[Step], direction: int, recipe: Recipe, log: Log
) -> list[Step]:
    """`direction` is +1 if the highest quote wins."""
    table = records.body.table
    header = table.described("quantity") if table.layout == "rows" else ""
    is_cumulative = meaning(header).cumulative if recipe.cumulative is None else recipe.cumulative
    if recipe.cumulative is False or not steps:
        return steps
    bids: dict[tuple[str, str], list[Step]] = defaultdict(list)
    auctions: dict[str, list[Step]] = defaultdict(list)
    for step in steps:
        if step.quote is not None:
            bids[step.auction, step.bidder].append(step)
            auctions[step.auction].append(step)
    for bid in bids.values():
        bid.sort(key=lambda step: -direction * (step.quote or 0))

    if not is_cumulative:
        if _all_rise(list(bids.values())) and not records.body.totals_add_up:
            # The scripting interface defines "quantity" as the step's own.
            is_stated = header.casefold() == "quantity" or "quantity" in recipe.columns
            message = "Every bid's quantities grow from step to step, as running totals would."
            if is_stated:
                message += " They are read as each step's own."
            place = steps[0].quantity_place
            log.add("warning" if is_stated else "question", message, place, option="cumulative")
        return steps

    runs = list(bids.values())
    if len(bids) > len(auctions) and _all_rise(list(auctions.values())):
        runs = list(auctions.values())
        message = "The running totals are read as running over all bidders of an auction."
        log.add("warning", message, table.sheet.place())
    for run in runs:
        _take_differences(run, log)
    for step in (step for step in steps if step.quantity == 0):
        log.leave_out(step.quantity_place, "a running total that adds nothing")
    return [step for step in steps if step.quantity != 0]


def _all_rise(runs: Sequence[Sequence[Step]]) -> bool:
    rising = all(a.quantity < b.quantity for run in runs for a, b in pairwise(run))
    return rising and sum(math.lgamma(len(run) + 1) for run in runs) > math.log(_CONVINCING_ODDS)


def _take_differences(run: Sequence[Step], log: Log) -> None:
    totals = [0.0, *(step.quantity for step in run)]
    for step, (before, total) in zip(run, pairwise(totals), strict=True):
        if total < before:
            message = (
                f"The running total falls from {cell_text(before)} to {cell_text(total)}, "
                "although the price gets worse."
            )
            place = step.quantity_place
            log.add("error", message, place, option="cumulative", kind="falling running totals")
        # Rounding at the total's own precision keeps 0.3 − 0.1 from becoming 0.19999….
        step.quantity = round(total - before, 12 - math.floor(math.log10(total)))
