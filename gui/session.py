"""Starts the application with its window, and ends it."""

import sys
from collections.abc import Sequence

import shiboken6
from PySide6.QtCore import Qt, QTimer

from core.machine.threads import shortest_switch
from gui._application import Application
from gui.shell.theme import apply_theme, chosen_theme
from gui.shell.window import MainWindow
from gui.state.garbage import Collector


def open_window(files: Sequence[str]) -> tuple[Application, MainWindow]:
    # Every call from Qt into Python waits this long for the GIL while a worker holds it.
    sys.setswitchinterval(shortest_switch())
    application = Application()
    Collector(application)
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
    window.painted.connect(window.warming.start, Qt.ConnectionType.SingleShotConnection)
    return application, window


def dispose_of(window: MainWindow) -> None:
    """Deletes the window, since Python's exit destroys a plot's parts in an unsafe order."""
    sys.excepthook = sys.__excepthook__
    shiboken6.delete(window)
