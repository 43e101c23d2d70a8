"""Opens the window, or says why it cannot."""

import os
import shlex
import sys
from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING

from core.jit import prepare_cache
from gui.display import has_display, missing_library
from resources import sample_path

if TYPE_CHECKING:
    from gui._application import Application
    from gui.shell.window import MainWindow

# Every call from Qt into Python waits this long for the GIL while a worker holds it.
_SWITCH_SECONDS = 0.0002
_WARM_UP_AFTER_MILLISECONDS = 300


def launch(files: Sequence[str]) -> int:
    if problem := _why_not(files):
        print(problem, file=sys.stderr)
        return 2
    application, window = open_window(files)
    status = application.exec()
    dispose_of(window)
    return status


def launch_self_test() -> int:
    if not has_display():
        print("There is no display, so the window is drawn off screen.")
        os.environ["QT_QPA_PLATFORM"] = "offscreen"
    if problem := missing_library():
        print(problem, file=sys.stderr)
        return 1
    # Before the test moves Stopout's other folders, so that its kernels are kept for the user.
    prepare_cache()
    from gui._self_test import self_test

    return self_test()


def open_window(files: Sequence[str]) -> "tuple[Application, MainWindow]":
    from PySide6.QtCore import QTimer

    from gui._application import Application
    from gui.shell.theme import apply_theme, chosen_theme
    from gui.shell.window import MainWindow

    sys.setswitchinterval(_SWITCH_SECONDS)
    application = Application()
    application.setApplicationName("Stopout")
    application.setDesktopFileName("stopout")
    if sys.platform != "darwin":
        application.setStyle("Fusion")
    apply_theme(chosen_theme())
    window = MainWindow()
    application.setWindowIcon(window.windowIcon())
    sys.excepthook = window.faults.report
    window.show()
    application.open_files_with(window.open_files)

    def begin() -> None:
        if files:
            window.open_files(files)
        elif not application.has_files:
            window.filing.offer_recovery()

    QTimer.singleShot(0, begin)
    QTimer.singleShot(_WARM_UP_AFTER_MILLISECONDS, window.warm_up)
    return application, window


def dispose_of(window: "MainWindow") -> None:
    """Left to Python's exit, a plot's parts are destroyed in any order, and that can crash."""
    import shiboken6

    sys.excepthook = sys.__excepthook__
    shiboken6.delete(window)


def no_display_message(command: str) -> str:
    sample = sample_path("pay-as-bid")
    sample = sample.relative_to(Path.cwd()) if sample.is_relative_to(Path.cwd()) else sample
    return (
        "There is no display, so the window cannot open. This runs a simulated sample without "
        f"one:\n\n  {command} run {shlex.quote(str(sample))} --set pool=all\n"
    )


def _why_not(files: Sequence[str]) -> str | None:
    for file in files:
        if file.startswith("-"):
            return f"error: {file} is for `stopout read` and `stopout run`; see stopout --help."
        if not Path(file).exists() and not has_display():
            return f"error: The file {file} was not found. See stopout --help."
    return missing_library() if has_display() else no_display_message("stopout")
