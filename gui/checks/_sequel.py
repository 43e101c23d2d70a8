"""A view of further work on a finished study, which starts when the view is first seen."""

from PySide6.QtCore import Slot

from gui.parts.labels import Banner
from gui.parts.progress import ProgressStrip
from gui.parts.view import View
from gui.state.document import Document
from gui.state.jobs import Work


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

    def work_left(self) -> Work | None:
        """The work to run, or `None` if the project already has what this view shows."""
        raise NotImplementedError

    def take(self, found: object) -> None:
        """Gives the work's result to the document."""
        raise NotImplementedError

    def keep_up(self) -> None:
        """Starts the work once the study is complete, and says if it was cut short."""
        if not self._has_started:
            self._start()
        is_cut_short = self._has_started and not (self._is_done or self.runner.busy)
        cancelled = "This was cancelled, so the results are incomplete."
        self.banner.say((self._problem or cancelled) if is_cut_short else "")

    def cancel(self) -> None:
        self.runner.cancel()

    @Slot()
    def forget(self) -> None:
        self._has_started = self._is_done = False

    @Slot()
    def _start(self) -> None:
        if self.document.is_complete and (work := self.work_left()):
            self._has_started, self._is_done, self._problem = True, False, ""
            self.runner.start(work)

    @Slot(object)
    def _finish(self, found: object) -> None:
        self._is_done = True
        self.take(found)

    @Slot(str)
    def _take_failure(self, message: str) -> None:
        self._problem = message
