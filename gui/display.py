"""Whether a window can open. It imports no Qt, which aborts the process when it cannot."""

import ctypes
import importlib.util
import os
import sys
from pathlib import Path

LINUX_PACKAGES = (
    "libdbus-1-3 libegl1 libfontconfig1 libgl1 libglib2.0-0 libxcb-cursor0 libxcb-icccm4 "
    "libxcb-keysyms1 libxcb-shape0 libxkbcommon-x11-0"
)


def has_display() -> bool:
    names = ("DISPLAY", "WAYLAND_DISPLAY", "QT_QPA_PLATFORM")
    return sys.platform in ("win32", "darwin") or any(os.environ.get(name) for name in names)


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
