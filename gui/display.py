"""Whether a window can open.

It imports no Qt, which aborts the process when it cannot, and no other library: installers/start.py
uses it under a Python that has none.
"""

import ctypes
import importlib.util
import os
import shlex
import sys
from pathlib import Path

from resources import FIRST_SAMPLE, sample_path

LINUX_PACKAGES = (
    "libdbus-1-3 libegl1 libfontconfig1 libgl1 libglib2.0-0 libxcb-cursor0 libxcb-icccm4 "
    "libxcb-keysyms1 libxcb-shape0 libxkbcommon-x11-0"
)
DISPLAY_VARIABLES = "DISPLAY", "WAYLAND_DISPLAY", "QT_QPA_PLATFORM"


def has_display() -> bool:
    return sys.platform in ("win32", "darwin") or any(map(os.environ.get, DISPLAY_VARIABLES))


def sample_arguments() -> list[str]:
    """The command's arguments for running the first sample."""
    sample = sample_path(FIRST_SAMPLE)
    sample = sample.relative_to(Path.cwd()) if sample.is_relative_to(Path.cwd()) else sample
    return ["run", str(sample)]


def no_display_message(command: str) -> str:
    return (
        "There is no display, so the window cannot open. This runs a simulated sample without "
        f"one:\n\n  {shlex.join([command, *sample_arguments()])}\n"
    )


def missing_library() -> str | None:
    """On Linux, why Qt's own libraries do not load, with the remedy."""
    package = importlib.util.find_spec("PySide6")
    if sys.platform != "linux" or package is None or package.origin is None:
        return None
    platform = os.environ.get("QT_QPA_PLATFORM") or os.environ.get("WAYLAND_DISPLAY") or "xcb"
    part = "plugins/platforms/libqxcb.so" if platform == "xcb" else "lib/libQt6Gui.so.6"
    library = Path(package.origin).parent / "Qt" / part
    try:
        if library.exists():
            ctypes.CDLL(str(library))
    except OSError as error:
        return (
            f"Qt needs a system library that is not installed ({error}).\n"
            f"On Debian or Ubuntu: sudo apt-get install {LINUX_PACKAGES}"
        )
    return None
