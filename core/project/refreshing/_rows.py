"""Where a row of a sheet has gone in a later copy, so that choices about it can follow."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import takewhile

from core.importing import Correction, Recipe
from core.importing.layout.tables import find_table
from core.importing.sheet import Cell, Sheet
from core.importing.words.headers import KEY_ROLES

_MOST_NEIGHBOURS = 50
_Row = tuple[Cell, ...]


class RowFinder:
    """Finds an old sheet's rows in a later copy, by their cells and then by their neighbours."""

    def __init__(self, old: Sheet, new: Sheet, recipe: Recipe) -> None:
        self._sheet = new
        self._old, self._new = (list(map(_trimmed, each.rows)) for each in (old, new))
        self._old_places, self._new_places = _places(self._old), _places(self._new)
        table = find_table(old, recipe)
        self._keys = [i for role in KEY_ROLES for i in table.columns.get(role, ())] if table else []

    def moved(self, correction: Correction) -> Correction | None:
        """Points a correction at its row in the later sheet, or gives `None` if the row is gone."""
        if (row := self.place_of(correction.row)) is None:
            return None
        sheet = self._sheet
        return replace(
            correction, file=sheet.file, checksum=sheet.checksum, sheet=sheet.name, row=row
        )

    def place_of(self, row: int, *, is_unique: bool = False) -> int | None:
        """Finds a row's later index. With `is_unique`, a lone match needs no equal neighbours."""
        cells = self._old[row] if row < len(self._old) else ()
        were, are = self._old_places.get(cells, []), self._new_places.get(cells, [])
        # If one of two equal rows has gone, it may be the very one that was left out.
        if row not in were or len(are) < len(were):
            return None
        names_auction = any(i < len(cells) and cells[i] is not None for i in self._keys)
        if not (names_auction or (is_unique and len(are) == 1)):
            # An equal row may belong to another auction.
            are = [
                place
                for place in are
                if self._agreeing(row, place, -1) or self._agreeing(row, place, 1)
            ]
        if not are:
            return None
        if len(are) == len(were):
            return are[were.index(row)]
        return max(are, key=lambda place: sum(self._agreeing(row, place, s) for s in (-1, 1)))

    def _agreeing(self, row: int, place: int, step: int) -> int:
        """Counts equal rows above (`step` -1) or below (1) the old `row` and the new `place`."""

        def agrees(distance: int) -> bool:
            old, new = row + step * distance, place + step * distance
            is_within = 0 <= old < len(self._old) and 0 <= new < len(self._new)
            return is_within and self._old[old] == self._new[new]

        return len(list(takewhile(agrees, range(1, _MOST_NEIGHBOURS + 1))))


def distinct_rows(sheets: Sequence[Sheet]) -> set[_Row]:
    return {_trimmed(row) for sheet in sheets for row in sheet.rows} - {()}


def _trimmed(cells: Sequence[Cell]) -> _Row:
    end = len(cells)
    while end and cells[end - 1] is None:
        end -= 1
    return tuple(cells[:end])


def _places(rows: Sequence[_Row]) -> dict[_Row, list[int]]:
    places: dict[_Row, list[int]] = {}
    for place, row in enumerate(rows):
        places.setdefault(row, []).append(place)
    return places
