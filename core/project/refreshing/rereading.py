"""Makes a project's imports again from later files, with the choices that still apply."""

import os
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from core.errors import InputError
from core.importing import Place, Reading, Recipe, Source
from core.importing.files.sources import sources_of
from core.importing.layout.tables import find_table
from core.importing.reading import Bids, load, review
from core.importing.recipe import overlaid
from core.importing.sheet import Sheet
from core.progress import Monitor
from core.project.project import Project
from core.project.refreshing._files import matched_to_slots, read_again
from core.project.refreshing._rows import RowFinder


@dataclass(frozen=True, kw_only=True)
class LaterImport:
    """One import made again. Its `reading` has no book if a finding stopped it."""

    reading: Reading
    lost_corrections: tuple[Place, ...] = ()
    """The places, in the earlier files, of corrections whose rows were not found again."""
    unread_sheets: tuple[Place, ...] = ()
    """New sheets that hold a table, but are not among the sheets that the recipe names."""


@dataclass(frozen=True, kw_only=True)
class LaterFiles:
    """The later files as they were read, before any question about them is settled."""

    files: tuple[str, ...]
    imports: Mapping[int, LaterImport]
    """The imports whose files have changed or moved, by their places in the project."""
    not_found: Sequence[str] = ()

    @property
    def most_doubtful(self) -> int:
        """The place of the import that most needs a review."""
        doubts = {p: (not e.reading.book, bool(e.unread_sheets)) for p, e in self.imports.items()}
        return max(doubts, key=doubts.__getitem__)

    def reviewed(self, reading: Reading) -> "LaterFiles":
        """Replaces the most doubtful import by the user's, who has then seen all its sheets."""
        own = replace(self.imports[self.most_doubtful], reading=reading, unread_sheets=())
        return replace(self, imports={**self.imports, self.most_doubtful: own})


def read_later(
    project: Project,
    files: "Bids | Sequence[Bids] | None",
    choices: Mapping[str, Any],
    folder: str | os.PathLike[str] | None,
    monitor: Monitor,
) -> LaterFiles:
    readings = project.readings
    if not readings:
        raise InputError("A project needs the import that its bids came from.")
    not_found: list[str] = []
    if files is None:
        found, not_found = read_again(readings, Path(folder) if folder else None)
    else:
        found = matched_to_slots(readings, sources_of(files), monitor)
    imports = {}
    for place in sorted({place for place, _ in found}):
        old = readings[place]
        sources = tuple(found.get((place, i), own) for i, own in enumerate(old.sources))
        if choices or [each.data for each in sources] != [each.data for each in old.sources]:
            imports[place] = _reread(old, sources, choices, monitor, is_addition=place > 0)
            continue
        pairs = list(zip(old.sources, sources, strict=True))
        if any(now.path not in (None, was.path) for was, now in pairs):
            moved = tuple(replace(was, path=now.path or was.path) for was, now in pairs)
            imports[place] = LaterImport(reading=replace(old, sources=moved))
    read = tuple(each.path or each.name for each in found.values())
    return LaterFiles(files=read, imports=imports, not_found=not_found)


def _reread(
    old: Reading,
    sources: Sequence[Source],
    choices: Mapping[str, Any],
    monitor: Monitor,
    *,
    is_addition: bool,
) -> LaterImport:
    recipe = overlaid(old.recipe, choices)
    sheets, unread = load(sources, recipe, monitor), []
    lost: list[Place] = []
    if old.recipe.corrections or old.recipe.header_row or recipe.sheets:
        earlier = load(old.sources, old.recipe, monitor)
        pairs = list(_paired_sheets(old.sources, earlier, sources, sheets))
        if "corrections" not in choices:
            recipe, lost = _with_moved_corrections(recipe, earlier, pairs)
        if recipe.header_row and "header_row" not in choices:
            recipe = replace(recipe, header_row=_moved_header(old, pairs))
        if recipe.sheets and "sheets" not in choices:
            known = {new for _, new in pairs}
            unread = [s.place() for s in sheets if s not in known and find_table(s, recipe)]
    # The one auction of an added file is named after that file, unless a script imported it.
    name_by_file = is_addition and "1" not in (old.book or ())
    reading = review(sources, sheets, recipe, monitor, name_by_file=name_by_file)
    return LaterImport(reading=reading, lost_corrections=tuple(lost), unread_sheets=tuple(unread))


def _paired_sheets(
    old_files: Sequence[Source],
    old_sheets: Sequence[Sheet],
    new_files: Sequence[Source],
    new_sheets: Sequence[Sheet],
) -> Iterator[tuple[Sheet, Sheet]]:
    """Pairs each earlier sheet with its later copy. A file's only sheet may have a new name."""
    for was, now in zip(old_files, new_files, strict=True):
        old, new = (
            {each.name: each for each in sheets if each.checksum == checksum}
            for sheets, checksum in ((old_sheets, was.checksum), (new_sheets, now.checksum))
        )
        if len(old) == len(new) == 1:
            yield from zip(old.values(), new.values(), strict=True)
        else:
            yield from ((sheet, new[name]) for name, sheet in old.items() if name in new)


def _with_moved_corrections(
    recipe: Recipe, earlier: Sequence[Sheet], pairs: Sequence[tuple[Sheet, Sheet]]
) -> tuple[Recipe, list[Place]]:
    corrected = {(each.checksum, each.sheet) for each in recipe.corrections}
    finders = {
        key: RowFinder(old, new, recipe)
        for old, new in pairs
        if (key := (old.checksum, old.name)) in corrected
    }
    applied, kept, lost = {sheet.checksum for sheet in earlier}, [], []
    for each in (each for each in recipe.corrections if each.checksum in applied):
        finder = finders.get((each.checksum, each.sheet))
        if moved := finder and finder.moved(each):
            kept.append(moved)
        else:
            lost.append(Place(each.file, each.sheet, each.row, each.column))
    return replace(recipe, corrections=kept), lost


def _moved_header(reading: Reading, pairs: Sequence[tuple[Sheet, Sheet]]) -> int | None:
    """Gives the row of the headers, from 1. It changes only if they moved alike in every sheet."""
    recipe, unread = reading.recipe, {each.place for each in reading.left_out}
    assert recipe.header_row
    places = {
        RowFinder(old, new, recipe).place_of(recipe.header_row - 1, is_unique=True)
        for old, new in pairs
        if old.place() not in unread
    }
    place = places.pop() if len(places) == 1 else None
    return recipe.header_row if place is None else place + 1
