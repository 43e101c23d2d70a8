"""DataFrames, written down with their types so that a project can keep them as it does a file."""

import json
import math
from collections.abc import Iterator, Mapping
from datetime import date, datetime
from decimal import Decimal
from numbers import Integral, Real
from typing import Any

import numpy as np
import pandas as pd

from core.importing.sheet import FRAMES_MARK, Cell, FaultyCell, SheetFiller


def frames_as_bytes(frames: Mapping[Any, pd.DataFrame]) -> bytes:
    """Write DataFrames, given by the names of their sheets, as the contents of one file."""
    sheets = {str(name): list(_rows(frame)) for name, frame in frames.items()}
    return FRAMES_MARK + json.dumps(sheets).encode()


def read(data: bytes, filler: SheetFiller) -> None:
    for name, rows in json.loads(data.removeprefix(FRAMES_MARK)).items():
        filler.start(name)
        for number, row in enumerate(rows):
            filler.report(number, len(rows))
            filler.put(number, [_cell(entry, filler) for entry in row])


def _rows(frame: pd.DataFrame) -> Iterator[list[object]]:
    """Yield the headers and then the rows. An index counts as a column if it has a name."""
    # Headers that only count the columns would be taken for a bid.
    has_headers = not frame.columns.equals(pd.RangeIndex(len(frame.columns)))
    named = [i for i, name in enumerate(frame.index.names) if name not in (None, *frame.columns)]
    if named:
        frame = frame.reset_index(level=named)
    yield [_header(name) for name in frame.columns] if has_headers else []
    columns = [map(_entry, as_typed(frame.iloc[:, i]).tolist()) for i in range(frame.shape[1])]
    yield from map(list, zip(*columns, strict=True))


def _header(name: object) -> object:
    return " ".join(map(str, name)).strip() if isinstance(name, tuple) else _entry(name)


def as_typed(column: pd.Series) -> pd.Series:
    """Widen floats by their shortest spelling: single precision holds 98.47 as 98.470001."""
    if str(column.dtype).lower() not in ("float16", "float32", "float[pyarrow]"):
        return column
    kind = np.float16 if column.dtype == np.float16 else np.float32
    return pd.Series(column.to_numpy(kind, na_value=np.nan).astype(str).astype(np.float64))


def _entry(value: object) -> object:
    if pd.isna(value) is True:
        return None
    if isinstance(value, np.datetime64 | date):
        return {"time": pd.Timestamp(value).tz_localize(None).floor("us").isoformat()}
    if isinstance(value, pd.Timedelta):
        return value / pd.Timedelta(days=1)
    if isinstance(value, bool) or not isinstance(value, Real | Decimal):
        return str(value)
    return int(value) if isinstance(value, Integral) else float(value)


def _cell(entry: Any, filler: SheetFiller) -> Cell:
    if isinstance(entry, dict):
        return datetime.fromisoformat(entry["time"])
    if isinstance(entry, float) and math.isinf(entry):
        return FaultyCell(str(entry), "is infinite")
    return filler.text(entry) if isinstance(entry, str) else entry
