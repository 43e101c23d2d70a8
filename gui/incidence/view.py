"""All counterfactuals for the study or one auction, and below them who gains and loses."""

from PySide6.QtCore import Qt, Slot
from PySide6.QtGui import QResizeEvent
from PySide6.QtWidgets import QHBoxLayout, QSplitter, QVBoxLayout

from core.auction.formats import format_named
from core.display.answer import ex_ante_spread
from core.display.incidence import bidders_table, incidence_ranges, overview_table
from core.display.table import footnoted
from core.results.quantity import BIDDER, GROUP, Quantity
from core.study import BidderOutcomes, Comparison
from gui.parts.form import Choice
from gui.parts.labels import label
from gui.parts.ranges import RangePlot
from gui.parts.table import DataTable
from gui.parts.view import View
from gui.state.document import Document

_SELECTED = "The selected auction"


class IncidenceView(View):
    def __init__(self, document: Document) -> None:
        super().__init__(document)
        self.title, self.remarks = label(scale=1.25, bold=True), label()
        self.scope, self.kind = Choice(20), Choice(10)
        self.scope.setAccessibleName("Which auctions")
        self.kind.setAccessibleName("Bidders or groups")
        self.kind.addItems(["By bidder", "By group"])
        self.overview, self.table = DataTable("Counterfactuals"), DataTable("Gains and losses")
        self.plot = RangePlot("Who would gain from truthful bids at a uniform price")
        self._who = label(bold=True)
        self._shown: object = None

        layout = QVBoxLayout(self)
        splitter = QSplitter(Qt.Orientation.Vertical, childrenCollapsible=False)
        splitter.addWidget(self.plot)
        splitter.addWidget(self.table)
        splitter.setSizes([550, 450])
        for text, choice, parts in (
            (self.title, self.scope, (self.overview, self.remarks)),
            (self._who, self.kind, (splitter,)),
        ):
            row = QHBoxLayout()
            row.addWidget(text, 1)
            row.addWidget(choice)
            layout.addLayout(row)
            for part in parts:
                layout.addWidget(part, part is splitter)
            choice.activated.connect(self.redraw)
        self.plot.reset.connect(self.redraw)
        self.plot.clicked.connect(self._pick)

    def refresh(self, *, afresh: bool) -> None:
        document, study, result = self.document, self.document.study, self.document.result
        self.veil.cover(bool(document.stale) or document.study_is_stale)
        scopes = {"All auctions": study.summary if study else None}
        if study and len(study.by_format) > 1:
            scopes |= {
                f"All {format_named(name).adjective} auctions": s
                for name, s in study.by_format.items()
            }
        self._offer([*scopes, _SELECTED])
        scope = self.scope.currentText()

        comparison: Comparison | None = None
        bidders = groups = None
        if scope == _SELECTED and result:
            scope, comparison, bidders = (
                f"Auction {result.auction.name}",
                result.comparison,
                result.bidders,
            )
        elif study and (summary := scopes.get(scope)):
            comparison, bidders, groups = (
                summary.comparison,
                study.bidder_totals,
                study.group_totals,
            )
        self.title.setText(scope)
        self.kind.setVisible(groups is not None)
        is_whole = self.scope.currentText() != _SELECTED
        self._who.setText(
            "Who would gain from truthful bids at a uniform price"
            + (", in all auctions" if is_whole else "")
        )
        self.plot.title = self._who.text() + (
            "" if is_whole else f", in auction {document.auction}"
        )
        shown = groups if groups and self.kind.currentIndex() else bidders
        if comparison is None:
            notes = " ".join(result.notes) if result and not is_whole else ""
            self.remarks.setText(
                notes or ("Estimating…" if document.runner.busy else "There are no estimates.")
            )
        if afresh or self._shown != (comparison, shown):
            self._shown = comparison, shown
            self._draw(comparison, shown, GROUP if shown is groups else BIDDER)

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        self.overview.fit_height()

    def _offer(self, scopes: list[str]) -> None:
        if scopes != [self.scope.itemText(place) for place in range(self.scope.count())]:
            current = self.scope.currentText()
            self.scope.clear()
            self.scope.addItems(scopes)
            self.scope.setCurrentText(current)

    def _draw(
        self, comparison: Comparison | None, bidders: BidderOutcomes | None, kind: Quantity
    ) -> None:
        self.overview.show_rows(*(overview_table(comparison) if comparison else ((), ())))
        self.overview.fit_height()
        self.table.show_rows(*(bidders_table(bidders, kind) if bidders else ((), ())))
        self.plot.show_ranges(incidence_ranges(bidders) if bidders else None)
        self.plot.name_axis("bottom", kind.label)
        if comparison:
            has_marks = bool(comparison.rests_on_cap + comparison.interval_rests_on_cap)
            self.remarks.setText(footnoted(ex_ante_spread(comparison), has_marks))

    @Slot(float)
    def _pick(self, position: float) -> None:
        if 0 <= round(position) < len(self.plot.names):
            self.table.pick(round(position))
