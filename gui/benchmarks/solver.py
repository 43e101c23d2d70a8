"""How near the solver came to an equilibrium: in the forecast, and in the selected auction."""

from PySide6.QtWidgets import QSizePolicy

from core.display.equilibria import (
    REGRET_MEANING,
    certificates_table,
    forecast_regrets,
    regret_picture,
)
from core.display.timeline import auction_title
from gui.benchmarks.equilibrium import EquilibriumView
from gui.parts.labels import button, label
from gui.parts.layout import SPARE_ROOM, lay_out
from gui.parts.plots import PicturePlot
from gui.parts.progress import ProgressStrip
from gui.parts.table import DataTable
from gui.parts.view import View
from gui.state.document import Document

_REGRET_TICKS = [(power, f"{100 * 10.0**power:g}%") for power in range(-4, 4)]


class SolverView(View):
    help_page = "reference/values", "one-auction-in-equilibrium"

    def __init__(self, document: Document, equilibria: EquilibriumView) -> None:
        super().__init__(document)
        self._equilibria = equilibria
        self.regrets, self.table = DataTable("Regret in the forecast"), DataTable("Certificates")
        self._titles = label("Regret in the forecast", bold=True), label(bold=True)
        self.compute = button("Compute Equilibria")
        self.plot = PicturePlot("Regret, round by round")
        self.plot.plot.getAxis("left").setTicks([_REGRET_TICKS])
        # The page should scroll only when even the smallest plot does not fit.
        self.plot.canvas.setSizePolicy(QSizePolicy.Policy.Preferred, QSizePolicy.Policy.Ignored)
        self.plot.setMinimumHeight(190)
        self.compute.setSizePolicy(QSizePolicy.Policy.Fixed, QSizePolicy.Policy.Fixed)
        self._shown: object = None

        progress = ProgressStrip(equilibria.runner, keeps_room=False)
        of_forecast = label(REGRET_MEANING), self._titles[0], self.regrets
        of_auction = self._titles[1], self.compute, progress, self.table, (self.plot, 1000)
        lay_out(self, *of_forecast, *of_auction, SPARE_ROOM, scrolls=True)

        self.compute.clicked.connect(equilibria.start)
        self.plot.reset.connect(self.redraw)
        equilibria.runner.sent.connect(self._update)
        equilibria.runner.busy_changed.connect(self._update)

    def refresh(self, *, afresh: bool) -> None:
        document, found, attempts = self.document, self._equilibria.found, self._equilibria.attempts
        result, forecast = document.result, document.forecast
        assert result is not None
        self._titles[1].setText(f"The equilibria of {auction_title(result.auction)}")
        self.compute.setVisible(not (found or self._equilibria.runner.busy))
        self.compute.setEnabled(document.is_complete and result.values is not None)
        if afresh or self._shown != (forecast, found, attempts):
            self._shown = forecast, found, attempts
            self.regrets.show_whole(forecast_regrets(forecast) if forecast else None)
            self.table.show_whole(certificates_table(found, result.auction) if found else None)
            self.plot.draw(regret_picture(attempts) if attempts else None)
            self._titles[0].setVisible(bool(self.regrets.rows))
