"""How a column's values would divide the auctions, and whether the parts look like auctions."""

from collections import Counter, defaultdict
from collections.abc import Hashable, Sequence
from functools import cached_property
from itertools import pairwise

from core.importing.meaning.bid_cells import BidCells

_CLEAR_GAP = 3


class Parts:
    """Only the auctions that the values divide count."""

    def __init__(
        self, cells: BidCells, values: Sequence[Hashable], without: int | None = None
    ) -> None:
        self._cells = cells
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
    def are_apart(self) -> bool:
        """Whether each part's prices lie far from the others'."""
        return sum(map(self._lie_apart, self._divided)) > len(self._divided) / 2

    @cached_property
    def are_whole_bids(self) -> bool:
        """Whether bidders repeat a price from part to part, or have several steps in each.

        Neither happens where the values only number the steps of a bid.
        """
        bidders, prices = self._cells.bidders, self._cells.prices
        bids = [Counter(bidders[index] for index in part) for part in self._all]
        stepped = sum(count > 1 for own in bids for count in own.values())
        repeats = 0
        for parts in self._divided:
            steps = [{(bidders[index], prices[index]) for index in part} for part in parts]
            repeats += sum(map(len, steps)) - len(set().union(*steps))
        count = sum(map(len, bids))
        return stepped > 0.7 * count or repeats > 0.1 * count

    @cached_property
    def are_in_one_piece(self) -> bool:
        """Whether each part's rows follow each other."""
        return all(part[-1] - part[0] == len(part) - 1 for part in self._all)

    def explain(self, facts: Sequence[Hashable]) -> bool:
        """Whether a fact differs within the auctions, but not within their parts."""

        def is_one(rows: Sequence[int]) -> bool:
            return len({facts[index] for index in rows} - {None}) == 1

        wholes = ([index for part in parts for index in part] for parts in self._divided)
        return all(map(is_one, self._all)) and not all(map(is_one, wholes))

    def _bidders(self, part: Sequence[int]) -> set[Hashable]:
        return {self._cells.bidders[index] for index in part}

    def _lie_apart(self, parts: Sequence[Sequence[int]]) -> bool:
        quoted = ([p for i in part if (p := self._cells.prices[i]) is not None] for part in parts)
        ranges = sorted((min(own), max(own)) for own in quoted if own)
        spread = max((high - low for low, high in ranges), default=0)
        gaps = [after[0] - before[1] for before, after in pairwise(ranges)]
        return bool(gaps) and 0 < _CLEAR_GAP * spread < min(gaps)
