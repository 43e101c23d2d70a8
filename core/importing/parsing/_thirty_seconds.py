"""Prices in 32nds become numbers. The whole column shows how a third digit is meant."""

import re
from collections.abc import Sequence

from core.importing.findings import Log
from core.importing.layout.fields import Field
from core.importing.recipe import Recipe
from core.importing.sheet import Cell, cell_text
from core.importing.words.numbers import Fractional, as_fractional, in_ticks

# Futures exchanges cut a fraction of a 32nd to its first decimal; dealers count eighths.
_EIGHTHS_BY_DECIMAL = {0: 0, 1: 1, 2: 2, 3: 3, 5: 4, 6: 5, 7: 6, 8: 7}
_OPTION = "price_notation"


def read_fractions(fields: Sequence[Field], recipe: Recipe, log: Log) -> None:
    """Replace prices in 32nds by numbers. The `fields` are of one file, and so share a style."""
    if recipe.price_notation == "decimal":
        return
    cells: set[Cell] = {cell for field in fields for cell in field.cells if cell is not None}
    written: dict[Cell, Fractional] = {
        cell: own for cell in cells if isinstance(cell, str) and (own := as_fractional(cell))
    }
    is_stated = bool(recipe.price_notation) or any(
        re.search(r"32 ?(nd|s\b|e|\.?tel|\))|/32", field.label) for field in fields
    )
    has_points = any(own.mark == "." for own in written.values())
    if has_points or (is_stated and not written):
        written |= _after_a_point(cells, is_certain=has_points)
    # 99'160 is also how the Swiss write 99,160, and 99'16 how Spaniards may write 99.16.
    with_apostrophe = {
        cell for cell in cells if isinstance(cell, str) and re.search("['’]\\d", cell)
    }
    if not written or not with_apostrophe <= written.keys():
        return
    marks = {own.mark for own in written.values()}
    digits = {own.digit for own in written.values()}
    counts_eighths = 4 in digits or any(own.has_plus for own in written.values())
    is_open = not counts_eighths and 8 not in digits and bool(digits & {5, 6, 7})
    counts_eighths |= is_open and "'" not in marks and bool(digits & {1, 3, 6})
    if recipe.price_notation:
        counts_eighths = recipe.price_notation == "eighths"

    def number(own: Fractional) -> float | None:
        digit = own.digit or 0
        eighths = (
            (digit if digit < 8 else None) if counts_eighths else _EIGHTHS_BY_DECIMAL.get(digit)
        )
        return None if eighths is None else own.value + eighths / 256

    values = {cell: value for cell, own in written.items() if (value := number(own)) is not None}
    found = ((f, i) for f in fields for i, cell in enumerate(f.cells) if cell in values)
    examples = sorted(found, key=lambda at: (written[at[0].cells[at[1]]].digit or 0) < 5)
    for field, index in examples[:1]:
        cell = field.cells[index]
        is_doubtful = "." in marks or (is_open if is_stated or "'" not in marks else True)
        how = "32nds" if any(marks) else "fractions"
        message = f"Prices are read in {how}: {cell_text(cell)} is {cell_text(values[cell])}."
        is_warned = is_doubtful and not recipe.price_notation
        log.add("warning" if is_warned else "note", message, field.place(index), option=_OPTION)
    for field in fields:
        field.cells = [values.get(cell, cell) for cell in field.cells]


def _after_a_point(cells: set[Cell], *, is_certain: bool) -> dict[Cell, Fractional]:
    """Read 99.16 as 99-16, unless the numbers look like 32nds that are already worked out."""
    texts = {cell: cell_text(cell).replace(",", ".") for cell in cells}
    texts = {cell: text for cell, text in texts.items() if re.fullmatch(r"\d+\.\d+", text)}
    if not is_certain and all((float(text) * 256).is_integer() for text in texts.values()):
        return {}
    padded = {cell: text + "0" * (text[-2] == ".") for cell, text in texts.items()}
    found = {cell: own for cell, text in padded.items() if (own := in_ticks(text))}
    return found if len(found) == len(texts) else {}
