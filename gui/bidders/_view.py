"""The selected bidder's plot, with the table of its cells."""

import math
from functools import partial
from typing import Any

import numpy as np
from PySide6.QtCore import Qt, Slot
from PySide6.QtWidgets import QHBoxLayout, QSplitter, QVBoxLayout

from core.study import AuctionResult
from core.study._curves import bid_curve
from core.study._spelling import amount, fixed, quantity_text
from gui._document import Document
from gui.bidders._plot import BidderPlot
from gui.parts._labels import Banner, button, label
from gui.parts._plots import PriceAxis
from gui.parts._table import Column, DataTable
from gui.parts._view import View

_STATUS_TEXTS = {
    "ok": "ok",
    "filled": "filled: one end is not identified",
    "capped": "capped: the bids set no limit",
    "crossed": "crossed: the bounds disagree",
}


class BidderView(View):
    def __init__(self, document: Document) -> None:
        super().__init__(document)
        self.title, self.facts = label(scale=1.25, bold=True), label()
        self.notes = Banner()
        self.plot, self.table = BidderPlot(), DataTable("The cells of the bid")
        self._shown: tuple[AuctionResult, int] | None = None
        self._stretches: list[tuple[float, float]] = []
        self._previous, self._next = button("Previous"), button("Next")

        top = QHBoxLayout()
        top.addWidget(self.title, 1)
        for widget in (self.axis_choice, self._previous, self._next):
            top.addWidget(widget)
        splitter = QSplitter(Qt.Orientation.Vertical, childrenCollapsible=False)
        splitter.addWidget(self.plot)
        splitter.addWidget(self.table)
        splitter.setSizes([700, 300])
        layout = QVBoxLayout(self)
        layout.addLayout(top)
        layout.addWidget(self.facts)
        layout.addWidget(self.notes)
        layout.addWidget(splitter, 1)

        self._previous.clicked.connect(self._step)
        self._next.clicked.connect(self._step)
        self.plot.reset.connect(self.redraw)
        self.plot.clicked.connect(self._pick_quantity)
        self.table.picked.connect(self._mark)

    def refresh(self, *, afresh: bool) -> None:
        result, bidder = self.document.result, self.document.bidder
        self.veil.cover(self.document.auction in self.document.stale)
        if result is None or (self._shown == (result, bidder) and not afresh):
            return
        before, auction = self._shown, result.auction
        moved = before is None or (before[0].auction, before[1]) != (auction, bidder)
        has_new_bands = before is not None and not before[0].values
        self._shown, axis = (result, bidder), self.axis_for(auction)
        self.title.setText(f"Bidder {auction.bidders[bidder]}, auction {auction.name}")
        self.facts.setText(_facts(result, bidder, axis))
        self.notes.say("" if result.values else " ".join(result.notes))
        self._previous.setEnabled(bidder > 0)
        self._next.setEnabled(bidder + 1 < len(auction.bidders))
        self.plot.draw(result, bidder, axis, reframe=afresh or moved or has_new_bands)
        if moved:
            self.table.show_rows((), ())
        columns, rows = _table(result, bidder, axis)
        self._stretches = [(row[0], row[1]) for row in rows]
        self.table.show_rows(columns, rows)
        if self.table.current is not None:
            self._mark(self.table.current)

    @Slot()
    def _step(self) -> None:
        step = 1 if self.sender() is self._next else -1
        self.document.select(self.document.auction, self.document.bidder + step)

    @Slot(int)
    def _mark(self, row: int) -> None:
        self.plot.mark(*self._stretches[row])

    @Slot(float)
    def _pick_quantity(self, quantity: float) -> None:
        for row, (start, end) in enumerate(self._stretches):
            if start <= quantity < end:
                self.table.pick(row)
                self._mark(row)


def _facts(result: AuctionResult, bidder: int, axis: PriceAxis) -> str:
    auction, bid = result.auction, bid_curve(result.auction, bidder)
    steps = len(bid.heights)
    text = f"Bid for {quantity_text(bid.edges[-1])} in {steps} step{'s' * (steps != 1)}"
    if unpriced := float(auction.quantity(auction.noncompetitive_lots[bidder])):
        text += f", and for {quantity_text(unpriced)} non-competitively"
    if clearing := result.clearing:
        won, paid = clearing.awards[bidder], clearing.payments[bidder]
        text += f"; won {quantity_text(won)} for {amount(paid)}" if won else "; won nothing"
        if math.isfinite(clearing.stop_out):
            text += f". The stop-out was {fixed(axis.of(clearing.stop_out), axis.decimals)}"
    if result.values:
        ticks = result.values.delta
        text += f"; bids are tested against a move of {ticks:,} tick{'s' * (ticks != 1)}"
    return text + "."


def _table(result: AuctionResult, bidder: int, axis: PriceAxis) -> tuple[list[Column], list[Any]]:
    decimals = axis.decimals
    columns = [
        Column("From", quantity_text),
        Column("To", quantity_text),
        Column("Bid", partial(fixed, decimals=decimals)),
    ]
    if (values := result.values) is None:
        bid = bid_curve(result.auction, bidder)
        return columns, list(zip(bid.edges, bid.edges[1:], axis(bid.heights), strict=False))

    finer = partial(fixed, decimals=decimals + 1)
    word = "Value" if result.auction.scale.quoting.side == "sale" else "Cost"
    columns += [
        Column(f"{word}, low", finer),
        Column(f"{word}, high", finer),
        Column("Low, 5%", finer, "The 5th bootstrap percentile of the low end."),
        Column("High, 95%", finer, "The 95th bootstrap percentile of the high end."),
        Column("Won", quantity_text),
        Column("Status"),
    ]
    own = np.flatnonzero(values.owner == bidder)
    turn = -1 if axis.as_yield else 1
    ends = (*(values.low, values.high)[::turn], *(values.low_p05, values.high_p95)[::turn])
    prices = [axis(each[own]) for each in (values.bid, *ends)]
    statuses = [_STATUS_TEXTS[status] for status in values.status[own]]
    cells = zip(values.start[own], values.end[own], *prices, values.won[own], statuses, strict=True)
    return columns, list(cells)
