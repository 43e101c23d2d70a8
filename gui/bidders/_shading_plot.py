"""How far below its values a bidder bid, auction by auction."""

from collections.abc import Mapping, Sequence

from PySide6.QtCore import Signal, Slot

from core.auction import Auction
from core.display.bidder import shading_picture
from core.display.timeline import nearest_auction
from core.drawing.axis import PriceAxis
from core.drawing.dates import day_number
from core.study import AuctionResult
from gui.parts.plots import PicturePlot


class ShadingPlot(PicturePlot):
    picked = Signal(str)

    def __init__(self) -> None:
        super().__init__("The bidder's shading over time")
        self.canvas.setMinimumHeight(90)
        self._auctions: list[Auction] = []
        self._selected: Auction | None = None
        self.clicked.connect(self._pick)

    def draw_shading(
        self,
        results: Sequence[AuctionResult],
        selected: Auction,
        bidders: Mapping[str, str],
        axis: PriceAxis,
    ) -> None:
        """`bidders` gives each name its colour."""
        self._auctions, self._selected = [each.auction for each in results], selected
        picture = shading_picture(results, selected, list(bidders), axis)
        self.draw(picture, bidders if len(bidders) > 1 else {})
        date = selected.terms.date
        self.mark(day_number(date) if date and picture.x_dates else None)

    @Slot(float)
    def _pick(self, x: float) -> None:
        if self.picture and self._selected and self.picture.x_dates:
            self.picked.emit(nearest_auction(self._auctions, x, self._selected).name)
        elif self.picture and (name := self.picture.x_names.get(round(x))):
            self.picked.emit(name)
