"""Where a frozen program keeps its compiled kernels.

Numba tells that source has changed by a file's size and date, which installers do not keep apart.
So each state of the source gets a folder of its own.
"""

import hashlib
import os
import tempfile
from functools import cache
from pathlib import Path

from platformdirs import user_cache_path

_CORE = Path(__file__).resolve().parent


def source_digest(folder: Path) -> str:
    digest = hashlib.sha256()
    for path in sorted(folder.rglob("*.py")):
        digest.update(path.relative_to(folder).as_posix().encode() + b"\0" + path.read_bytes())
    return digest.hexdigest()[:16]


@cache
def kernel_folder() -> Path | None:
    """`None` if it cannot be written to."""
    home = os.environ.get("STOPOUT_HOME") or user_cache_path("Stopout", appauthor=False)
    folder = Path(home) / "kernels" / source_digest(_CORE)
    try:
        folder.mkdir(parents=True, exist_ok=True)
        tempfile.TemporaryFile(dir=folder).close()
    except OSError:
        return None
    return folder
