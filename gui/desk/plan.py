"""The next auction of a tenor: what a size is likely to bring, and how such ranges have held."""

from dataclasses import replace
from types import SimpleNamespace

from PySide6.QtCore import Slot
from PySide6.QtWidgets import QSizePolicy

from core.auction.amounts import AMOUNT_SPEC
from core.auction.spelling import quantity_unit
from core.desk.planning.plan import TenorPlan, plans_of
from core.desk.record import Record
from core.display.desk import plan as shown
from core.display.desk.expected import NOUNS
from core.project.decisions import NextAuctions
from core.storage.auction_report import file_stem
from core.storage.decisions import export_decision
from core.text.numbers import titled
from gui.desk._view import PAPER_KINDS, PlanningView
from gui.parts.files import ask_where
from gui.parts.form import Choice
from gui.parts.labels import button, label, say
from gui.parts.layout import ROOM_IF_LEFT, lay_out, row
from gui.parts.plots import PicturePlot, side_by_side
from gui.parts.table import DataTable
from gui.state.document import Document

_SIZE = replace(
    AMOUNT_SPEC, label="Size", help="To announce, in the file's units. With a range, give its top."
)
_PLOT_HEIGHT, _PICTURES = 165, 4


class PlanView(PlanningView):
    help_page = "guide/desk", "choose-the-size-to-announce"

    def __init__(self, document: Document) -> None:
        super().__init__(document)
        self.title, self.headline = label(scale=1.25, bold=True), label(scale=1.25)
        self.remarks, self.track, self.note = label(), label(), label(shown.LEAVES_OUT, faint=True)
        self.tenor, self.measure = Choice(12), Choice(8)
        self.tenor.setAccessibleName("Tenor")
        self.form, self.write = self.amount_form(_SIZE), button("Write the Page…", is_main=True)
        self.measure.setAccessibleName("The figure whose record is plotted")
        self.table = DataTable("What is likely")
        self.table.horizontalHeader().setSectionsClickable(False)
        self.plots = [PicturePlot("Against size") for _ in range(_PICTURES)]
        self.past = PicturePlot("Past auctions, as foretold")
        self._titles = [label(bold=True) for _ in self.plots]
        self._sizes: dict[str, float] = {}
        """The sizes that the user has typed, by tenor."""
        self._followed = ""
        self._lay_out()

        self.form.edited.connect(self._take_size)
        self.write.clicked.connect(self._ask_where)
        for signal in (self.tenor.activated, self.measure.activated, self.past.reset):
            signal.connect(self.redraw)
        for plot in self.plots:
            plot.reset.connect(self.redraw)
            plot.clicked.connect(self._take_click)

    def _lay_out(self) -> None:
        self.past.canvas.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Ignored)
        self.past.setMinimumHeight(_PLOT_HEIGHT - 15)
        lay_out(
            self,
            row((self.title, 1), self.written, self.tenor, self.form, self.write),
            self.problem,
            self.headline,
            row(self.table, (self.remarks, 1), spacing=14),
            (side_by_side(self.plots, self._titles, _PLOT_HEIGHT), 5),
            row(self.measure, (self.track, 1)),
            (self.past, 4),
            self.note,
            ROOM_IF_LEFT,
            scrolls=True,
            spacing=5,
        )

    def inputs(self) -> object:
        return self.record, self.document.auction, self.document.settings.size_response

    def blank(self) -> None:
        self._sizes, self._followed = {}, ""
        for widget in (self.title, self.headline, self.written, self.tenor):
            widget.clear()
        self._show_parts(has_plan=False)

    def draw(self, record: Record) -> None:
        self.tenor.offer(record.tenor_names)
        self.tenor.setVisible(len(record.tenor_names) > 1)
        if self._followed != self.document.auction:
            self._followed = self.document.auction
            self.tenor.setCurrentText(record.tenors[record.place_of(self._followed)])
        plan, size = self._asked(record)
        report = shown.plan_report(plan, size)
        self.title.setText(report.title)
        self.headline.setText(report.headline)
        self.form.rename("amount", titled("Size", quantity_unit(record.gauge.quoting)))
        self.form.show_values(SimpleNamespace(amount=size if size > 0 else None))
        self._show_parts(has_plan=bool(report.figures[1]))
        if not report.figures[1]:
            return
        self.table.show_whole(report.figures)
        self.table.setFixedWidth(self.table.full_width())
        cautions = (f"▲ {each}" for each in report.cautions)
        say(self.remarks, "\n".join([report.uncovered, report.size, *cautions]))
        pictures = shown.size_pictures(plan, size).items()
        for plot, title, (name, picture) in zip(self.plots, self._titles, pictures, strict=True):
            title.setText(name)
            plot.title = f"{report.title}: {name.lower()} against size"
            plot.draw(picture)
            plot.mark(size)
        self._draw_record(plan)

    def write_to(self, path: str) -> None:
        assert self.record is not None
        assert self.document.book is not None
        plan, size = self._asked(self.record)
        found = NextAuctions(self.document.book, plan.tenor, size, self.document.settings)
        self.write_with(lambda: export_decision(found, path), path)

    def _asked(self, record: Record) -> tuple[TenorPlan, float]:
        plans = plans_of(record, self.document.settings.size_response)
        plan = plans.tenors[record.tenor_names[self.tenor.currentIndex()]]
        return plan, self._sizes.get(plan.tenor, plan.latest_size)

    def _show_parts(self, *, has_plan: bool) -> None:
        parts = self.table, self.remarks, self.measure, self.track, self.past, self.note
        for widget in (*parts, *self.plots, *self._titles):
            widget.setVisible(has_plan)
        self.write.setEnabled(has_plan)

    def _draw_record(self, plan: TenorPlan) -> None:
        names = plan.measures[::-1]
        self.measure.offer([NOUNS[each].capitalize() for each in names])
        self.track.setText(shown.record_sentence(plan))
        self.past.draw(picture := shown.record_picture(plan, names[self.measure.currentIndex()]))
        self.measure.setVisible(picture is not None)

    @Slot(str, object)
    def _take_size(self, _: str, size: float | None) -> None:
        tenor = self.tenor.currentText()
        self._sizes = {key: own for key, own in self._sizes.items() if key != tenor}
        self._sizes |= {tenor: size} if size else {}
        self.redraw()

    @Slot(float)
    def _take_click(self, size: float) -> None:
        if size > 0:
            self._take_size("", float(f"{size:.2g}"))

    @Slot()
    def _ask_where(self) -> None:
        name = file_stem("plan", self.tenor.currentText())
        if path := ask_where(self, "Write the Plan", name, PAPER_KINDS):
            self.write_to(path)
