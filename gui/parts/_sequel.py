"""A view of further work on a finished study, which starts when the view is first seen."""

from PySide6.QtCore import Slot

from core.study import Study
from gui._document import Document
from gui._jobs import Work
from gui.parts._labels import Banner
from gui.parts._progress import ProgressStrip
from gui.parts._view import View


class SequelView(View):
    def __init__(self, document: Document) -> None:
        super().__init__(document)
        self.runner = document.side_runner()
        self.banner = Banner("Run Again")
        self.progress = ProgressStrip(self.runner, keeps_room=False)
        self._has_started, self._is_done, self._problem = False, False, ""
        document.restarted.connect(self.forget)
        self.banner.button.clicked.connect(self._start)
        self.runner.succeeded.connect(self._finish)
        self.runner.failed.connect(self._take_failure)
        self.runner.busy_changed.connect(self._update)

    def work_on(self, study: Study) -> Work:
        """Its result is the study with this view's part filled in."""
        raise NotImplementedError

    def merged(self, current: Study, found: Study) -> Study:
        """The document's study with this view's part, so that exports include it."""
        raise NotImplementedError

    def keep_up(self) -> None:
        """Start if it is time, and say if the work was cut short."""
        if self.document.is_complete and not self._has_started:
            self._start()
        is_cut_short = self._has_started and not (self._is_done or self.runner.busy)
        cancelled = "This was cancelled, so the results are incomplete."
        self.banner.say((self._problem or cancelled) * is_cut_short)

    @Slot()
    def forget(self) -> None:
        self._has_started = self._is_done = False

    @Slot()
    def _start(self) -> None:
        if study := self.document.study:
            self._has_started, self._problem = True, ""
            self.runner.start(self.work_on(study))

    @Slot(object)
    def _finish(self, found: Study) -> None:
        self._is_done = True
        self.document.study = self.merged(self.document.study or found, found)

    @Slot(str)
    def _take_failure(self, message: str) -> None:
        self._problem = message
