"""Data files that ship with Stopout."""

from pathlib import Path

_FOLDER = Path(__file__).resolve().parent
KNOWN_ANSWER = _FOLDER / "known-answer" / "bounds-ties-split.csv"
ICON = _FOLDER / "icon.svg"
MANUAL = _FOLDER.parent / "docs"


def sample_path(design: str) -> Path:
    """Written by `stopout simulate`, with the design's own sizes and seed 0."""
    return _FOLDER / "samples" / f"simulated-{design}.xlsx"
