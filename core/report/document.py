"""Turns blocks into a PDF, Word or HTML file, and finds whether they fit on so many pages."""

from collections.abc import Iterable, Sequence

from core.progress import Monitor
from core.report.blocks import Block, numbered


def document_bytes(
    blocks: Sequence[Block], title: str, suffix: str, monitor: Monitor | None = None
) -> bytes:
    """Writes blocks as ".pdf", ".docx" or ".html". The `title` is for the file's properties."""
    # Each writer is imported on demand, since its library is slow to load.
    blocks, monitor = list(numbered(blocks)), monitor or Monitor()
    match suffix:
        case ".pdf":
            from core.report.pdf import pdf_report

            return pdf_report(blocks, title, monitor)
        case ".docx":
            from core.report.word import word_report

            return word_report(blocks, title, monitor)
        case ".html" | ".htm":
            from core.report.html import html_report

            return html_report(blocks, title, monitor).encode()
    raise ValueError(f"A document cannot be written as {suffix}.")


def fits(blocks: Sequence[Block], pages: int) -> bool:
    """Tells whether blocks take at most so many pages, as PDF and in Word. No plot is drawn."""
    from core.report.pdf import page_count

    # Word's type is narrower, but it rounds its lengths and moves a lone line to the next page.
    return page_count(blocks, spare=10) <= pages


def first_to_fit(drafts: Iterable[list[Block]], pages: int) -> list[Block]:
    """Returns the first draft that takes at most so many pages, or else the last."""
    for draft in drafts:
        if fits(draft, pages):
            break
    return draft
