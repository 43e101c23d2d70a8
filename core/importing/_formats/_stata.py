"""Stata data files, with value labels in place of their codes."""

import io
import warnings
from datetime import datetime
from numbers import Integral

import pandas as pd

from core.importing._formats._frames import as_typed
from core.importing.sheet import Cell, SheetFiller

_ROWS_AT_ONCE = 20_000


def read(data: bytes, filler: SheetFiller) -> None:
    filler.start()
    row = 0
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", module="pandas")
        with pd.read_stata(
            io.BytesIO(data), chunksize=_ROWS_AT_ONCE, order_categoricals=False
        ) as reader:
            for chunk in reader:
                filler.put(0, [filler.text(name) for name in chunk.columns])
                columns = [_cells(chunk[name], filler) for name in chunk.columns]
                for cells in zip(*columns, strict=True):
                    row += 1
                    filler.report(row, 0)
                    filler.put(row, cells)


def _cells(column: pd.Series, filler: SheetFiller) -> list[Cell]:
    return [None if pd.isna(value) else _convert(value, filler) for value in as_typed(column)]


def _convert(value: object, filler: SheetFiller) -> Cell:
    if isinstance(value, pd.Timestamp):
        value = value.to_pydatetime()
    if isinstance(value, Integral):
        return int(value)
    return value if isinstance(value, float | datetime) else filler.text(str(value))
