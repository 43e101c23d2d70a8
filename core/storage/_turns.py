"""A lock on a folder, for threads and programs alike. The system frees it if its holder dies.

filelock takes the system's lock, but the lock file is opened and deleted here. `FileLock` would
leave that file behind, and would refuse to save where it is another user's or cannot be locked.
"""

import errno
import os
import sys
import threading
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from time import monotonic, sleep

# One lock serves the whole folder, since on Windows and the Mac a file has many spellings.
_NAME = ".stopout-lock.tmp"
_PATIENCE_SECONDS = 30.0
_SECONDS_BETWEEN_TRIES = 0.01
# On a network drive the system's lock may belong to the whole process.
_THREADS = threading.Lock()


@contextmanager
def taking_turns(target: Path) -> Iterator[None]:
    """Holds the lock on the target's folder. Raises `OSError` if the turn does not come."""
    path, deadline = target.parent / _NAME, monotonic() + _PATIENCE_SECONDS
    with _THREADS:
        while (handle := _take(path)) is None:
            if monotonic() > deadline:
                raise OSError(errno.EBUSY, f"another program that saves there holds {_NAME}")
            sleep(_SECONDS_BETWEEN_TRIES)
        try:
            yield
        finally:
            _release(path, handle)


def _take(path: Path) -> int | None:
    """Returns the descriptor of the locked file, or `None` if it is another's turn."""
    try:
        handle = _open(path)
    except (PermissionError, FileNotFoundError):
        # The file is being deleted, or is another user's to delete.
        return None
    try:
        is_held = _lock(path, handle)
    except OSError as error:
        # Any other error means a drive without locks, on which it must still be possible to save.
        is_held = not isinstance(error, FileNotFoundError | PermissionError)
    if not is_held:
        os.close(handle)
    return handle if is_held else None


def _open(path: Path) -> int:
    flags = getattr(os, "O_NOFOLLOW", 0)
    try:
        return os.open(path, flags | os.O_RDWR | os.O_CREAT, 0o666)
    except PermissionError:
        return os.open(path, flags | os.O_RDONLY)


def _lock(path: Path, handle: int) -> bool:
    # Imported on demand, to keep the start quick.
    from filelock import lock_descriptor

    if not lock_descriptor(handle, blocking=False):
        return False
    # Except on Windows, its last holder may have deleted the file since it was opened here.
    return sys.platform == "win32" or os.path.samestat(os.fstat(handle), path.stat())


def _release(path: Path, handle: int) -> None:
    from filelock import unlock_descriptor

    if sys.platform == "win32":
        with suppress(OSError):
            unlock_descriptor(handle)
        os.close(handle)
        # Windows refuses while another program has the file open, and that one will delete it.
        with suppress(OSError):
            path.unlink()
    else:
        # The file goes first, or it could be deleted under the next holder.
        with suppress(OSError):
            path.unlink()
        os.close(handle)
