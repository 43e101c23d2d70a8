"""Messages and questions, whose text is always plain."""

from collections.abc import Sequence

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QMessageBox, QWidget

_Role = QMessageBox.ButtonRole


def show_error(parent: QWidget, message: str) -> None:
    box = _box(parent, QMessageBox.Icon.Warning, message)
    box.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
    box.open()


def ask(parent: QWidget, question: str, choices: Sequence[str], detail: str = "") -> str:
    """The first choice is the default, the last is what Esc gives, and any between lose work."""
    box = _box(parent, QMessageBox.Icon.Question, f"{question}\n\n{detail}".strip())
    roles = [_Role.AcceptRole, *[_Role.DestructiveRole] * (len(choices) - 2), _Role.RejectRole]
    buttons = [box.addButton(text, role) for text, role in zip(choices, roles, strict=True)]
    box.setDefaultButton(buttons[0])
    box.setEscapeButton(buttons[-1])
    box.exec()
    box.deleteLater()
    clicked = box.clickedButton()
    return next((c for c, b in zip(choices, buttons, strict=True) if b is clicked), choices[-1])


def confirm(parent: QWidget, question: str, deed: str) -> bool:
    return ask(parent, question, (deed, "Cancel")) == deed


def _box(parent: QWidget, icon: QMessageBox.Icon, text: str) -> QMessageBox:
    box = QMessageBox(icon, "Stopout", text, parent=parent)
    box.setTextFormat(Qt.TextFormat.PlainText)
    return box
