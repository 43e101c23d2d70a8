"""CSV, TSV and other delimited text."""

import csv
import io
import re
from collections import Counter
from collections.abc import Iterator
from itertools import islice

from core.errors import InputError
from core.importing.files._encoding import decode
from core.importing.sheet import Cell, SheetFiller
from core.importing.words.headers import header_strength

_SEPARATORS = ("\t", ";", ",", "|")
_SAMPLE_CHARACTERS = 2**17
_SAMPLE_ROWS = 300


def read(data: bytes, filler: SheetFiller, encoding: str | None, separator: str | None) -> None:
    sheet = filler.start()
    text, sheet.encoding = decode(data, filler.file, encoding)
    text = text.rstrip("\x1a\0")
    if "\0" in text:
        raise InputError(f"{filler.file} is not a workbook or a text file, or it is damaged.")
    filler.check_size(rows=max(text.count("\n"), text.count("\r")))
    declared = re.match(r'"?sep=(.)"?\r?\n', text, re.IGNORECASE)
    sheet.separator = separator or (declared[1] if declared else _separator(text))
    filler.check_size(cells=text.count(sheet.separator))

    stream, cells = io.StringIO(text, newline=""), _FieldReader(filler)
    row = 0
    try:
        for fields in _split(stream, sheet.separator, strict=True):
            filler.report(stream.tell(), len(text))
            filler.put(row, [cells[field] for field in fields])
            row += 1
    except csv.Error:
        raise InputError(
            f"{filler.file}, line {row + 1}: a quotation mark opens here and does not close "
            "at the end of its field."
        ) from None


class _FieldReader(dict[str, Cell]):
    def __init__(self, filler: SheetFiller) -> None:
        self._filler = filler

    def __missing__(self, field: str) -> Cell:
        # ="007" is how a CSV file keeps Excel from dropping the zeros.
        text = field[2:-1] if re.fullmatch(r'="[^"]*"', field) else field
        self[field] = self._filler.shown(text)
        return self[field]


def _split(stream: io.StringIO, separator: str, *, strict: bool) -> Iterator[list[str]]:
    if separator == "  ":
        return (re.split(r" {2,}", line.strip()) for line in stream)
    lines = _unpadded(stream, separator)
    return csv.reader(lines, delimiter=separator, skipinitialspace=True, strict=strict)


def _unpadded(stream: io.StringIO, separator: str) -> Iterator[str]:
    """Drop spaces after a closing quotation mark, which the csv module takes for damage."""
    padding = re.compile(f'" +(?={re.escape(separator)}|[\r\n]|$)')
    for line in stream:
        if separator == " ":
            yield line.strip()
        else:
            yield padding.sub('"', line) if '" ' in line else line


def _separator(text: str) -> str:
    """Choose the separator that gives a header of known words, and then rows of one length."""

    def merit(separator: str) -> tuple[int, bool, int, int]:
        stream = io.StringIO(text[:_SAMPLE_CHARACTERS], newline="")
        try:
            rows = list(islice(_split(stream, separator, strict=False), _SAMPLE_ROWS))
        except csv.Error:
            return 0, False, 0, 0
        widths = Counter(len(row) for row in rows if len(row) > 1)
        width, count = widths.most_common(1)[0] if widths else (0, 0)
        known = max((header_strength(row) for row in rows[:50] if len(row) > 1), default=0)
        return known, width > 2, count, width

    best = max(_SEPARATORS, key=merit)
    known, is_table, *_ = merit(best)
    if is_table or known > 1:
        return best
    return max((best, "  ", " "), key=lambda separator: merit(separator)[1:3])
