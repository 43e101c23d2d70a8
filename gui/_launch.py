"""Opens the window, or says why it cannot."""

import shlex
import sys
from collections.abc import Sequence
from pathlib import Path

from gui._display import has_display, missing_library
from resources import _SAMPLE, _SAMPLE_OPTIONS


def launch(files: Sequence[str]) -> int:
    if problem := _why_not(files):
        print(problem, file=sys.stderr)
        return 2

    from PySide6.QtWidgets import QApplication

    from gui._window import MainWindow

    application = QApplication(sys.argv[:1])
    application.setOrganizationName("Stopout")
    application.setApplicationName("Stopout")
    if sys.platform != "darwin":
        application.setStyle("Fusion")
    window = MainWindow()
    window.show()
    if files:
        window.import_files(files)
    return application.exec()


def no_display_message(command: str) -> str:
    sample = _SAMPLE.relative_to(Path.cwd()) if _SAMPLE.is_relative_to(Path.cwd()) else _SAMPLE
    return (
        "There is no display, so the window cannot open. This runs the simulated sample without "
        f"one:\n\n  {command} run {shlex.quote(str(sample))} {_SAMPLE_OPTIONS}\n"
    )


def _why_not(files: Sequence[str]) -> str | None:
    for file in files:
        if file.startswith("-"):
            return f"error: {file} is for `stopout read` and `stopout run`; see stopout --help."
        if not Path(file).exists() and not has_display():
            return f"error: The file {file} was not found. The commands are read and run."
    return missing_library() if has_display() else no_display_message("stopout")
