"""A result table says its columns and its rows. Every export and view follows from that."""

import math
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from itertools import chain
from typing import TYPE_CHECKING, Any, Generic, TypeVar

import numpy as np

from core.results.quantity import Quantity
from core.results.units import Unit

if TYPE_CHECKING:
    import pandas as pd

Row = dict[str, Any]
_Source = TypeVar("_Source")


@dataclass(frozen=True, eq=False, kw_only=True)
class ResultTable(Generic[_Source]):
    name: str
    title: str
    columns: Sequence[Quantity]
    records: Callable[[_Source], Iterable[Row]]
    """Its rows as computed. One may lack columns, or hold NaN."""
    for_reading: Callable[[Row], Row] = dict
    """A row as readers see it, where that differs from what scripts get."""
    is_of_pairs: bool = False
    """Whether the bidders in a row come in no particular order."""

    def __getitem__(self, name: str) -> Quantity:
        return {column.name: column for column in self.columns}[name]

    def names_in(self, unit: Unit) -> list[str]:
        return [column.name for column in self.columns if column.unit is unit]

    def rows(self, source: _Source) -> list[Row]:
        """As exported: in the order of the columns, and with `None` for what is missing."""
        records = iter(self.records(source))
        if (first := next(records, None)) is None:
            return []
        self._check(first)
        names = [each.name for each in self.columns if each.name in first or not each.is_optional]
        return [
            {name: _or_missing(record.get(name)) for name in names}
            for record in chain([first], records)
        ]

    def frame(self, source: _Source) -> "pd.DataFrame":
        import pandas as pd  # on demand: it would slow every start

        rows = self.rows(source)
        return pd.DataFrame(
            {
                each.name: pd.Series([row[each.name] for row in rows], dtype=each.unit.dtype)
                for each in self.columns
                if not rows or each.name in rows[0]
            }
        )

    def of_columns(self, **columns: Any) -> list[Row]:
        """Records from a list or an array for each column."""
        self._check(columns)
        lists = [own.tolist() if isinstance(own, np.ndarray) else own for own in columns.values()]
        return [dict(zip(columns, row, strict=True)) for row in zip(*lists, strict=True)]

    def _check(self, record: Mapping[str, object]) -> None:
        # A column that was never declared could hold names that are not coded.
        if unknown := record.keys() - {column.name for column in self.columns}:
            raise KeyError(f"The table {self.name} has no column {min(unknown)}.")


def _or_missing(value: object) -> object:
    return None if isinstance(value, float) and not math.isfinite(value) else value


def spaced(names: Iterable[str]) -> str | None:
    """Several names in one cell."""
    return " ".join(names) or None
