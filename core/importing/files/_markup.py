"""Web pages and XML that pass for workbooks."""

import email
import email.policy
import re

from core.errors import InputError
from core.importing.files import _html, _spreadsheet_xml
from core.importing.files._encoding import decode, known_encoding
from core.importing.sheet import SheetFiller

_START = 4096


def is_markup(data: bytes) -> bool:
    start = _start(data)
    if start.startswith("<"):
        return bool(re.search(r"<(html|table|\?xml|\w*:?workbook|!doc)", start))
    return start.startswith("mime-version:") and "multipart/" in start


def read(data: bytes, filler: SheetFiller, encoding: str | None) -> None:
    if not _start(data).startswith("mime-version:"):
        _read_page(data, filler, encoding)
        return
    # Excel's "single file web page" has a page for each sheet.
    for part in email.message_from_bytes(data, policy=email.policy.default).walk():
        page = part.get_payload(decode=True)
        if not (part.get_content_type() == "text/html" and isinstance(page, bytes)):
            continue
        if b"<table" in page.lower() and b"<frameset" not in page.lower():
            charset = encoding or known_encoding(part.get_content_charset() or "")
            _read_page(page, filler, charset, f"Sheet {len(filler.sheets) + 1}")


def _read_page(data: bytes, filler: SheetFiller, encoding: str | None, name: str = "") -> None:
    declared = re.search(r"(?:charset|encoding) ?= ?[\"']?([\w-]+)", _start(data))
    stated = known_encoding(declared[1]) if declared and not declared[1].startswith("utf") else None
    text, guessed = decode(data, filler.file, encoding or stated)
    if re.search(r"<(\w+:)?Worksheet\b", text) and "office:spreadsheet" in text[:_START]:
        _spreadsheet_xml.read(text, filler)
    elif re.search(r"(?i)<frameset", text):
        raise InputError(
            f"{filler.file} is a web page whose sheets are in other files. Open it in Excel and "
            "save it as .xlsx."
        )
    elif re.search(r"(?i)<t[dh]\b", text):
        if len(re.findall(r"(?i)<table\b", text)) > len(re.findall(r"(?i)</table", text)):
            raise ValueError("it ends within a table")
        filler.start(name)
        _html.read(text, filler)
    else:
        raise InputError(
            f"{filler.file} is a web page or XML with no table that Stopout can read. Open it in "
            "Excel and save it as .xlsx."
        )
    for sheet in filler.sheets:
        sheet.encoding = guessed


def _start(data: bytes) -> str:
    """Return the file's start in lower-case ASCII, the same for UTF-8, UTF-16 and UTF-32."""
    return data[:_START].replace(b"\0", b"").decode("ascii", errors="ignore").lstrip().lower()
