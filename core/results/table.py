"""A result table says its columns and its rows. Every export and view follows from that."""

import math
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from itertools import chain
from typing import TYPE_CHECKING, Any, Generic, TypeVar

import numpy as np

from core.auction import Auction
from core.numerics.confidence import USUAL
from core.results.quantity import Quantity
from core.results.units import Unit

if TYPE_CHECKING:
    import pandas as pd

Row = dict[str, Any]
_Source = TypeVar("_Source")


@dataclass(frozen=True, eq=False, kw_only=True)
class ResultTable(Generic[_Source]):
    """A table's columns, and the function that makes its rows from a source, such as a study."""

    name: str
    title: str
    columns: Sequence[Quantity]
    records: Callable[[_Source], Iterable[Row]]
    """Makes the rows as computed, which may lack columns or hold NaN."""
    for_reading: Callable[[Row], Row] = dict
    """Turns a row into what readers see, where that differs from what scripts get."""
    is_of_pairs: bool = False
    """Whether the bidders in a row come in no particular order."""

    def __getitem__(self, name: str) -> Quantity:
        return {column.name: column for column in self.columns}[name]

    def names_in(self, unit: Unit) -> list[str]:
        return [column.name for column in self.columns if column.unit is unit]

    def columns_for(self, source: _Source) -> list[Quantity]:
        """List the columns, adding after each 95th percentile those of any level but 90%."""
        confidence, found = getattr(source, "confidence", USUAL), []
        for each in self.columns:
            found.append(each)
            if (of := each.percentile_of) and each == of.with_interval()[-1]:
                found += of.with_interval(confidence)[3:]
        return found

    def rows(self, source: _Source) -> list[Row]:
        """Return the rows as exported: in the columns' order, with `None` for what is missing."""
        records = iter(self.records(source))
        if (first := next(records, None)) is None:
            return []
        columns = self.columns_for(source)
        self._check(first, columns)
        names = [each.name for each in columns if each.name in first or not each.is_optional]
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
                for each in self.columns_for(source)
                if not rows or each.name in rows[0]
            }
        )

    def of_columns(
        self, percentiles: Mapping[str, Any] | None = None, /, **columns: Any
    ) -> list[Row]:
        """Make rows from a list or array for each column, and for percentiles of other levels."""
        self._check(columns, self.columns)
        columns |= percentiles or {}
        lists = [own.tolist() if isinstance(own, np.ndarray) else own for own in columns.values()]
        return [dict(zip(columns, row, strict=True)) for row in zip(*lists, strict=True)]

    def _check(self, record: Mapping[str, object], columns: Sequence[Quantity]) -> None:
        # A column that was never declared could hold names that are not coded.
        if unknown := record.keys() - {column.name for column in columns}:
            raise KeyError(f"The table {self.name} has no column {min(unknown)}.")


def _or_missing(value: object) -> object:
    return None if isinstance(value, float) and not math.isfinite(value) else value


def spaced(names: Iterable[str]) -> str | None:
    """Join several names or notes for one cell; `None` if there are none."""
    return " ".join(names) or None


def date_cell(auction: Auction) -> str | None:
    return auction.terms.date.isoformat() if auction.terms.date else None
