"""A zip file of named parts, which is read into memory and never unpacked to disk."""

import io
import json
import shutil
import zipfile
from collections.abc import Mapping
from typing import Any

from core.errors import InputError

MOST_BYTES = 4 * 2**30
_MOST_PARTS = 20_000
_MOST_GROWTH = 100
_SMALL_BYTES = 128 * 2**20
# Projects have under 1 JSON value for each zipped byte; the most repetitive one tried had 2.6.
_MOST_VALUES_A_BYTE = 6
_FEW_VALUES = 2_000_000
_LARGE_BYTES = 2**30
# Other threads stand still while bytes are copied, so large parts go a piece at a time.
_PIECE_BYTES = 2**20


class TooLarge(InputError):
    """The file may be whole, but opening it would take memory out of all proportion."""


def pack(name: str, parts: Mapping[str, bytes]) -> bytes:
    """Zips the parts, without compression if `Archive` would refuse them for growing too much."""
    unpacked = sum(map(len, parts.values()))
    # Leaves room for the zip's own headers.
    check_size(name, unpacked + 1000 * len(parts), len(parts))
    data = _zipped(parts, zipfile.ZIP_DEFLATED)
    values = sum(_count_values(own) for part, own in parts.items() if part.endswith(".json"))
    if _grows_too_much(len(data), unpacked) or values > _most_values(len(data)):
        return _zipped(parts, zipfile.ZIP_STORED)
    return data


class Archive:
    """A zip file that is open for reading. It refuses contents that would exhaust the memory."""

    def __init__(self, name: str, data: bytes) -> None:
        self._name, self._zip = name, zipfile.ZipFile(io.BytesIO(data))
        self._values_left = _most_values(len(data))
        self.names, parts = self._zip.namelist(), self._zip.infolist()
        # With these two methods, zipfile never yields more of a part than the size declared here.
        if any(p.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED) for p in parts):
            raise ValueError("an unknown compression")
        unpacked = sum(part.file_size for part in parts)
        check_size(name, unpacked, len(parts))
        if _grows_too_much(len(data), unpacked):
            raise TooLarge(
                f"{name} is too large: it unpacks to more than {_MOST_GROWTH} times its size, "
                "which no project does."
            )

    def read(self, part: str) -> bytes:
        # Without a size, zipfile inflates up to 1 GB before it notices a false declaration.
        with self._zip.open(part) as stream:
            shutil.copyfileobj(stream, data := io.BytesIO(), _PIECE_BYTES)
        return data.getvalue()

    def parsed(self, data: bytes) -> Any:
        """Parses a part's JSON, after counting its values: 3 bytes can take 70 in memory."""
        self._values_left -= _count_values(data)
        if self._values_left < 0:
            raise TooLarge(
                f"{self._name} is too large: it holds far more entries than any project of its "
                "size does."
            )
        return json.loads(data)


def check_size(name: str, size: int, parts: int = 0) -> None:
    if size > MOST_BYTES or parts > _MOST_PARTS:
        raise TooLarge(
            f"{name} is too large: a project holds at most {MOST_BYTES // 2**30} GB, in at most "
            f"{_MOST_PARTS:,} parts."
        )


def _grows_too_much(size: int, unpacked: int) -> bool:
    return unpacked > max(_MOST_GROWTH * size, _SMALL_BYTES)


def _count_values(text: bytes) -> int:
    """Gives an upper bound on the keys and values in JSON: each follows one of these marks."""
    return sum(map(text.count, (b"{", b"[", b",", b":")))


def _most_values(size: int) -> int:
    return max(_MOST_VALUES_A_BYTE * size, _FEW_VALUES)


def _zipped(parts: Mapping[str, bytes], method: int) -> bytes:
    stream = io.BytesIO()
    with zipfile.ZipFile(stream, "w", method, compresslevel=1) as archive:
        for name, data in parts.items():
            # A part that is opened has a fixed date, so the same project is always the same bytes.
            with archive.open(name, "w", force_zip64=len(data) > _LARGE_BYTES) as part:
                for start in range(0, len(data), _PIECE_BYTES):
                    part.write(data[start : start + _PIECE_BYTES])
    return stream.getvalue()
