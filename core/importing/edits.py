"""A recipe changed the way a user does it: by pointing at a column or a cell."""

from collections.abc import Sequence
from dataclasses import replace

from core.importing.layout.blocks import label_and_value
from core.importing.layout.roles import unique_names
from core.importing.layout.tables import SheetTable
from core.importing.recipe import Correction, Recipe
from core.importing.sheet import Place, Sheet, cell_text, tidy
from core.importing.words.numbers import readings


def with_role(
    recipe: Recipe,
    tables: Sequence[SheetTable],
    table: SheetTable,
    role: str,
    columns: Sequence[int],
) -> Recipe:
    """Give a role to exactly these columns, in all tables with the same headers."""
    others = [each for each in tables if each.headers != table.headers]
    changed = {role: list(columns)}
    for old_role, own in table.columns.items():
        # Days to maturity, say, may also tell auctions apart.
        if role != "split" and old_role != role and set(own) & set(columns):
            changed[old_role] = [column for column in own if column not in columns]

    chosen = dict(recipe.columns)
    for each_role, own in changed.items():
        names = [_name(table, column, others) for column in own]
        for other in others:
            names += [_name(other, i, [table]) for i in other.columns_of(each_role)]
        chosen[each_role] = tuple(dict.fromkeys(names))
    heeded = [name for name in recipe.ignore if table.column_called(name) not in columns]
    return replace(recipe, columns=chosen, ignore=heeded)


def label_at(sheets: Sequence[Sheet], place: Place) -> str:
    """Return the label of the fact in a cell, or the header if the cell heads a column."""
    sheet = next(sheet for sheet in sheets if (sheet.file, sheet.name) == place[:2])
    return label_and_value(cell_text(sheet.cell(place.row or 0, place.column or 0)))[0]


def with_label_as(recipe: Recipe, label: str, role: str) -> Recipe:
    names = [*recipe.columns.get(role, ()), label]
    return replace(recipe, columns={**recipe.columns, role: names})


def correction_at(recipe: Recipe, sheet: Sheet, row: int, column: int | None) -> Correction | None:
    wanted = sheet.checksum, sheet.name, row, column
    return next(
        (c for c in recipe.corrections if (c.checksum, c.sheet, c.row, c.column) == wanted), None
    )


def without_correction(recipe: Recipe, sheet: Sheet, row: int, column: int | None) -> Recipe:
    old = correction_at(recipe, sheet, row, column)
    return replace(recipe, corrections=[each for each in recipe.corrections if each is not old])


def with_correction(
    recipe: Recipe,
    sheet: Sheet,
    row: int,
    column: int | None,
    typed: str = "",
    *,
    numeric: bool = False,
) -> Recipe:
    """Set a cell, or with no column leave its row out.

    In a `numeric` column, a point is a decimal point. So is a comma, unless it could group digits.
    """
    value: str | float | None = tidy(typed) or None
    if numeric and isinstance(value, str) and "%" not in value:
        point, comma = readings(value)
        if point is None or comma is None or "," not in value:
            value = next((number for number in (point, comma) if number is not None), value)
    change = Correction(
        file=sheet.file,
        checksum=sheet.checksum,
        sheet=sheet.name,
        row=row,
        column=column,
        value=value,
    )
    recipe = without_correction(recipe, sheet, row, column)
    return replace(recipe, corrections=[*recipe.corrections, change])


def _name(table: SheetTable, column: int, others: Sequence[SheetTable]) -> str:
    """Name a column for the recipe, with its sheet if another table could take the same name."""
    name = unique_names(table.headers)[column]
    clashes = any(name.startswith("$") or name in other.headers for other in others)
    return f"{table.sheet.name}!{name}" if clashes and table.sheet.name else name
