"""Each column's decimal mark: from its own cells if they show it, and else from the others'."""

import re
import statistics
from collections.abc import Iterable, Mapping, Sequence

from core.importing.findings import Log
from core.importing.layout.fields import Field, first_cell
from core.importing.recipe import Recipe
from core.importing.sheet import Cell, cell_text
from core.importing.words.headers import RATE_ROLES, meaning
from core.importing.words.numbers import (
    MARKS,
    cell_readings,
    groups_without_marks,
    implied_mark,
    is_ambiguous,
    is_number,
    shown_mark,
)

_NEAR_PAR = 50, 150
_Cells = Mapping[Cell, int]


def decimal_marks(
    numeric: Mapping[str, _Cells], fields: Mapping[str, Sequence[Field]], recipe: Recipe, log: Log
) -> dict[str, str]:
    """Return each role's decimal mark in one file. `numeric` counts the cells of each role."""
    shown = {role: shown_mark(cells) for role, cells in numeric.items()}
    if recipe.decimal:
        return {role: shown[role] or recipe.decimal for role in numeric}
    separator = next((own[0].sheet.separator for own in fields.values()), None)
    of_others, marks = _sole(shown.values()), dict(shown)
    # Bids come first, since a supply is written as the quantities are, and a reserve as the prices.
    for role in sorted(numeric, key=lambda role: role not in ("price", "quantity")):
        cells, leader = numeric[role], "price" if role in RATE_ROLES else "quantity"
        if shown[role] or (role != leader and marks.get(leader)):
            marks[role] = shown[role] or marks[leader]
        elif of_others and any(map(is_ambiguous, cells)):
            marks[role] = _borrowed(of_others, cells, fields[role], separator, log)
        else:
            marks[role] = of_others or implied_mark(cells, is_price=role in RATE_ROLES)
    of_file = _sole(marks.values()) or _from_habits(numeric, separator)
    for role, cells in numeric.items():
        if not (marks[role] or of_file) and any(map(is_ambiguous, cells)):
            cell, place = first_cell(fields[role], is_ambiguous)
            both = " or ".join(map(cell_text, cell_readings(cell)))
            message = f"'{cell}' could be {both}, and the file does not show which."
            log.add("question", message, place, option="decimal")
            break
    if of_file and "price" in numeric and not marks["price"]:
        marks["price"] = _quote_mark(of_file, numeric["price"], fields["price"], log)
    return {role: marks[role] or of_file or "point" for role in numeric}


def _borrowed(
    mark: str, cells: _Cells, fields: Sequence[Field], separator: str | None, log: Log
) -> str:
    """Return another column's `mark`, unless it gives this column's numbers an unlikely size."""
    doubtful = [str(cell) for cell in cells if is_ambiguous(cell)]
    as_decimal, as_thousands = MARKS if "." in doubtful[0] else MARKS[::-1]
    small = statistics.median(min(abs(each or 0) for each in cell_readings(d)) for d in doubtful)
    plain = [abs(cell_readings(c)[0] or 0) for c in cells if is_number(c) and not is_ambiguous(c)]
    is_quote, own, is_doubtful = fields[0].role in RATE_ROLES, mark, False
    if any(plain) and is_quote:
        own = implied_mark(cells, is_price=True) or mark
    elif any(plain):
        # Beside 500 and 750, 1.500 is no 1.5.
        is_dwarfed = statistics.median(filter(None, plain)) > 20 * small and max(plain) < 1000
        own = as_thousands if is_dwarfed else mark
    elif is_quote and mark == as_thousands:
        is_rate = meaning(fields[0].label).quote not in (None, "price")
        own = as_decimal if is_rate or _NEAR_PAR[0] < small < _NEAR_PAR[1] else mark
        is_doubtful = mark == "comma" or separator == ";"
    elif not is_quote and mark == as_decimal:
        are_round = all(re.search(r"0\D*$", text) for text in doubtful)
        is_doubtful = are_round and (separator, mark) != (",", "point")
    if own != mark or is_doubtful:
        cell, place = first_cell(fields, is_ambiguous)
        read, other = cell_readings(cell)[:: 1 if own == "point" else -1]
        why = "as the other columns suggest" if own == mark else "although other columns differ"
        message = f"'{cell}' is read as {cell_text(read)} and not {cell_text(other)}, {why}."
        log.add("warning", message, place, option="decimal")
    return own


def _quote_mark(mark: str, cells: _Cells, fields: Sequence[Field], log: Log) -> str:
    """Return the `mark` that the amounts imply, unless it gives the quotes an unlikely size."""
    if not any(map(is_ambiguous, cells)):
        return mark
    own = _borrowed(mark, cells, fields, None, said := Log())
    if own != mark:
        log.add_all(said)
    return own


def _from_habits(numeric: Mapping[str, _Cells], separator: str | None) -> str | None:
    """Guess the mark from the separator and the way of grouping, where no number shows it."""
    prices = [str(cell) for cell in numeric.get("price", ()) if is_ambiguous(cell)]
    mark = _sole("point" if "." in price else "comma" for price in prices)
    if (separator, mark) in ((",", "point"), (";", "comma")):
        return mark
    if mark and any(map(groups_without_marks, numeric.values())):
        return mark
    doubtful = (str(cell) for cells in numeric.values() for cell in cells if is_ambiguous(cell))
    return "point" if separator == "," and all("." in text for text in doubtful) else None


def _sole(marks: Iterable[str | None]) -> str | None:
    distinct = set(marks) - {None}
    return distinct.pop() if len(distinct) == 1 else None
