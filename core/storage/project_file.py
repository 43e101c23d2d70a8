"""Opening and saving `.stopout` files."""

import hashlib
from collections.abc import Mapping
from pathlib import Path

from core import __version__
from core.errors import Cancelled, ChangedOnDisk, InputError
from core.importing import Reading
from core.progress import Monitor
from core.project import Project
from core.storage import _archive
from core.storage.atomic import FilePath, write_file

SUFFIX = ".stopout"


def is_project(path: FilePath) -> bool:
    return Path(path).suffix.lower() == SUFFIX


def open_project(path: FilePath, *, monitor: Monitor | None = None) -> Project:
    """Reads a project. A file that is damaged, too large or too new raises `InputError`."""
    return open_with_checksum(Path(path), monitor or Monitor())[0]


def save_project(project: Project, path: FilePath, *, replacing: str | None = None) -> str:
    """Writes the project as a `.stopout` file, and returns the file's SHA-256.

    `replacing` is the checksum that the file had. If it has another by now, the file stays as it
    is and `ChangedOnDisk` is raised.
    """
    # Imported on demand, to keep the window quick to open.
    from core.storage._project_format import to_parts

    target = Path(path)

    def check_unchanged() -> None:
        if replacing and target.exists() and _checksum(target.read_bytes()) != replacing:
            raise ChangedOnDisk(
                f"{target.name} has been changed since it was opened here, by another window or "
                "program."
            )

    refuse_source(target, project.readings)
    data = _archive.pack(target.name, to_parts(project))
    write_file(target, data, check_unchanged)
    return _checksum(data)


def open_with_checksum(path: Path, monitor: Monitor) -> tuple[Project, str]:
    try:
        _archive.check_size(path.name, path.stat().st_size)
        if not path.is_file():
            raise InputError(f"{path} is not a file.")
        data = path.read_bytes()
        return _project_in(path.name, data, monitor), _checksum(data)
    except FileNotFoundError:
        raise InputError(f"The file {path} was not found: it does not exist.") from None
    except OSError as error:
        raise InputError(f"{path} cannot be read: {error.strerror}.") from None
    except MemoryError:
        raise InputError(f"{path.name} is too large for this computer's memory.") from None


def refuse_source(path: Path, readings: tuple[Reading, ...]) -> None:
    """Raises `InputError` if the file at the path has the contents of one of the bid files."""
    for source in (source for reading in readings for source in reading.sources):
        try:
            is_source = path.stat().st_size == len(source.data) and path.read_bytes() == source.data
        except OSError:
            return
        if is_source:
            raise InputError(f"{path} holds the bids, and is never written over.")


def write_exports(files: Mapping[Path, bytes], readings: tuple[Reading, ...]) -> None:
    """Writes the files, unless any of them would replace a bid file."""
    for path in files:
        refuse_source(path, readings)
    for path, data in files.items():
        write_file(path, data)


def _project_in(name: str, data: bytes, monitor: Monitor) -> Project:
    from core.storage._project_format import FORMAT_VERSION, MANIFEST, Loader

    foreign = InputError(f"{name} is not a Stopout project.")
    if not data.startswith(b"PK"):
        raise foreign if data else InputError(f"{name} is damaged: it is empty.")
    loader, place, may_refuse = None, "the list of its parts", True
    try:
        archive = _archive.Archive(name, data)
        if MANIFEST not in archive.names:
            raise foreign
        place = MANIFEST
        loader = Loader(archive, monitor)
        if not loader.is_project:
            raise foreign
        if loader.version > FORMAT_VERSION:
            raise InputError(
                f"{name} was saved by a newer version of Stopout, in format {loader.version}. This "
                f"is {__version__}, which opens formats up to {FORMAT_VERSION}; update it."
            )
        may_refuse = False
        return loader.project()
    except (Cancelled, MemoryError):
        raise
    # zipfile, json and cattrs each have errors of their own for a damaged file.
    except Exception as error:
        if isinstance(error, InputError if may_refuse else _archive.TooLarge):
            raise
        cause = f"{error} is missing" if isinstance(error, KeyError) else str(error)
        raise InputError(
            f"{name} is damaged or incomplete: {loader.place if loader else place} cannot be read "
            f"({cause[:200].rstrip('.')})."
        ) from error


def _checksum(data: bytes) -> str:
    return hashlib.sha256(data).hexdigest()
