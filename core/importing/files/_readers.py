"""Hands a file to the reader of its format."""

import importlib
from collections.abc import Mapping
from typing import Any

from core.importing.files import _markup, _text
from core.importing.files._package import Package
from core.importing.sheet import SheetFiller


def read_file(
    kind: str, data: bytes, filler: SheetFiller, encoding: str | None, separator: str | None
) -> None:
    """`kind` names the reader. The encoding and the separator serve files that state none."""
    if kind == "text" and _markup.is_markup(data):
        _markup.read(data, filler, encoding)
    elif kind == "text":
        _text.read(data, filler, encoding, separator)
    else:
        # Imported on demand: pandas alone takes longer to load than a bid book.
        reader = importlib.import_module(f"{__package__}._{kind}")
        reader.read(data, filler, *([encoding] if kind == "stata" else []))


def workbook_part(data: bytes) -> str | None:
    """The name of a zip archive's workbook, if it has one."""
    return Package(data).workbook


def frames_as_bytes(frames: Mapping[Any, Any]) -> bytes:
    from core.importing.files._frames import written

    return written(frames)
