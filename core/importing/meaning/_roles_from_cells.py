"""Roles that a header alone does not settle: non-competitive bids, and a bond's conventions."""

from collections.abc import Collection

from core.importing.layout.tables import SheetTable
from core.importing.meaning.bid_cells import BidCells
from core.importing.recipe import Recipe
from core.importing.sheet import cell_text, is_blank
from core.importing.words.conventions import conventions_in
from core.importing.words.hints import frequency_in, says
from core.importing.words.numbers import cell_readings, is_number
from core.importing.words.rule_words import TOTAL, rule_in_label
from core.importing.words.vocabulary import concepts

_MOST_KINDS = _MOST_CONVENTIONS = 8


def take_amounts_as_noncompetitive(table: SheetTable, recipe: Recipe) -> None:
    """Read a column headed "Non-competitive" as amounts, if it holds numbers and not flags."""
    columns, is_chosen = table.columns, {"kind", "noncompetitive"} & set(recipe.columns)
    if is_chosen or "kind" not in columns or "noncompetitive" in columns:
        return
    column, rows = columns["kind"][0], range(table.header_rows.stop, len(table.sheet.rows))
    cells = {table.sheet.cell(row, column) for row in rows} - {table.headers[column]}
    filled = [cell for cell in cells if not is_blank(cell)]
    is_amounts = all(map(is_number, filled)) and {cell_readings(c)[0] for c in filled} - {0, 1}
    if is_amounts and rule_in_label(table.headers[column]):
        columns["noncompetitive"] = columns.pop("kind")


def find_kind_column(table: SheetTable, recipe: Recipe) -> None:
    """Give the role "kind" to a column that calls some bids non-competitive, under any header."""
    if "kind" in table.columns or "kind" in recipe.columns:
        return
    rows = table.sheet.rows[table.header_rows.stop :]
    for column in table.open_columns() + table.columns_of("group"):
        texts = {row[column] for row in rows if column < len(row) and isinstance(row[column], str)}
        meanings = (set(concepts(str(text))) - {"bid"} for text in texts)
        if len(texts) <= _MOST_KINDS and {"noncompetitive"} in meanings:
            table.columns["kind"] = [column]
            return


def find_total_column(table: SheetTable, recipe: Recipe) -> None:
    """In a table without bidders, read a column of non-competitive amounts as their total."""
    taken = {i for role, _ in table.assignment.matched for i in table.columns_of(role)}
    fitting = [
        column
        for column, header in enumerate(table.headers)
        if rule_in_label(header) == TOTAL and column not in taken
    ]
    if fitting and TOTAL not in recipe.columns:
        for role in [role for role, own in table.columns.items() if own[0] in fitting]:
            del table.columns[role]
        best = max(fitting, key=lambda column: "awarded" in concepts(table.headers[column]))
        table.columns[TOTAL] = [best]


def find_bond_columns(cells: BidCells) -> None:
    """Give a role to columns of words such as "semi-annual" or "ACT/360", whatever the header."""
    table, chosen = cells.table, cells.recipe.columns
    groups = ("once_a_year", "twice_a_year", "four_times_a_year")
    for column in table.open_columns():
        header = table.headers[column]
        texts = [cell_text(cell) for cell in set(cells.column(column)) if not is_blank(cell)]
        lacks_frequency = "frequency" not in (*table.columns, *chosen) and "coupon" in table.columns
        if not 0 < len(texts) <= _MOST_CONVENTIONS:
            continue
        if lacks_frequency and all(says(text, *groups) and frequency_in(text) for text in texts):
            table.columns["frequency"] = [column]
        elif "convention" not in chosen and _are_conventions(texts, header):
            table.columns.setdefault("convention", []).append(column)


def _are_conventions(texts: Collection[str], header: str) -> bool:
    """Whether the cells name conventions beyond any that their header names already."""
    named = [bool(set(conventions_in(t, header)) - set(conventions_in(header))) for t in texts]
    # Among remarks, one may mention a convention.
    return all(named) or (any(named) and says(header, "convention"))
