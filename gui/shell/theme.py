"""Light and dark colours."""

from PySide6.QtCore import Qt
from PySide6.QtGui import QColor, QGuiApplication, QPalette
from PySide6.QtWidgets import QApplication, QToolTip

from gui.state.folders import preferences

THEMES = {"system": "As the &System", "light": "&Light", "dark": "&Dark"}
_KEY = "theme"
_SCHEMES = {"light": Qt.ColorScheme.Light, "dark": Qt.ColorScheme.Dark}
_Role = QPalette.ColorRole
# Light, then dark.
_COLOURS = {
    (_Role.Base, _Role.ToolTipBase): ("#FFFFFF", "#1E1F22"),
    (_Role.AlternateBase,): ("#F5F5F5", "#27292C"),
    (_Role.Text, _Role.WindowText, _Role.ButtonText, _Role.ToolTipText): ("#101010", "#E6E6E6"),
    (_Role.PlaceholderText,): ("#707070", "#9A9A9A"),
    (_Role.Highlight, _Role.Accent): ("#0072B2", "#2F7FB8"),
    (_Role.HighlightedText,): ("#FFFFFF", "#FFFFFF"),
    (_Role.Link, _Role.LinkVisited): ("#005A8E", "#7CC4F0"),
}
_BUTTON, _WINDOW, _DISABLED = ("#F2F3F5", "#2A2C2F"), ("#F2F3F5", "#2B2D30"), ("#A0A0A0", "#7A7A7A")


def chosen_theme() -> str:
    name = str(preferences().value(_KEY))
    return name if name in THEMES else "system"


def choose_theme(name: str) -> None:
    preferences().setValue(_KEY, name)
    apply_theme(name)


def apply_theme(name: str) -> None:
    # The hint reaches title bars and native dialogs. Not every desktop heeds it, hence the palette.
    QGuiApplication.styleHints().setColorScheme(_SCHEMES.get(name, Qt.ColorScheme.Unknown))
    QApplication.setPalette(_palette(name == "dark") if name in _SCHEMES else QPalette())
    QToolTip.setPalette(QApplication.palette())


def _palette(is_dark: bool) -> QPalette:
    palette = QPalette(QColor(_BUTTON[is_dark]), QColor(_WINDOW[is_dark]))
    for roles, colours in _COLOURS.items():
        for role in roles:
            palette.setColor(role, QColor(colours[is_dark]))
    for role in (_Role.Text, _Role.WindowText, _Role.ButtonText):
        palette.setColor(QPalette.ColorGroup.Disabled, role, QColor(_DISABLED[is_dark]))
    return palette
