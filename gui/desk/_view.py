"""What the weekly views share: the book's record, and settings that are edited in place."""

from collections.abc import Callable
from dataclasses import replace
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
from gui.state.document import Document
from gui.state.jobs import wait_for

PAPER_KINDS = {"PDF (*.pdf)": ".pdf", "Word document (*.docx)": ".docx"}
_FIELD_CHARACTERS, _AMOUNT_CHARACTERS = 7, 14


class DeskView(View):
    """It needs only the bids, and shows estimates as they come."""

    def __init__(self, document: Document) -> None:
        super().__init__(document)
        self.runner, self.problem = document.side_runner(), Banner()
        self.record: Record | None = None
        self.forms: dict[str, SpecForm] = {}
        self._shown: object = None
        self.runner.succeeded.connect(self._take)
        self.runner.failed.connect(self._show_failure)

    @staticmethod
    def prepare(book: BidBook) -> Record:
        """In the background."""
        return record_of(book)

    def draw(self, record: Record) -> None:
        raise NotImplementedError

    def blank(self) -> None:
        """Nothing of other bids, or of other names for the bidders, may stay in sight."""
        raise NotImplementedError

    def inputs(self) -> object:
        """It is drawn again when these change."""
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
        if self.record is None:
            if (book := self.document.book) and not self.runner.busy:
                prepare = self.prepare
                self.runner.start(lambda *_: prepare(book))
        elif (inputs := self.inputs()) != self._shown or afresh:
            self._shown = inputs
            self.draw(self.record)

    @Slot(str, object)
    def _change(self, name: str, value: Any) -> None:
        if self.document.is_open:
            settings = replace(self.document.settings, **{name: value})
            self.document.change_settings(settings, f"Change “{SPECS[name].label}”")

    def start_afresh(self) -> None:
        super().start_afresh()
        self.runner.cancel()
        self.record = self._shown = None
        self.problem.say("")
        self.blank()

    @Slot(object)
    def _take(self, record: Record) -> None:
        self.record = record
        self._update()

    @Slot(str)
    def _show_failure(self, message: str) -> None:
        self.problem.say(message)


class PlanningView(DeskView):
    """It says what was foretold, and writes papers."""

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
