"""One reader a file format. Each fills sheets of cells and interprets nothing."""

import importlib
from collections.abc import Mapping
from typing import Any

from core.importing._formats import _text
from core.importing.sheet import SheetFiller


def read_file(
    kind: str, data: bytes, filler: SheetFiller, encoding: str | None, separator: str | None
) -> None:
    """`kind` names the reader. The encoding and the separator are those of a text file."""
    if kind == "text":
        _text.read(data, filler, encoding, separator)
    else:
        # Imported on demand: pandas alone takes longer to load than a bid book.
        importlib.import_module(f"{__name__}._{kind}").read(data, filler)


def frames_as_bytes(frames: Mapping[Any, Any]) -> bytes:
    from core.importing._formats._frames import written

    return written(frames)
