"""Data files that ship with Stopout."""

from pathlib import Path

_FOLDER = Path(__file__).resolve().parent
_SAMPLE = _FOLDER / "samples" / "simulated-pay-as-bid.csv"
_SAMPLE_OPTIONS = "--format discriminatory --per 100 --set pool=all"
_ICON = _FOLDER / "icon.svg"
_MANUAL = _FOLDER.parent / "docs"
