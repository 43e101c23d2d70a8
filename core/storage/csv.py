"""Tables as delimited text."""

import csv
import io
import math
from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path

_FORMULA_STARTS = tuple("=+-@\t\r")


def csv_text(
    rows: Iterable[Sequence[object]],
    *,
    for_spreadsheet: bool,
    separator: str = ",",
    decimal_mark: str = ".",
) -> str:
    """Writes rows as CSV. For a spreadsheet, an apostrophe keeps text from being a formula."""

    def field(value: object) -> object:
        if isinstance(value, float):
            digits = repr(float(value)).removesuffix(".0") if math.isfinite(value) else ""
            return digits.replace(".", decimal_mark)
        if for_spreadsheet and isinstance(value, str) and value.startswith(_FORMULA_STARTS):
            return "'" + value
        return value

    stream = io.StringIO()
    writer = csv.writer(stream, delimiter=separator, lineterminator="\n")
    writer.writerows([field(value) for value in row] for row in rows)
    return stream.getvalue()


def csv_file(rows: Iterable[Sequence[object]]) -> bytes:
    """Encodes rows as CSV with a byte-order mark, without which Excel garbles accented names."""
    return csv_text(rows, for_spreadsheet=True).encode("utf-8-sig")


def csv_folder(tables: Mapping[str, Sequence[Mapping[str, object]]], at: Path) -> dict[Path, bytes]:
    """Gives the path and the contents of a CSV file for each table, in the folder `at`."""
    return {
        at / f"{name}.csv": csv_file([*map(list, rows[:1]), *(list(row.values()) for row in rows)])
        for name, rows in tables.items()
        # An earlier run's table must not pass for this run's.
        if rows or (at / f"{name}.csv").exists()
    }
