"""The auction report, the history and the scorecard in the window."""

from dataclasses import replace

import pytest
from pypdf import PdfReader
from PySide6.QtCore import QPointF, Qt

from core.project import Project, Scenario
from core.study import Settings
from gui.desk.auction import AuctionView
from gui.desk.history import HistoryView
from gui.desk.scorecard import ScorecardView
from gui.state.document import Document
from tests.gui.driving import answering, choose, column_of, type_in, wait_for
from tests.helpers import read

BIDS = {"Ash": (3.00, 60), "Elm": (3.02, 80), "Oak": (3.05, 10)}


def project(*, supply=100):
    lines = [
        f"{days}-{month},2025-{month:02}-15,{days},{name},{rate + days / 91:.2f},{amount}"
        for month in (1, 3, 4)
        for days in (91, 182)
        for name, (rate, amount) in BIDS.items()
    ]
    text = "\n".join(["auction,date,days,bidder,yield,quantity", *lines])
    settings = Settings(bootstrap=0, ex_ante_draws=0)
    reading = read(text, format="discriminatory", supply=supply)
    return Project(readings=[reading], scenarios=[Scenario(settings=settings)])


@pytest.fixture
def opened(qtbot):
    document = Document()

    def show(kind, **terms):
        qtbot.addWidget(view := kind(document))
        view.resize(1060, 600)
        document.open(project(**terms))
        view.show()
        for runner in (document.runner, document.forecasting.runner, view.runner):
            wait_for(qtbot, runner)
        return view

    yield show
    document.shut_down()


def test_a_report_asked_for_before_the_estimates_waits_for_them(qtbot, opened, tmp_path):
    view = opened(AuctionView)
    view.write_to(str(tmp_path / "calm.pdf"))
    wait_for(qtbot, view.writer)
    view.document.recompute()
    view.write_to(str(tmp_path / "hasty.pdf"))
    assert not view.document.is_complete
    wait_for(qtbot, view.writer)
    calm, hasty = (
        PdfReader(tmp_path / n).pages[0].extract_text() for n in ("calm.pdf", "hasty.pdf")
    )
    assert (hasty, "not been estimated" in hasty) == (calm, False)


def test_the_report_starts_on_the_latest_and_is_written_from_there(opened, qtbot, tmp_path):
    view = opened(AuctionView)
    assert view.title.text() == "182-day, 15 Apr 2025"
    assert column_of(view.table, "This one")[0] == "5.02"
    view.document.select("91-1")
    assert "no earlier auction" in view.sentence.text()
    view.latest.click()
    type_in(qtbot, view.forms["peers"].editors["peers"], "1")
    view.whole_day.click()
    view.write_to(str(tmp_path / "week.pdf"))
    wait_for(qtbot, view.writer)
    assert (
        "Its peers: 1 auction, 15 Mar 2025"
        in PdfReader(tmp_path / "week.pdf").pages[0].extract_text()
    )
    with answering("OK") as said:
        view.write_to(str(tmp_path / "week.pdf" / "inside.pdf"))
        wait_for(qtbot, view.writer)
    assert "inside.pdf" in said[0]


def test_a_click_on_the_history_selects_the_nearest_auction_of_either_security(opened, qtbot):
    view = opened(HistoryView)
    canvas, box = view.plot.canvas, view.plot.plot.getViewBox()
    for name, rate in (("91-3", 4.1), ("182-3", 4.9)):
        point = QPointF(view.record.days[view.record.place_of(name)] + 2, rate)
        where = canvas.mapFromScene(box.mapViewToScene(point))
        qtbot.mouseClick(canvas.viewport(), Qt.MouseButton.LeftButton, pos=where)
        assert view.document.auction == view.table.rows[view.table.current][1] == name
    choose(qtbot, view.runner, view.measure, "Tail")
    assert view.title.text() == "Tail over time"


def test_obligations_are_judged_at_once_and_undone_without_a_run(opened, qtbot):
    view = opened(ScorecardView)
    document, field = view.document, view.forms["least_bid_percent"].editors["least_bid_percent"]
    results = document.study.results
    type_in(qtbot, field, "60")
    assert column_of(view.table, "Obligations") == ["Met", "Met", "▲ Short: bid"]
    assert view.verdict.text() == "1 of 3 dealers fell short: Oak."
    assert document.project.scenario.study.table("obligations")["met"].sum() == 4
    assert document.study.results is results
    assert not document.runner.busy
    assert not document.forecasting.runner.busy
    choose(qtbot, view.runner, view.forms["scorecard_period"].editors["scorecard_period"], "Year")
    assert view.dateline.text().startswith("6 auctions, 15 Jan 2025 to 15 Apr 2025")
    document.history.undo()
    document.history.undo()
    assert (field.text(), view.verdict.text(), view.title.text()) == ("", "", "Dealers, 2025 Q2")
    type_in(qtbot, field, "lots")
    assert view.problem.isVisible()
    assert "from 0 to 100" in view.problem.text.text()


def test_codes_replace_every_name_on_the_scorecard(opened, qtbot):
    view = opened(ScorecardView)
    view.document.edit("Code", replace(view.document.project, coded_names=True))
    assert "Ash" not in view.whose.text()
    wait_for(qtbot, view.runner)
    assert sorted(column_of(view.table, "Dealer")) == ["X01", "X02", "X03"]
    assert view.whose.text().startswith("Bids by X0")


def test_without_a_supply_the_report_says_so(opened):
    assert opened(AuctionView, supply=None).sentence.text().startswith("The supply of this auction")
