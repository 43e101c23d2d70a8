"""The forecast's open assumptions, each to be ruled in or out, and how the answer then moved."""

from dataclasses import replace
from typing import Any

from PySide6.QtCore import Slot
from PySide6.QtWidgets import QGridLayout

from core.display.assumptions import (
    NOTHING_OPEN,
    before_sentence,
    material_choices,
    open_assumptions,
)
from core.display.wording import has_figures
from core.forecast.assumptions import ASSUMPTIONS
from core.results.forecast import Forecast, MarketForecast
from core.study.settings import SPECS
from gui.parts.cards import Card
from gui.parts.form import Choice
from gui.parts.labels import label, say, tooltip
from gui.state.document import Document

_MATERIAL = "material_bp"


class AssumptionsCard(Card):
    def __init__(self, document: Document) -> None:
        super().__init__("Rule an assumption in or out")
        self._document, self.remark = document, label(faint=True)
        self._before: tuple[MarketForecast, object] | None = None
        """The answer before the user's last ruling, and the settings that came of that."""
        self._last: MarketForecast | None = None
        asked = {
            each.setting: (each.question, each.meaning) for each in ASSUMPTIONS if each.setting
        }
        asked[_MATERIAL] = "An effect matters from", SPECS[_MATERIAL].explained
        self._questions = {name: label(question) for name, (question, _) in asked.items()}
        self.choices = {name: Choice(7) for name in asked}
        self._answers: dict[str, dict[Any, str]] = {
            each.setting: {None: "Left open", **each.answers}
            for each in ASSUMPTIONS
            if each.setting
        }
        grid = QGridLayout()
        grid.setColumnStretch(0, 1)
        grid.setVerticalSpacing(2)
        for row, (name, (question, meaning)) in enumerate(asked.items()):
            for column, widget in enumerate((self._questions[name], self.choices[name])):
                widget.setToolTip(tooltip(meaning))
                grid.addWidget(widget, row, column)
            self.choices[name].setAccessibleName(question)
            self.choices[name].activated.connect(self._rule)
        self.column.addLayout(grid)
        self.column.addWidget(self.remark)
        self.column.addStretch(1)
        document.opened.connect(self._forget)

    def show_for(self, forecast: Forecast | None) -> None:
        """Shows the assumptions that a forecast leaves open. With none, nothing changes."""
        settings, book = self._document.settings, self._document.book
        if forecast and book and has_figures(whole := forecast.whole):
            self._last, self._answers[_MATERIAL] = whole, material_choices(whole, book)
            shown = [each.setting for each in open_assumptions(forecast, settings)]
            for name, choice in self.choices.items():
                for widget in (self._questions[name], choice):
                    widget.setVisible(name in (*shown, _MATERIAL))
            before, since = self._before or (None, None)
            moved = before_sentence(before, book) if before and since == settings else ""
            say(self.remark, moved or NOTHING_OPEN * (not shown))
        for name, answers in self._answers.items():
            if (stated := getattr(settings, name)) not in answers:
                answers[stated] = f"{stated:g}"
            self.choices[name].offer(list(answers.values()))
            self.choices[name].setCurrentIndex(list(answers).index(stated))

    @Slot(int)
    def _rule(self, place: int) -> None:
        name = next(name for name, choice in self.choices.items() if choice is self.sender())
        document, value = self._document, list(self._answers[name])[place]
        if (settings := replace(document.settings, **{name: value})) != document.settings:
            self._before = (self._last, settings) if self._last and name != _MATERIAL else None
            document.change_settings(settings, f"Change “{SPECS[name].label}”")

    @Slot()
    def _forget(self) -> None:
        self._before = self._last = None
        self._answers.pop(_MATERIAL, None)
