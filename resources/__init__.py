"""Data files that ship with Stopout."""

from pathlib import Path

_FOLDER = Path(__file__).resolve().parent
KNOWN_ANSWER = _FOLDER / "known-answer" / "bounds-ties-split.csv"
ICON = _FOLDER / "icon.svg"
MANUAL = _FOLDER.parent / "docs"
QT_NOTICES = _FOLDER / "notices"
NOTICES = _FOLDER.parent / "THIRD-PARTY-NOTICES.txt"
"""This file exists only in a program that an installer has installed."""


def qt_notices() -> str:
    """Return the licences of the third-party parts inside Qt, which PySide6's wheels leave out."""
    return "\n".join(path.read_text(encoding="utf-8") for path in sorted(QT_NOTICES.glob("*.txt")))


FIRST_SAMPLE = "debt-office"


def sample_path(design: str) -> Path:
    """Return a sample's workbook, which `stopout simulate` wrote with its defaults and seed 0."""
    return _FOLDER / "samples" / f"simulated-{design}.xlsx"


def sample_forecast_path(design: str) -> Path:
    """Return a sample's ready-made forecast, which `python -m tests.keep_samples` wrote."""
    return sample_path(design).with_suffix(".forecast")
