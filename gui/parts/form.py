"""A form built from the same definitions that the command line reads."""

from collections.abc import Iterable, Mapping, Sequence
from typing import Any

from PySide6.QtCore import QEvent, Qt, Signal, Slot
from PySide6.QtGui import QKeyEvent, QKeySequence, QWheelEvent
from PySide6.QtWidgets import QCheckBox, QComboBox, QFormLayout, QLabel, QLineEdit, QWidget

from core.errors import InputError
from core.settings.options import Spec
from gui.parts.labels import Banner, tooltip


class Choice(QComboBox):
    """A drop-down list as wide as its place allows, which ignores a wheel that scrolls past it."""

    def __init__(self, characters: int = 10) -> None:
        super().__init__(minimumContentsLength=characters)
        self.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)

    def offer(self, texts: Sequence[str]) -> None:
        """Lists these texts, and keeps the user's choice if it is among them."""
        if list(texts) != [self.itemText(place) for place in range(self.count())]:
            current = self.currentText()
            self.clear()
            self.addItems(list(texts))
            self.setCurrentText(current)

    def wheelEvent(self, event: QWheelEvent) -> None:
        event.ignore()


class _Field(QLineEdit):
    """A text field that leaves Undo and Redo to the project, except while the user is typing."""

    def event(self, event: QEvent) -> bool:
        if isinstance(event, QKeyEvent) and event.type() == QEvent.Type.ShortcutOverride:
            keys = QKeySequence.StandardKey
            if not self.isModified() and (event.matches(keys.Undo) or event.matches(keys.Redo)):
                event.ignore()
                return True
        return super().event(event)


class SpecForm(QWidget):
    edited = Signal(str, object)

    def __init__(
        self, specs: Mapping[str, Spec], names: Iterable[str], *, stacked: bool = False
    ) -> None:
        super().__init__()
        self._specs = specs
        self.editors = {name: self._editor(specs[name]) for name in names}
        self._form = QFormLayout(self)
        self._form.setContentsMargins(0, 0, 0, 0)
        self._form.setFieldGrowthPolicy(QFormLayout.FieldGrowthPolicy.AllNonFixedFieldsGrow)
        if stacked:
            self._form.setRowWrapPolicy(QFormLayout.RowWrapPolicy.WrapAllRows)
            self._form.setVerticalSpacing(3)
        for name, editor in self.editors.items():
            caption = QLabel("" if isinstance(editor, QCheckBox) else specs[name].label)
            caption.setTextFormat(Qt.TextFormat.PlainText)
            for widget in (caption, editor):
                widget.setToolTip(tooltip(specs[name].explained))
            editor.setAccessibleName(specs[name].label)
            self._form.addRow(caption, editor)
        self.problem = Banner()
        self._form.addRow(self.problem)

    def show_values(self, values: object) -> None:
        for name, editor in self.editors.items():
            value = getattr(values, name)
            if isinstance(editor, QCheckBox):
                editor.setChecked(value)
            elif isinstance(editor, QComboBox):
                editor.setCurrentIndex(self._options(self._specs[name]).index(value))
            elif not editor.isModified():
                text = "" if value is None else str(value).removesuffix(".0")
                if text != editor.text():
                    editor.setText(text)

    def show_only(self, names: Iterable[str]) -> None:
        shown = set(names)
        for name, editor in self.editors.items():
            self._form.setRowVisible(editor, name in shown)

    def rename(self, name: str, text: str) -> None:
        if isinstance(caption := self._form.labelForField(self.editors[name]), QLabel):
            caption.setText(text)

    def name_automatic(self, name: str, text: str) -> None:
        """Shows, in an editor that is left open, what that comes to."""
        editor = self.editors[name]
        if isinstance(editor, QComboBox):
            editor.setItemText(0, text)
        elif isinstance(editor, QLineEdit):
            editor.setPlaceholderText(text)

    def _editor(self, spec: Spec) -> QCheckBox | QComboBox | QLineEdit:
        if spec.choices:
            choice = Choice()
            choice.addItems([spec.choices.get(each, "Automatic") for each in self._options(spec)])
            choice.activated.connect(self._commit)
            return choice
        if spec.kind is bool:
            box = QCheckBox(spec.label)
            box.clicked.connect(self._commit)
            return box
        line = _Field(placeholderText="automatic" if spec.optional else "")
        line.editingFinished.connect(self._commit)
        return line

    def _options(self, spec: Spec) -> list[Any]:
        return ([None] if spec.optional else []) + list(spec.choices)

    @Slot()
    def _commit(self) -> None:
        name, editor = next(pair for pair in self.editors.items() if pair[1] is self.sender())
        spec = self._specs[name]
        if isinstance(editor, QCheckBox):
            value = editor.isChecked()
        elif isinstance(editor, QComboBox):
            value = self._options(spec)[editor.currentIndex()]
        elif not editor.isModified():
            return
        else:
            try:
                value = spec.parse(f"'{spec.label}'", editor.text())
            except InputError as error:
                self.problem.say(f"{error} The earlier value still holds.")
                return
            editor.setModified(False)
        self.problem.say("")
        self.edited.emit(name, value)
