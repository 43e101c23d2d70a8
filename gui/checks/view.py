"""Every check, the worst first, each with a button for its remedy."""

from dataclasses import replace
from typing import Any

from PySide6.QtCore import Signal, Slot

from core.display.checks import checks, checks_headline
from core.display.remedies import Remedy
from gui.checks._sequel import SequelView
from gui.parts.check_list import CheckList
from gui.parts.labels import label
from gui.parts.layout import lay_out
from gui.parts.progress import ProgressStrip
from gui.parts.view import View
from gui.state.document import Document

_ABOUT = "In each part the worst comes first. A button that changes a setting can be undone."


class ChecksView(View):
    help_page = "guide/answer", "check-how-far-to-trust-it"
    led_on = Signal(object)
    """The user has chosen a remedy that lies on another page."""

    def __init__(self, document: Document, diagnostics: SequelView) -> None:
        super().__init__(document)
        self.headline, self.list = label(scale=1.35, bold=True), CheckList(in_full=True)
        self._diagnostics, self._about = diagnostics, label(faint=True)
        progress = ProgressStrip(diagnostics.runner, keeps_room=False)
        lay_out(self, self.headline, self._about, progress, (self.list, 1), scrolls=True)

        self.list.remedy_picked.connect(self._apply)
        diagnostics.runner.busy_changed.connect(self._update)

    def refresh(self, *, afresh: bool) -> None:
        self._diagnostics.keep_up()
        document, work = self.document, self.document.forecasting
        assert document.book is not None
        study = document.study if document.is_complete else None
        found = checks(study, document.forecast if work.is_done else None, document.book)
        self.list.show_checks(found)
        is_busy = document.runner.busy or work.runner.busy or self._diagnostics.runner.busy
        waiting = "Checking…" if is_busy else "There is no answer to check yet."
        self.headline.setText(checks_headline(found) if work.is_done else waiting)
        missing = "More checks are on their way." if is_busy else "Not all checks have been made."
        is_whole = work.is_done and study and study.diagnostics
        self._about.setText(_ABOUT if is_whole else f"{missing} {_ABOUT}")

    @Slot(object)
    def _apply(self, remedy: Remedy) -> None:
        changes: dict[str, Any] = dict(remedy.changes)
        if changes:
            self.document.change_settings(replace(self.document.settings, **changes), remedy.label)
        else:
            self.led_on.emit(remedy)
