"""An import in the making. Every change reads the files again in the background."""

import hashlib
from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import replace
from typing import Any, NamedTuple

from PySide6.QtCore import QObject, Signal, Slot

from core.auction import BidBook
from core.auction.notes import is_tick_assumed
from core.auction.ticks import plainly
from core.errors import InputError
from core.importing import Finding, Reading, Recipe, Source, combine
from core.importing.findings import SOLD_AS_SUPPLY
from core.importing.layout.tables import SheetTable, find_table
from core.importing.meaning.survey import Survey
from core.importing.reading import ASSUMED_TICK, load, review, survey_of
from core.importing.recipe import for_other_auctions
from core.importing.sheet import Sheet
from core.importing.syntax import Syntax, worded
from core.progress import Monitor
from gui.state.folders import preferences
from gui.state.jobs import Runner


class _Loaded(NamedTuple):
    asked: object
    sources: list[Source]
    sheets: list[Sheet]
    layout: str
    """The key under which the recipe is remembered. Files with the same headers share it."""


class Draft(QObject):
    """The files and the recipe that the wizard's pages edit, and the latest reading of them."""

    changed = Signal()

    def __init__(
        self,
        parent: QObject,
        files: Sequence[str | Source],
        recipe: Recipe | None,
        kept: Sequence[Reading],
        *,
        is_addition: bool,
    ) -> None:
        super().__init__(parent)
        self._is_addition = is_addition
        self.files, self.recipe, self.kept = list(files), recipe or Recipe(), tuple(kept)
        self.reading: Reading | None = None
        self.book: BidBook | None = None
        """The new auctions together with those of the `kept` imports."""
        self.problem = ""
        self.is_current = False
        self.is_remembered = False
        self._may_recall = self._may_suggest_unit = recipe is None
        self._loaded: _Loaded | None = None
        self.runner = Runner(self)
        self.runner.sent.connect(self._take_sheets)
        self.runner.succeeded.connect(self._take_reading)
        self.runner.failed.connect(self._take_failure)
        self.runner.busy_changed.connect(self.changed)

    @property
    def survey(self) -> Survey:
        return survey_of(self.reading) if self.reading else Survey()

    @property
    def automatic_tick(self) -> str:
        """The text that the tick's field shows while it is empty."""
        book = None if self.recipe.tick else self.book
        return f"automatic: {plainly(book.tick)}" if book else "automatic"

    def table_of(self, sheet: Sheet) -> SheetTable | None:
        return next((table for table in self.survey.tables if table.sheet is sheet), None)

    def file_gives(self, role: str) -> bool:
        findings = self.reading.findings if self.reading else ()
        if role == "supply" and any(each.kind == SOLD_AS_SUPPLY for each in findings):
            return True
        return any(
            role in body.table.columns or any(role in facts for facts in body.facts[-1:])
            for body in self.survey.bodies
        )

    def set_files(self, files: Sequence[str | Source]) -> None:
        self.files, self.reading = list(files), None
        self.set_recipe(replace(self.recipe, sheets=()))

    @Slot(str, object)
    def choose(self, option: str, value: Any) -> None:
        self._may_suggest_unit &= option != "per"
        if getattr(self.recipe, option) != value:
            try:
                self.set_recipe(replace(self.recipe, **{option: value}))
            except InputError as error:
                self.problem = worded(error, Syntax.WINDOW)
                self.changed.emit()

    def start_from(self, recipe: Recipe) -> None:
        self._may_recall = self.is_remembered = False
        self._may_suggest_unit = recipe == Recipe()
        self.set_recipe(recipe)

    def set_recipe(self, recipe: Recipe) -> None:
        self.recipe = recipe
        self.read()

    @Slot()
    def read(self) -> None:
        self.is_current, self.book, self.problem = False, None, ""
        files, recipe, kept, loaded = tuple(self.files), self.recipe, self.kept, self._loaded
        if not files:
            self.runner.cancel()
            self.changed.emit()
            return

        def work(monitor: Monitor, send: Callable[[object], None]) -> object:
            asked, current = (files, recipe.encoding, recipe.separator), loaded
            if current is None or current.asked != asked:
                sources = [f if isinstance(f, Source) else Source.from_path(f) for f in files]
                sheets = load(sources, recipe, monitor)
                send(current := _Loaded(asked, sources, sheets, _layout_key(sheets)))
            reading = review(
                current.sources,
                current.sheets,
                recipe,
                monitor,
                name_by_file=self._is_addition,
                is_heard=True,
            )
            try:
                book = reading.book and combine([*kept, reading])
            except InputError as error:
                clash = Finding(severity="error", message=str(error))
                return replace(reading, findings=(clash, *reading.findings)), None
            if book and not is_tick_assumed(book):
                # The bids that are open already may tell what the new ones cannot.
                rest = tuple(each for each in reading.findings if each.kind != ASSUMED_TICK)
                reading = replace(reading, findings=rest)
            return reading, book

        self.runner.start(work)

    def remember(self) -> None:
        if self._loaded:
            preferences().setValue(self._loaded.layout, for_other_auctions(self.recipe).to_json())

    @Slot(object)
    def _take_sheets(self, loaded: _Loaded) -> None:
        self._loaded = loaded
        if self._may_recall and self.recipe == Recipe():
            with suppress(InputError):
                self.start_from(Recipe.from_json(str(preferences().value(loaded.layout))))
                self.is_remembered = True

    @Slot(object)
    def _take_reading(self, outcome: tuple[Reading, BidBook | None]) -> None:
        (self.reading, self.book), self.is_current = outcome, True
        is_open = not self.reading.quoting.per and self._may_suggest_unit
        if is_open and any(each.option == "per" for each in self.reading.findings):
            self.choose("per", 100.0)

    @Slot(str)
    def _take_failure(self, message: str) -> None:
        self.reading, self.problem = None, message


def _layout_key(sheets: Sequence[Sheet]) -> str:
    tables = (find_table(sheet, Recipe()) for sheet in sheets[:20])
    headers = max((t.headers for t in tables if t), key=len, default=[sheets[0].checksum])
    return "recipes/" + hashlib.sha256(repr(headers).encode()).hexdigest()[:24]
