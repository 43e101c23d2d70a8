"""Freezes the program, and wraps it as this system expects. `build.py` runs this."""

import os
import subprocess
import sys
from pathlib import Path

from installers._checks import check_program
from installers._paths import HERE, WORK
from installers.linux import archive
from installers.mac import image
from installers.windows import installer


def freeze(place: Path) -> Path:
    """Returns the folder that holds the program."""
    folders = ["--workpath", str(place / "work"), "--distpath", str(place)]
    command = [sys.executable, "-m", "PyInstaller", "--noconfirm", "--clean", "--log-level=WARN"]
    environment = dict(os.environ)
    if sys.platform == "linux":
        # Of two libraries with one name only one is kept, and a conda Python needs its newer one.
        places = (str(Path(sys.base_prefix, "lib")), environment.get("LD_LIBRARY_PATH"))
        environment["LD_LIBRARY_PATH"] = os.pathsep.join(filter(None, places))
    subprocess.run([*command, *folders, str(HERE / "stopout.spec")], env=environment, check=True)
    return place / ("Stopout.app" if sys.platform == "darwin" else "stopout")


def _main(*, checks: bool) -> None:
    system = {"win32": installer, "darwin": image}.get(sys.platform, archive)
    file = system.package(freeze(WORK / sys.platform))
    print(f"Built {file} ({file.stat().st_size / 1e6:.0f} MB)", flush=True)
    if checks:
        with system.installed(file) as program:
            check_program(program, is_sealed=sys.platform == "darwin")


if __name__ == "__main__":
    _main(checks=sys.argv[1:] == ["--check"])
