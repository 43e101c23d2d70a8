"""What the wizard's pages have in common."""

from PySide6.QtWidgets import QVBoxLayout, QWidget

from gui.wizard._draft import Draft


class Page(QWidget):
    def __init__(self, draft: Draft, title: str, advice: str) -> None:
        super().__init__()
        self.draft, self.title, self.advice = draft, title, advice
        self.body = QVBoxLayout(self)
        self.body.setContentsMargins(0, 0, 0, 0)

    def refresh(self) -> None:
        """Show the draft as it stands. The wizard calls this only for the page in front."""
        raise NotImplementedError

    def is_done(self) -> bool:
        raise NotImplementedError
