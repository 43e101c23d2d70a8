"""Both formats on sets of bidders drawn anew, each with its bid and its values."""

from collections.abc import Sequence

import numpy as np

from core._arrays import Floats, Ints
from core._jit import kernel
from core.auction import Auction
from core.values._cells import Cells


class ExAnte:
    """Draws an auction's bidders with replacement, within groups, once for all replicates."""

    def __init__(
        self,
        auction: Auction,
        cells: Cells,
        groups: Sequence[str],
        draws: int,
        generator: np.random.Generator,
    ) -> None:
        self._cells, self._floor = cells, float(auction.scale.signed_price(auction.floor_level))
        self.copies = np.zeros((len(auction.bidders), draws))
        """By bidder and draw, how often it is drawn."""
        labels = np.array(groups)[auction.competitors]
        for label in np.unique(labels):
            members = auction.competitors[labels == label]
            evenly = np.full(len(members), 1 / len(members))
            self.copies[members] = generator.multinomial(len(members), evenly, draws).T
        stop_out, average = self._cleared(cells.bid[None])
        self.actual_price: Floats = (stop_out if auction.format == "uniform" else average)[0]
        """By draw, the average signed price paid under the auction's own format."""

    def truthful_prices(self, values: Floats) -> Floats:
        """By row of values and by draw."""
        return self._cleared(values)[0]

    def _cleared(self, values: Floats) -> tuple[Floats, Floats]:
        cells = self._cells
        stop_out, average = np.zeros((2, len(values), self.copies.shape[1]))
        order, size = np.argsort(-values, axis=1), cells.size.astype(np.float64)
        supply = float(cells.supply)
        _clear(
            cells.owner, size, supply, self._floor, self.copies, values, order, stop_out, average
        )
        return stop_out, average


@kernel
def _clear(
    owner: Ints,
    size: Floats,
    supply: float,
    floor: float,
    copies: Floats,
    values: Floats,
    orders: Ints,
    stop_out: Floats,
    average: Floats,
) -> None:
    """The draws are the inner loop, since they share one order of cells."""
    for replicate in range(len(values)):
        price, paid = stop_out[replicate], average[replicate]
        unsold = np.full(len(price), supply)
        for cell in orders[replicate]:
            value, lots, counts = values[replicate, cell], size[cell], copies[owner[cell]]
            still_open = 0
            for draw in range(len(price)):
                taken = min(counts[draw] * lots, unsold[draw])
                price[draw] = value if taken > 0 else price[draw]
                paid[draw] += taken * value
                unsold[draw] -= taken
                still_open += unsold[draw] > 0
            if still_open == 0:
                break
        for draw in range(len(price)):
            paid[draw] /= supply - unsold[draw]
            if unsold[draw] > 0:
                price[draw] = min(floor, price[draw])
