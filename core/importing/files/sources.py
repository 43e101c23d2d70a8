"""Files, held in memory so that they are read once and never changed."""

import hashlib
import importlib
import io
import os
import sys
import zipfile
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from core.errors import Cancelled, InputError
from core.importing.files import _markup, _text
from core.importing.files._package import Package
from core.importing.sheet import (
    FRAMES_MARK,
    FRAMES_NAME,
    MOST_BYTES,
    Sheet,
    SheetFiller,
    password_error,
)
from core.progress import Monitor

_COMPOUND_FILE = b"\xd0\xcf\x11\xe0"
# Excel 2 to 4, and exporters that imitate them, have no compound file around their records.
_BARE_RECORDS = (b"\x09\x00\x04\x00", b"\x09\x02\x06\x00", b"\x09\x04\x06\x00", b"\x09\x08")
_WORKBOOK_SUFFIXES = (".xlsx", ".xlsm", ".xlsb", ".ods")
_MOST_GROWTH = 100
_SMALL_BYTES = 50 * 2**20
_READABLE = "Stopout reads xlsx, xlsm, xls, xlsb, ods, CSV, TSV, TXT, HTML and Stata files."


@dataclass(frozen=True)
class Source:
    """A bid file's name and contents."""

    name: str
    data: bytes = field(repr=False)
    path: str | None = field(default=None, repr=False, compare=False)
    """Where the file was read from, so that a refresh can read it again."""

    @classmethod
    def from_path(cls, path: str | os.PathLike[str]) -> "Source":
        """Read the whole file into memory."""
        path = Path(path)
        try:
            if path.is_dir():
                raise InputError(f"{path} is a folder, not a file.")
            _check_bytes(path.name, path.stat().st_size, "is larger than")
            return cls(path.name, path.read_bytes(), str(path.absolute()))
        except FileNotFoundError:
            raise InputError(f"The file {path} was not found: it does not exist.") from None
        except OSError as error:
            raise InputError(f"{path} cannot be read: {error.strerror}.") from None

    @property
    def checksum(self) -> str:
        """The SHA-256 of the file's contents."""
        return hashlib.sha256(self.data).hexdigest()


def sources_of(given: Any) -> list[Source]:
    """Make sources of a path, a DataFrame, DataFrames by sheet name, or several of these."""
    if isinstance(given, Source):
        return [given]
    if isinstance(given, str | os.PathLike):
        return [Source.from_path(given)]
    if _is_frame(given):
        given = {"": given}
    if isinstance(given, Mapping) and given and all(map(_is_frame, given.values())):
        from core.importing.files._frames import frames_as_bytes

        return [Source(FRAMES_NAME, frames_as_bytes(given))]
    if isinstance(given, Mapping | bytes | io.IOBase) or not isinstance(given, Iterable):
        raise TypeError(f"files must be paths or DataFrames, not {type(given).__name__}.")
    return [source for each in given for source in sources_of(each)]


def _is_frame(given: object) -> bool:
    # Whoever has a DataFrame has imported pandas, which is slow to import.
    return "pandas" in sys.modules and isinstance(given, sys.modules["pandas"].DataFrame)


def read_sheets(
    source: Source, encoding: str | None, separator: str | None, monitor: Monitor
) -> list[Sheet]:
    """Read a file in the format that its contents show, since extensions are often wrong."""
    filler = SheetFiller(source.name, monitor)
    try:
        _read_file(_kind(source), source.data, filler, encoding, separator)
    except (InputError, Cancelled, ImportError, KeyboardInterrupt, SystemExit):
        raise
    except MemoryError:
        raise InputError(f"{source.name} is too large for this computer's memory.") from None
    # Each library has its own errors for a damaged file, and a Rust panic is no `Exception`.
    except BaseException as error:
        raise InputError(
            f"{source.name} is damaged or incomplete, and cannot be read. If the program that "
            "made it can open it, save a new copy."
        ) from error
    sheets, checksum = [sheet for sheet in filler.sheets if sheet.rows], source.checksum
    if not sheets:
        raise InputError(f"{source.name} is empty.")
    for sheet in sheets:
        sheet.checksum = checksum
    return sheets


def _kind(source: Source) -> str:
    name, data = source.name, source.data
    if data.startswith(FRAMES_MARK):
        return "frames"
    if data.startswith(b"PK\x03\x04"):
        return _zipped_kind(name, data)
    if data.startswith(_COMPOUND_FILE):
        if "EncryptedPackage".encode("utf-16-le") in data:
            raise password_error(name)
        return "xls"
    if data.startswith(_BARE_RECORDS):
        return "xls"
    if data.startswith(b"<stata_dta>") or (name.lower().endswith(".dta") and b"\0" in data[:8]):
        return "stata"
    if data.startswith((b"%PDF", b"\x1f\x8b", b"\x89PNG", b"\xff\xd8\xff")):
        raise InputError(f"{name} is not a table of bids. {_READABLE}")
    if name.lower().endswith(_WORKBOOK_SUFFIXES) and data and not _has_table_text(data):
        raise ValueError("not a workbook")
    return "text"


def _has_table_text(data: bytes) -> bool:
    start = data[:4096]
    is_marked = start.lstrip(b"\xef\xbb\xbf \r\n").startswith((b"\xff\xfe", b"<"))
    return is_marked or (b"\0" not in start and start.count(b"\n") > 1)


def _zipped_kind(name: str, data: bytes) -> str:
    archive = zipfile.ZipFile(io.BytesIO(data))
    # zipfile never unpacks more of a part than the size declared here.
    unpacked = sum(part.file_size for part in archive.infolist())
    _check_bytes(name, unpacked, "unpacks to more than")
    if unpacked > max(_MOST_GROWTH * len(data), _SMALL_BYTES):
        raise InputError(
            f"{name} unpacks to more than {_MOST_GROWTH} times its size, which no bid book does."
        )
    parts = set(archive.namelist())
    if part := Package(data).workbook:
        return "xlsb" if part.endswith(".bin") else "xlsx"
    if any(part.startswith("xl/") for part in parts):
        raise ValueError("its main part is missing")
    if "mimetype" in parts and b"spreadsheet" in archive.read("mimetype"):
        return "ods"
    raise InputError(f"{name} is a zip archive or a document, not a workbook. {_READABLE}")


def _check_bytes(name: str, size: int, verb: str) -> None:
    if size > MOST_BYTES:
        raise InputError(f"{name} {verb} {MOST_BYTES // 2**30} GB, the most that Stopout reads.")


def _read_file(
    kind: str, data: bytes, filler: SheetFiller, encoding: str | None, separator: str | None
) -> None:
    """Call the reader that `kind` names. `encoding` and `separator` are the user's choices."""
    if kind == "text" and _markup.is_markup(data):
        _markup.read(data, filler, encoding)
    elif kind == "text":
        _text.read(data, filler, encoding, separator)
    else:
        # Imported on demand: pandas alone takes longer to load than a bid book.
        reader = importlib.import_module(f"{__package__}._{kind}")
        reader.read(data, filler, *([encoding] if kind == "stata" else []))
