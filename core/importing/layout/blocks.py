"""Facts written around a table as a label and a value, such as "Amount offered: 9,000"."""

import re
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from core.importing.layout.roles import find_column
from core.importing.recipe import Recipe
from core.importing.sheet import Cell, Sheet, cell_text
from core.importing.words.dates import is_date
from core.importing.words.headers import FACT_ROLES, KEY_ROLES, meaning
from core.importing.words.numbers import is_number
from core.importing.words.rule_words import LIMIT, LOT, RULE_ROLES, TOTAL, rule_in_label
from core.importing.words.vocabulary import concepts, words

TITLE = "title"
_LABELLED = (*KEY_ROLES, *FACT_ROLES, "bidder", "noncompetitive")
# A fact in one of these roles starts a new section; other facts may also follow their bids.
_OPENING = (*KEY_ROLES, "bidder", "kind", TITLE)


class Fact(NamedTuple):
    """A labelled value that stands outside a table's columns. Row and column are the value's."""

    role: str
    label: str
    cell: Cell
    row: int
    column: int


class Sections:
    """Keeps track of the facts that hold for each bid, as a sheet is read downwards."""

    def __init__(self) -> None:
        self.current: dict[str, Fact] = {}
        self._stated: set[str] = set()
        self._has_bids = False
        self._standing: dict[str, Fact] | None = None

    def add(self, fact: Fact) -> None:
        if self._standing is None and fact.role in (*KEY_ROLES, TITLE):
            # Rules above the first auction's name hold for those below it too.
            self._standing = {r: old for r, old in self.current.items() if r in (LIMIT, LOT)}
        if self._has_bids and (fact.role in _OPENING or fact.role in self._stated):
            new_auction = fact.role not in ("bidder", "kind")
            dropped = (*FACT_ROLES, "noncompetitive", "kind") if new_auction else ()
            kept = {role: old for role, old in self.current.items() if role not in dropped}
            kept = (self._standing or {}) | kept
            if "format" in self.current:
                kept["format"] = self.current["format"]
            self.current, self._has_bids = kept, False
            self._stated = set() if new_auction else self._stated
        # Of non-competitive bids tendered and accepted, the second are what the supply loses.
        old = self.current.get(fact.role)
        before, now = (set(concepts(each.label)) if each else set() for each in (old, fact))
        is_worse = fact.role == TOTAL and "awarded" in before - now
        # An issue date gives way to a settlement date.
        if not (is_worse or ("settlement" in before and "issued" in now)):
            self.current[fact.role] = fact
        self._stated.add(fact.role)

    def for_bid(self) -> dict[str, Fact]:
        self._has_bids = True
        return self.current


def facts_in_row(sheet: Sheet, row: int, recipe: Recipe) -> list[Fact]:
    """Find the facts whose labels are in a row, with their values beside or below them."""
    filled = sheet.filled(row)
    roles = [_role(cell, sheet, recipe) for _, cell in filled]
    below = [sheet.cell(row + 1, column) for column, _ in filled]
    all_labels = all(isinstance(cell, str) and not _is_value(cell) for _, cell in filled)
    values_below = any(map(_is_value, below)) and not _role(below[0], sheet, recipe)
    is_named = len(set(roles) - {None}) > 1 or any(role in recipe.columns for role in roles)
    if all_labels and is_named and values_below:
        # With more rows of values it is a table of several auctions, not facts about one.
        is_table = any(_is_value(sheet.cell(row + 2, column)) for column, _ in filled[1:])
        return [
            Fact(role, str(label), cell, row + 1, column)
            for role, (column, label), cell in zip(roles, filled, below, strict=True)
            if role and cell is not None and not is_table
        ]
    facts = list(_side_by_side(filled, row, sheet, recipe))
    return facts or [each for each in _heading(filled, row) if not _is_off(each.role, recipe)]


def label_and_value(text: str) -> tuple[str, str]:
    """Split "Factor: 1.26" or "Factor = 1.26" in two. A sentence is all label."""
    match = re.fullmatch(r"(.*?[^\d\s]) ?[:=] ?(\S+(?: \S+){0,2})", text)
    return (match[1], match[2]) if match else (text.rstrip(": "), "")


def is_ignored(label: str, recipe: Recipe) -> bool:
    """Whether the recipe ignores a label. Its numbers do not count, since they change monthly."""
    return bool(recipe.ignore) and _wording(label) in map(_wording, recipe.ignore)


def _wording(text: str) -> list[str]:
    return [word for word in words(text) if not word.isdecimal()] or [text]


def _side_by_side(
    filled: Sequence[tuple[int, Cell]], row: int, sheet: Sheet, recipe: Recipe
) -> Iterator[Fact]:
    rest = list(reversed(filled))
    while rest:
        column, cell = rest.pop()
        if not isinstance(cell, str):
            continue
        label, _, value = (part.strip() for part in cell.partition(":" if ":" in cell else "="))
        role = _role(label, sheet, recipe)
        if role in RULE_ROLES and not _states_one(role, value, [each for _, each in rest[::-1]]):
            continue
        if role and value:
            yield Fact(role, label, value, row, column)
        elif role and rest and not re.search(r"\d$", label):
            column, cell = rest.pop()
            yield Fact(role, label, cell, row, column)


def _states_one(role: str, value: str, right: Sequence[Cell]) -> bool:
    """Whether a rule's label has one value that suits it, and not one for each bidder."""
    first, *others = [value] if value else right[:2] or [None]
    is_one = not any(map(is_number, others))
    return is_one and (role != TOTAL or (is_number(first) and not _is_percent(first)))


def _is_off(role: str, recipe: Recipe) -> bool:
    return role in RULE_ROLES and role in recipe.columns


def _is_percent(cell: Cell) -> bool:
    return "%" in cell_text(cell)


def _heading(filled: Sequence[tuple[int, Cell]], row: int) -> Iterator[Fact]:
    """Yield the fact in a lone cell, such as "Non-competitive bids" or "Auction of 13 March"."""
    if len(filled) == 1:
        column, cell = filled[0]
        found = set(concepts(cell)) - {"bid", "filler"} if isinstance(cell, str) else set()
        if found in ({"noncompetitive"}, {"competitive"}, {"topup"}):
            yield Fact("kind", "", cell, row, column)
        elif _is_limit_in_words(cell):
            yield Fact(LIMIT, "Award limit", cell, row, column)
        elif is_date(cell) or ("auction" in found and re.search(r"\d", str(cell))):
            yield Fact(TITLE, "", cell, row, column)


def _is_limit_in_words(cell: Cell) -> bool:
    """Whether a cell is like "No bidder may be awarded more than 35% of the offering"."""
    text = cell if isinstance(cell, str) else ""
    is_one_share = len(re.findall(r"\d+(?:[.,]\d+)?", text)) == 1 and _is_percent(text)
    return is_one_share and rule_in_label(text) == LIMIT


def _role(label: Cell, sheet: Sheet, recipe: Recipe) -> str | None:
    if not isinstance(label, str) or is_ignored(label, recipe):
        return None
    for role, names in recipe.columns.items():
        if any(find_column([label], name, sheet.name, letters=False) == 0 for name in names):
            return role if role in _LABELLED else None
    if rule := rule_in_label(label):
        return None if _is_off(rule, recipe) else rule
    said = meaning(label)
    is_free = said.role in _LABELLED and said.role not in recipe.columns
    return said.role if said.sure and is_free else None


def _is_value(cell: Cell) -> bool:
    return is_number(cell) or is_date(cell)
