"""A report as one HTML file, which loads nothing and runs nothing."""

import base64
from collections.abc import Iterator, Sequence
from html import escape
from itertools import count, groupby

from core.report._blocks import Block, Figure, Table, Text

_POLICY = "default-src 'none'; img-src data:; style-src 'unsafe-inline'"
_STYLE = """
body { font: 16px/1.5 system-ui, sans-serif; color: #1b1b1b; background: #fff;
       max-width: 58rem; margin: 2rem auto; padding: 0 1rem; }
h1 { font-size: 1.7rem; margin-bottom: 0; }
h2 { border-bottom: 1px solid #bbb; margin-top: 2.2rem; }
h3 { margin-bottom: 0; }
.answer { font-size: 1.25rem; font-weight: bold; color: #005a8e; }
.small, figcaption { color: #555; font-size: .875rem; }
.small { margin-top: .3rem; }
pre { background: #f2f2f2; padding: .5rem; white-space: pre-wrap; overflow-wrap: anywhere; }
figure { margin: 1.5rem 0; break-inside: avoid; }
img { width: 100%; }
.wide { overflow-x: auto; margin-top: 1.5rem; }
table { border-collapse: collapse; font-size: .85rem; min-width: 100%; }
caption { text-align: left; font-weight: bold; padding-bottom: .3rem; }
th, td { padding: .15rem .5rem; text-align: left; vertical-align: top; white-space: pre-wrap; }
th { border-block: 1px solid #555; vertical-align: bottom; }
tbody tr:nth-child(even) { background: #f4f4f4; }
.n { text-align: right; font-variant-numeric: tabular-nums; }
td.n { white-space: nowrap; }
@media print { body { font-size: 10pt; margin: 0; } h2, h3 { break-after: avoid; } }
"""
_TAGS = {"title": "h1", "section": "h2", "subsection": "h3", "item": "li", "code": "pre"}


def html_report(blocks: Sequence[Block], title: str) -> str:
    head = (
        '<!DOCTYPE html>\n<html lang="en"><head><meta charset="utf-8">'
        f'<meta http-equiv="Content-Security-Policy" content="{_POLICY}">'
        '<meta name="viewport" content="width=device-width, initial-scale=1">'
        f"<title>{escape(title)}</title><style>{_STYLE}</style></head><body>"
    )
    return "\n".join([head, *_body(blocks), "</body></html>\n"])


def _body(blocks: Sequence[Block]) -> Iterator[str]:
    figures, tables = count(1), count(1)
    for is_list, run in groupby(blocks, lambda b: isinstance(b, Text) and b.style == "item"):
        if is_list:
            yield "<ul>"
        for block in run:
            if isinstance(block, Text):
                tag = _TAGS.get(block.style, "p")
                yield f'<{tag} class="{block.style}">{escape(block.text)}</{tag}>'
            elif isinstance(block, Figure):
                yield _figure(block, next(figures))
            else:
                yield from _table(block, next(tables))
        if is_list:
            yield "</ul>"


def _figure(figure: Figure, number: int) -> str:
    data, caption = base64.b64encode(figure.svg).decode(), escape(figure.caption)
    return (
        f'<figure><img alt="{caption}" src="data:image/svg+xml;base64,{data}">'
        f"<figcaption>Figure {number}. {caption}</figcaption></figure>"
    )


def _table(table: Table, number: int) -> Iterator[str]:
    classes = [' class="n"' if is_numeric else "" for is_numeric in table.is_numeric]

    def row(tag: str, texts: Sequence[str]) -> str:
        cells = (
            f"<{tag}{c}>{escape(text)}</{tag}>" for c, text in zip(classes, texts, strict=True)
        )
        return f"<tr>{''.join(cells)}</tr>"

    yield f'<div class="wide"><table><caption>Table {number}. {escape(table.caption)}</caption>'
    yield f"<thead>{row('th', table.headers)}</thead><tbody>"
    yield from (row("td", texts) for texts in table.rows)
    yield "</tbody></table></div>"
    if table.note:
        yield f'<p class="small">{escape(table.note)}</p>'
