"""The frozen folder with its desktop entry, as an archive."""

import platform
import shutil
import tarfile
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from installers._paths import HERE, NOTICES, release_file
from resources import ICON


def package(folder: Path) -> Path:
    for name in ("stopout.desktop", "stopout.xml", "add-to-menu"):
        shutil.copy(HERE / "linux" / name, folder)
    (folder / "add-to-menu").chmod(0o755)
    shutil.copy(ICON, folder / "stopout.svg")
    shutil.copy(folder / "_internal" / NOTICES, folder)
    file = release_file(f"linux-{platform.machine()}.tar.gz")
    with tarfile.open(file, "w:gz", compresslevel=5) as archive:
        archive.add(folder, "stopout", filter=_ownerless)
    return file


@contextmanager
def installed(file: Path) -> Iterator[Path]:
    with tempfile.TemporaryDirectory(suffix=" é") as folder, tarfile.open(file) as archive:
        archive.extractall(folder, filter="data")
        yield Path(folder, "stopout", "stopout")


def _ownerless(entry: tarfile.TarInfo) -> tarfile.TarInfo:
    entry.uid, entry.gid, entry.uname, entry.gname = 0, 0, "", ""
    return entry
