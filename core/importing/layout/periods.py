"""Tables with a price or a quantity for each of several periods, each an auction of its own."""

import re
from collections.abc import Sequence
from itertools import cycle, islice

from core.importing.layout.roles import Assignment
from core.importing.recipe import Recipe
from core.importing.words.dates import is_date, time_of_day
from core.importing.words.headers import meaning
from core.importing.words.marks import says
from core.importing.words.vocabulary import BRACKETS, concepts, month_number

_STEP_ROLES = ("price", "quantity")
_OF_A_STEP = {"price", "yield", "discount", "rate", "quantity", "bid"}


def spread_over_periods(headers: Sequence[str], assignment: Assignment, recipe: Recipe) -> bool:
    """Gives the roles a column for each period, if there are periods. One column may serve all."""
    own = {
        role: sorted([*assignment.columns.get(role, ()), *assignment.rivals.get(role, ())])
        for role in _STEP_ROLES
    }
    counts = sorted(map(len, own.values()))
    if recipe.layout not in (None, "periods") or counts[1] < 2 or counts[0] not in (1, counts[1]):
        return False
    names = [period_name(headers[column]) for column in max(own.values(), key=len)]
    is_chosen = counts[0] == 1 and any(len(recipe.columns.get(role, ())) > 1 for role in own)
    are_named = all(map(_is_period, names)) and len(set(names)) == len(names)
    quotes = {meaning(headers[column]).quote for column in own["price"]}
    if not (recipe.layout or is_chosen or (are_named and len(quotes) == 1)):
        return False
    for role, columns in own.items():
        assignment.columns[role] = list(islice(cycle(columns), counts[1]))
        assignment.rivals.pop(role, None)
    return True


def period_name(header: str) -> str:
    """The "hour 1" of "Price hour 1 (EUR)"."""
    bare = BRACKETS.sub(lambda match: match[0][1:-1] if _is_period(match[0][1:-1]) else "", header)
    parts = re.split(r"[ _]+", bare.strip())
    return " ".join(part for part in parts if not _OF_A_STEP & set(concepts(part))) or header


def _is_period(name: str) -> bool:
    is_counted = says(name, "slot", "calendar") and re.search(r"\d", name)
    is_month = month_number(name.partition(" ")[0].casefold())
    return bool(is_counted or is_month or is_date(name) or time_of_day(name))
