"""Which Pythons can run Stopout, and which the installers contain.

start.py asks this before anything is installed, so it must run on an old Python with no library.
"""

from __future__ import annotations

import ctypes
import platform
import sys
import sysconfig

OLDEST = "3.11"
# python.org makes its binaries until October 2027.
SHIPPED = "3.14"
# numba 0.62 is the last with wheels for Intel Macs, and has none for a later Python.
NEWEST_ON_INTEL_MACS = "3.13"
INTEL_MAC = "darwin", "x86_64"


def shipped_on(system: str, processor: str) -> str:
    return NEWEST_ON_INTEL_MACS if (system, processor) == INTEL_MAC else SHIPPED


def obstacle() -> str | None:
    """Says in one sentence why this Python cannot run Stopout, if it cannot."""
    version = sys.version_info[:2]
    if version < _numbers(OLDEST):
        return f"Stopout needs Python {OLDEST} or later."
    if (sys.platform, platform.machine()) == INTEL_MAC and version > _numbers(NEWEST_ON_INTEL_MACS):
        return (
            f"On an Intel Mac, Stopout needs Python {OLDEST} to {NEWEST_ON_INTEL_MACS}, since the "
            "numba library is not made for later ones there."
        )
    if sys.platform == "win32":
        # The Python's own kind counts: Windows 11 for Arm also runs the one for x64.
        if sysconfig.get_platform() != "win-amd64":
            return (
                "On Windows, Stopout needs the 64-bit Python for x64, even on an Arm computer, "
                "since some of its libraries are not made for Arm or for 32 bits."
            )
        try:
            ctypes.WinDLL("msvcp140.dll")
        except OSError:
            return (
                "Stopout needs the Microsoft Visual C++ Redistributable for x64, which this "
                "computer lacks: install it from https://aka.ms/vs/17/release/vc_redist.x64.exe"
            )
    return None


def _numbers(version: str) -> tuple[int, ...]:
    return tuple(map(int, version.split(".")))
