import pytest
from PySide6.QtCore import QSettings

from gui._window import MainWindow


@pytest.fixture
def window(qtbot, qapp, tmp_path):
    qapp.setOrganizationName("Stopout tests")
    QSettings.setDefaultFormat(QSettings.Format.IniFormat)
    QSettings.setPath(QSettings.Format.IniFormat, QSettings.Scope.UserScope, str(tmp_path))
    window = MainWindow()
    qtbot.addWidget(window)
    window.show()
    return window
