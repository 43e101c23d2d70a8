"""What the weekly views share: the book's record, and settings that are edited in place."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any

from PySide6.QtCore import Slot
from PySide6.QtWidgets import QLineEdit

from core.auction import BidBook
from core.desk.planning.plan import plans_of
from core.desk.record import Record, record_of
from core.errors import InputError
from core.settings.options import Spec
from core.study import AuctionResult
from core.study.settings import SPECS
from gui.parts.dialogs import show_error
from gui.parts.form import SpecForm
from gui.parts.labels import Banner, elided, label
from gui.parts.view import View
from gui.state.derived import Derived
from gui.state.document import Document
from gui.state.jobs import wait_for

PAPER_KINDS = {"PDF (*.pdf)": ".pdf", "Word document (*.docx)": ".docx"}
_FIELD_CHARACTERS, _AMOUNT_CHARACTERS = 7, 14


class DeskView(View):
    """A view that needs only the bids, and shows estimates as they come."""

    def __init__(self, document: Document) -> None:
        super().__init__(document)
        self._prepared = Derived[Record](document)
        self.runner, self.problem = self._prepared.runner, Banner()
        self.record: Record | None = None
        self.forms: dict[str, SpecForm] = {}
        self._shown: object = None
        self._prepared.changed.connect(self._update)
        self.runner.failed.connect(self._show_failure)

    @staticmethod
    def prepare(book: BidBook) -> Record:
        """Works out what the view needs, off the window's thread."""
        return record_of(book)

    def draw(self, record: Record) -> None:
        raise NotImplementedError

    def blank(self) -> None:
        """Clears the view, so that nothing of other bids or other names stays in sight."""
        raise NotImplementedError

    def inputs(self) -> object:
        """What the view depends on. It is drawn again when this changes."""
        return self.document.settings, self.estimates()

    def estimates(self) -> list[AuctionResult]:
        return [
            own for name, own in self.document.results.items() if name not in self.document.stale
        ]

    def form_for(self, name: str, title: str = "") -> SpecForm:
        spec = replace(SPECS[name], label=title) if title else SPECS[name]
        form = self.forms[name] = self._form(name, spec, _FIELD_CHARACTERS)
        form.edited.connect(self._change)
        return form

    def _form(self, name: str, spec: Spec, characters: int) -> SpecForm:
        form = SpecForm({name: spec}, [name])
        # One banner serves every form, where there is room for its message.
        form.problem.hide()
        form.problem = self.problem
        if isinstance(editor := form.editors[name], QLineEdit):
            editor.setFixedWidth(editor.fontMetrics().horizontalAdvance("0" * characters))
        return form

    def refresh(self, *, afresh: bool) -> None:
        for form in self.forms.values():
            form.show_values(self.document.settings)
        if book := self.document.book:
            self.record = self._prepared.latest(book, partial(self.prepare, book))
        if self.record and ((inputs := self.inputs()) != self._shown or afresh):
            self._shown = inputs
            self.draw(self.record)

    @Slot(str, object)
    def _change(self, name: str, value: Any) -> None:
        if self.document.is_open:
            settings = replace(self.document.settings, **{name: value})
            self.document.change_settings(settings, f"Change “{SPECS[name].label}”")

    def start_afresh(self) -> None:
        super().start_afresh()
        self.record = self._shown = None
        self.problem.say("")
        self.blank()

    @Slot(str)
    def _show_failure(self, message: str) -> None:
        self.problem.say(message)


class PlanningView(DeskView):
    """A desk view that uses the plan's predictions, and writes a page or a workbook."""

    def __init__(self, document: Document) -> None:
        super().__init__(document)
        self.written = label(wrap=False)

    @staticmethod
    def prepare(book: BidBook) -> Record:
        record = record_of(book)
        plans_of(record, None).foretold_for(record.place_of(None))
        return record

    def amount_form(self, spec: Spec) -> SpecForm:
        form = self._form("amount", spec, _AMOUNT_CHARACTERS)
        form.name_automatic("amount", "")
        return form

    def write_with(self, work: Callable[[], None], path: str) -> None:
        try:
            wait_for(work)
        except InputError as error:
            self.say_unwritten(str(error))
        else:
            self.say_written(path)

    @Slot(object)
    def say_written(self, path: str) -> None:
        self.written.setText(f"Wrote {elided(self, Path(path).name, 220)}")

    @Slot(str)
    def say_unwritten(self, message: str) -> None:
        show_error(self, message)
