"""Writes a small xlsb file, since no library does. Record layouts are from [MS-XLSB]."""

import io
import struct
import zipfile

DATE, PERCENT, KOREAN_DATE, STRUCK = 1, 2, 3, 4
_RELATIONS = (
    '<Relationships xmlns="http://schemas.openxmlformats.org/package/2006/relationships">'
    '<Relationship Id="rId1" Target="{}" Type="http://schemas.openxmlformats.org/officeDocument/'
    '2006/relationships/{}"/></Relationships>'
)


SHARED = object()


def xlsb(rows, merged=(), shared=("", "")):
    """A cell is text, a number, "#N/A", None, or a number paired with one of the styles above.

    Or it is `SHARED`: the `shared` text, whose second part is raised.
    """
    sheet = _record(129) + _record(148, struct.pack("<4I", 0, len(rows), 0, 9)) + _record(145)
    for number, row in enumerate(rows):
        sheet += _record(0, struct.pack("<IIHBBBI", number, 0, 300, 0, 0, 0, 0))
        sheet += b"".join(
            _cell(column, each) for column, each in enumerate(row) if each is not None
        )
    sheet += _record(146) + b"".join(_record(176, struct.pack("<4I", *each)) for each in merged)
    styles = b"".join(
        _record(43, struct.pack("<4H13x", 220, flags, 400, raised) + _text(""))
        for flags, raised in ((0, 0), (8, 0), (0, 1))
    )
    styles += _record(617, struct.pack("<I", 5))
    for code, font in ((0, 0), (14, 0), (10, 0), (31, 0), (0, 1)):
        styles += _record(47, struct.pack("<HHH10x", 0, code, font))
    about = struct.pack("<II", 0, 1) + _text("rId1") + _text("Bids")
    book = _record(131) + _record(153, bytes(12)) + _record(143) + _record(156, about)
    text = b"\1" + _text("".join(shared)) + struct.pack("<IHH", 1, len(shared[0]), 2)
    texts = _record(159, struct.pack("<2I", 1, 1)) + _record(19, text) + _record(160)
    parts = {
        "xl/sharedStrings.bin": texts,
        "_rels/.rels": _RELATIONS.format("xl/workbook.bin", "officeDocument"),
        "xl/workbook.bin": book + _record(144) + _record(157, bytes(26)) + _record(132),
        "xl/_rels/workbook.bin.rels": _RELATIONS.format("worksheets/sheet1.bin", "worksheet"),
        "xl/worksheets/sheet1.bin": sheet + _record(130),
        "xl/styles.bin": _record(278) + styles + _record(618) + _record(279),
    }
    stream = io.BytesIO()
    with zipfile.ZipFile(stream, "w") as archive:
        for name, data in parts.items():
            archive.writestr(name, data)
    return stream.getvalue()


def _cell(column, cell):
    value, style = cell if isinstance(cell, tuple) else (cell, 0)
    start = struct.pack("<II", column, style)
    if value is SHARED:
        return _record(7, start + bytes(4))
    if value == "#N/A":
        return _record(3, start + b"\x2a")
    if isinstance(value, str):
        return _record(6, start + _text(value))
    return _record(5, start + struct.pack("<d", value))


def _text(text):
    return struct.pack("<I", len(text)) + text.encode("utf-16-le")


def _record(kind, body=b""):
    return _packed(kind) + _packed(len(body)) + body


def _packed(number):
    return bytes([number]) if number < 128 else bytes([number % 128 + 128]) + _packed(number // 128)
