"""A zip file of named parts, which is read into memory and never unpacked to disk."""

import io
import zipfile
from collections.abc import Mapping

from core.errors import InputError

MOST_BYTES = 4 * 2**30
_MOST_PARTS = 20_000
_MOST_GROWTH = 100
_SMALL_BYTES = 128 * 2**20


def pack(name: str, parts: Mapping[str, bytes]) -> bytes:
    """Never one that `unpack` would refuse."""
    unpacked = sum(map(len, parts.values()))
    # Leaves room for the zip's own headers.
    check_size(name, unpacked + 1000 * len(parts), len(parts))
    data = _zipped(parts, zipfile.ZIP_DEFLATED)
    return _zipped(parts, zipfile.ZIP_STORED) if _grows_too_much(len(data), unpacked) else data


def unpack(name: str, data: bytes) -> zipfile.ZipFile:
    archive = zipfile.ZipFile(io.BytesIO(data))
    parts = archive.infolist()
    # With these two methods, zipfile never yields more of a part than the size declared here.
    if any(p.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED) for p in parts):
        raise ValueError("an unknown compression")
    unpacked = sum(part.file_size for part in parts)
    check_size(name, unpacked, len(parts))
    if _grows_too_much(len(data), unpacked):
        raise InputError(
            f"{name} is too large: it unpacks to more than {_MOST_GROWTH} times its size, which no "
            "project does."
        )
    return archive


def read_part(archive: zipfile.ZipFile, name: str) -> bytes:
    # Without a size, zipfile inflates up to 1 GB before it notices a false declaration.
    with archive.open(name) as stream:
        return stream.read(archive.getinfo(name).file_size + 1)


def check_size(name: str, size: int, parts: int = 0) -> None:
    if size > MOST_BYTES or parts > _MOST_PARTS:
        raise InputError(
            f"{name} is too large: a project holds at most {MOST_BYTES // 2**30} GB, in at most "
            f"{_MOST_PARTS:,} parts."
        )


def _grows_too_much(size: int, unpacked: int) -> bool:
    return unpacked > max(_MOST_GROWTH * size, _SMALL_BYTES)


def _zipped(parts: Mapping[str, bytes], method: int) -> bytes:
    stream = io.BytesIO()
    with zipfile.ZipFile(stream, "w") as archive:
        for name, data in parts.items():
            # A ZipInfo has a fixed date, so the same project is always the same bytes.
            archive.writestr(zipfile.ZipInfo(name), data, method, compresslevel=1)
    return stream.getvalue()
