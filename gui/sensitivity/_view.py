"""The headline under other settings, as a plot and a table. It runs when it is first seen."""

import math
from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np
from PySide6.QtCore import Qt, Slot
from PySide6.QtWidgets import QSplitter, QVBoxLayout

from core._spelling import amount, percent, span
from core.study import Study, Trial, with_sensitivity
from core.study._answer import VERDICT_NAMES, sensitivity_reading, verdict_counts
from core.study._curves import full_range
from gui._document import Document
from gui._jobs import Work
from gui.parts import _plots
from gui.parts._labels import label
from gui.parts._ranges import RangePlot, verdict_colour, verdict_key
from gui.parts._sequel import SequelView
from gui.parts._table import CAP_FOOTNOTE, Column, DataTable, marked, without_empty_columns

_ABOUT = "The whole study is run again, with one setting changed at a time."


class SensitivityView(SequelView):
    def __init__(self, document: Document) -> None:
        super().__init__(document)
        self.headline, self._about = label(scale=1.25, bold=True), label(_ABOUT)
        self.plot = RangePlot("The headline under each setting", lying=True)
        self.table = DataTable("The headline under each setting")
        self._trials: Sequence[Trial] = ()
        self._shown: object = None

        splitter = QSplitter(Qt.Orientation.Vertical, childrenCollapsible=False)
        splitter.addWidget(self.plot)
        splitter.addWidget(self.table)
        splitter.setSizes([560, 440])
        layout = QVBoxLayout(self)
        for widget in (self.headline, self._about, self.banner, self.progress):
            layout.addWidget(widget)
        layout.addWidget(splitter, 1)

        self.plot.reset.connect(self.redraw)
        self.runner.sent.connect(self._take_trials)

    def work_on(self, study: Study) -> Work:
        return lambda monitor, send: with_sensitivity(study, monitor=monitor, on_change=send)

    def merged(self, current: Study, found: Study) -> Study:
        self._trials = found.sensitivity
        return replace(current, sensitivity=found.sensitivity)

    @Slot()
    def forget(self) -> None:
        super().forget()
        self._trials = ()

    def refresh(self, *, afresh: bool) -> None:
        self.keep_up()
        document, study, trials = self.document, self.document.study, self._trials
        is_ready = document.is_complete and study is not None and study.summary is not None
        if trials and all(trial.verdict or trial.note for trial in trials):
            self.headline.setText(sensitivity_reading(trials))
        elif self.runner.busy or document.runner.busy:
            self.headline.setText(
                "Trying other settings…" if is_ready else "Waiting for the study…"
            )
        else:
            self.headline.setText(
                "Not all settings were tried." if is_ready else "There is no verdict to test."
            )
        if afresh or trials is not self._shown:
            self._shown = trials
            self._draw(
                trials, "Advantage of pay-as-bid" if study and study.periods else "Truthful gain"
            )

    def _draw(self, trials: Sequence[Trial], figure: str) -> None:
        plot, verdicts = self.plot, [trial.verdict for trial in trials]
        plot.clear()
        plot.name_places([trial.label for trial in trials])
        inner, outer = (
            100 * np.array([getattr(trial, name) for trial in trials]).reshape(-1, 2)
            for name in ("estimates", "interval")
        )
        places = np.arange(len(trials), dtype=np.float64)
        plot.draw_ranges(places, inner, outer, list(map(verdict_colour, verdicts)))
        plot.plot.setLabel("bottom", f"{figure} (%)")
        ends = full_range(np.concatenate([inner, outer]))
        plot.plot.setRange(xRange=ends, yRange=(-0.6, max(len(trials), 1) - 0.4), padding=0)
        key = verdict_key([trial.verdict for trial in trials if not trial.note])
        plot.show_key(
            key + [("─", _plots.GREY, "With sampling error")] * bool(np.isfinite(outer).any())
        )
        plot.read_at = partial(_read, trials)
        self.table.show_rows(*_table(trials, figure))
        has_marks = any(any(t.rests_on_cap + t.interval_rests_on_cap) for t in trials)
        self._about.setText(f"{_ABOUT} {CAP_FOOTNOTE * has_marks}")

    @Slot(object)
    def _take_trials(self, trials: Sequence[Trial]) -> None:
        self._trials = trials
        self._update()


def _read(trials: Sequence[Trial], _: float, position: float) -> str:
    if not 0 <= round(position) < len(trials):
        return ""
    trial = trials[round(position)]
    return f"{trial.label}: {span(percent(end, signed=True) for end in trial.estimates)}"


def _table(trials: Sequence[Trial], figure: str) -> tuple[list[Column], list[list[Any]]]:
    signed = partial(amount, signed=True)
    is_ranked = bool(trials) and trials[0].verdict != "not-ranked"
    columns = [
        *(Column("Setting"), Column("Verdict"), Column("Holds")),
        *(Column(f"{figure} %, low", signed), Column("high", signed)),
        *(Column("low, 5%", signed), Column("high, 95%", signed)),
        Column("Any format %", amount, "The most that any other format could add."),
        Column("Verdicts by auction, or why there are none"),
    ]
    rows = [
        [
            trial.label,
            VERDICT_NAMES[trial.verdict] if trial.verdict else "Refused" if trial.note else "…",
            ("yes" if trial.verdict == trials[0].verdict else "NO")
            * bool(is_ranked and trial.verdict and trial.changes),
            *map(marked, (100 * end for end in trial.estimates), trial.rests_on_cap),
            *map(marked, (100 * end for end in trial.interval), trial.interval_rests_on_cap),
            math.nan if is_ranked else 100 * trial.any_format_gain_max,
            trial.note or verdict_counts(trial.verdicts) * is_ranked,
        ]
        for trial in trials
    ]
    return without_empty_columns(columns, rows)
