"""An empty Word document with the page's styles, so that an edit looks like the rest."""

from datetime import UTC, datetime
from typing import Any

import docx
from docx.enum.style import WD_STYLE_TYPE
from docx.enum.text import WD_ALIGN_PARAGRAPH, WD_LINE_SPACING
from docx.oxml import OxmlElement
from docx.oxml.ns import qn
from docx.shared import Mm, Pt, RGBColor

from core.report import layout

NAMES = {
    "title": "Title",
    "dateline": "Subtitle",
    "section": "Heading 1",
    "subsection": "Heading 2",
    "answer": "Answer",
    "body": "Normal",
    "item": "List Bullet",
    "reassurance": "Reassurance",
    "doubt": "Doubt",
    "serious": "Serious Doubt",
    "remark": "Remark",
    "small": "Note",
    "code": "Code",
    "caption": "Caption",
    "cell": "Table Text",
    "key number": "Key Number",
    "key label": "Key Label",
}
PICTURE, GAP, TABLE = "Picture", "Gap", "Stopout Table"
# Every office has it, and it is narrower than the PDF's type.
_FONT = "Arial"
_KEPT_WITH_NEXT = ("title", "dateline", "section", "subsection", "caption")


def element(tag: str, *children: Any, **attributes: object) -> Any:
    made = OxmlElement(f"w:{tag}", {qn(f"w:{name}"): str(own) for name, own in attributes.items()})
    made.extend(children)
    return made


def cell_margins(tag: str, down: float, side: float) -> Any:
    sizes = {"top": down, "left": side, "bottom": down, "right": side}
    return element(tag, *(element(n, w=Mm(size).twips, type="dxa") for n, size in sizes.items()))


def empty_document(title: str) -> Any:
    document: Any = docx.Document()
    _describe(document, title)
    for key, name in NAMES.items():
        _define(document, name, layout.STYLES[key]).keep_with_next = key in _KEPT_WITH_NEXT
    picture = _define(document, PICTURE, layout.Style(2, after=0))
    picture.line_spacing, picture.line_spacing_rule = 1, WD_LINE_SPACING.SINGLE
    _define(document, GAP, layout.Style(4, after=0))
    _define(document, "Footer", layout.STYLES["small"]).alignment = WD_ALIGN_PARAGRAPH.CENTER
    rule = element("pBdr", _line("bottom", layout.BLUE, 8, space=4))
    document.styles[NAMES["dateline"]].element.pPr.find(qn("w:spacing")).addprevious(rule)
    _define_table(document)
    page = document.sections[0]
    page.page_width, page.page_height = Mm(layout.WIDTH), Mm(layout.HEIGHT)
    page.left_margin = page.right_margin = page.top_margin = page.bottom_margin = Mm(layout.MARGIN)
    page.footer_distance = Mm(7)
    footer = page.footer.paragraphs[0]
    footer.add_run(layout.FOOTER)
    footer._p.append(element("fldSimple", footer.add_run("1")._r, instr="PAGE"))
    return document


def _describe(document: Any, title: str) -> None:
    """Sets the title, dates and language in place of those of python-docx's template."""
    about = document.core_properties
    about.title, about.author, about.comments, about.language = title[:255], "", "", "en-GB"
    about.created = about.modified = datetime.now(UTC)
    links = document.part.package.rels
    for name in [name for name, own in links.items() if own.reltype.endswith("thumbnail")]:
        del links[name]
    for setting in document.settings.element.iter(qn("w:compatSetting")):
        if setting.get(qn("w:name")) == "compatibilityMode":
            setting.set(qn("w:val"), "15")
    for language in document.styles.element.iter(qn("w:lang")):
        language.set(qn("w:val"), "en-GB")


def _define(document: Any, name: str, looks: layout.Style) -> Any:
    """Defines a paragraph style, and returns its paragraph format for further changes."""
    styles = document.styles
    style = styles[name] if name in styles else styles.add_style(name, WD_STYLE_TYPE.PARAGRAPH)
    level = style.element.find(f"{qn('w:pPr')}/{qn('w:outlineLvl')}")
    for tag in ("w:pPr", "w:rPr"):
        for old in style.element.findall(qn(tag)):
            style.element.remove(old)
    if name != NAMES["body"]:
        style.base_style = styles[NAMES["body"]]
    font, paragraph = style.font, style.paragraph_format
    font.name, font.size, font.bold = _FONT, Pt(looks.size), looks.bold
    font.color.rgb = RGBColor.from_string(looks.colour[1:])
    style.element.rPr.append(element("szCs", val=round(2 * looks.size)))
    paragraph.space_before, paragraph.space_after = Mm(looks.before), Mm(looks.after)
    # Exact, so that no font in place of this one can lengthen the page.
    paragraph.line_spacing, paragraph.widow_control = Mm(looks.line), True
    if level is not None:
        style.element.pPr.append(level)
    if looks.mark:
        style.element.pPr.get_or_add_numPr().get_or_add_numId().val = _list_of(document, looks)
    return paragraph


def _list_of(document: Any, looks: layout.Style) -> int:
    lists, indent = document.part.numbering_part.element, Mm(layout.INDENT).twips
    kinds = lists.findall(qn("w:abstractNum"))
    number = 1 + max(int(each.get(qn("w:abstractNumId"))) for each in kinds)
    level = element(
        "lvl",
        element("numFmt", val="bullet"),
        element("lvlText", val=looks.mark),
        element("pPr", element("ind", left=indent, hanging=indent)),
        element("rPr", element("color", val=looks.mark_colour[1:])),
        ilvl=0,
    )
    kinds[-1].addnext(element("abstractNum", level, abstractNumId=number))
    return int(lists.add_num(number).numId)


def _define_table(document: Any) -> None:
    style = document.styles.add_style(TABLE, WD_STYLE_TYPE.TABLE)
    hairlines = (_line(side, layout.HAIRLINE, 4) for side in ("bottom", "insideH"))
    margins = cell_margins("tblCellMar", layout.ROW_PADDING, layout.CELL_PADDING)
    style.element.append(element("tblPr", element("tblBorders", *hairlines), margins))
    rule = element("tcPr", element("tcBorders", _line("bottom", layout.RULE, 8)))
    style.element.append(element("tblStylePr", rule, type="firstRow"))


def _line(side: str, colour: str, eighths_of_point: int, space: int = 0) -> Any:
    return element(side, val="single", sz=eighths_of_point, space=space, color=colour[1:])
