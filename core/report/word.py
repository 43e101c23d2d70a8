"""A document as a Word file, for editing: real headings, lists and tables, with plots as PNG."""

import io
import re
from collections.abc import Sequence
from functools import partial
from typing import Any

from docx.enum.table import WD_CELL_VERTICAL_ALIGNMENT
from docx.enum.text import WD_ALIGN_PARAGRAPH
from docx.shared import Mm

from core.display.table import rests_on_cap
from core.progress import Monitor
from core.report import _fonts, layout
from core.report._word_styles import (
    GAP,
    NAMES,
    PICTURE,
    TABLE,
    cell_margins,
    element,
    empty_document,
)
from core.report.blocks import (
    Block,
    ContentsList,
    Figure,
    KeyNumbers,
    SideBySide,
    Table,
    Text,
    headings_after,
)

_NOT_IN_XML = re.compile("[\x00-\x08\x0b-\x1f\x7f-\x9f\ud800-\udfff\ufffe\uffff]")
_RIGHT_TO_LEFT = "\u0590-\u08ff\ufb1d-\ufdff\ufe70-\ufefc"
_RIGHT_TO_LEFT_WORDS = re.compile(f"([{_RIGHT_TO_LEFT}]+(?: +[{_RIGHT_TO_LEFT}]+)*)")


def word_report(blocks: Sequence[Block], title: str, monitor: Monitor) -> bytes:
    document, stream = empty_document(_printable(title)), io.BytesIO()
    for place, block in enumerate(blocks):
        monitor.check()
        match block:
            case Text():
                looks = _say(document, block.text, block.style).paragraph_format
                looks.page_break_before = block.opens_page or None
            case Figure():
                _figure(document, block)
            case SideBySide():
                _side_by_side(document, block)
            case KeyNumbers():
                _key_numbers(document, block)
            case Table():
                _table(document, block)
            case ContentsList():
                _say(document, block.title, "title").paragraph_format.page_break_before = True
                for _, heading in headings_after(blocks, place):
                    _say(document, heading.text, "body" if heading.style == "section" else "item")
    document.save(stream)
    return stream.getvalue()


def _printable(text: str) -> str:
    return _fonts.spelt_out(text, set(_NOT_IN_XML.findall(text)))


def _say(document: Any, text: str, style: str) -> Any:
    return _write(document.add_paragraph(), text, style)


def _write(paragraph: Any, text: str, style: str, *, bold: bool = False) -> Any:
    paragraph.style = NAMES[style]
    for place, part in enumerate(_RIGHT_TO_LEFT_WORDS.split(_printable(text))):
        if part:
            font = paragraph.add_run(part).font
            font.bold, font.rtl = bold or None, bool(place % 2) or None
            font.italic = rests_on_cap(text) or None
    return paragraph


def _figure(document: Any, figure: Figure) -> None:
    if figure.caption:
        _say(document, figure.caption, "caption")
    _draw(document.add_paragraph(), figure, *figure.size)
    if figure.note:
        _say(document, figure.note, "small")


def _draw(paragraph: Any, figure: Figure, width: float, height: float) -> None:
    paragraph.style = PICTURE
    paragraph.paragraph_format.keep_with_next = bool(figure.note) or None
    png = io.BytesIO(figure.drawing.image("png", width, height))
    picture = paragraph.add_run().add_picture(png, Mm(width), Mm(height))
    picture._inline.docPr.set("descr", _printable(figure.caption or figure.note))
    # Without these distances LibreOffice leaves a margin of its own.
    picture._inline.attrib.update(dict.fromkeys(("distT", "distB", "distL", "distR"), "0"))


def _side_by_side(document: Any, pair: SideBySide) -> None:
    figures = pair.left, pair.right
    grid = _grid(document, [layout.HALF_WIDTH, layout.GUTTER, layout.HALF_WIDTH], padding=0)

    def paragraphs() -> list[tuple[Any, Figure]]:
        cells = _add_row(grid)
        cells[1].paragraphs[0].style = GAP
        return [(cell.paragraphs[0], own) for cell, own in zip(cells[::2], figures, strict=True)]

    for paragraph, figure in paragraphs() if any(each.caption for each in figures) else ():
        _write(paragraph, figure.caption, "caption")
    for paragraph, figure in paragraphs():
        _draw(paragraph, figure, *pair.size)
    for paragraph, figure in paragraphs() if any(each.note for each in figures) else ():
        _write(paragraph, figure.note, "small")
    document.add_paragraph(style=GAP)


def _key_numbers(document: Any, block: KeyNumbers) -> None:
    count = len(block.numbers)
    grid = _grid(document, [layout.TEXT_WIDTH / count] * count, padding=layout.PANEL_PADDING)
    for cell, (number, label) in zip(_add_row(grid), block.numbers, strict=True):
        cell._tc.get_or_add_tcPr().append(element("shd", val="clear", fill=layout.PANEL[1:]))
        _write(cell.paragraphs[0], number, "key number")
        _write(cell.add_paragraph(), label, "key label")
    document.add_paragraph(style=GAP)


def _table(document: Any, table: Table) -> None:
    if table.caption:
        _say(document, table.caption, "caption")
    natural, least = table.widths(partial(_cell_width, bold=True), _cell_width)
    widths = table.fitted_widths(natural, least, layout.TEXT_WIDTH)
    grid = _grid(document, [width * layout.TEXT_WIDTH / sum(widths) for width in widths])
    grid.style = TABLE
    for number, texts in enumerate((table.headers, *table.rows)):
        for cell, text, is_numeric in zip(_add_row(grid), texts, table.is_numeric, strict=True):
            looks = _write(cell.paragraphs[0], text, "cell", bold=not number).paragraph_format
            looks.alignment = WD_ALIGN_PARAGRAPH.RIGHT if is_numeric else None
            if not number:
                cell.vertical_alignment = WD_CELL_VERTICAL_ALIGNMENT.BOTTOM
                looks.keep_with_next = True
    grid.rows[0]._tr.get_or_add_trPr().append(element("tblHeader"))
    document.add_paragraph(style=GAP)
    if table.note:
        _say(document, table.note, "small")


def _cell_width(text: str, *, bold: bool = False) -> float:
    return _fonts.width(text, layout.STYLES["cell"].size, bold=bold) + layout.CELL_ALLOWANCE


def _grid(document: Any, widths: Sequence[float], padding: float | None = None) -> Any:
    grid = document.add_table(0, len(widths))
    grid.autofit = False
    for column, width in zip(grid.columns, widths, strict=True):
        column.width = Mm(width)
    if padding is not None:
        # The file format fixes the order of a table's properties, and its look comes last.
        grid._tbl.tblPr[-1].addprevious(cell_margins("tblCellMar", padding, padding))
    return grid


def _add_row(grid: Any) -> Sequence[Any]:
    row = grid.add_row()
    row._tr.get_or_add_trPr().append(element("cantSplit"))
    return list(row.cells)
