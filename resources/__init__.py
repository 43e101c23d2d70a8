"""Data files that ship with Stopout."""

from pathlib import Path

_FOLDER = Path(__file__).resolve().parent
KNOWN_ANSWER = _FOLDER / "known-answer" / "bounds-ties-split.csv"
ICON = _FOLDER / "icon.svg"
MANUAL = _FOLDER.parent / "docs"
QT_NOTICES = _FOLDER / "notices"
NOTICES = _FOLDER.parent / "THIRD-PARTY-NOTICES.txt"
"""Only in what an installer has installed."""


def qt_notices() -> str:
    """Of the third-party parts inside Qt, which PySide6's wheels leave out."""
    return "\n".join(path.read_text(encoding="utf-8") for path in sorted(QT_NOTICES.glob("*.txt")))


FIRST_SAMPLE = "debt-office"


def sample_path(design: str) -> Path:
    """Written by `stopout simulate`, with the design's own sizes and seed 0."""
    return _FOLDER / "samples" / f"simulated-{design}.xlsx"


def sample_forecast_path(design: str) -> Path:
    """Written by `python -m tests.keep_samples`."""
    return sample_path(design).with_suffix(".forecast")
