"""Tables and users' text as a terminal shows them."""

import re
import textwrap

from core.display.table import Rows, as_text, footnoted, has_marks

WIDTH = 100
_CONTROLS = re.compile("[\x00-\x09\x0b-\x1f\x7f-\x9f]")


def aligned(contents: Rows) -> str:
    """Lays out a table with text to the left, numbers to the right, and a footnote for stars."""
    columns, rows = contents
    texts = as_text(contents)
    widths = [max(map(len, column)) for column in zip(*texts, strict=True)]
    lines = [
        "  ".join(
            text.rjust(width) if column.spell else text.ljust(width)
            for text, width, column in zip(row, widths, columns, strict=True)
        ).rstrip()
        for row in texts
    ]
    return "\n".join([*lines, footnoted("", has_marks(rows))]).rstrip()


def filled(*texts: str, indent: str = "") -> str:
    """Wraps each text that is not empty. `indent` goes before all but a text's first line."""
    return "\n".join(textwrap.fill(each, WIDTH, subsequent_indent=indent) for each in texts if each)


def printable(text: str) -> str:
    """Spells out control characters, which a terminal would obey if a name held them."""
    return _CONTROLS.sub(lambda found: f"[U+{ord(found[0]):04X}]", text)
