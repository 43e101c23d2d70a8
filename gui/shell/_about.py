"""What Stopout is, and the notices of the software that it is made with."""

from PySide6.QtCore import QSize, Qt, Slot
from PySide6.QtGui import QFontDatabase
from PySide6.QtWidgets import QDialog, QPlainTextEdit, QWidget

from core import __version__
from gui.parts.labels import button, label
from gui.parts.layout import ROOM_IF_LEFT, column, row
from resources import NOTICES, qt_notices

_PURPOSE = (
    "Estimates bidders' values in treasury auctions and compares auction formats, after Hortaçsu "
    "and McAdams, Kang and Puller, Kastl, and Marszalec."
)
_QT = "It uses Qt and PySide6 under the GNU Lesser General Public License, version 3."
_INSTALLED_APART = (
    "This Stopout runs in your own Python. Its libraries were installed beside it, each under its\n"
    "own licence, which `pip show` names. These are the notices of the parts inside Qt.\n\n"
)


class AboutDialog(QDialog):
    def __init__(self, parent: QWidget) -> None:
        super().__init__(parent)
        self.setWindowTitle("About Stopout")
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self.notices = QPlainTextEdit(readOnly=True)
        self.notices.hide()
        self.notices.setAccessibleName("Third-party notices")
        self.notices.setFont(QFontDatabase.systemFont(QFontDatabase.SystemFont.FixedFont))
        self.show_notices, close = button("Third-Party &Notices"), button("Close")
        close.setDefault(True)

        title = label(f"Stopout {__version__}", scale=1.25, bold=True, wrap=False)
        buttons = row(self.show_notices, ROOM_IF_LEFT, close)
        layout = column(
            title, label(f"{_PURPOSE}\n\n{_QT}"), (self.notices, 1), buttons, spacing=12
        )
        self.setLayout(layout)
        self.setMinimumWidth(460)
        self.resize(460, layout.heightForWidth(460))

        self.show_notices.clicked.connect(self._show_notices)
        close.clicked.connect(self.accept)

    @Slot()
    def _show_notices(self) -> None:
        text = NOTICES.read_text("utf-8") if NOTICES.exists() else _INSTALLED_APART + qt_notices()
        self.notices.setPlainText(text)
        self.notices.show()
        self.notices.setFocus()
        self.show_notices.hide()
        room = self.screen().availableGeometry()
        self.resize((room.size() - QSize(40, 80)).boundedTo(QSize(860, 640)))
        self.move(room.center() - self.rect().center())
