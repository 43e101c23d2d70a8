"""The versions that installers are built with.

python -m installers._pins            pins the newest versions that pyproject.toml allows
python -m installers._pins --check    checks that the pins have wheels on every system
"""

import os
import subprocess
import sys

from packaging.requirements import Requirement

from installers._paths import PINS, ROOT
from installers.mac.bundle import OLDEST_SYSTEM

# By uv's name for a system, the markers that tell it apart.
SYSTEMS = {
    "x86_64-pc-windows-msvc": ("win32", "AMD64"),
    "aarch64-apple-darwin": ("darwin", "arm64"),
    "x86_64-apple-darwin": ("darwin", "x86_64"),
    "x86_64-manylinux_2_35": ("linux", "x86_64"),
}
_HEADER = "# Written by `python -m installers._pins`, for Python 3.11.\n"


def pins_for(system: str) -> list[str]:
    markers = dict(zip(("sys_platform", "platform_machine"), SYSTEMS[system], strict=True))
    lines = (line for line in PINS.read_text().splitlines() if not line.startswith("#"))
    return sorted(
        f"{each.name}{each.specifier}"
        for each in map(Requirement, lines)
        if each.marker is None or each.marker.evaluate(markers)
    )


def _resolved(system: str, *more: str) -> list[str]:
    """Return the versions that a system would install, if it may only take wheels."""
    command = [sys.executable, "-m", "uv", "pip", "compile", "pyproject.toml", "--extra=freeze"]
    command += ["--quiet", "--no-header", "--no-annotate", "--only-binary=:all:", *more]
    command += ["--python-version=3.11", f"--python-platform={system}"]
    environment = {**os.environ, "MACOSX_DEPLOYMENT_TARGET": OLDEST_SYSTEM}
    return sorted(subprocess.check_output(command, cwd=ROOT, env=environment, text=True).split())


def _write() -> None:
    users: dict[str, list[str]] = {}
    for system, (platform, machine) in SYSTEMS.items():
        for pin in _resolved(system):
            marker = f"sys_platform == '{platform}'"
            if platform == "darwin":
                marker = f"({marker} and platform_machine == '{machine}')"
            users.setdefault(pin, []).append(marker)
    lines = (
        pin if len(own) == len(SYSTEMS) else f"{pin} ; {' or '.join(own)}"
        for pin, own in sorted(users.items())
    )
    PINS.write_text(_HEADER + "\n".join(lines) + "\n")


def _check() -> None:
    for system in SYSTEMS:
        found = _resolved(system, "--constraint", str(PINS))
        if differing := set(found) ^ set(pins_for(system)):
            sys.exit(f"The pins do not fit pyproject.toml on {system}: {sorted(differing)}")
        print(f"{system}: {len(found)} wheels")


if __name__ == "__main__":
    _check() if sys.argv[1:] == ["--check"] else _write()
