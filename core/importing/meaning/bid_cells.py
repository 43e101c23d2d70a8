"""A table's bids as cells, column by column, for judging guesses before any cell is parsed."""

from collections.abc import Collection, Hashable
from functools import cached_property

from core.importing.findings import Log
from core.importing.layout.blocks import TITLE
from core.importing.layout.fields import column_field
from core.importing.layout.rows import Body
from core.importing.recipe import Recipe
from core.importing.sheet import Cell, Place
from core.importing.words.headers import KEY_ROLES
from core.importing.words.numbers import cell_readings


class BidCells:
    """The cells of a table's bids. Every list has one entry for each of the `rows`."""

    def __init__(
        self,
        body: Body,
        recipe: Recipe,
        without: Collection[int] = (),
        *,
        with_dropped: bool = False,
    ) -> None:
        self.body, self.table, self.recipe = body, body.table, recipe
        self._indices = [
            index
            for index, row in enumerate(body.rows)
            if (body.is_bid[index] and row not in without) or (with_dropped and row in body.dropped)
        ]
        self.rows = [body.rows[index] for index in self._indices]
        self._columns: dict[tuple[int, bool], list[Cell]] = {}

    def column(self, column: int, *, as_names: bool = False) -> list[Cell]:
        """Return a column's cells. With `as_names`, an empty cell may repeat the one above."""
        if (column, as_names) not in self._columns:
            role = "auction" if as_names else ""
            cells = column_field(self.body, role, column, self.recipe, Log()).cells
            self._columns[column, as_names] = [cells[index] for index in self._indices]
        return self._columns[column, as_names]

    def numbers(self, column: int) -> list[float | None]:
        """Return a column's numbers, fit to compare although the decimal mark is not settled."""
        cells = self.column(column)
        either = {cell: cell_readings(cell) for cell in set(cells)}
        reading = any(point is None and comma is not None for point, comma in either.values())
        return [either[cell][reading] for cell in cells]

    def auctions(self, without: int | None = None) -> list[Hashable]:
        """Return a key to each row's auction, by the roles so far and `without` one column."""
        keys = [column for column in self.table.columns_of(*KEY_ROLES) if column != without]
        stated = KEY_ROLES if {"auction", "date"} & set(self.table.columns) else (*KEY_ROLES, TITLE)
        return list(zip(self._stated(stated), *map(self._names, keys), strict=True))

    @cached_property
    def bidders(self) -> list[Hashable]:
        """A key to each row's bidder. A row that holds all bidders is known by its price."""
        own = self.table.columns_of("price" if self.table.layout == "bidders across" else "bidder")
        return list(zip(self._stated(["bidder"]), *map(self._names, own), strict=True))

    @cached_property
    def prices(self) -> list[float | None]:
        """The price of each row's first step."""
        own = self.table.columns.get("price")
        return self.numbers(own[0]) if own else [None] * len(self.rows)

    def place(self, column: int, index: int | None = None) -> Place:
        """Return the place of a bid's cell, or with no index that of the column's header."""
        if index is None:
            return self.table.header_place(column)
        return self.table.sheet.place(self.rows[index], column)

    def _names(self, column: int) -> list[Cell]:
        return self.column(column, as_names=True)

    def _stated(self, roles: Collection[str]) -> list[Hashable]:
        sections = [self.body.facts[index] for index in self._indices]
        distinct = {id(facts): facts for facts in sections}
        cells = {
            number: tuple(facts[role].cell if role in facts else None for role in roles)
            for number, facts in distinct.items()
        }
        return [cells[id(facts)] for facts in sections]
