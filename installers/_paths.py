"""Where a build's parts go."""

from pathlib import Path

import resources
from core import __version__

HERE = Path(__file__).resolve().parent
ROOT = HERE.parent
WORK, DIST = ROOT / "build", ROOT / "dist"
PINS, LICENCES = HERE / "pins.txt", HERE / "licences"
NOTICES = resources.NOTICES.name


def release_file(ending: str) -> Path:
    DIST.mkdir(exist_ok=True)
    return DIST / f"Stopout-{__version__}-{ending}"
