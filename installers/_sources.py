"""Gathers the sources of the installers' LGPL parts into dist/, to be published beside them.

python -m installers._sources            those of every system's installer
python -m installers._sources --debian   those that a Linux build took from its builder
"""

import shutil
import subprocess
import sys
import tarfile
import tempfile
import tomllib
import urllib.request
from collections.abc import Callable
from pathlib import Path

from installers._notices import debian_copyrights
from installers._paths import WORK, release_file
from installers._pins import SYSTEMS, pins_for

_QT_MODULES = ("qtbase", "qtsvg", "qtwayland")
_SECONDS_OF_PATIENCE = 120


def download_pinned(folder: Path) -> None:
    for qt in _pinned("pyside6-essentials"):
        modules = f"https://download.qt.io/archive/qt/{qt.rpartition('.')[0]}/{qt}/submodules"
        for name in _QT_MODULES:
            _download(f"{modules}/{name}-everywhere-src-{qt}.tar.xz", folder)
        pyside = f"https://download.qt.io/official_releases/QtForPython/pyside6/PySide6-{qt}-src"
        _download(f"{pyside}/pyside-setup-everywhere-src-{qt}.tar.xz", folder)
    for version in _pinned("fpdf2"):
        tagged = f"https://github.com/py-pdf/fpdf2/archive/refs/tags/{version}.tar.gz"
        _download(tagged, folder, "fpdf2-")
    # libiconv is linked into lxml, so changing it means building lxml again.
    for version in _pinned("lxml"):
        release = f"https://github.com/lxml/lxml/releases/download/lxml-{version}"
        lxml = _download(f"{release}/lxml-{version}.tar.gz", folder)
        for iconv in _iconv_versions(lxml):
            _download(f"https://ftp.gnu.org/pub/gnu/libiconv/libiconv-{iconv}.tar.gz", folder)


def download_debians(folder: Path) -> None:
    """Runs where the build was made, since it asks which versions are installed."""
    built = {path.name for path in (WORK / "linux/stopout/_internal").glob("lib*.so*")}
    libraries = [path for path in Path("/usr/lib").glob("*-linux-gnu/lib*") if path.name in built]
    names = [name for name, text in debian_copyrights(libraries).items() if "LGPL" in text]
    if not names:
        sys.exit("No library of Debian's was found in the build. Run installers/build.py first.")
    query = ["dpkg-query", "--show", "--showformat=${source:Package}=${source:Version} ", *names]
    sources = sorted(set(subprocess.check_output(query, text=True).split()))
    fetch = ["apt-get", "source", "-q", "--only-source", "--download-only"]
    if subprocess.call([*fetch, *sources], cwd=folder):
        sys.exit(
            "apt needs `deb-src` lines, and has only the newest versions: upgrade and rebuild."
        )


def _pinned(package: str) -> list[str]:
    pins = (pin.split("==") for system in SYSTEMS for pin in pins_for(system))
    return sorted({version for name, version in pins if name == package})


def _download(address: str, folder: Path, prefix: str = "") -> Path:
    print(address, flush=True)
    path = folder / (prefix + address.rpartition("/")[2])
    with urllib.request.urlopen(address, timeout=_SECONDS_OF_PATIENCE) as answer:
        path.write_bytes(answer.read())
    if not tarfile.is_tarfile(path):
        sys.exit(f"{address} gave no archive.")
    return path


def _iconv_versions(lxml: Path) -> list[str]:
    """Reads the versions that lxml's wheels are built with, which differ by system."""
    with tarfile.open(lxml) as archive:
        file = archive.extractfile(f"{lxml.name.removesuffix('.tar.gz')}/pyproject.toml")
        assert file is not None
        wheels = tomllib.load(file)["tool"]["cibuildwheel"]
    systems = (wheels | wheels.get(name, {}) for name in ("linux", "macos", "windows"))
    return sorted({each["environment"]["LIBICONV_VERSION"] for each in systems})


def gather(download: Callable[[Path], None], ending: str) -> Path:
    with tempfile.TemporaryDirectory() as folder:
        download(Path(folder))
        return Path(shutil.make_archive(str(release_file(ending)), "tar", folder))


if __name__ == "__main__":
    if sys.argv[1:] == ["--debian"]:
        print(gather(download_debians, "linux-lgpl-sources"))
    else:
        print(gather(download_pinned, "lgpl-sources"))
