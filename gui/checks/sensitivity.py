"""The headline under other settings, as a plot and a table. It runs when it is first seen."""

from collections.abc import Sequence

from PySide6.QtCore import Slot

from core.display.benchmarks import sensitivity_reading
from core.display.table import cap_note
from core.display.trials import trial_ranges, trials_table
from core.results.benchmarks import Benchmark
from core.results.headline import headline_benchmark
from core.study import Trial, with_sensitivity
from gui.checks._sequel import SequelView
from gui.parts.labels import label
from gui.parts.layout import divided, lay_out
from gui.parts.plots import RangePlot
from gui.parts.table import DataTable
from gui.state.document import Document
from gui.state.jobs import Work

_ABOUT = (
    "The papers' benchmark is estimated again, with one setting changed at a time. The forecast's "
    "own readings are under The Forecast's Fit."
)


class SensitivityView(SequelView):
    help_page = "reference/values", "sensitivity"

    def __init__(self, document: Document) -> None:
        super().__init__(document)
        self.headline, self._about = label(scale=1.25, bold=True), label(_ABOUT, faint=True)
        self.plot = RangePlot("The headline under each setting")
        self.table = DataTable("The headline under each setting")
        self._trials: Sequence[Trial] = ()
        self._shown: object = None

        below = divided((self.plot, 560), (self.table, 440))
        lay_out(self, self.headline, self._about, self.banner, self.progress, (below, 1))

        self.plot.reset.connect(self.redraw)
        self.runner.sent.connect(self._take_trials)

    def work_left(self) -> Work | None:
        if (study := self.document.project.scenario.study) is None or study.sensitivity:
            return None
        return lambda monitor, send: (
            with_sensitivity(study, monitor=monitor, on_change=send).sensitivity
        )

    def take(self, found: object) -> None:
        self.document.add_to_study(sensitivity=found)

    @Slot()
    def forget(self) -> None:
        super().forget()
        self._trials = ()

    def refresh(self, *, afresh: bool) -> None:
        self.keep_up()
        document, study, trials = self.document, self.document.study, self._trials
        if study and study.sensitivity and document.is_complete:
            trials = study.sensitivity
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
            self._draw(trials, headline_benchmark(study))

    def _draw(self, trials: Sequence[Trial], benchmark: Benchmark) -> None:
        self.plot.show_ranges(trial_ranges(trials, benchmark))
        self.table.show_rows(*trials_table(trials, benchmark))
        self._about.setText(f"{_ABOUT} {cap_note(self.table.rows)}")

    @Slot(object)
    def _take_trials(self, trials: Sequence[Trial]) -> None:
        self._trials = trials
        self._update()
