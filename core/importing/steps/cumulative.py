"""Tells running totals from steps' own quantities, and turns the first into the second."""

import math
from collections import defaultdict
from collections.abc import Callable, Hashable, Sequence
from itertools import pairwise

from core.importing.findings import Log
from core.importing.parsing.records import Records
from core.importing.recipe import Recipe
from core.importing.sheet import cell_text
from core.importing.steps.lines import Step
from core.importing.words.headers import meaning

# How much likelier the order of the quantities must be for running totals than by chance.
_CONVINCING_ODDS, _LIKELY_ODDS = 1e3, 10


def own_quantities(
    records: Records, steps: list[Step], direction: int, recipe: Recipe, log: Log
) -> list[Step]:
    """Return the steps, each with its own quantity. `direction` is +1 if the highest quote wins."""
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
    by_price = [_best_first(own, direction) for own in auctions.values()]
    runs = [_best_first(bid, direction) for bid in bids.values()]
    has_rivals = len(bids) > len(auctions)

    if not is_cumulative:
        over_all = has_rivals and _all_rise(by_price)
        if (over_all or _all_rise(runs)) and not records.body.totals_add_up:
            # The scripting interface defines "quantity" as the step's own.
            is_stated = header.casefold() == "quantity" or "quantity" in recipe.columns
            message = "Every bid's quantities grow from step to step, as running totals would."
            if is_stated:
                message += " They are read as each step's own."
            place = steps[0].quantity_place
            log.add("warning" if is_stated else "question", message, place, option="cumulative")
        return steps

    whole = next((own for own in (by_price, list(auctions.values())) if _rise(own)), None)
    place, scope = table.sheet.place(), recipe.running_over
    if scope is None and has_rivals and whole:
        is_likely = _log_odds(whole) - _log_odds(runs) > math.log(_LIKELY_ODDS) or not _rise(runs)
        is_likely |= max(map(len, runs)) == 1 and max(map(len, whole)) > 2
        scope = "auction" if is_likely else None
        how = "all bidders of an auction" if is_likely else "each bidder's bid, but may be over all"
        if sum(map(len, whole)) > 2:
            message = f"The running totals under '{header}' are read as running over {how}."
            log.add("warning", message, place, option="running_over")
    if scope == "auction":
        runs = whole or by_price
    elif scope != "bidder":
        runs = _by_source(records, runs, by_row=scope == "row")
    for run in runs:
        _take_differences(run, log)
    for step in (step for step in steps if step.quantity == 0):
        log.leave_out(step.quantity_place, "a running total that adds nothing")
    return [step for step in steps if step.quantity != 0]


def _best_first(steps: Sequence[Step], direction: int) -> list[Step]:
    return sorted(steps, key=lambda step: (-direction * (step.quote or 0), step.quantity))


def _by_source(records: Records, runs: list[list[Step]], *, by_row: bool) -> list[list[Step]]:
    """Divide the runs where totals start again: for each plant or account, or on each wide row."""
    table, rows = records.body.table, records.body.rows
    sources = table.source_columns()

    def divided(key: Callable[[Step], Hashable]) -> list[list[Step]]:
        parts: dict[Hashable, list[Step]] = defaultdict(list)
        for number, run in enumerate(runs):
            for step in run:
                parts[number, key(step)].append(step)
        return list(parts.values())

    def is_continued(run: list[Step]) -> bool:
        return _rise([run]) and all(a.index <= b.index for a, b in pairwise(run))

    is_wide = table.layout != "bidders across" and len(records.fields["quantity"]) > 1
    if by_row or (is_wide and (sources or not all(map(is_continued, runs)))):
        return divided(lambda step: step.index)
    for column in sources:
        table.heeded[column] = "Starts running totals"
    return divided(lambda step: tuple(table.sheet.cell(rows[step.index], i) for i in sources))


def _rise(runs: Sequence[Sequence[Step]]) -> bool:
    return all(a.quantity < b.quantity for run in runs for a, b in pairwise(run))


def _log_odds(runs: Sequence[Sequence[Step]]) -> float:
    """Return minus the log of the chance that quantities in random order rise along every run."""
    return sum(math.lgamma(len(run) + 1) for run in runs)


def _all_rise(runs: Sequence[Sequence[Step]]) -> bool:
    return _rise(runs) and _log_odds(runs) > math.log(_CONVINCING_ODDS)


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
