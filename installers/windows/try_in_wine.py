"""Builds the Windows installer under Wine, then installs, uses, upgrades and removes it.

.venv/bin/python -m installers.windows.try_in_wine [--quick]

It needs micromamba, wine, wine64, nsis, binutils, xvfb, xdotool and imagemagick, and leaves a
screenshot in build/wine. What users download is built on Windows. --quick compresses lightly, which
saves minutes and leaves the installer's size unchecked.
"""

import shutil
import subprocess
import sys
import time
from collections.abc import Callable
from pathlib import Path

from core import __version__
from installers._checks import check_caches, expect, self_test
from installers._paths import NOTICES
from installers.windows import installer
from installers.windows._wine import (
    ENVIRONMENT,
    FOLDER,
    PREFIX,
    PYTHON,
    TEST_TOOLS,
    download,
    make_prefix,
    remove_cpp_runtime,
    windows_path,
    wine,
)
from resources import sample_path

_KEY = r"HKCU\Software\Microsoft\Windows\CurrentVersion\Uninstall\Stopout"
_CLASSES = r"HKCU\Software\Classes"
_FROZEN, _OLD, _NEW = FOLDER / "stopout", FOLDER / "old-setup.exe", FOLDER / "new-setup.exe"
# Wine without its 32-bit half cannot run the installer that users get.
_PROCESSOR = "amd64"
_SYSTEM_TESTS = (
    "tests/core/storage/test_atomic.py",
    "tests/core/storage/test_turns.py",
    "tests/core/test_caches.py",
    "tests/core/test_pulse.py",
    "tests/core/test_threads.py",
)


def _test() -> None:
    """Run, under Wine, the tests of the code that has a branch for Windows."""
    code = "import sys; sys.path += [sys.argv.pop(1)]; import pytest; sys.exit(pytest.main())"
    options = ["-q", "-p", "no:cacheprovider", *_SYSTEM_TESTS]
    done = wine(PYTHON / "python.exe", "-c", code, windows_path(TEST_TOOLS), *options)
    print(done.stdout)
    expect(done.returncode == 0, "saving, its lock, caches and threads pass their tests")


def _build(*, is_quick: bool) -> None:
    code = "import sys, pathlib, installers._package as p; p.freeze(pathlib.Path(sys.argv[1]))"
    done = wine(PYTHON / "python.exe", "-c", code, windows_path(FOLDER))
    print(done.stdout)
    expect(done.returncode == 0, "the program is frozen")
    installer.package(_FROZEN, file=_NEW, processor=_PROCESSOR, is_quick=is_quick)
    print(f"The installer has {_NEW.stat().st_size / 1e6:.0f} MB.")


def _build_old() -> None:
    """A small stand-in for an earlier version, with a file that the new one lacks."""
    old = FOLDER / "old"
    shutil.rmtree(old, ignore_errors=True)
    _OLD.unlink(missing_ok=True)
    shutil.copytree(_FROZEN / "_internal/core", old / "_internal/core")
    for name in ("stopout.exe", "stopout-window.exe", "_internal/old.dll", f"_internal/{NOTICES}"):
        (old / name).write_text("old")
    installer.package(old, "0.0.1", _OLD)
    expect(_OLD.exists(), "the 32-bit installer compiles")
    installer.package(old, "0.0.1", _OLD, _PROCESSOR)


def _try_without_the_runtime() -> None:
    """From the source Stopout needs the C++ runtime. The installed program must bring its own."""
    code = "import installers._pythons as p; print(p.obstacle())"
    expect(wine(PYTHON / "python.exe", "-c", code).stdout.strip() == "None", "this Python will do")
    remove_cpp_runtime()
    has_failed = wine(PYTHON / "python.exe", "-c", "import numba").returncode != 0
    expect(has_failed, "without the C++ runtime, numba cannot be imported")
    expect("Visual C++" in wine(PYTHON / "python.exe", "-c", code).stdout, "start.py would say so")


def _soon(condition: Callable[[], object], seconds: int = 120) -> bool:
    end = time.monotonic() + seconds
    while not condition() and time.monotonic() < end:
        time.sleep(1)
    return bool(condition())


