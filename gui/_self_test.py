"""`stopout self-test`: a user's path through the real window, which shows an installation works."""

import html
import importlib
import json
import os
import pkgutil
import re
import sys
import tempfile
import time
import traceback
import zipfile
from collections.abc import Callable
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np
from PySide6.QtCore import QEventLoop, QTimer
from PySide6.QtWidgets import QMessageBox

import core
import gui
from core.auction.formats import UNIFORM
from core.desk.planning.plan import plans_of
from core.importing import Recipe, read_bids
from core.numerics.jit import compiled_count
from core.project import Project, Scenario
from core.results.benchmarks import TRUTHFUL_PRICE, VICKREY_PRICE
from core.storage import results_document
from core.study import Settings, Study, result_tables, run_study, with_diagnostics, with_equilibria
from core.study.forecasting import completed
from core.study.settings import slow_methods
from core.study.warm_up import warm_up
from gui.session import dispose_of, open_window
from gui.state.jobs import Runner, Work
from resources import KNOWN_ANSWER, NOTICES, sample_path

_PATIENCE_SECONDS = 900
_LEAST_COVERED = 0.6
_SIGNATURES = {".pdf": b"%PDF", ".html": b"<!", ".xlsx": b"PK", ".docx": b"PK", ".json": b"{"}


class _Failure(Exception):
    pass


def self_test() -> int:
    """Gives the exit status. The user's preferences, recent projects and recovery are untouched."""
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as folder:
        os.environ["STOPOUT_HOME"] = folder
        trial = None
        try:
            trial = _Trial(Path(folder))
            trial.run()
        except Exception as error:
            details = str(error) if isinstance(error, _Failure) else traceback.format_exc()
            print(f"The self-test FAILED: {details}", file=sys.stderr)
            return 1
        finally:
            if trial:
                trial.close()
    print(f"The self-test passed. Kernels compiled: {compiled_count()}")
    return 0


def _expect(holds: object, otherwise: str) -> None:
    if not holds:
        raise _Failure(otherwise)


