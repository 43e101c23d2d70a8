"""The selected auction against its peers, with the button that writes its one-page report."""

from PySide6.QtCore import Qt, Slot
from PySide6.QtWidgets import QCheckBox, QSizePolicy

from core.desk.record import Record
from core.display.desk.auction_report import auction_report
from core.storage.auction_report import file_stem, write_auction_report
from gui.desk._plots import DemandPlot
from gui.desk._view import PAPER_KINDS, PlanningView
from gui.parts.files import ask_where
from gui.parts.labels import button, label, say
from gui.parts.layout import ROOM_IF_LEFT, SPARE_ROOM, column, lay_out, row
from gui.parts.progress import ProgressStrip
from gui.parts.table import DataTable
from gui.state.document import Document
from gui.state.jobs import Work
from gui.state.waiting import WaitingRunner

_PLOT_SIZE = 320, 290


class AuctionView(PlanningView):
    help_page = "reference/auctions", "the-auction-report"

    def __init__(self, document: Document) -> None:
        super().__init__(document)
        self.title, self.dateline = label(scale=1.25, bold=True), label()
        self.sentence, self.notes = label(scale=1.25), label(faint=True)
        self.question, self.answer, self.caveat = label(bold=True), label(), label(faint=True)
        self.latest, self.write = (
            button("Latest Auction"),
            button("Write the Report…", is_main=True),
        )
        self.market, self.decide = label(), button("Choose the Amount…")
        self.whole_day = QCheckBox()
        self.whole_day.setChecked(True)
        self.table, self.plot = DataTable("The auction's figures among its peers"), DemandPlot()
        # Each row has a unit of its own, so there is nothing to sort by.
        self.table.horizontalHeader().setSectionsClickable(False)
        self.plot.setMinimumSize(*_PLOT_SIZE)
        self.plot.canvas.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Ignored)
        self.writer = WaitingRunner(document)
        self.writer.succeeded.connect(self.say_written)
        self.writer.failed.connect(self.say_unwritten)
        self._lay_out()

        self.latest.clicked.connect(self._select_latest)
        self.write.clicked.connect(self._ask_where)
        self.plot.reset.connect(self.redraw)

    def _lay_out(self) -> None:
        buttons = self.decide, self.latest, self.write, self.whole_day
        why = self.question, self.answer, self.caveat
        left = column(self.table, self.notes, 6, *why, SPARE_ROOM, spacing=5)
        lay_out(
            self,
            row((self.title, 1), self.written, *buttons),
            row((self.dateline, 1), (self.form_for("peers"), 0, Qt.AlignmentFlag.AlignRight)),
            self.problem,
            ProgressStrip(self.writer, keeps_room=False),
            self.sentence,
            self.market,
            4,
            (row(left, (self.plot, 1), ROOM_IF_LEFT, spacing=14), 1),
            scrolls=True,
        )

    def inputs(self) -> object:
        return super().inputs(), self.document.auction

    def blank(self) -> None:
        for text in (self.title, self.dateline, self.sentence, self.notes, self.written):
            text.clear()
        texts = self.market, self.question, self.answer, self.caveat
        for widget in (*texts, self.table, self.plot, self.whole_day, self.decide):
            widget.hide()
        self.latest.setEnabled(False)
        self.write.setEnabled(False)

    def draw(self, record: Record) -> None:
        place = record.place_of(self.document.auction)
        report = auction_report(record, place, self.document.settings, self.estimates())
        if report.dateline != self.dateline.text():
            self.written.clear()
        labels = self.title, self.dateline, self.sentence, self.notes
        texts = report.title, report.dateline, report.sentence, " ".join(report.notes)
        said = report.explanation or ("", "", "")
        for own, text in zip(
            (*labels, self.question, self.answer, self.caveat), (*texts, *said), strict=True
        ):
            say(own, text)
        say(self.market, " ".join([report.expectation, *report.market]).strip())
        self.decide.setVisible(record.auctions[place].supply is None)
        self.whole_day.setText(f"Whole day ({len(record.of_day(place))} auctions)")
        self.whole_day.setVisible(len(record.of_day(place)) > 1)
        self.table.show_whole(report.figures)
        self.table.setFixedWidth(self.table.full_width())
        self.plot.title = f"{report.title}: the bids"
        self.plot.draw(report.demand)
        self.latest.setEnabled(place != record.place_of(None))
        self.write.setEnabled(True)

    def write_to(self, path: str) -> None:
        """Waits for the estimates first, since the report says whether values or shading moved."""
        document, book, record = self.document, self.document.book, self.record
        assert book is not None
        assert record is not None
        place = record.place_of(document.auction)
        places = record.of_day(place) if self.whole_day.isChecked() else [place]

        def writing() -> Work:
            results, settings = self.estimates(), document.settings

            def work(*_: object) -> str:
                write_auction_report(book, results, settings, path, places)
                return path

            return work

        self.writer.start_after(document.awaited_study, writing)

    @Slot()
    def _ask_where(self) -> None:
        auction = self.document.results[self.document.auction].auction
        is_day = self.whole_day.isVisible() and self.whole_day.isChecked()
        name = file_stem("auction", str(auction.terms.date) if is_day else auction.name)
        if path := ask_where(self, "Write the Auction Report", name, PAPER_KINDS):
            self.write_to(path)

    @Slot()
    def _select_latest(self) -> None:
        if self.record:
            self.document.select(self.record.auctions[-1].name)