def _registry(key: str) -> str:
    done = wine("reg", "query", key, "/s")
    return done.stdout if done.returncode == 0 else ""


def _windows_called(title: str) -> str:
    search = ["xdotool", "search", "--onlyvisible", "--name", title]
    return subprocess.run(search, capture_output=True, text=True, env=ENVIRONMENT).stdout


def _open_by_double_click(project: Path) -> None:
    """Wine 8 heeds only the machine's associations, so the user's are copied there."""
    for name in (".stopout", "Stopout.Project"):
        wine("reg", "copy", rf"{_CLASSES}\{name}", rf"HKLM\Software\Classes\{name}", "/s", "/f")
    subprocess.Popen(["wine", "start", windows_path(project)], env=ENVIRONMENT)
    expect(_soon(lambda: _windows_called("Ench.*Stopout")), "a double click opens the project")
    time.sleep(10)
    subprocess.run(["import", "-window", "root", FOLDER / "screenshot.png"], check=True)


def _try() -> None:
    [user] = (each for each in (PREFIX / "drive_c/users").iterdir() if each.name != "Public")
    place = user / "AppData/Local/Programs/Stopout"
    program, menu = place / "stopout.exe", user / "AppData/Roaming/Microsoft/Windows/Start Menu"

    def compiled(which: Path) -> int | None:
        return self_test(["wine", str(which)], ENVIRONMENT, str(user))

    expect(wine(_OLD, "/S").returncode == 0 and "0.0.1" in _registry(_KEY), "it installs silently")
    (kept := place / "_internal" / "kept.stopout").write_text("A user's file")
    expect(wine(_NEW, "/S").returncode == 0 and __version__ in _registry(_KEY), "it upgrades")
    expect(kept.exists() and not (place / "_internal/old.dll").exists(), "only old parts are gone")
    expect(len(list(menu.rglob("Stopout*.lnk"))) == 2, "the Start menu has it")
    check_caches(compiled, program, caches := user / "AppData/Local/Stopout/Cache")

    project = PREFIX / "drive_c" / "Trésor public & co" / "Enchères d'été.stopout"
    project.parent.mkdir()
    options = ["--set", "pool=all", "--no-diagnostics", "--out", windows_path(project)]
    wine(program, "run", windows_path(sample_path("pay-as-bid")), *options)
    expect(project.exists(), "the command saves a project")
    _open_by_double_click(project)
    expect(wine(_NEW, "/S").returncode == 2, "a running program is not upgraded")
    wine("wineboot", "--end-session", "--force", "--kill", "--shutdown")
    expect(_soon(lambda: not _windows_called("Ench.*Stopout")), "the window closes")
    expect(wine(_NEW, "/S").returncode == 0, "it is replaced in place")
    expect("30 auctions" in wine(program, "run", windows_path(project)).stdout, "it still works")

    wine(place / "uninstall.exe", "/S")
    expect(_soon(lambda: not _registry(_KEY)), "it uninstalls")
    expect(set(place.rglob("*")) == {kept, kept.parent}, "only the user's file is left")
    is_associated = _registry(rf"{_CLASSES}\.stopout") or _registry(rf"{_CLASSES}\Stopout.Project")
    expect(not (is_associated or list(menu.rglob("Stopout*"))), "no association or entry is left")
    expect(not caches.exists() and project.exists(), "caches are gone, projects kept")


def _main(arguments: list[str]) -> int:
    if "--offline" not in arguments:
        download()
        # Wine gets a screen of its own, and no network.
        screen = ["xvfb-run", "-a", "-s", "-screen 0 1366x768x24"]
        again = [sys.executable, "-m", "installers.windows.try_in_wine", "--offline", *arguments]
        return subprocess.call(["unshare", "--map-root-user", "--net", *screen, *again])
    try:
        make_prefix()
        _test()
        _build(is_quick="--quick" in arguments)
        _build_old()
        _try_without_the_runtime()
        _try()
    finally:
        subprocess.run(["wineserver", "-k"], env=ENVIRONMENT)
    return 0


if __name__ == "__main__":
    sys.exit(_main(sys.argv[1:]))
