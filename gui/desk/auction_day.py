"""Auction day: the ladder, a cut-off to try, and all that follows from it."""

from dataclasses import replace
from types import SimpleNamespace
from typing import Any

from PySide6.QtCore import Qt, Slot
from PySide6.QtWidgets import QSizePolicy

from core.auction.amounts import AMOUNT_SPEC
from core.auction.spelling import quantity_exactly, quantity_unit
from core.desk.ladder import Ladder
from core.desk.record import Record
from core.display.desk import ladder as shown
from core.display.desk.cut_off import cut_off_picture, first_amount
from core.drawing import colours
from core.errors import InputError
from core.project.decisions import AuctionDay
from core.storage.auction_report import file_stem
from core.storage.decisions import export_decision
from core.text.numbers import titled
from gui.desk._plots import CutOffPlot
from gui.desk._view import PAPER_KINDS, PlanningView
from gui.parts.files import ask_where
from gui.parts.labels import button, label, say
from gui.parts.layout import lay_out, row
from gui.parts.painting import tint
from gui.parts.table import DataTable, Index, TableModel
from gui.state.document import Document
from gui.state.jobs import holding_workers

_WORKBOOK = {"Workbook (*.xlsx)": ".xlsx"}
_LADDER_HEIGHT, _BELOW_HEIGHT = 200, 130


class _Rungs(TableModel):
    """The ladder's rows. Those within the announced range are shaded, as in the plot."""

    def __init__(self) -> None:
        super().__init__()
        self.is_in_range: list[bool] = []

    def data(self, index: Index, role: int = 0) -> Any:
        if role == Qt.ItemDataRole.BackgroundRole and self.is_in_range[self.order[index.row()]]:
            return tint(colours.ORANGE, 0.2)
        return super().data(index, role)


