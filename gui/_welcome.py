"""The first page: ways to get bids in."""

from collections.abc import Sequence

from PySide6.QtGui import QAction
from PySide6.QtWidgets import QCommandLinkButton, QHBoxLayout, QVBoxLayout, QWidget

from gui.parts._labels import label

_WIDTH = 560


class WelcomePage(QWidget):
    def __init__(self, actions: Sequence[QAction]) -> None:
        super().__init__()
        column = QWidget()
        column.setFixedWidth(_WIDTH)
        layout = QVBoxLayout(column)
        layout.addStretch(2)
        layout.addWidget(label("Stopout", scale=2.6, bold=True))
        pitch = (
            "What were the bids really worth, and would another auction format have raised more?"
        )
        layout.addWidget(label(pitch, scale=1.2))
        layout.addSpacing(18)
        self.buttons = []
        for action in actions:
            choice = QCommandLinkButton(action.iconText(), action.toolTip())
            choice.clicked.connect(action.trigger)
            layout.addWidget(choice)
            self.buttons.append(choice)
        layout.addSpacing(18)
        layout.addWidget(label("Your bids stay on this computer: Stopout never uses the network."))
        layout.addStretch(3)
        QHBoxLayout(self).addWidget(column)
