"""Bids come into a new project or the open one, through the wizard or a refresh."""

from collections.abc import Sequence
from dataclasses import replace
from typing import cast

from PySide6.QtCore import QObject, Qt, Slot
from PySide6.QtWidgets import QInputDialog, QVBoxLayout, QWidget

from core.errors import InputError
from core.importing import Reading, Recipe, Source
from core.importing.recipe import for_other_auctions
from core.project import Project
from core.project.refreshing.plan import project_after
from core.results.forecast import Forecast
from core.text.words import counted
from gui.parts.dialogs import show_error
from gui.parts.files import ask_for_files, pasted
from gui.parts.labels import Banner
from gui.projects.filing import Filing
from gui.projects.refresh_dialog import RefreshDialog
from gui.state.document import Document
from gui.state.jobs import wait_for
from gui.wizard.wizard import ImportWizard
from resources import sample_forecast_path


class Importing(QObject):
    """Opens the import wizard or the refresh dialog, and puts the result in the document."""

    def __init__(self, window: QWidget, document: Document, filing: Filing) -> None:
        super().__init__(window)
        self._window, self._document, self._filing = window, document, filing
        self.wizard: ImportWizard | None = None
        self.offer: Banner | None = None
        self.refresher: RefreshDialog | None = None
        self._place: int | None = None
        """The new import's place among the project's imports; `None` starts a new project."""

    def start(self, files: Sequence[str | Source]) -> None:
        if self._filing.may_close():
            self._open_wizard(None, files, None, ())

    def add(self, files: Sequence[str | Source] = ()) -> None:
        """Opens the wizard to add auctions to the project. With no files, it asks for them."""
        kept = self._document.project.readings
        self._open_wizard(len(kept), files, for_other_auctions(kept[-1].recipe), kept)
        assert self.wizard is not None
        self.offer = Banner("Refresh Instead…")
        self.offer.button.clicked.connect(self._refresh_instead)
        cast(QVBoxLayout, self.wizard.layout()).insertWidget(0, self.offer)
        self.wizard.draft.changed.connect(self._offer_refresh)

    def refresh(self, files: Sequence[str | Source] | None = None) -> None:
        """Opens the refresh dialog on these files, or on the project's where they last were."""
        self.shut_down()
        if self.refresher:
            self.refresher.deleteLater()
        folder = self._filing.path.parent if self._filing.path else None
        self.refresher = RefreshDialog(self._window, self._document.project, folder)
        self.refresher.accepted.connect(self._take_refresh)
        self.refresher.read(files)
        self.refresher.setWindowModality(Qt.WindowModality.ApplicationModal)
        self.refresher.show()

    def review(self, place: int) -> None:
        kept = list(self._document.project.readings)
        own = kept.pop(place)
        self._open_wizard(place, own.sources, own.recipe, kept)

    def shut_down(self) -> None:
        if self.wizard:
            self.wizard.reject()
            self.wizard.draft.runner.shut_down()
        if self.refresher:
            self.refresher.shut_down()

    @Slot()
    def choose_files(self) -> None:
        if files := ask_for_files(self._window):
            self.start(files)

    @Slot()
    def choose_import(self) -> None:
        readings = self._document.project.readings
        names = [f"{n}. {each.sources[0].name}" for n, each in enumerate(readings, 1)]
        name, is_chosen = names[0], True
        if len(names) > 1:
            name, is_chosen = QInputDialog.getItem(
                self._window, "Review Import", "Which import?", names, len(names) - 1, False
            )
        if is_chosen:
            self.review(names.index(name))

    @Slot()
    def paste(self) -> None:
        if files := pasted(self._window):
            self.start(files)

    def open_sample(self, name: str) -> None:
        if self._filing.may_close():
            project, forecast = wait_for(lambda: _sample(name))
            self._filing.start(project, is_sample=True, forecast=forecast)

    def _open_wizard(
        self,
        place: int | None,
        files: Sequence[str | Source],
        recipe: Recipe | None,
        kept: Sequence[Reading],
    ) -> None:
        self.shut_down()
        if self.wizard:
            self.wizard.deleteLater()
        self._place, self.offer = place, None
        self.wizard = ImportWizard(self._window, files, recipe, kept, is_addition=bool(place))
        self.wizard.accepted.connect(self._take_import)
        self.wizard.setWindowModality(Qt.WindowModality.ApplicationModal)
        self.wizard.show()

    @Slot()
    def _offer_refresh(self) -> None:
        """Suggests a refresh if the file being added has auctions that the project has already."""
        if not (self.wizard and self.offer):
            return
        reading, text = self.wizard.draft.reading, ""
        known = {name for each in self.wizard.draft.kept for name in each.book or ()}
        if reading and (shared := known.intersection(reading.book or ())):
            text = (
                f"The project already has {counted(len(shared), 'auction')} of "
                f"{reading.sources[0].name}. If this is a later copy of a file that was imported, "
                "a refresh shows what is new or changed in it, and brings that in."
            )
        self.offer.say(text)

    @Slot()
    def _refresh_instead(self) -> None:
        if self.wizard and (reading := self.wizard.draft.reading):
            self.refresh(reading.sources)

    @Slot()
    def _take_refresh(self) -> None:
        if self.refresher and (refresh := self.refresher.refresh):
            self._document.refresh(project_after(refresh))

    @Slot()
    def _take_import(self) -> None:
        if not (self.wizard and (reading := self.wizard.draft.reading)):
            return
        if self._place is None:
            self._filing.start(Project(readings=(reading,)))
            return
        project, readings = self._document.project, list(self.wizard.draft.kept)
        readings.insert(self._place, reading)
        name = "Add Auctions" if len(readings) > len(project.readings) else "Review Import"
        new = replace(project, readings=tuple(readings))
        if reading.sources != project.readings[0].sources and self._place == 0:
            new = replace(new, title="")
        try:
            # Every scenario must keep some bids, or the project could not be opened again.
            for scenario in new.scenarios:
                new.book(scenario.edits)
            self._document.edit(name, new)
        except InputError as error:
            show_error(
                self._window, f"The import does not go with the project's exclusions. {error}"
            )
            self.wizard.show()


def _sample(name: str) -> tuple[Project, Forecast | None]:
    # Imported on demand, to keep the window quick to open.
    from core.storage.samples import read_forecast, sample_project

    project = sample_project(name)
    return project, read_forecast(project, sample_forecast_path(name))
