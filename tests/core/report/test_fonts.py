import io

import pypdf
import pytest
from fontTools import subset
from fontTools.ttLib import TTFont

from core.report import _fonts
from core.report.blocks import Text
from core.report.document import document_bytes


def chinese_font(path, without=None):
    """DejaVu's A, made to stand for a character that DejaVu lacks."""
    with TTFont(_fonts.REGULAR) as font:
        cutter = subset.Subsetter()
        cutter.populate(text="A")
        cutter.subset(font)
        for table in font["cmap"].tables:
            table.cmap = {ord("中"): "A"} if table.isUnicode() else table.cmap
        if without:
            del font[without]
        font.save(path)
    return path.stem, str(path)


def printed_with(monkeypatch, *fonts):
    monkeypatch.setattr(_fonts, "_installed", lambda: fonts)
    data = document_bytes([Text("中", "body")], "Title", ".pdf")
    return pypdf.PdfReader(io.BytesIO(data)).pages[0].extract_text().split()[0]


# fpdf2 2.9.0 needs all three tables.
@pytest.mark.parametrize("table", ["OS/2", "post", "name"])
def test_a_font_that_cannot_go_into_a_pdf_gives_way_to_the_next(tmp_path, monkeypatch, table):
    fonts = chinese_font(tmp_path / "broken.ttf", table), chinese_font(tmp_path / "whole.ttf")
    assert printed_with(monkeypatch, *fonts) == "中"


def test_a_character_that_only_such_a_font_has_is_spelt_out(tmp_path, monkeypatch):
    assert printed_with(monkeypatch, chinese_font(tmp_path / "broken.ttf", "post")) == "[U+4E2D]"
