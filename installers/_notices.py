"""The licences of what a build contains."""

import re
import shutil
import subprocess
import sys
import sysconfig
from collections.abc import Iterable
from importlib.metadata import Distribution, distributions
from pathlib import Path

from core import __version__
from installers._crates import crate_notices, licence_text
from resources import qt_notices

_LICENCE_FILE = re.compile(r"(?i)licen[cs]e|copying|notice")
_CODE = (".py", ".pyc", ".pyi")
_RULE = "=" * 80
_PREFACE = f"""Stopout contains the software listed below, each part under its own licence.

Qt, PySide6, Shiboken and fpdf2 are used unchanged under the GNU Lesser General Public License,
version 3. They are separate files in this program's folder, which you may replace. libiconv is
used under version 2.1 of that licence. It is linked into lxml's files in that folder, which you
may build again with another libiconv, and replace. The texts of both versions, and of the GNU
General Public License, are among those below. The notices of Qt's own third-party parts come last.

The sources of these parts, and of lxml, are published beside this program's installer, as
Stopout-{__version__}-lgpl-sources.tar. Those of the Debian libraries in the Linux program that are
under the same licence are in Stopout-{__version__}-linux-lgpl-sources.tar.
"""
# What a wheel has inside without giving its notice.
_INSIDE = {
    "lxml": (
        "libiconv",
        "Copyright (C) Free Software Foundation, Inc.\n",
        licence_text("LGPL-2.1"),
    ),
    "uharfbuzz": ("HarfBuzz", 'Its notice is under "In Qt: HarfBuzz-NG".'),
}


def notices(sources: Iterable[str]) -> str:
    """`sources` are the files that went into the build."""
    used = {Path(source).resolve() for source in sources if source}
    parts = [_PREFACE, section(f"Python {sys.version.split()[0]}", _python_licence())]
    for each in sorted(distributions(), key=lambda each: each.name.lower()):
        files = [Path(str(file.locate())).resolve() for file in each.files or ()]
        if not used.isdisjoint(files):
            texts = *_licences(each), *crate_notices(each)
            parts.append(section(f"{each.name} {each.version}", *texts))
            if each.name in _INSIDE:
                name, *notice = _INSIDE[each.name]
                parts.append(section(f"In {each.name}: {name}", *notice))
    parts += [section(*each) for each in debian_copyrights(used).items()]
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
    found = (read(own) for folder in folders for own in folder.glob("LICENSE*.txt"))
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


def debian_copyrights(used: Iterable[Path]) -> dict[str, str]:
    """Gives, by package, the licences of the libraries that are taken from Debian or Ubuntu."""
    libraries = [
        f"*/{path.parent.name}/{path.name}" for path in used if path.is_relative_to("/usr/lib")
    ]
    if not (libraries and shutil.which("dpkg")):
        return {}
    found = subprocess.run(["dpkg", "-S", *libraries], capture_output=True, text=True).stdout
    names = sorted({line.split(":")[0] for line in found.splitlines()})
    paths = {name: Path("/usr/share/doc", name, "copyright") for name in names}
    return {name: read(path) for name, path in paths.items() if path.exists()}
