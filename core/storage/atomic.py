"""Writing that leaves either the old file or the new one, never part of one."""

import errno
import os
import secrets
import sys
from collections.abc import Callable
from contextlib import nullcontext, suppress
from pathlib import Path
from time import sleep

from core.errors import InputError
from core.storage._access import access_of
from core.storage._turns import taking_turns

FilePath = str | os.PathLike[str]
# Windows' "access is denied", "in use by another process" and "locked".
_HELD = (5, 32, 33)
# Three seconds in all, for a virus scanner or OneDrive to let go.
_PAUSES = (0.05, 0.1, 0.2, 0.4, 0.75, 0.75, 0.75)
_NOT_WRITTEN = (errno.EIO, errno.ENOSPC, errno.EDQUOT)


def write_file(path: Path, data: bytes, last_check: Callable[[], None] | None = None) -> None:
    """Replaces a file in one step. A link is followed, and the file keeps its access rights.

    `last_check` runs just before the draft is renamed, and may raise to keep the old file. Writers
    that give one hold the folder's lock from that check until the renaming.
    """
    target = Path(os.path.realpath(path))
    draft = target.parent / f".stopout-{secrets.token_hex(4)}.tmp"
    try:
        target.parent.mkdir(parents=True, exist_ok=True)
        if target.is_dir():
            raise OSError(errno.EISDIR, "it is a folder")
        if target.exists() and not target.stat().st_mode & 0o222:
            raise OSError(errno.EACCES, "it is marked read-only")
        with draft.open("xb") as stream, access_of(target, draft):
            stream.write(data)
            stream.flush()
            _reach_the_disk(stream.fileno())
            # Windows renames no open file.
            stream.close()
            with nullcontext() if last_check is None else taking_turns(target):
                _put_in_place(draft, target, last_check)
    except OSError as error:
        raise InputError(f"{path} cannot be written: {error.strerror}.") from None
    finally:
        with suppress(OSError):
            draft.unlink()
    _sync(target.parent)


def _put_in_place(draft: Path, target: Path, last_check: Callable[[], None] | None) -> None:
    for pause in (*_PAUSES, 0):
        try:
            # Before every try, since whoever held the file may have changed it.
            if last_check is not None:
                last_check()
            draft.replace(target)
            return
        except PermissionError as error:
            if not _may_be_held(error):
                raise
        sleep(pause)
    raise OSError(
        errno.EBUSY,
        f"it is open in another program, or you may not change it. Close {target.name} there "
        "and try again, or choose another name",
    )


def _may_be_held(error: PermissionError) -> bool:
    """Tells whether another program may have the file open, which matters only on Windows.

    There a refused read has a `winerror` of `None`.
    """
    return getattr(error, "winerror", 0) in (*_HELD, None)


def _reach_the_disk(handle: int) -> None:
    """On macOS, fsync stops at the drive's own cache, which a power cut empties."""
    if sys.platform == "darwin":
        import fcntl

        try:
            fcntl.fcntl(handle, fcntl.F_FULLFSYNC)
            return
        except OSError as error:
            # Network drives and some others refuse the request, each with an error of its own.
            if error.errno in _NOT_WRITTEN:
                raise
    os.fsync(handle)


def _sync(folder: Path) -> None:
    """Makes the renaming survive a power cut. Windows cannot open a folder, and need not."""
    with suppress(OSError):
        handle = os.open(folder, os.O_RDONLY)
        try:
            _reach_the_disk(handle)
        finally:
            os.close(handle)
