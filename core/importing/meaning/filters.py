"""The rows that a recipe keeps or drops by a column's values."""

from collections.abc import Iterable, Mapping, Sequence

from core.importing.findings import Log, quoted
from core.importing.layout.blocks import is_ignored, label_and_value
from core.importing.layout.tables import SheetTable
from core.importing.meaning.bid_cells import BidCells
from core.importing.recipe import Recipe
from core.importing.sheet import Sheet, cell_text, tidy
from core.importing.words.headers import KEY_ROLES
from core.importing.words.hints import says
from core.importing.words.vocabulary import concepts

_ROWS_SEARCHED = 200


def chosen_columns(
    table: SheetTable, choices: Mapping[str, Sequence[str]]
) -> dict[int, Sequence[str]]:
    found = ((table.column_called(name), values) for name, values in choices.items())
    return {column: values for column, values in found if column is not None}


def texts_in(cells: BidCells, column: int) -> list[str]:
    """Return a column's cells as a user would type them to choose rows."""
    table = cells.table
    header = table.headers[column]
    is_name = column in table.columns_of(*KEY_ROLES, "bidder")
    is_name |= "security" in concepts(header) or says(header, "slot")
    return list(map(cell_text, cells.column(column, as_names=is_name)))


def folded(values: Iterable[str]) -> set[str]:
    return {tidy(value).casefold() for value in values}


def filtered_out(cells: BidCells, _: Log) -> dict[int, str]:
    """Return the reason to drop each row that the recipe's `keep` or `drop` leaves out."""
    table, reasons = cells.table, dict[int, str]()
    for choices, keeps in ((cells.recipe.keep, True), (cells.recipe.drop, False)):
        for column, values in chosen_columns(table, choices).items():
            texts, wanted = texts_in(cells, column), folded(values)
            table.filtered.add(column)
            reason = f"left out by you, by '{table.headers[column]}'"
            for row, text in zip(cells.rows, texts, strict=True):
                if (text.casefold() in wanted) != keeps:
                    reasons.setdefault(row, reason)
    return reasons


def check_choices(
    tables: Sequence[BidCells], sheets: Sequence[Sheet], recipe: Recipe, log: Log
) -> None:
    """Report headers and values that the recipe names and the files lack, which may be misspelt."""
    place = tables[0].table.sheet.place()
    for option in ("keep", "drop", "negative"):
        for name, values in getattr(recipe, option).items():
            found = [(each, each.table.column_called(name)) for each in tables]
            texts = [text for own, i in found if i is not None for text in texts_in(own, i)]
            of_bids = [(own.table, i) for own, i in found if own.table.has("quantity")]
            lacking = [table for table, column in of_bids if column is None]
            if all(column is None for _, column in found):
                message = f"There is no column '{name}' to choose rows by."
                log.add("error", f"{message} {tables[0].table.listing()}", place)
                continue
            for table in lacking if len(lacking) < len(of_bids) else ():
                message = f"There is no column '{name}' here, so it chooses none of these rows."
                log.add("warning", message, table.sheet.place())
            there = folded(set(texts))
            for value in (value for value in values if not folded([value]) <= there):
                message = f"No row has '{value}' under '{name}', which holds {quoted(texts)}."
                log.add("warning", message, place)
    for name in recipe.ignore:
        is_column = any(each.table.column_called(name) is not None for each in tables)
        if not (is_column or _is_label(name, sheets)):
            log.add("warning", f"There is no column '{name}' to ignore, and no such label.", place)


def _is_label(name: str, sheets: Sequence[Sheet]) -> bool:
    rows = (
        cells for s in sheets for cells in (*s.rows[:_ROWS_SEARCHED], *s.rows[-_ROWS_SEARCHED:])
    )
    texts = {cell for cells in rows for cell in cells if isinstance(cell, str)}
    only = Recipe(ignore=[name])
    return any(is_ignored(label_and_value(text)[0], only) for text in texts)
