"""Builds this system's installer into dist/, in an environment of its own with pinned versions.

python3 installers/build.py [--check]

--check also runs the self-test on what was built. On Windows it needs NSIS. The installer contains
the Python that runs this.
"""

import hashlib
import os
import platform
import subprocess
import sys
import venv
from pathlib import Path

_ROOT = Path(__file__).resolve().parent.parent
_PINS = _ROOT / "installers" / "pins.txt"
_ENVIRONMENT = _ROOT / "build" / "environment"
_PYTHON = str(_ENVIRONMENT / ("Scripts" if os.name == "nt" else "bin") / "python")


def _set_up() -> None:
    wanted = hashlib.sha256(_PINS.read_bytes() + bytes(_ROOT) + sys.version.encode()).hexdigest()
    stamp = _ENVIRONMENT / "installed"
    if not (stamp.exists() and stamp.read_text() == wanted):
        venv.create(_ENVIRONMENT, clear=True, with_pip=True, symlinks=os.name != "nt")
        options = ["--quiet", "--disable-pip-version-check", "--no-compile", "--only-binary=:all:"]
        subprocess.run([_PYTHON, "-m", "pip", "install", *options, "-r", _PINS], check=True)
        stamp.write_text(wanted)


def _main(arguments: list[str]) -> int:
    if arguments not in ([], ["--check"]):
        print(__doc__, file=sys.stderr)
        return 2
    sys.path.insert(0, str(_ROOT))
    from installers._pythons import obstacle, shipped_on

    if sentence := obstacle():
        print(sentence, file=sys.stderr)
        return 2
    shipped = shipped_on(sys.platform, platform.machine())
    if not platform.python_version().startswith(f"{shipped}."):
        print(f"This build is not for release, which takes Python {shipped}.", file=sys.stderr)
    try:
        _set_up()
    except (OSError, subprocess.CalledProcessError) as error:
        print(f"Setting up failed: {error}", file=sys.stderr)
        return 1
    return subprocess.call([_PYTHON, "-m", "installers._package", *arguments], cwd=_ROOT)


if __name__ == "__main__":
    sys.exit(_main(sys.argv[1:]))