class _Trial:
    def __init__(self, folder: Path) -> None:
        self._folder = folder / "Résultats d'essai"
        self._folder.mkdir()
        self._application, self._window = open_window([])
        self._document = self._window.document
        self._faults: list[str] = []
        sys.excepthook = lambda _, error, __: self._faults.extend(traceback.format_exception(error))
        self._worker = Runner(self._window)
        self._results: list[object] = []
        self._worker.succeeded.connect(self._results.append)
        self._worker.failed.connect(self._faults.append)
        self._watch = QTimer(interval=100)
        self._watch.timeout.connect(self._dismiss)
        self._watch.start()

    def run(self) -> None:
        stages = {
            "Opening the window": self._open,
            "Checking a known answer": self._check_known_answer,
            "Importing a workbook": self._import,
            "Estimating": self._estimate,
            "Forecasting": self._forecast,
            "Saving and reopening": self._save_and_reopen,
            "Writing the memo": self._write_memo,
            "Exporting": self._export,
            "Trying a cut-off on the ladder": self._try_cut_off,
            "Planning the next auction": self._plan,
            "Showing every view": self._show_views,
            "Refreshing": self._refresh,
        }
        for name, stage in stages.items():
            print(f"{name}...", flush=True)
            stage()
            _expect(not self._faults, "".join(self._faults))

    def close(self) -> None:
        self._worker.shut_down()
        self._window.filing.start(None)
        self._window.close()
        dispose_of(self._window)

    def _open(self) -> None:
        self._until(self._window.windowHandle().isExposed)
        _expect(not self._window.windowIcon().pixmap(32).isNull(), "The icon cannot be drawn.")
        # Parts that load on demand are where a frozen program's gaps would hide.
        for package in (core, gui):
            for module in pkgutil.walk_packages(package.__path__, f"{package.__name__}."):
                importlib.import_module(module.name)
        is_frozen = getattr(sys, "frozen", False)
        _expect(NOTICES.exists() or not is_frozen, "The third-party notices are missing.")
        self._in_worker(lambda monitor, _: warm_up(monitor))

    def _check_known_answer(self) -> None:
        """Estimates a small auction whose bounds are known from clearing every set of rivals."""
        case = _known_case()
        book = read_bids(KNOWN_ANSWER, Recipe(format=case["format"])).book
        assert book is not None
        settings = Settings(**case["settings"])
        study = self._in_worker(lambda *_: run_study(book, settings))
        _expect(_has_known_bounds(study, "1"), "The bounds of the known auction are wrong.")
        others = [replace(settings, method=method) for method in slow_methods()]
        for other in self._in_worker(lambda *_: [run_study(book, each) for each in others]):
            _expect(other.summary, f"The {other.settings.method} method gave no result.")
        solved = self._in_worker(lambda *_: with_equilibria(study))
        outcome = solved.equilibria[0].outcome(UNIFORM.name, "low")
        _expect(outcome.starts_converged, "The solver found no equilibrium of the known auction.")

    def _import(self) -> None:
        self._window.open_files([str(sample_path("top-ups"))])
        wizard = self._window.importing.wizard
        assert wizard is not None
        while wizard.isVisible():
            self._until(lambda: not wizard.draft.runner.busy)
            _expect(wizard.next.isEnabled(), f"The import is stuck. {wizard.draft.problem}")
            wizard.next.click()
        _expect(len(self._document.results) == 30, "The workbook's 30 auctions were not read.")

    def _estimate(self) -> None:
        document = self._document
        document.change_settings(Settings(pool="all", securities="together", bootstrap=16))
        self._until(lambda: not document.runner.busy)
        _expect(document.is_complete, f"The study did not finish. {document.problem}")
        covered = []
        for result in document.results.values():
            bands, facts = result.values, result.auction.bidder_facts
            assert bands is not None
            assert result.comparison is not None
            first, slope = np.array([(each.true_value, each.true_slope) for each in facts]).T
            true = first[bands.owner] - slope[bands.owner] * (bands.start + bands.end) / 2
            covered += ((bands.low_p05 <= true) & (true <= bands.high_p95))[bands.won > 0].tolist()
            prices = [
                result.comparison.estimates(b.stem)[0] for b in (VICKREY_PRICE, TRUTHFUL_PRICE)
            ]
            _expect(prices[0] <= prices[1], "A Vickrey price exceeds the truthful uniform price.")
        _expect(np.mean(covered) > _LEAST_COVERED, "The bands miss the sample's true values.")

    def _forecast(self) -> None:
        work = self._document.forecasting
        self._until(lambda: not any(each.busy for each in work.runners))
        _expect(work.is_done, f"The forecast did not finish. {work.problem}")
        assert work.forecast is not None
        value, low, high = work.forecast.whole.gain_bp
        why = " ".join(each.note for each in work.forecast.markets if each.note)
        _expect(low < value < high, f"The sample has no forecast with a range. {why}")
        _expect(not work.lacks_levers, f"The other levers were not worked out. {work.problem}")

    def _save_and_reopen(self) -> None:
        document, filing, path = self._document, self._window.filing, self._folder / "é 1.stopout"
        assert document.study is not None
        before = results_document(document.study)
        _expect(filing.save_to(path), "".join(self._faults))
        filing.start(None)
        filing.open(path)
        is_same = document.study and results_document(document.study) == before
        _expect(document.is_complete and is_same, "The project reopened with other results.")

    def _write_memo(self) -> None:
        pages = re.findall(rb"/Type /Page\b", self._exported("memo.pdf", as_memo=True).read_bytes())
        _expect(1 <= len(pages) <= 2, f"The memo has {len(pages)} pages.")
        with zipfile.ZipFile(self._exported("memo.docx", as_memo=True)) as memo:
            text = html.unescape(re.sub("<.*?>", "", memo.read("word/document.xml").decode()))
        workspace = self._window.workspace
        workspace.show_view(workspace.answer)
        headline = workspace.answer.headline.text()
        _expect(headline and headline in text, "The memo does not give the window's answer.")

    def _export(self) -> None:
        project, study = self._document.project, self._document.study
        assert study is not None
        # Once, since each export would otherwise work these out for itself.
        whole = self._in_worker(
            lambda monitor, _: with_diagnostics(
                completed(study, project.scenario.policies, monitor)
            )
        )
        self._window.filing.start(project.revised(study=whole))
        for suffix in (".pdf", ".html", ".tex", ".json"):
            self._exported(f"report{suffix}")
        with zipfile.ZipFile(self._exported("report.xlsx")) as workbook:
            _expect(workbook.testzip() is None, "The exported workbook is damaged.")

    def _try_cut_off(self) -> None:
        """Each rung must sell what is bid at its price or better, for the mean of those bids."""
        workspace = self._window.workspace
        workspace.show_view(view := workspace.auction_day)
        self._until(lambda: view.ladder is not None)
        assert view.ladder is not None
        auction, rungs = view.ladder.auction, view.ladder.rungs
        prices = auction.scale.price(auction.level)
        won = auction.quantity(auction.lots) * (prices >= rungs.stop_out[:, None] - 1e-9)
        unpriced = auction.quantity(auction.noncompetitive_lots.sum())
        is_right = np.allclose(rungs.amount, won.sum(axis=1) + unpriced) and np.allclose(
            rungs.average_price, won @ prices / won.sum(axis=1), rtol=1e-10
        )
        _expect(len(won) > 1 and is_right, "The ladder's amounts or average prices are wrong.")
        view.try_amount(amount := float(rungs.amount[len(won) // 2]))
        _expect(view.amount == amount and view.allotments.rows, "The cut-off gave no allotments.")
        for name in ("decision.pdf", "allotments.xlsx"):
            view.write_to(str(self._folder / name))
            self._made(name)

    def _plan(self) -> None:
        """The ranges that the plan would have given must hold most of the sample's spreads."""
        workspace = self._window.workspace
        workspace.show_view(view := workspace.plan)
        self._until(lambda: view.record is not None)
        assert view.record is not None
        _expect(view.table.rows, f"The sample has no plan. {view.headline.text()}")
        [plan] = plans_of(view.record, None).tenors.values()
        held, tried = plan.held("spread")
        _expect(held > _LEAST_COVERED * tried, f"The plan's ranges held {held} of {tried} results.")
        view.write_to(str(self._folder / "plan.pdf"))
        self._made("plan.pdf")

    def _show_views(self) -> None:
        workspace = self._window.workspace
        for view in workspace.pages:
            workspace.show_view(view)
            self._window.grab()
            view.cancel()
        workspace.show_view(workspace.bidders)
        for suffix in (".png", ".svg"):
            workspace.bidders.plot.save_to(str(path := self._folder / f"plot{suffix}"))
            _expect(path.stat().st_size > 1000, f"The plot was not saved as {suffix}.")
        self._window.show_help()

    def _refresh(self) -> None:
        """The known auction's file gains a copy of it, which must get the same bounds."""
        case, bids, document = _known_case(), self._folder / "enchères.csv", self._document
        bids.write_text(first := KNOWN_ANSWER.read_text("utf-8"), "utf-8")
        reading = read_bids(bids, Recipe(format=case["format"]))
        scenario = Scenario(settings=Settings(**case["settings"]))
        self._window.filing.start(Project(readings=(reading,), scenarios=(scenario,)))
        self._until(lambda: not document.runner.busy)
        before = document.results["1"].values

        bids.write_text(first + "".join(f"2{line[1:]}\n" for line in first.split()[1:]), "utf-8")
        self._window.importing.refresh()
        dialog = self._window.importing.refresher
        assert dialog is not None
        self._until(lambda: not dialog.runner.busy)
        _expect(dialog.apply.isEnabled(), f"The refresh is stuck. {dialog.headline.text()}")
        dialog.apply.click()
        self._until(lambda: not document.runner.busy)
        is_right = document.study and _has_known_bounds(document.study, "2")
        _expect(is_right, "The auction that the refresh added has wrong bounds.")
        _expect(document.results["1"].values is before, "The refresh kept no estimates.")

    def _exported(self, name: str, *, as_memo: bool = False) -> Path:
        exporting = self._window.exporting
        exporting.export_to(str(self._folder / name), as_memo=as_memo)
        self._until(lambda: not exporting.runner.busy)
        return self._made(name)

    def _made(self, name: str) -> Path:
        path = self._folder / name
        data = path.read_bytes() if path.exists() else b""
        is_made = len(data) > 1000 and data.startswith(_SIGNATURES.get(path.suffix, b""))
        _expect(is_made, f"{name} was not made.")
        return path

    def _in_worker(self, work: Work) -> Any:
        """Runs work in the kind of thread that compiles kernels for a user, to test its stack."""
        self._worker.start(work)
        self._until(lambda: not self._worker.busy)
        return self._results.pop()

    def _until(self, condition: Callable[[], bool]) -> None:
        end = time.monotonic() + _PATIENCE_SECONDS
        while not (condition() or self._faults):
            _expect(time.monotonic() < end, "It took too long.")
            self._application.processEvents(QEventLoop.ProcessEventsFlag.WaitForMoreEvents)
        _expect(not self._faults, "".join(self._faults))

    def _dismiss(self) -> None:
        if isinstance(box := self._application.activeModalWidget(), QMessageBox):
            self._faults.append(f"The window said: {box.text()}")
            box.done(0)


def _known_case() -> Any:
    return json.loads(KNOWN_ANSWER.with_suffix(".json").read_text(encoding="utf-8"))


def _has_known_bounds(study: Study, auction: str) -> bool:
    case = _known_case()
    cells = [row for row in result_tables(study)["cells"] if row["auction"] == auction]
    found, known = (
        np.array([[row["raw_low"], row["raw_high"]] for row in rows], dtype=np.float64)
        for rows in (cells, case["rows"])
    )
    return found.shape == known.shape and np.allclose(
        found, known, rtol=0, atol=case["tolerance"], equal_nan=True
    )
