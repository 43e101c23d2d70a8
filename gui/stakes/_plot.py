"""What each bidder or group would gain from truthful bids at a uniform price."""

import numpy as np

from core._spelling import amount, span
from core.study import Parties
from core.study._curves import full_range
from gui.parts import _plots
from gui.parts._ranges import RangePlot
from gui.stakes._tables import party_names

_LOOKS = {_plots.BLUE: "Gains", _plots.RED: "Loses", _plots.GREY: "Either, or neither"}


class StakesPlot(RangePlot):
    def __init__(self) -> None:
        super().__init__("Who gains and who loses")

    def draw(self, parties: Parties | None) -> None:
        self.clear()
        self.name_places(party_names(parties) if parties else [])
        self.show_key([])
        self.read_at = lambda x, y: ""
        if parties is None:
            return
        changes = [v for name, v in parties.columns.items() if name.startswith("surplus_change")]
        inner = np.column_stack(
            [parties.columns[f"surplus_change_at_{e}"] for e in ("low", "high")]
        )
        outer = np.column_stack([np.fmin.reduce(changes), np.fmax.reduce(changes)])
        colours = [_plots.BLUE if a > 0 else _plots.RED if b < 0 else _plots.GREY for a, b in outer]
        self.draw_ranges(np.arange(len(inner), dtype=np.float64), inner, outer, colours)
        self.plot.setLabel("left", "Change in surplus")
        self.plot.setRange(xRange=(-0.7, len(inner) - 0.3), yRange=full_range(outer), padding=0)
        key: _plots.Key = [("■", each, name) for each, name in _LOOKS.items() if each in colours]
        if np.isfinite(parties.columns["surplus_change_at_low_p05"]).any():
            key.append(("│", _plots.GREY, "With sampling error"))
        self.show_key(key)

        def read_at(position: float, _: float) -> str:
            if not 0 <= (place := round(position)) < len(inner):
                return ""
            return (
                f"{self.names[place]}: {span(amount(e, signed=True) for e in sorted(inner[place]))}"
            )

        self.read_at = read_at
