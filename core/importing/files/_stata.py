"""Stata data files, with value labels in place of their codes."""

import io
import warnings
from collections.abc import Mapping, Sequence
from datetime import datetime
from numbers import Integral
from typing import Any

import pandas as pd

from core.importing.files._encoding import decode
from core.importing.files._frames import as_typed
from core.importing.sheet import Cell, SheetFiller

_ROWS_AT_ONCE = 20_000
_FIRST_IN_UNICODE = 118


def read(data: bytes, filler: SheetFiller, encoding: str | None) -> None:
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", module="pandas")
        # Reading labels moves a reader's place in the file, so they have one of their own.
        with pd.read_stata(io.BytesIO(data), iterator=True) as reader:
            named = reader.value_labels()
            labels = [named.get(name, {}) for name in reader._lbllist]
            is_unicode = reader._format_version >= _FIRST_IN_UNICODE
        # pandas would refuse two codes that share a label.
        with pd.read_stata(
            io.BytesIO(data), chunksize=_ROWS_AT_ONCE, convert_categoricals=False
        ) as reader:
            rows: list[Sequence[Any]] = []
            for chunk in reader:
                filler.check_size(len(rows) + len(chunk), cells=len(rows) * len(chunk.columns))
                rows = rows or [list(chunk.columns)]
                columns = map(_values, (chunk[name] for name in chunk.columns), labels)
                for values in zip(*columns, strict=True):
                    filler.report(len(rows), 0)
                    rows.append(values)
    sheet, texts = filler.start(), {each for row in rows for each in row if isinstance(each, str)}
    spelt = dict(zip(texts, texts, strict=True))
    if not is_unicode and (accented := sorted(text for text in texts if not text.isascii())):
        # pandas took the bytes for Latin-1, which keeps them all.
        joined = "\n\x01\n".join(accented).encode("latin-1")
        text, sheet.encoding = decode(joined, filler.file, encoding)
        spelt |= zip(accented, text.split("\n\x01\n"), strict=True)
    for number, row in enumerate(rows):
        filler.report(number, len(rows))
        filler.put(number, [_convert(spelt.get(each, each), filler) for each in row])


def _values(column: pd.Series, labels: Mapping[Any, str]) -> list[Any]:
    return [None if pd.isna(value) else labels.get(value, value) for value in as_typed(column)]


def _convert(value: object, filler: SheetFiller) -> Cell:
    if isinstance(value, pd.Timestamp):
        value = value.to_pydatetime()
    if isinstance(value, Integral):
        return int(value)
    return value if isinstance(value, float | datetime | None) else filler.text(str(value))
