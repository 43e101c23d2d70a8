"""A dealer's statement as a document of one page."""

from collections.abc import Iterator

from core.display.desk.statement import DealerStatement
from core.report import figures
from core.report._fonts import cut_to
from core.report.blocks import Block, Figure, KeyNumbers, Text, table
from core.report.document import document_bytes, fits

_LONGEST_NAME = 80


def statement_page(statement: DealerStatement, suffix: str) -> bytes:
    """`suffix` is ".pdf" or ".docx"."""
    blocks = list(_blocks(statement))
    if statement.shares:
        figure = Figure("Your share of what was sold", figures.picture_figure(statement.shares))
        blocks += [figure] if fits([*blocks, figure], 1) else []
    return document_bytes(blocks, f"Statement: {statement.dealer}", suffix)


def _blocks(statement: DealerStatement) -> Iterator[Block]:
    yield Text(cut_to(statement.dealer, _LONGEST_NAME), "title")
    yield Text(statement.dateline, "dateline")
    yield Text(statement.sentence, "answer")
    yield KeyNumbers(statement.key_numbers)
    yield from [Text(statement.market)] if statement.market else ()
    yield table("Your bids and awards", statement.by_tenor, statement.note)
    if statement.obligations[1]:
        yield table("Your obligations", statement.obligations)
