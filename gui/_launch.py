"""Opens the window, or says why it cannot."""

import shlex
import sys
from collections.abc import Sequence
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING

from gui._display import has_display, missing_library
from resources import _sample

if TYPE_CHECKING:
    from PySide6.QtWidgets import QApplication

    from gui._window import MainWindow

# Every call from Qt into Python waits this long for the GIL while a worker holds it.
_SWITCH_SECONDS = 0.0002
_WARM_UP_AFTER_MILLISECONDS = 300


def launch(files: Sequence[str]) -> int:
    if problem := _why_not(files):
        print(problem, file=sys.stderr)
        return 2
    application, _window = open_window(files)
    return application.exec()


def open_window(files: Sequence[str]) -> "tuple[QApplication, MainWindow]":
    from PySide6.QtCore import QTimer
    from PySide6.QtWidgets import QApplication

    from gui._window import MainWindow
    from gui.shell._theme import apply_theme, chosen_theme

    sys.setswitchinterval(_SWITCH_SECONDS)
    application = QApplication(sys.argv[:1])
    application.setApplicationName("Stopout")
    if sys.platform != "darwin":
        application.setStyle("Fusion")
    apply_theme(chosen_theme())
    window = MainWindow()
    application.setWindowIcon(window.windowIcon())
    sys.excepthook = window.faults.report
    window.show()
    QTimer.singleShot(
        0, partial(window.open_files, files) if files else window.filing.offer_recovery
    )
    QTimer.singleShot(_WARM_UP_AFTER_MILLISECONDS, window.warm_up)
    return application, window


def no_display_message(command: str) -> str:
    sample = _sample("pay-as-bid")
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
