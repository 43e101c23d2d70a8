"""The versions that installers are built with.

python -m installers._pins            pins the newest versions that fit every Python
python -m installers._pins --check    checks that the pins have wheels on every system

Qt stays at the version whose notices are kept, which `installers._qt_notices` moves on.
"""

import os
import subprocess
import sys

from packaging.requirements import Requirement

from installers._paths import PINS, ROOT
from installers._pythons import OLDEST, shipped_on
from installers._qt_notices import noticed_version
from installers.mac.bundle import OLDEST_SYSTEM

# By uv's name for a system, the markers that tell it apart.
SYSTEMS = {
    "x86_64-pc-windows-msvc": ("win32", "AMD64"),
    "aarch64-apple-darwin": ("darwin", "arm64"),
    "x86_64-apple-darwin": ("darwin", "x86_64"),
    "x86_64-manylinux_2_35": ("linux", "x86_64"),
}
_HEADER = "# Written by `python -m installers._pins`.\n"


def pins_for(system: str) -> list[str]:
    markers = dict(zip(("sys_platform", "platform_machine"), SYSTEMS[system], strict=True))
    lines = (line for line in PINS.read_text().splitlines() if not line.startswith("#"))
    return sorted(
        f"{each.name}{each.specifier}"
        for each in map(Requirement, lines)
        if each.marker is None or each.marker.evaluate(markers)
    )


def _resolved(system: str, python: str, constraints: list[str]) -> list[str]:
    """Return the versions that a system would install, if it may only take wheels."""
    command = [sys.executable, "-m", "uv", "pip", "compile", "pyproject.toml", "--extra=freeze"]
    command += ["--quiet", "--no-header", "--no-annotate", "--only-binary=:all:", "--constraint=-"]
    command += [f"--python-version={python}", f"--python-platform={system}"]
    environment = {**os.environ, "MACOSX_DEPLOYMENT_TARGET": OLDEST_SYSTEM}
    given = "\n".join(constraints)
    found = subprocess.check_output(command, cwd=ROOT, env=environment, input=given, text=True)
    return sorted(found.split())


def _write() -> None:
    users: dict[str, list[str]] = {}
    for system, (platform, machine) in SYSTEMS.items():
        for pin in _resolved(system, OLDEST, [f"pyside6-essentials=={noticed_version()}"]):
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
    for system, markers in SYSTEMS.items():
        pins = pins_for(system)
        for python in (OLDEST, shipped_on(*markers)):
            if differing := set(_resolved(system, python, pins)) ^ set(pins):
                sys.exit(f"The pins do not fit Python {python} on {system}: {sorted(differing)}")
            print(f"{system}, Python {python}: {len(pins)} wheels")


if __name__ == "__main__":
    _check() if sys.argv[1:] == ["--check"] else _write()
