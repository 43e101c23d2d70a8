"""Every counterfactual, for all auctions or for the selected one."""

from PySide6.QtCore import Slot
from PySide6.QtWidgets import QWidget

from core.auction.formats import format_named
from core.display.benchmarks import ex_ante_spread, standing
from core.display.incidence import overview_table
from core.study import Comparison
from gui.parts.form import Choice
from gui.parts.labels import label
from gui.parts.layout import TOP, column, holding, row, scrolling
from gui.parts.table import DataTable
from gui.state.document import Document

_SELECTED = "The selected auction"


class Measures(QWidget):
    def __init__(self, document: Document) -> None:
        super().__init__()
        self._document = document
        self.scope, self.remarks = Choice(20), label(faint=True)
        self.scope.setAccessibleName("Which auctions")
        self.table = DataTable("Counterfactuals")
        self._shown: Comparison | None = None
        self.remarks.setAlignment(TOP)
        side = column(4, self.scope, (scrolling(self.remarks), 1))
        holding(row((self.table, 5), (side, 2)), widget=self)
        self.scope.activated.connect(self.refresh)

    @Slot()
    def refresh(self) -> None:
        study, result = self._document.study, self._document.result
        assert result is not None
        summaries = {"All auctions": study.summary if study else None}
        if study and len(study.by_format) > 1:
            names = (f"All {format_named(name).adjective} auctions" for name in study.by_format)
            summaries |= dict(zip(names, study.by_format.values(), strict=True))
        self.scope.offer([*summaries, _SELECTED])
        comparison, remarks = result.comparison, ""
        if self.scope.currentText() != _SELECTED:
            summary = summaries[self.scope.currentText()]
            comparison = summary.comparison if summary else None
            remarks = standing(summary) if summary and self._document.is_complete else ""
        self.remarks.setText(
            f"{remarks} {ex_ante_spread(comparison)}".strip() if comparison else ""
        )
        if comparison is not self._shown:
            self._shown, quoting = comparison, result.auction.scale.quoting
            self.table.show_rows(*overview_table(comparison, quoting) if comparison else ((), ()))
