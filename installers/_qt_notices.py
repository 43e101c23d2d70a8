"""Gathers the notices of the third-party parts in Qt's base libraries, from Qt's source.

python -m installers._qt_notices QTBASE_SOURCE_FOLDER
"""

import json
import re
import sys
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from installers._notices import read, section
from resources import QT_NOTICES

# The modules that a build contains. Wayland's protocols are filed under the compositor.
_MODULES = ("qtcore", "qtgui", "qtdbus", "qtwaylandcompositor")
_OTHER_SYSTEMS = ("android", "gradle", "wasm")
_KEPT = QT_NOTICES / "qt-base.txt"


def noticed_version() -> str:
    """The version of Qt that the kept notices are from. The installers contain that one."""
    found = re.search(r"source of Qt (\S+) gives", read(_KEPT))
    assert found is not None
    return found[1]


def gathered(source: Path) -> str:
    version = re.search(r'MODULE_VERSION "(.+?)"', read(source / ".cmake.conf"))
    assert version is not None
    preface = f"As the source of Qt {version[1]} gives them. Not every system's Qt has every part."
    parts, first_with = [section("Third-party parts of Qt", preface)], dict[str, str]()
    for folder, part in _attributions(source):
        name, texts = part["Name"], _listed(part, "Copyright")
        texts += [read(folder / file) for file in _listed(part, "CopyrightFile")]
        texts.append(f"Licence: {part['License']}")
        for file in _licence_files(source, folder, part):
            owner = first_with.setdefault(text := read(file).strip(), name)
            texts.append(f"\n{text}" if owner == name else f'Its text is under "{owner}".')
        parts.append(section(f"In Qt: {name}", *texts))
    return "\n".join(parts)


def _attributions(source: Path) -> Iterator[tuple[Path, dict[str, Any]]]:
    for path in sorted((source / "src").rglob("qt_attribution.json")):
        found = json.loads(read(path), strict=False)
        for part in found if isinstance(found, list) else [found]:
            if part["QDocModule"] in _MODULES and path.parent.name not in _OTHER_SYSTEMS:
                yield path.parent, part


def _licence_files(source: Path, folder: Path, part: dict[str, Any]) -> list[Path]:
    own = [folder / name for key in ("LicenseFile", "LicenseFiles") for name in _listed(part, key)]
    names = re.split(" AND | OR | WITH ", part["LicenseId"])
    return own or [source / "LICENSES" / f"{name}.txt" for name in names]


def _listed(part: dict[str, Any], key: str) -> list[str]:
    value = part.get(key, [])
    return [value] if isinstance(value, str) else list(value)


if __name__ == "__main__":
    _KEPT.write_text(gathered(Path(sys.argv[1])), encoding="utf-8")
