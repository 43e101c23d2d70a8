"""The frozen folder as an NSIS installer, signed if the environment names a certificate."""

import os
import shutil
import subprocess
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path, PureWindowsPath

from core import __version__
from installers._paths import HERE, NOTICES, release_file

MOST_MEGABYTES = 120
_TIME_SERVER = "http://timestamp.digicert.com"


def package(
    folder: Path,
    version: str = __version__,
    file: Path | None = None,
    processor: str = "x86",
    *,
    is_quick: bool = False,
) -> Path:
    """Make the installer of a frozen folder. This also runs on Linux, for one frozen under Wine.

    The `processor` is the installer's own. The official NSIS makes only "x86". One that
    `is_quick` to make is too large to release.
    """
    file, removal = file or release_file("windows-setup.exe"), folder.parent / "removal.nsh"
    shutil.copy(folder / "_internal" / NOTICES, folder)
    _sign(*folder.glob("*.exe"))
    removal.write_text("\n".join(removal_lines(folder)) + "\n", encoding="utf-8")
    defined = {
        "PROCESSOR": processor,
        "COMPRESSOR": "zlib" if is_quick else "lzma",
        "VERSION": version,
        "FILES": folder / "*",
        "KILOBYTES": sum(path.stat().st_size for path in folder.rglob("*")) // 1024,
        "REMOVAL": removal,
        "ICON": folder.parent / "work" / "stopout" / "stopout.ico",
        "OUT": file,
    }
    options = ["-V2", "-WX", "-INPUTCHARSET", "UTF8", *(f"-D{k}={v}" for k, v in defined.items())]
    tool = _found("makensis", "NSIS/makensis.exe")
    subprocess.run([tool, *options, str(HERE / "windows" / "stopout.nsi")], check=True)
    _sign(file)
    if (size := file.stat().st_size / 1e6) > MOST_MEGABYTES and not is_quick:
        raise SystemExit(f"The installer has {size:.0f} MB, which is over {MOST_MEGABYTES}.")
    return file


def removal_lines(folder: Path) -> Iterator[str]:
    """Each file by name, and folders only once empty, so that nothing of the user's is touched."""
    for path in sorted(folder.rglob("*"), reverse=True):
        name = str(PureWindowsPath(path.relative_to(folder))).replace("$", "$$")
        if path.is_dir() and any(path.glob("*.py")):
            yield f'RMDir /r "$INSTDIR\\{name}\\__pycache__"'
        yield f'{"RMDir" if path.is_dir() else "Delete"} "$INSTDIR\\{name}"'


@contextmanager
def installed(file: Path) -> Iterator[Path]:
    """Install for the length of a check. This replaces any Stopout that the user has."""
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as folder:
        # NSIS takes these folders last, and without quotes.
        subprocess.run(f'"{file}" /S /D={folder}', check=True)
        try:
            yield Path(folder, "stopout.exe")
        finally:
            subprocess.run(f'"{Path(folder, "uninstall.exe")}" /S _?={folder}', check=True)


def _found(name: str, usual_place: str) -> str:
    usual = Path(os.environ.get("PROGRAMFILES(X86)", "C:/Program Files (x86)")).glob(usual_place)
    if not (tool := shutil.which(name) or max(map(str, usual), default=None)):
        raise SystemExit(f"{name} was not found. Install it, or put it on the path.")
    return tool


def _sign(*files: Path) -> None:
    if certificate := os.environ.get("WINDOWS_CERTIFICATE_FILE"):
        tool = _found("signtool", "Windows Kits/10/bin/10.*/x64/signtool.exe")
        key = ["/f", certificate, "/p", os.environ["WINDOWS_CERTIFICATE_PASSWORD"]]
        digests = ["/fd", "SHA256", "/tr", _TIME_SERVER, "/td", "SHA256"]
        # Not `check`, whose error would show the password.
        if subprocess.call([tool, "sign", *key, *digests, *files]):
            raise SystemExit("Signing failed.")
