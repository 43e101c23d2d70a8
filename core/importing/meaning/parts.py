"""How a column's values would divide the auctions, and whether the parts look like auctions."""

import re
from collections import Counter, defaultdict
from collections.abc import Hashable, Sequence
from functools import cached_property
from itertools import groupby, pairwise

from core.auction.book import natural_order
from core.importing.meaning.bid_cells import BidCells
from core.importing.sheet import Cell, cell_text
from core.importing.words.hints import names_security, says
from core.importing.words.money_words import currency_in
from core.importing.words.numbers import cell_readings, is_number
from core.importing.words.vocabulary import concepts

_CLEAR_GAP = 3
_OF_A_BID = {"price", "yield", "discount", "rate", "quantity", "awarded", "bidder", "summary"}
_FIRST = re.compile(r"\D*0?[01]\D*|[aAiI]")


class Parts:
    """The parts into which a value for each bid would divide the auctions.

    Auctions with one value throughout do not count, and the object is false if all are so.
    """

    def __init__(self, cells: BidCells, values: Sequence[Cell], without: int | None = None) -> None:
        self._cells, self._values = cells, values
        auctions: dict[Hashable, dict[Hashable, list[int]]] = defaultdict(lambda: defaultdict(list))
        for index, (auction, value) in enumerate(zip(cells.auctions(without), values, strict=True)):
            auctions[auction][value].append(index)
        self._divided = [list(parts.values()) for parts in auctions.values() if len(parts) > 1]
        self._all = [part for parts in self._divided for part in parts]

    def __bool__(self) -> bool:
        return bool(self._divided)

    @cached_property
    def contested(self) -> float:
        """The share of the rows that lie in a part with several bidders."""
        crowded = sum(len(part) for part in self._all if len(self._bidders(part)) > 1)
        return crowded / sum(map(len, self._all))

    @cached_property
    def returning(self) -> float:
        """The share of the bidders who are in several parts."""
        counts = [
            count
            for parts in self._divided
            for count in Counter(b for part in parts for b in self._bidders(part)).values()
        ]
        return sum(count > 1 for count in counts) / len(counts)

    @cached_property
    def attendance(self) -> float:
        """The share of an auction's bidders who are in a part of it, on average."""
        counts = [
            (sum(len(self._bidders(part)) for part in parts), len(self._bidders(_joined(parts))))
            for parts in self._divided
        ]
        seats = sum(len(p) * every for p, (_, every) in zip(self._divided, counts, strict=True))
        return sum(present for present, _ in counts) / seats

    @cached_property
    def are_steps(self) -> bool:
        """Whether each bidder counts its lines from the first value on, as it would its steps.

        Periods are counted too. But all bidders have all of those, at prices in no order.
        """
        order = sorted(dict.fromkeys(self._values), key=_rank)
        if self.are_whole_bids or not _FIRST.fullmatch(cell_text(order[0])):
            return False
        bids: dict[Hashable, list[int]] = defaultdict(list)
        for number, parts in enumerate(self._divided):
            for index in sorted(_joined(parts), key=lambda i: _rank(self._values[i])):
                bids[number, self._cells.bidders[index]].append(index)
        counted = sum([self._values[i] for i in own] == order[: len(own)] for own in bids.values())
        in_order = max(sum(self._is_sorted(own, way) for own in bids.values()) for way in (1, -1))
        is_ragged = len(set(map(len, bids.values()))) > 1
        return counted > 0.9 * len(bids) and (is_ragged or in_order > 0.9 * len(bids))

    @cached_property
    def follow_from_the_bids(self) -> bool:
        """Whether the price or the quantity settles the value, as for an outcome or an award."""
        prices = self._cells.prices
        amounts = self._cells.numbers(self._cells.table.columns["quantity"][0])
        rows = _joined(self._all)
        settling = (prices, amounts) if is_number(self._values[rows[0]]) else (prices,)
        if any(all(len({own[i] for i in part}) == 1 for part in self._all) for own in settling):
            return True
        all_or_nothing = sum(cell_readings(self._values[i])[0] in (0, amounts[i]) for i in rows)
        if all_or_nothing > 0.7 * len(rows):
            return True
        is_ladder = any(
            all(self._is_sorted(sorted(_joined(parts)), way) for parts in self._divided)
            for way in (1, -1)
        )
        are_ranked = sum(min(self._gaps(parts), default=-1) >= 0 for parts in self._divided)
        return are_ranked > 0.8 * len(self._divided) and (is_ladder or not self.are_in_one_piece)

    @cached_property
    def are_apart(self) -> bool:
        """Whether each part's prices lie far from the others'."""
        return self._lie_apart(_CLEAR_GAP)

    @cached_property
    def are_distant(self) -> bool:
        """Whether the gaps between the parts' prices are at least wider than the parts."""
        return self._lie_apart(1)

    @cached_property
    def are_whole_bids(self) -> bool:
        """Whether bidders repeat a price from part to part, or have several steps in each.

        Neither happens where the values only number the steps of a bid.
        """
        bidders = self._cells.bidders
        bids = [Counter(bidders[index] for index in part) for part in self._all]
        stepped = sum(count > 1 for own in bids for count in own.values())
        count = sum(map(len, bids))
        return stepped > 0.7 * count or self._repeats > 0.1 * count

    @cached_property
    def are_scattered(self) -> bool:
        """Whether the values come and go along each bid, and no price comes twice in it."""
        bidders, runs, present = self._cells.bidders, 0, 0
        for parts in self._divided:
            rows = sorted(_joined(parts), key=lambda index: (str(bidders[index]), index))
            runs += len(list(groupby(rows, lambda i: (bidders[i], self._values[i]))))
            present += sum(len(self._bidders(part)) for part in parts)
        return runs > present and not self._repeats

    @cached_property
    def _repeats(self) -> int:
        bidders, prices, repeats = self._cells.bidders, self._cells.prices, 0
        for parts in self._divided:
            steps = [{(bidders[index], prices[index]) for index in part} for part in parts]
            repeats += sum(map(len, steps)) - len(set().union(*steps))
        return repeats

    @cached_property
    def are_in_one_piece(self) -> bool:
        """Whether each part's rows follow each other."""
        return all(part[-1] - part[0] == len(part) - 1 for part in self._all)

    def explain(self, facts: Sequence[Hashable]) -> bool:
        """Whether a fact differs within the auctions, but not within their parts."""

        def is_one(rows: Sequence[int]) -> bool:
            return len({facts[index] for index in rows} - {None}) == 1

        return all(map(is_one, self._all)) and not all(map(is_one, map(_joined, self._divided)))

    def _bidders(self, part: Sequence[int]) -> set[Hashable]:
        return {self._cells.bidders[index] for index in part}

    def _is_sorted(self, rows: Sequence[int], way: int) -> bool:
        prices = [way * price for i in rows if (price := self._cells.prices[i]) is not None]
        return prices == sorted(prices)

    def _ranges(self, parts: Sequence[Sequence[int]]) -> list[tuple[float, float]]:
        quoted = ([p for i in part if (p := self._cells.prices[i]) is not None] for part in parts)
        return sorted((min(own), max(own)) for own in quoted if own)

    def _gaps(self, parts: Sequence[Sequence[int]]) -> list[float]:
        return [after[0] - before[1] for before, after in pairwise(self._ranges(parts))]

    def _lie_apart(self, times: float) -> bool:
        def holds(parts: Sequence[Sequence[int]]) -> bool:
            spread = max((high - low for low, high in self._ranges(parts)), default=0)
            return 0 < times * spread < min(self._gaps(parts), default=0)

        return sum(map(holds, self._divided)) > len(self._divided) / 2


def is_explained(cells: BidCells, column: int) -> bool:
    """Whether a column's header or cells say that it is about the bids, or about who made them."""
    header, distinct = cells.table.headers[column], set(cells.column(column)) - {None}
    found = set(concepts(header))
    is_innocent = says(header, "stamp", "person", "version", "status", "outcome", "side", "sign")
    is_innocent |= says(header, "day_count", "currency", "payment", "dead", "live")
    is_innocent |= says(header, "indivisible", "divisible") or bool(found & _OF_A_BID)
    is_innocent |= says(header, "comment", "source") and not found & {"security", "days"}
    return is_innocent or all(
        says(cell, "outcome", "handover")
        or (currency_in(cell_text(cell)) and not names_security(cell))
        for cell in distinct
    )


def _joined(parts: Sequence[Sequence[int]]) -> list[int]:
    return [index for part in parts for index in part]


def _rank(value: Cell) -> tuple[list[tuple[int, str]], str]:
    return natural_order(cell_text(value))
