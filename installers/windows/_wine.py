"""A Wine prefix with a Windows Python and the pinned packages. It is a test rig and no more."""

import os
import re
import shutil
import subprocess
import sys
from collections.abc import Sequence
from pathlib import Path

from installers._paths import ROOT, WORK
from installers._pins import pins_for
from installers._pythons import SHIPPED

FOLDER = WORK / "wine"
PREFIX, PYTHON = FOLDER / "prefix", FOLDER / "python"
TEST_TOOLS = FOLDER / "test-tools"
_CLEAN_PREFIX, _RUNTIMES = FOLDER / "clean-prefix", FOLDER / "runtimes"
_SYSTEM = PREFIX / "drive_c/windows/system32"
_CPP_RUNTIME = ("msvcp140", "msvcp140_1", "msvcp140_2", "vcomp140")
ENVIRONMENT = {
    **{k: v for k, v in os.environ.items() if not k.startswith(("PYTHON", "STOPOUT", "QT_"))},
    "LC_ALL": "C.UTF-8",
    "WINEARCH": "win64",
    "WINEDEBUG": "-all",
    "WINEDLLOVERRIDES": "mscoree,mshtml=;winemenubuilder.exe,winedbg.exe=d;ucrtbase,mscms=n,b;"
    f"{','.join(_CPP_RUNTIME)}=n",
    "WINEPREFIX": str(PREFIX),
}
_FOR_WINDOWS = ["--platform=win_amd64", f"--python-version={SHIPPED}", "--only-binary=:all:"]
_COLOUR_FUNCTIONS = (
    "GetColorProfileFromHandle CloseColorProfile WcsCreateIccProfile OpenColorProfileW"
)


def wine(*command: str | Path, folder: Path = ROOT) -> subprocess.CompletedProcess[str]:
    # Python under Wine cannot start on inherited streams that are files or sockets.
    return subprocess.run(
        ["wine", *command],
        cwd=folder,
        env=ENVIRONMENT,
        stdin=subprocess.DEVNULL,
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        text=True,
        errors="replace",
    )


def windows_path(path: Path) -> str:
    return wine("winepath", "-w", path).stdout.strip()


def download() -> None:
    """Fetch everything that needs the network, so that the later steps need none."""
    pins, stamp = pins_for("x86_64-pc-windows-msvc"), FOLDER / "downloaded"
    if stamp.exists() and stamp.read_text().split() == [SHIPPED, *pins]:
        return
    shutil.rmtree(FOLDER, ignore_errors=True)
    create = ["micromamba", "create", "-q", "-y", "--platform=win-64", "-c", "conda-forge"]
    subprocess.run([*create, "-p", str(PYTHON), f"python={SHIPPED}", "python-gil"], check=True)
    _set_runtimes_apart()
    # It calls a function that Wine 8 lacks, and `platform` does without it.
    (PYTHON / "DLLs/_wmi.pyd").unlink()
    packages = PYTHON / "Lib/site-packages"
    _install(packages, "--no-deps", *pins)
    (packages / "stopout.pth").write_text(os.path.relpath(ROOT, packages))
    # Apart from Python's own packages, where PyInstaller would find them.
    _install(TEST_TOOLS, "pytest", "hypothesis")
    stamp.write_text("\n".join([SHIPPED, *pins]))


def _set_runtimes_apart() -> None:
    """Lay this Python out as python.org's, which leaves Microsoft's runtimes to Windows."""
    _RUNTIMES.mkdir()
    for path in (*PYTHON.glob("*.dll"), *PYTHON.glob("Library/bin/*.dll")):
        if path.name.startswith(("api-ms-", "ucrtbase", *_CPP_RUNTIME)):
            path.replace(_RUNTIMES / path.name)
        elif not (PYTHON / path.name).exists():
            path.replace(PYTHON / "DLLs" / path.name)
    shutil.rmtree(PYTHON / "conda-meta")


def remove_cpp_runtime() -> None:
    """Make the prefix a new Windows, to which no program has yet brought that runtime."""
    for name in _CPP_RUNTIME:
        (_SYSTEM / f"{name}.dll").unlink(missing_ok=True)


def make_prefix() -> None:
    """Make a Wine prefix in which nothing has been installed."""
    shutil.rmtree(PREFIX, ignore_errors=True)
    if not _CLEAN_PREFIX.exists():
        _boot()
        PREFIX.rename(_CLEAN_PREFIX)
    shutil.copytree(_CLEAN_PREFIX, PREFIX, symlinks=True)


def _boot() -> None:
    """Set up Windows 10, with Microsoft's runtimes and stand-ins for what else Wine 8 lacks."""
    for command in (("wineboot", "-i"), ("winecfg", "-v", "win10")):
        subprocess.run(["wine", *command], env=ENVIRONMENT, check=True, stderr=subprocess.DEVNULL)
    subprocess.run(["wineserver", "-w"], env=ENVIRONMENT, check=True)
    for name in ("ucrtbase", *_CPP_RUNTIME):
        (_SYSTEM / f"{name}.dll").unlink(missing_ok=True)
        shutil.copy(_RUNTIMES / f"{name}.dll", _SYSTEM)
    core = PYTHON / "Lib/site-packages/PySide6/Qt6Core.dll"
    imports = subprocess.check_output(["objdump", "-p", core], text=True)
    _write_stub(_SYSTEM / "icuuc.dll", sorted(set(re.findall(r"\b(?:ucnv|UCNV)_\w+", imports))))
    _write_stub(_SYSTEM / "mscms.dll", _COLOUR_FUNCTIONS.split())
    # Rust asks this for random bytes, and the older function takes the same arguments.
    _write_stub(_SYSTEM / "bcryptprimitives.dll", [], ["ProcessPrng = advapi32.SystemFunction036"])


def _install(folder: Path, *arguments: str) -> None:
    install = [sys.executable, "-m", "pip", "install", "-q", "--no-compile", *_FOR_WINDOWS]
    subprocess.run([*install, "--target", str(folder), *arguments], check=True)


def _write_stub(library: Path, names: list[str], forwarded: Sequence[str] = ()) -> None:
    """Write a library in which each of the functions in `names` returns 0."""
    labels = "".join(f".globl {name}\n{name}:\n" for name in names)
    (FOLDER / "stub.s").write_text(f".text\n{labels}xor %eax,%eax\nret\n")
    (FOLDER / "stub.def").write_text("\n".join(["EXPORTS", *names, *forwarded, ""]))
    library.unlink(missing_ok=True)
    for command in (
        ["as", "stub.s", "-o", "stub.o"],
        ["objcopy", "-O", "pe-x86-64", "stub.o", "stub.obj"],
        ["ld", "-m", "i386pep", "--shared", "-e", "0", "stub.obj", "stub.def", "-o", str(library)],
    ):
        subprocess.run(command, cwd=FOLDER, check=True)
