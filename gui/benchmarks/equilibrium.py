"""The three formats' equilibria for the selected auction, computed on request."""

from collections.abc import Callable

from PySide6.QtCore import Slot
from PySide6.QtWidgets import QSizePolicy

from core.display.equilibria import (
    EQUILIBRIUM_CAVEAT,
    equilibrium_answer,
    equilibrium_doubts,
    equilibrium_ranges,
    equilibrium_table,
)
from core.display.table import cap_note
from core.display.timeline import auction_title
from core.progress import Monitor
from core.study import Attempt, Equilibria, Study, with_equilibria
from gui.parts.labels import Banner, button, label, say
from gui.parts.layout import ROOM_IF_LEFT, SPARE_ROOM, lay_out, row
from gui.parts.plots import RangePlot
from gui.parts.progress import ProgressStrip
from gui.parts.table import DataTable
from gui.parts.view import View
from gui.state.document import Document

_PLOT_HEIGHT = 160
_INVITATION = (
    "Truthful bids are only a benchmark. This works out how bidders with the estimated values "
    "would bid under pay-as-bid and under uniform pricing, for this auction's supply, reserve and "
    "groups. A hybrid auction is solved under its own format too. If the rules limit the steps in "
    "a bid, set that under Settings first."
)


class EquilibriumView(View):
    help_page = "reference/values", "one-auction-in-equilibrium"

    def __init__(self, document: Document) -> None:
        super().__init__(document)
        self.runner = document.side_runner()
        self.headline, self.text = label(scale=1.25, bold=True), label()
        self.compute, self.banner = button("Compute Equilibria"), Banner()
        self.table = DataTable("The formats in equilibrium")
        self.plot, self.doubts = RangePlot("Each format's gain"), label(faint=True)
        self.plot.canvas.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Ignored)
        self.plot.canvas.setMinimumHeight(_PLOT_HEIGHT)
        self._solving, self._problem = "", ""
        self._attempts: tuple[Attempt, ...] = ()
        self._shown: object = ()

        controls = row(
            self.compute, (ProgressStrip(self.runner, keeps_room=False), 1), ROOM_IF_LEFT
        )
        above = self.headline, self.text, self.banner, controls, self.table
        lay_out(self, *above, (self.plot, 1000), self.doubts, SPARE_ROOM, scrolls=True)

        self.compute.clicked.connect(self.start)
        self.plot.reset.connect(self.redraw)
        document.restarted.connect(self._forget)
        self.runner.sent.connect(self._take_attempts)
        self.runner.succeeded.connect(self._take)
        self.runner.failed.connect(self._take_failure)
        self.runner.busy_changed.connect(self._update)

    def cancel(self) -> None:
        self.runner.cancel()

    @property
    def found(self) -> Equilibria | None:
        """The selected auction's equilibria, if they have been solved."""
        known = study.equilibria if (study := self.document.current_study) else ()
        return next((each for each in known if each.auction == self.document.auction), None)

    @property
    def attempts(self) -> tuple[Attempt, ...]:
        """The solver's runs for the selected auction, or those so far while it is being solved."""
        if found := self.found:
            return found.attempts
        return self._attempts if self._solving == self.document.auction else ()

    def refresh(self, *, afresh: bool) -> None:
        document, is_busy = self.document, self.runner.busy
        result, found = document.result, self.found
        assert result is not None
        self.compute.setVisible(not (found or is_busy))
        self.compute.setEnabled(document.is_complete and result.values is not None)
        asked = f"Each format in equilibrium: {auction_title(result.auction)}"
        self.headline.setText(equilibrium_answer(found, result.auction) if found else asked)
        self.text.setText(f"{asked}." if found else _INVITATION)
        self.banner.say("" if found else self._hindrance())
        if afresh or self._shown is not found:
            self._shown = found
            self.table.show_whole(
                equilibrium_table(found, result.auction, brief=True) if found else None
            )
            self.plot.show_ranges(ranges := equilibrium_ranges(found) if found else None)
            self.plot.setVisible(ranges is not None)
        doubts = [*equilibrium_doubts(found), EQUILIBRIUM_CAVEAT] if found else []
        say(self.doubts, "\n\n".join([*doubts, cap_note(self.table.rows)]).strip())

    def _hindrance(self) -> str:
        document, result = self.document, self.document.result
        if not document.is_complete:
            return "This can start once the study has finished."
        if result and result.values is None:
            return " ".join(result.notes)
        if self._solving != document.auction:
            return f"Auction {self._solving} is being solved." if self.runner.busy else ""
        return (
            "" if self.runner.busy else self._problem or "This was cancelled, so it has no figures."
        )

    @Slot()
    def start(self) -> None:
        study, name = self.document.current_study, self.document.auction
        if study is None or self.runner.busy or not self.document.is_complete:
            return

        def work(monitor: Monitor, send: Callable[[object], None]) -> Study:
            return with_equilibria(study, [name], monitor=monitor, on_change=send)

        self._solving, self._problem, self._attempts = name, "", ()
        self.runner.start(work)

    @Slot()
    def _forget(self) -> None:
        self._solving, self._attempts = "", ()

    @Slot(object)
    def _take_attempts(self, attempts: tuple[Attempt, ...]) -> None:
        self._attempts = attempts

    @Slot(object)
    def _take(self, study: Study) -> None:
        self.document.add_to_study(equilibria=study.equilibria)

    @Slot(str)
    def _take_failure(self, message: str) -> None:
        self._problem = message