class AuctionDayView(PlanningView):
    help_page = "guide/desk", "choose-the-cut-off"

    def __init__(self, document: Document) -> None:
        super().__init__(document)
        self.title, self.dateline = label(scale=1.25, bold=True), label()
        self.headline, self.last_part, self.note = label(scale=1.25), label(), label(faint=True)
        self.form = self.amount_form(AMOUNT_SPEC)
        self.choose, self.withdraw = button("Choose This Amount"), button("Take It Back")
        self.standing = label()
        self.write = button("Write the Decision Sheet…", is_main=True)
        self.save = button("Save the Allotments…")
        self._rungs = _Rungs()
        self.rungs, self.plot = DataTable("The ladder", self._rungs), CutOffPlot()
        self.allotments, self.ranks = DataTable("Allotments"), DataTable("Among its peers")
        self.ladder: Ladder | None = None
        self.amount = 0.0
        """The amount that is being tried. Nothing is recorded until it is chosen."""
        self._subject: object = None
        self._offered: float | None = None
        self._lay_out()

        self.form.edited.connect(self._take_typed)
        self.rungs.picked.connect(self._take_rung)
        self.plot.moved.connect(self.try_amount)
        self.plot.reset.connect(self.redraw)
        self.choose.clicked.connect(self._choose)
        self.withdraw.clicked.connect(self._take_back)
        self.write.clicked.connect(self._ask_for_sheet)
        self.save.clicked.connect(self._ask_for_workbook)

    def _lay_out(self) -> None:
        self.rungs.put_units_below()
        self.allotments.put_units_below()
        self.rungs.setSelectionMode(DataTable.SelectionMode.SingleSelection)
        self.rungs.setAlternatingRowColors(False)
        for table in (self.rungs, self.ranks):
            table.horizontalHeader().setSectionsClickable(False)
        ignored = QSizePolicy.Policy.Ignored
        for part in (self.plot.canvas, self.allotments):
            part.setSizePolicy(ignored, ignored)
        for table, height in ((self.rungs, _LADDER_HEIGHT), (self.ranks, _BELOW_HEIGHT)):
            table.setSizePolicy(QSizePolicy.Policy.Fixed, ignored)
            table.setMinimumHeight(height)
        lay_out(
            self,
            row((self.title, 1), self.written, self.write, self.save),
            self.dateline,
            row(self.form, self.choose, self.withdraw, (self.standing, 1)),
            self.problem,
            self.headline,
            self.last_part,
            (row(self.rungs, (self.plot, 1)), 5),
            (row(self.ranks, (self.allotments, 1)), 3),
            self.note,
            scrolls=True,
            spacing=5,
        )

    def inputs(self) -> object:
        settings = self.document.settings
        return self.record, self.document.auction, settings.peers, settings.size_response

    def blank(self) -> None:
        self.ladder = None
        texts = self.title, self.dateline, self.headline, self.last_part, self.note, self.standing
        for widget in (*texts, self.written, self.rungs, self.allotments, self.ranks):
            widget.clear()
        self.plot.draw(None)
        for each in (self.choose, self.write, self.save):
            each.setEnabled(False)
        self.withdraw.hide()

    def draw(self, record: Record) -> None:
        try:
            ladder = Ladder(record, record.place_of(self.document.auction))
        except InputError as error:
            self.blank()
            self.problem.say(f"{error} Give it under File ▸ Review Import.")
            return
        self.ladder, auction = ladder, ladder.auction
        # An amount that was tried stays so, unless another has since been decided.
        subject = auction.name, float(auction.quantity(auction.lots.sum()))
        if subject != self._subject or ladder.offered not in (None, self._offered):
            self.amount = first_amount(ladder)
            self.written.clear()
        self._subject, self._offered = subject, ladder.offered
        self.title.setText(shown.day_title(ladder))
        self.dateline.setText(shown.day_dateline(ladder))
        self.note.setText(shown.rules_note(ladder))
        self.form.rename("amount", titled("Amount", quantity_unit(auction.scale.quoting)))
        self.plot.title = f"{self.title.text()}: the bids"
        self._rungs.is_in_range = ladder.is_in_range.tolist()
        self.rungs.show_rows(*shown.ladder_table(ladder))
        self.plot.draw(cut_off_picture(ladder, self.amount))
        self.try_amount(self.amount)
        width = max(self.rungs.full_width(), self.ranks.full_width())
        for table in (self.rungs, self.ranks):
            table.setFixedWidth(width)
        if self.rungs.rows:
            ends = [ladder.rung_of(each) for each in (self.amount, *ladder.amounts_in_question)]
            middle = self._rungs.index((min(ends) + max(ends)) // 2, 0)
            self.rungs.scrollTo(middle, DataTable.ScrollHint.PositionAtCenter)
            self.rungs.scrollTo(self.rungs.currentIndex())

    @Slot(float)
    @holding_workers()
    def try_amount(self, amount: float) -> None:
        if (ladder := self.ladder) is None:
            return
        try:
            decision = ladder.at(amount)
        except InputError as error:
            self.problem.say(f"{error} The earlier value still holds.")
            return
        self.amount, verdict = amount, shown.verdict_on(ladder, decision, self.document.settings)
        self.problem.say("")
        self.form.show_values(SimpleNamespace(amount=amount))
        self.headline.setText(verdict.headline)
        say(self.last_part, verdict.last_part)
        self.allotments.show_rows(*shown.allotments_table(decision, is_brief=True))
        self.ranks.show_rows(*verdict.among_peers)
        if self.rungs.rows:
            self.rungs.pick(ladder.rung_of(amount))
        if not self.plot.shows(amount):
            self.plot.draw(cut_off_picture(ladder, amount))
        self.plot.cut_at(amount)
        cautions = (f"▲ {each}" for each in verdict.cautions)
        self.standing.setText(" ".join([self._standing(ladder), *cautions]))
        self.choose.setEnabled(amount != ladder.offered)
        self.withdraw.setVisible(ladder.auction.terms.is_amount_chosen)
        for each in (self.write, self.save):
            each.setEnabled(True)

    def write_to(self, path: str) -> None:
        """Writes the decision sheet or the allotments, as the extension says."""
        assert self.ladder is not None
        day = AuctionDay(self.ladder, [self.amount], self.document.settings)
        self.write_with(lambda: export_decision(day, path), path)

    def _standing(self, ladder: Ladder) -> str:
        if ladder.offered is None:
            return "Not yet decided."
        who = "You chose" if ladder.auction.terms.is_amount_chosen else "The file gives"
        return f"{who} {quantity_exactly(ladder.offered, ladder.auction.scale.quoting)}."

    def _record(self, name: str, amount: float | None) -> None:
        document, auction = self.document, self.document.auction
        edits = document.project.scenario.edits
        amounts = {key: own for key, own in edits.amounts.items() if key != auction}
        amounts |= {auction: amount} if amount else {}
        try:
            document.edit(name, document.project.revised(edits=replace(edits, amounts=amounts)))
        except InputError as error:
            self.problem.say(str(error))
        self.form.editors["amount"].setFocus()

    def _ask_where(self, title: str, stem: str, kinds: dict[str, str]) -> None:
        if path := ask_where(self, title, file_stem(stem, self.document.auction), kinds):
            self.write_to(path)

    @Slot(str, object)
    def _take_typed(self, _: str, amount: float | None) -> None:
        if self.ladder:
            self.try_amount(amount or first_amount(self.ladder))

    @Slot(int)
    def _take_rung(self, place: int) -> None:
        if self.ladder:
            self.try_amount(float(self.ladder.rungs.amount[place]))

    @Slot()
    def _choose(self) -> None:
        self._record("Choose the Amount", self.amount)

    @Slot()
    def _take_back(self) -> None:
        self._record("Take Back the Amount", None)

    @Slot()
    def _ask_for_sheet(self) -> None:
        self._ask_where("Write the Decision Sheet", "decision", PAPER_KINDS)

    @Slot()
    def _ask_for_workbook(self) -> None:
        self._ask_where("Save the Allotments", "allotments", _WORKBOOK)
