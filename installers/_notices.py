"""The licences of what a build contains."""

import re
import shutil
import subprocess
import sys
import sysconfig
from collections.abc import Iterable, Iterator
from importlib.metadata import Distribution, distributions
from pathlib import Path

from resources import qt_notices

_LICENCE_FILE = re.compile(r"(?i)licen[cs]e|copying|notice")
_CODE = (".py", ".pyc", ".pyi")
_RULE = "=" * 80
_PREFACE = """Stopout contains the software listed below, each part under its own licence.

Qt, PySide6, Shiboken and fpdf2 are used unchanged under the GNU Lesser General Public License,
version 3. They are separate files in this program's folder, which you may replace. The source of
Qt and PySide6 is at https://download.qt.io, and that of fpdf2 is in this folder. The texts of that
licence and of the GNU General Public License, on which it builds, are among those below.
The notices of Qt's own third-party parts come last.
"""


def notices(sources: Iterable[str]) -> str:
    """`sources` are the files that went into the build."""
    used = {Path(source).resolve() for source in sources if source}
    parts = [_PREFACE, section(f"Python {sys.version.split()[0]}", _python_licence())]
    for each in sorted(distributions(), key=lambda each: each.name.lower()):
        files = [Path(str(file.locate())).resolve() for file in each.files or ()]
        if not used.isdisjoint(files):
            parts.append(section(f"{each.name} {each.version}", *_licences(each)))
    parts += _system_sections(used)
    text = "\n".join(parts)
    for title in ("GNU LESSER GENERAL PUBLIC LICENSE", "GNU GENERAL PUBLIC LICENSE"):
        if title not in text:
            raise RuntimeError(f"The notices lack the text of the {title}.")
    return f"{text}\n{qt_notices()}"


def section(title: str, *texts: str) -> str:
    return "\n".join([_RULE, title, _RULE, *texts, ""])


def read(path: Path) -> str:
    return path.read_text(encoding="utf-8", errors="replace")


def _python_licence() -> str:
    folders = Path(sysconfig.get_path("stdlib")), Path(sys.base_prefix)
    found = (read(own) for folder in folders if (own := folder / "LICENSE.txt").exists())
    return next(
        found, "The Python Software Foundation License: https://docs.python.org/3/license.html"
    )


def _licences(package: Distribution) -> list[str]:
    about = package.metadata
    named = about.get_all("License-Expression") or about.get_all("License") or []
    files = (
        f for f in package.files or () if _LICENCE_FILE.search(str(f)) and f.suffix not in _CODE
    )
    return list(dict.fromkeys([*named, *(read(Path(str(file.locate()))) for file in files)]))


def _system_sections(used: Iterable[Path]) -> Iterator[str]:
    """Yield the licences of the libraries that a build on Debian or Ubuntu takes from there."""
    libraries = [
        f"*/{path.parent.name}/{path.name}" for path in used if path.is_relative_to("/usr/lib")
    ]
    if libraries and shutil.which("dpkg"):
        found = subprocess.run(["dpkg", "-S", *libraries], capture_output=True, text=True).stdout
        for name in sorted({line.split(":")[0] for line in found.splitlines()}):
            if (path := Path("/usr/share/doc", name, "copyright")).exists():
                yield section(name, read(path))
