"""Which of a project's files each later copy replaces."""

from collections.abc import Sequence
from pathlib import Path

from core.errors import InputError
from core.importing import Reading, Source
from core.importing.reading import load
from core.progress import Monitor
from core.project.refreshing._rows import distinct_rows

Slot = tuple[int, int]
"""An import's place in the project, and a file's place in that import."""


def read_again(
    readings: Sequence[Reading], folder: Path | None
) -> tuple[dict[Slot, Source], list[str]]:
    """Reads each file from where it last was, or else from `folder`. Also names those not found."""
    found, lost = {}, []
    for slot, source in _sources(readings).items():
        places = [source.path, folder and folder / Path(source.name).name]
        if path := next((each for each in places if each and Path(each).is_file()), None):
            found[slot] = Source.from_path(path)
        else:
            lost.append(source)
    if not found:
        last = lost[-1]
        problem = f"The project does not say where {last.name} is kept"
        if last.path:
            problem = f"{last.name} is no longer at {last.path}"
        raise InputError(f"{problem}. Choose the file to refresh from.")
    # If a file was saved over between two imports, only the later one came from what is there.
    latest = {source.path: slot for slot, source in found.items()}
    return {slot: found[slot] for slot in latest.values()}, [each.name for each in lost]


def matched_to_slots(
    readings: Sequence[Reading], files: Sequence[Source], monitor: Monitor
) -> dict[Slot, Source]:
    """Finds the project's file that each of these files replaces."""
    found: dict[Slot, Source] = {}
    for file in files:
        slot = _slot_of(file, readings, monitor)
        if slot in found:
            raise InputError(
                f"{found[slot].name} and {file.name} are both later copies of "
                f"{_sources(readings)[slot].name}. Refresh from one of them."
            )
        found[slot] = file
    if not found:
        raise InputError("No file was given.")
    return found


def _sources(readings: Sequence[Reading]) -> dict[Slot, Source]:
    return {
        (place, number): source
        for place, reading in enumerate(readings)
        for number, source in enumerate(reading.sources)
    }


def _slot_of(file: Source, readings: Sequence[Reading], monitor: Monitor) -> Slot:
    """Finds the only file, or the one with the same contents, the same name or most of the rows."""
    sources = _sources(readings)
    for slots in (
        list(sources),
        [slot for slot, own in sources.items() if own.data == file.data],
        [slot for slot, own in sources.items() if own.name == file.name],
    ):
        if len(slots) == 1:
            return slots[0]
    shared = {}
    for slot, own in sources.items():
        old, new = (load([each], readings[slot[0]].recipe, monitor) for each in (own, file))
        rows = distinct_rows(old)
        common = len(rows & distinct_rows(new))
        shared[slot] = common if 2 * common > len(rows) else 0
    if not any(shared.values()):
        raise InputError(
            f"{file.name} is not a later copy of any of this project's files: it has neither the "
            "name nor most of the rows of one. If it holds only further auctions, add them instead."
        )
    return max(shared, key=shared.__getitem__)
