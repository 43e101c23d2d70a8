"""A report as one HTML file, which loads nothing and runs nothing."""

import base64
from collections.abc import Iterator, Sequence
from html import escape
from itertools import groupby

from core.display.table import rests_on_cap
from core.progress import Monitor
from core.report import layout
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

_POLICY = "default-src 'none'; img-src data:; style-src 'unsafe-inline'"
_STYLE = """
body { font: 1rem/1.5 system-ui, sans-serif; color: #1b1b1b; background: #fff;
       max-width: 54rem; margin: 2rem auto; padding: 0 1rem; }
h1 { font-size: 1.8rem; line-height: 1.25; margin-bottom: 0; }
h2 { color: #005a8e; font-size: 1.3rem; margin: 2rem 0 .5rem; }
h3 { font-size: 1.05rem; margin: 1.5rem 0 .3rem; }
a { color: #005a8e; text-decoration: none; }
a:hover, a:focus { text-decoration: underline; }
.dateline { color: #555; margin-top: .3rem; padding-bottom: .5rem;
            border-bottom: 2px solid #005a8e; }
.answer { font-size: 1.4rem; line-height: 1.35; font-weight: bold; color: #005a8e; }
.small { color: #555; font-size: .875rem; margin-top: .3rem; }
ul { padding-left: 1.4rem; }
li { margin-bottom: .3rem; }
.reassurance { list-style-type: "●  "; } .reassurance::marker { color: #007a59; }
.doubt { list-style-type: "▲  "; } .doubt::marker { color: #c98500; }
.serious { list-style-type: "■  "; } .serious::marker { color: #b83a00; }
.remark { list-style-type: "○  "; } .remark::marker { color: #555; }
.numbers { display: flex; flex-wrap: wrap; gap: 1rem; background: #eef4f8; padding: .8rem 1rem;
           color: #555; font-size: .875rem; }
.numbers > div { flex: 1 1 9rem; }
.numbers strong { display: block; color: #005a8e; font-size: 1.5rem; }
.pair { display: flex; flex-wrap: wrap; column-gap: 1.5rem; }
.pair > figure { flex: 1 1 18rem; }
nav { margin-top: 4rem; border-top: 2px solid #005a8e; break-before: page; }
nav ul { list-style: none; padding: 0; columns: 20rem; }
nav li { margin: 0; }
nav .section { font-weight: bold; margin-top: .4rem; break-after: avoid; }
nav .subsection { padding-left: 1.2rem; }
pre { background: #f2f2f2; padding: .5rem; white-space: pre-wrap; overflow-wrap: anywhere; }
figure { margin: 1.2rem 0; break-inside: avoid; }
img { width: 100%; }
.wide { overflow-x: auto; margin-top: 1.2rem; }
table { border-collapse: collapse; font-size: .875rem; min-width: 100%; }
caption, figcaption { text-align: left; font-size: .95rem; font-weight: bold;
                      padding-bottom: .3rem; }
th, td { padding: .2rem .5rem; text-align: left; vertical-align: top; white-space: pre-wrap;
         border-bottom: 1px solid #d9d9d9; }
th { border-color: #555; vertical-align: bottom; }
.n { text-align: right; font-variant-numeric: tabular-nums; }
td.n { white-space: nowrap; }
@media print { html { font-size: 10pt; } body { margin: 0; } h2, h3 { break-after: avoid; } }
"""
_TAGS = {"title": "h1", "section": "h2", "subsection": "h3", "code": "pre"}


def html_report(blocks: Sequence[Block], title: str, monitor: Monitor) -> str:
    head = (
        '<!DOCTYPE html>\n<html lang="en"><head><meta charset="utf-8">'
        f'<meta http-equiv="Content-Security-Policy" content="{_POLICY}">'
        '<meta name="viewport" content="width=device-width, initial-scale=1">'
        f"<title>{escape(title)}</title><style>{_STYLE}</style></head><body>"
    )
    parts = [head]
    for is_list, places in groupby(range(len(blocks)), lambda place: _is_item(blocks[place])):
        parts += ["<ul>"] * is_list
        for place in places:
            monitor.check()
            parts += _block(blocks, place)
        parts += ["</ul>"] * is_list
    return "\n".join([*parts, "</body></html>\n"])


def _is_item(block: Block) -> bool:
    return isinstance(block, Text) and bool(layout.STYLES[block.style].mark)


def _block(blocks: Sequence[Block], place: int) -> Iterator[str]:
    match block := blocks[place]:
        case Text(text, style):
            tag = "li" if _is_item(block) else _TAGS.get(style, "p")
            target = f' id="part-{place}"' if block.is_heading else ""
            yield f'<{tag} class="{style}"{target}>{escape(text)}</{tag}>'
        case Figure():
            yield _figure(block, *block.size)
        case SideBySide(left, right):
            size = block.size
            yield f'<div class="pair">{_figure(left, *size)}{_figure(right, *size)}</div>'
        case KeyNumbers(numbers):
            parts = (f"<div><strong>{escape(n)}</strong>{escape(of)}</div>" for n, of in numbers)
            yield f'<div class="numbers">{"".join(parts)}</div>'
        case Table():
            yield from _table(block)
        case ContentsList(title):
            yield f"<nav><h1>{escape(title)}</h1><ul>"
            for own, each in headings_after(blocks, place):
                yield f'<li class="{each.style}"><a href="#part-{own}">{escape(each.text)}</a></li>'
            yield "</ul></nav>"


def _note(text: str) -> str:
    return f'<p class="small">{escape(text)}</p>' if text else ""


def _figure(figure: Figure, width: float, height: float) -> str:
    data = base64.b64encode(figure.drawing.image("svg", width, height)).decode()
    caption = escape(figure.caption)
    return (
        f'<figure><figcaption>{caption}</figcaption><img alt="{caption}" '
        f'src="data:image/svg+xml;base64,{data}">{_note(figure.note)}</figure>'
    )


def _table(table: Table) -> Iterator[str]:
    classes = [' class="n"' if is_numeric else "" for is_numeric in table.is_numeric]

    def row(tag: str, texts: Sequence[str]) -> str:
        shown = (f"<i>{escape(own)}</i>" if rests_on_cap(own) else escape(own) for own in texts)
        cells = (f"<{tag}{c}>{text}</{tag}>" for c, text in zip(classes, shown, strict=True))
        return f"<tr>{''.join(cells)}</tr>"

    yield f'<div class="wide"><table><caption>{escape(table.caption)}</caption>'
    yield f"<thead>{row('th', table.headers)}</thead><tbody>"
    yield from (row("td", texts) for texts in table.rows)
    yield "</tbody></table></div>"
    yield _note(table.note)
