"""Copies of unsaved work in Stopout's own folder.

Each open project has a note that says where it came from, a lock that its window holds, and while
it has unsaved changes a copy. A lock that can be taken belongs to a window that is gone.
"""

import json
import secrets
from contextlib import suppress
from datetime import datetime
from pathlib import Path

from PySide6.QtCore import QLockFile

from core.errors import InputError
from core.project import Project
from core.storage import save_project
from core.storage.atomic import write_file
from gui.state.folders import own_folder


class Recovery:
    """The note, the lock and the copy of one open project. Without a `name`, they are new."""

    def __init__(self, name: str | None = None) -> None:
        stem = _folder() / (name or secrets.token_hex(8))
        self.copy, self._note = stem.with_suffix(".stopout"), stem.with_suffix(".json")
        self._lock = QLockFile(str(stem.with_suffix(".lock")))
        self._lock.setStaleLockTime(0)
        self.title = "a project"
        self.path: Path | None = None
        self.checksum: str | None = None
        with suppress(OSError, ValueError, KeyError, TypeError):
            note = json.loads(self._note.read_bytes())
            self.title, self.checksum = str(note["title"]), note["checksum"]
            self.path = Path(note["path"]) if note["path"] else None

    @property
    def time(self) -> datetime:
        return datetime.fromtimestamp(self.copy.stat().st_mtime)

    def claim(self) -> bool:
        """Takes the lock, and returns false if another window holds it."""
        with suppress(OSError):
            _folder().mkdir(mode=0o700, parents=True, exist_ok=True)
        return self._lock.isLocked() or self._lock.tryLock(0)

    def release(self) -> None:
        self._lock.unlock()

    def describe(self, title: str, path: Path | None, checksum: str | None) -> None:
        self.title, self.path, self.checksum = title, path, checksum
        note = {"title": title, "path": path and str(path), "checksum": checksum}
        self.claim()
        # If the folder cannot be written, the first copy will say so.
        with suppress(InputError):
            write_file(self._note, json.dumps(note).encode())

    def write(self, project: Project) -> None:
        save_project(project, self.copy)

    def drop_copy(self) -> None:
        with suppress(OSError):
            self.copy.unlink()

    def discard(self) -> None:
        self.drop_copy()
        with suppress(OSError):
            self._note.unlink()
        self.release()


def abandoned() -> list[Recovery]:
    """Lists the copies whose windows are gone, the latest first, and deletes notes without one."""
    found = []
    for each in _all():
        if each.claim():
            if each.copy.exists():
                each.release()
                found.append(each)
            else:
                each.discard()
    return sorted(found, key=lambda each: each.time, reverse=True)


def is_open_elsewhere(path: Path, own: Recovery | None) -> bool:
    for each in _all():
        if each.path == path and (own is None or each.copy != own.copy):
            if not each.claim():
                return True
            each.release()
    return False


def _all() -> list[Recovery]:
    names = {file.stem for kind in ("*.json", "*.stopout") for file in _folder().glob(kind)}
    return [Recovery(name) for name in names if name.isalnum()]


def _folder() -> Path:
    return own_folder() / "recovery"
