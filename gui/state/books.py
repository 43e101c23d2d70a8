"""What is slow to make of a project: its edited bids, their record, and its codes for names."""

from core.auction import BidBook
from core.desk.record import record_of
from core.project import Project
from core.project.coding import Coder
from core.study import Study
from gui.state.jobs import wait_for

_SPARE = 4


class Books:
    """Keeps the latest few edited books, so that undoing a change builds nothing."""

    def __init__(self) -> None:
        self._kept: list[tuple[object, BidBook]] = []
        self._plain = Coder({})
        self._coding: tuple[object, Coder] | None = None

    def prepare(self, project: Project, study: Study | None) -> None:
        """Builds all of it off the window's thread. Edits that leave no book raise `InputError`."""

        def work() -> None:
            bids, coder = self.bids(project, study), self.coder(project)
            record_of(coder.book(bids))
            if study:
                coder.study(study)

        wait_for(work)

    def bids(self, project: Project, study: Study | None) -> BidBook:
        key = project.readings, project.scenario.edits
        found = next((book for own, book in self._kept if own == key), None)
        book = found or (study.book if study else project.book())
        self._kept = [(key, book), *(pair for pair in self._kept if pair[1] is not book)][:_SPARE]
        return book

    def coder(self, project: Project) -> Coder:
        if not project.coded_names:
            return self._plain
        if self._coding is None or self._coding[0] != project.readings:
            self._coding = project.readings, Coder.of(project)
        return self._coding[1]
