"""An unexpected error gets a dialog with details to copy, and the program goes on."""

import platform
import sys
import traceback
from types import TracebackType

from PySide6 import __version__ as qt_version
from PySide6.QtCore import QObject, Qt, Signal, Slot
from PySide6.QtGui import QFontDatabase, QGuiApplication
from PySide6.QtWidgets import QDialog, QDialogButtonBox, QPlainTextEdit, QWidget

from core import __version__
from gui.parts.labels import label
from gui.parts.layout import column

_ADVICE = (
    "The last action was not completed. Your project is still open, and you can go on or save it. "
    "If you report this, check the details first: they may name a file or a bidder."
)


class FaultDialog(QDialog):
    def __init__(self, parent: QWidget) -> None:
        super().__init__(parent)
        self.setWindowTitle("Unexpected Error")
        self.details = QPlainTextEdit(readOnly=True)
        self.details.setAccessibleName("Details")
        self.details.setFont(QFontDatabase.systemFont(QFontDatabase.SystemFont.FixedFont))
        buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Close)
        self.copy = buttons.addButton("&Copy Details", QDialogButtonBox.ButtonRole.ActionRole)
        headline = label("Stopout ran into an unexpected error.", scale=1.15, bold=True)
        self.setLayout(column(headline, label(_ADVICE), self.details, buttons))
        self.resize(700, 400)
        buttons.rejected.connect(self.reject)
        self.copy.clicked.connect(self._copy)

    @Slot()
    def _copy(self) -> None:
        QGuiApplication.clipboard().setText(self.details.toPlainText())


class Faults(QObject):
    """Shows unexpected errors. Its `report` serves as `sys.excepthook`, on any thread."""

    _happened = Signal(str)

    def __init__(self, window: QWidget) -> None:
        super().__init__(window)
        self._window = window
        self.dialog: FaultDialog | None = None
        # Queued, so that the dialog never opens in the middle of painting.
        self._happened.connect(self._show, Qt.ConnectionType.QueuedConnection)

    def report(
        self, kind: type[BaseException], error: BaseException, trace: TracebackType | None
    ) -> None:
        details = "".join(traceback.format_exception(kind, error, trace))
        if sys.stderr:
            print(details, file=sys.stderr)
        self._happened.emit(details)

    @Slot(str)
    def _show(self, details: str) -> None:
        """One modeless dialog takes every error, so that one that repeats cannot block saving."""
        self.dialog = self.dialog or FaultDialog(self._window)
        text = self.dialog.details
        if not self.dialog.isVisible():
            versions = f"Python {platform.python_version()}, Qt {qt_version}, {platform.platform()}"
            text.setPlainText(f"Stopout {__version__}, {versions}\n")
            self.dialog.show()
        if details not in text.toPlainText():
            text.appendPlainText(details)
