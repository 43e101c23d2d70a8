"""What became of each column with no role, and the choices that a user makes about its values."""

from collections import Counter
from collections.abc import Collection, Mapping, Sequence
from dataclasses import replace
from typing import NamedTuple

from core.importing.layout.roles import unique_names
from core.importing.layout.tables import SheetTable
from core.importing.meaning.bid_cells import BidCells
from core.importing.meaning.dead_rows import MARKS_DEAD_ROWS
from core.importing.meaning.filters import chosen_columns, folded, texts_in
from core.importing.meaning.survey import Survey
from core.importing.recipe import Recipe
from core.importing.sheet import Place

NOT_USED = "Not used"


class TableColumn(NamedTuple):
    table: SheetTable
    column: int

    @property
    def header(self) -> str:
        return self.table.headers[self.column]

    @property
    def name(self) -> str:
        """What a recipe calls the column: its header if that is unique, or else its letter."""
        return unique_names(self.table.headers)[self.column]

    @property
    def place(self) -> Place:
        return self.table.header_place(self.column)

    @property
    def is_ignored(self) -> bool:
        return self.column in self.table.ignored

    @property
    def use(self) -> str:
        """What the column is used for, apart from any role, in words for the wizard."""
        if self.column in self.table.filtered:
            return "Chooses rows"
        return self.table.heeded.get(self.column) or ("Ignored" if self.is_ignored else NOT_USED)


def column_at(found: Survey, place: Place) -> TableColumn | None:
    """Return a cell's column in the nearest table above it."""
    sheet = place._replace(row=None, column=None)
    tables = [body.table for body in found.bodies if body.table.sheet.place() == sheet]
    if not tables or place.column is None:
        return None
    above = [table for table in tables if table.header_rows.start <= (place.row or 0)]
    table = max(above, key=lambda each: each.header_rows.start, default=tables[0])
    is_there = table.columns and 0 <= place.column < len(table.headers)
    return TableColumn(table, place.column) if is_there else None


def columns_without_role(found: Survey) -> list[TableColumn]:
    """List the headed columns that have no role, once for tables with the same headers."""
    tables = {tuple(b.table.headers): b.table for b in reversed(found.bodies)}
    return [
        TableColumn(table, column)
        for table in reversed(tables.values())
        for column in table.unused_columns()
        if table.columns and table.headers[column]
    ]


def values_in(found: Survey, own: TableColumn, recipe: Recipe) -> Counter[str]:
    """Count the rows with each value, dropped rows too, in all tables with these headers."""
    return _counted(found, own, recipe, with_dropped=True)


def kept_values(found: Survey, own: TableColumn, recipe: Recipe) -> set[str]:
    every, table = set(values_in(found, own, recipe)), own.table
    if table.heeded.get(own.column) == MARKS_DEAD_ROWS:
        every = set(_counted(found, own, recipe, with_dropped=False))
    if own.column in chosen_columns(table, recipe.keep):
        every = _among(every, own, recipe.keep)
    return every - _among(every, own, recipe.drop)


def negative_values(found: Survey, own: TableColumn, recipe: Recipe) -> set[str]:
    return _among(values_in(found, own, recipe), own, recipe.negative)


def with_rows(
    recipe: Recipe, own: TableColumn, kept: Sequence[str], dropped: Sequence[str]
) -> Recipe:
    """Choose rows by the shorter list, since next month's file may have values in neither."""
    keep, drop = (_without(choices, own) for choices in (recipe.keep, recipe.drop))
    # Only a list of what to keep overrules the file's own marks.
    is_marked = own.table.heeded.get(own.column) == MARKS_DEAD_ROWS
    if is_marked or len(kept) <= len(dropped):
        keep[own.name] = kept
    elif dropped:
        drop[own.name] = dropped
    return replace(recipe, keep=keep, drop=drop)


def with_negative(recipe: Recipe, own: TableColumn, values: Sequence[str]) -> Recipe:
    return replace(recipe, negative=_without(recipe.negative, own) | {own.name: values})


def with_ignored(recipe: Recipe, own: TableColumn, *, is_ignored: bool) -> Recipe:
    others = [name for name in recipe.ignore if own.table.column_called(name) != own.column]
    if not is_ignored:
        return replace(recipe, ignore=others)
    columns = {
        role: rest
        for role, names in recipe.columns.items()
        if (rest := [n for n in names if own.table.column_called(n) != own.column]) or not names
    }
    negative = _without(recipe.negative, own)
    return replace(recipe, ignore=[*others, own.name], columns=columns, negative=negative)


def _counted(
    found: Survey, own: TableColumn, recipe: Recipe, *, with_dropped: bool
) -> Counter[str]:
    bodies = (b for b in found.bodies if b.table.headers == own.table.headers)
    return Counter(
        text
        for body in bodies
        for text in texts_in(BidCells(body, recipe, with_dropped=with_dropped), own.column)
    )


def _among(
    values: Collection[str], own: TableColumn, choices: Mapping[str, Sequence[str]]
) -> set[str]:
    chosen = folded(chosen_columns(own.table, choices).get(own.column, ()))
    return {value for value in values if value.casefold() in chosen}


def _without(choices: Mapping[str, Sequence[str]], own: TableColumn) -> dict[str, Sequence[str]]:
    return {n: values for n, values in choices.items() if own.table.column_called(n) != own.column}
