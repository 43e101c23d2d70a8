"""Messages and questions, whose text is always plain."""

from collections.abc import Sequence

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QMessageBox, QWidget

_Role = QMessageBox.ButtonRole


def show_error(parent: QWidget, message: str) -> None:
    box = _box(parent, QMessageBox.Icon.Warning, message)
    box.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
    box.open()


def ask(
    parent: QWidget, question: str, choices: Sequence[str], detail: str = "", default: int = 0
) -> str:
    """Gives the user's choice. Esc gives the last, and those in the middle count as destructive."""
    box = _box(parent, QMessageBox.Icon.Question, f"{question}\n\n{detail}".strip())
    roles = [_Role.AcceptRole, *[_Role.DestructiveRole] * (len(choices) - 2), _Role.RejectRole]
    buttons = [box.addButton(text, role) for text, role in zip(choices, roles, strict=True)]
    box.setDefaultButton(buttons[default])
    box.setEscapeButton(buttons[-1])
    box.exec()
    box.deleteLater()
    clicked = box.clickedButton()
    return next((c for c, b in zip(choices, buttons, strict=True) if b is clicked), choices[-1])


def confirm(parent: QWidget, question: str, deed: str) -> bool:
    return ask(parent, question, (deed, "Cancel")) == deed


def confirm_loss(parent: QWidget, question: str, deed: str) -> bool:
    """Asks with Cancel as the default, so that a second press of Enter cannot agree unread."""
    return ask(parent, question, (deed, "Cancel"), default=-1) == deed


def _box(parent: QWidget, icon: QMessageBox.Icon, text: str) -> QMessageBox:
    box = QMessageBox(icon, "Stopout", text, parent=parent)
    box.setTextFormat(Qt.TextFormat.PlainText)
    return box
