"""The parts of a zipped Excel workbook, however the program that wrote it named them."""

import io
import posixpath
import zipfile
from collections.abc import Iterator
from functools import lru_cache
from typing import IO
from xml.etree.ElementTree import Element

from defusedxml.ElementTree import fromstring


class Package:
    """A zipped workbook. Its parts are found whatever their case or their kind of slash."""

    def __init__(self, data: bytes) -> None:
        self._archive = zipfile.ZipFile(io.BytesIO(data))
        self._parts = {_plain(part.filename): part for part in self._archive.infolist()}

    @property
    def workbook(self) -> str | None:
        """The name of the workbook's main part, or `None` if the archive is no workbook."""
        named = [target for kind, target in self.links("").values() if kind == "officedocument"]
        usual = [*named, "xl/workbook.xml", "xl/workbook.bin"]
        found = (name for name in usual if name in self._parts)
        return next((name for name in found if not name.startswith(("word/", "ppt/"))), None)

    def links(self, part: str) -> dict[str, tuple[str, str]]:
        """Return the kind and the name of each part that this part refers to, by the link's id."""
        folder, name = posixpath.split(part)
        root = self.tree(posixpath.join(folder, "_rels", f"{name}.rels"))
        links = {}
        for link in root:
            target = link.get("Target", "").replace("\\", "/")
            names = [_plain(posixpath.join(folder, target)), _plain(target)]
            kind = link.get("Type", "").rpartition("/")[2].lower()
            links[link.get("Id", "")] = kind, max(names, key=self._parts.__contains__)
        return links

    def linked(self, part: str, kind: str) -> str:
        """Return the name of the part of a kind, such as the styles, even if it has no link."""
        targets = [target for own, target in self.links(part).values() if own == kind]
        targets += [name for name in self._parts if posixpath.basename(name) == f"{kind}.xml"]
        return next((target for target in targets if target in self._parts), "")

    def tree(self, part: str) -> Element:
        """Parse a part's XML. A part that is missing gives an empty element."""
        data = self._archive.read(self._parts[part]).strip() if part in self._parts else b""
        return fromstring(data) if data else Element("")

    def open(self, part: str) -> IO[bytes]:
        return self._archive.open(self._parts[part])

    def size(self, part: str) -> int:
        return self._parts[part].file_size


@lru_cache(maxsize=2**10)
def local(name: str) -> str:
    """Strip a name of its namespace, which is all that Strict Open XML changes."""
    return name.rpartition("}")[2]


def within(element: Element, *path: str) -> Iterator[Element]:
    """Yield the elements at the end of a path of local names."""
    for child in element:
        if local(child.tag) == path[0]:
            yield from within(child, *path[1:]) if path[1:] else [child]


def attributes(element: Element) -> dict[str, str]:
    return {local(name): value for name, value in element.attrib.items()}


def _plain(name: str) -> str:
    return posixpath.normpath(name.replace("\\", "/")).lstrip("/").lower()
