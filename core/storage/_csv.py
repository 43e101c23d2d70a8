"""Tables as delimited text."""

import csv
import io
from collections.abc import Iterable, Sequence


def csv_text(
    rows: Iterable[Sequence[object]], *, for_spreadsheet: bool, separator: str = ","
) -> str:
    """For a spreadsheet, text that would run as a formula gets a leading apostrophe."""
    stream = io.StringIO()
    writer = csv.writer(stream, delimiter=separator, lineterminator="\n")
    writer.writerows([_field(value, for_spreadsheet) for value in row] for row in rows)
    return stream.getvalue()


def _field(value: object, for_spreadsheet: bool) -> object:
    if isinstance(value, float):
        return repr(float(value)).removesuffix(".0")
    if for_spreadsheet and isinstance(value, str) and value.startswith(tuple("=+-@\t\r")):
        return "'" + value
    return value
