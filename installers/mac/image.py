"""The app as a disk image, signed and notarised if the environment holds the means."""

import os
import platform
import subprocess
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from installers._paths import release_file
from installers.mac.bundle import image_settings

_NOTARY = {"--apple-id": "APPLE_ID", "--team-id": "APPLE_TEAM_ID", "--password": "APPLE_PASSWORD"}


def package(app: Path) -> Path:
    """PyInstaller has signed the app, with the entitlement that lets numba run what it compiles."""
    import dmgbuild

    file = release_file(f"mac-{'apple-silicon' if platform.machine() == 'arm64' else 'intel'}.dmg")
    dmgbuild.build_dmg(str(file), "Stopout", settings=image_settings(app))
    if identity := os.environ.get("MACOS_SIGNING_IDENTITY"):
        _run("codesign", "--sign", identity, "--timestamp", file)
        if os.environ.get("APPLE_ID"):
            account = [part for flag, name in _NOTARY.items() for part in (flag, os.environ[name])]
            _run("xcrun", "notarytool", "submit", file, "--wait", *account)
            # This fails if the notary refused it.
            _run("xcrun", "stapler", "staple", file)
    return file


@contextmanager
def installed(file: Path) -> Iterator[Path]:
    with tempfile.TemporaryDirectory() as folder:
        volume, app = Path(folder, "volume"), Path(folder, "Stopout.app")
        _run("hdiutil", "attach", file, "-nobrowse", "-readonly", "-mountpoint", volume)
        try:
            _run("ditto", volume / app.name, app)
        finally:
            _run("hdiutil", "detach", "-force", volume)
        _run("codesign", "--verify", "--deep", "--strict", app)
        yield app / "Contents" / "MacOS" / "stopout"


def _run(*command: str | Path) -> None:
    """An error names only the tool, since its arguments may hold a password."""
    if status := subprocess.call(command):
        raise SystemExit(f"{command[0]} {command[1]} failed with status {status}.")
