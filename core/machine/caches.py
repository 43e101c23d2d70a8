"""The folders in which an installed Stopout keeps what it could work out again."""

import hashlib
import os
import secrets
from contextlib import suppress
from functools import cache
from pathlib import Path

from platformdirs import user_cache_path

_CORE = Path(__file__).resolve().parents[1]


def make_writable(folder: Path) -> None:
    """Creates the folder, and raises `OSError` unless a file can be made in it.

    Where Windows denies that, Python's `tempfile` would try two thousand million other names.
    """
    folder.mkdir(parents=True, exist_ok=True)
    (probe := folder / f".{secrets.token_hex(4)}.tmp").touch(exist_ok=False)
    # A virus scanner may be looking at it.
    with suppress(OSError):
        probe.unlink()


def cache_folder(*names: str) -> Path | None:
    """A folder inside Stopout's cache, or `None` if it cannot be written to."""
    home = os.environ.get("STOPOUT_HOME") or user_cache_path("Stopout", appauthor=False)
    try:
        make_writable(folder := Path(home, *names))
    except OSError:
        return None
    return folder


def source_digest(folder: Path) -> str:
    digest = hashlib.sha256()
    for path in sorted(folder.rglob("*.py")):
        digest.update(path.relative_to(folder).as_posix().encode() + b"\0" + path.read_bytes())
    return digest.hexdigest()[:16]


@cache
def kernel_folder() -> Path | None:
    """The folder for compiled kernels, named by a digest since installers lose files' dates."""
    return cache_folder("kernels", source_digest(_CORE))
