"""A bond programme in the window: the one question, issuance, the scorecard and the papers."""

import pytest
from pypdf import PdfReader

from core.project import Project, Scenario
from core.study import Settings
from gui.desk.auction import AuctionView
from gui.desk.issuance import IssuanceView
from gui.desk.scorecard import ScorecardView
from gui.state.document import Document
from tests.gui.driving import choose, column_of, press, start_import, wait_for
from tests.helpers import read
from tests.programmes import DEALERS, programme, workbook_of

SALES = programme({2: 4, 10: 2})


@pytest.fixture
def opened(qtbot):
    document = Document()

    def show(kind):
        qtbot.addWidget(view := kind(document))
        view.resize(1060, 600)
        scenario = Scenario(settings=Settings(bootstrap=0, ex_ante_draws=0))
        document.open(
            Project(readings=[read(workbook_of(SALES), frequency=1)], scenarios=[scenario])
        )
        view.show()
        for runner in (document.runner, document.forecasting.runner, view.runner):
            wait_for(qtbot, runner)
        return view

    yield show
    document.shut_down()


def text_of(path):
    return " ".join(page.extract_text() for page in PdfReader(path).pages)


def test_the_review_asks_only_for_the_frequency(qtbot, window, tmp_path):
    (file := tmp_path / "bonds.xlsx").write_bytes(workbook_of(SALES).data)
    wizard = start_import(qtbot, window, file)
    for _ in range(2):
        press(qtbot, wizard, wizard.next)
    assert "supply" not in wizard.rules.hint.text.text()
    press(qtbot, wizard, wizard.next)
    assert wizard.review.counts.text() == "1 finding to settle before importing."
    choose(qtbot, wizard.draft.runner, wizard.review.findings.form.editors["frequency"], "1")
    assert wizard.next.isEnabled()


def test_issuance_follows_the_period_that_is_chosen(opened, qtbot):
    view = opened(IssuanceView)
    assert column_of(view.table, "Tenor") == ["2Y", "10Y", "All tenors"]
    assert column_of(view.table, "Amount (EUR m)")[-1] == f"{sum(s.sold for s in SALES):,}"
    choose(qtbot, view.runner, view.period, "2025 Q2")
    assert column_of(view.table, "Amount (EUR m)") == [f"{SALES[-1].sold:,}"]
    choose(qtbot, view.runner, view.measure, "Spread")
    assert [each.label for each in view.plot.picture.series] == ["2Y", "10Y"]


def test_the_scorecard_is_filtered_and_writes_the_chosen_dealers_statement(opened, qtbot, tmp_path):
    view = opened(ScorecardView)
    choose(qtbot, view.runner, view.tenor, "10Y")
    assert view.title.text() == "Dealers, 10Y"
    assert view.dateline.text().startswith("2 auctions")
    view.table.setCurrentIndex(view.table.model().index(2, 0))
    dealer = column_of(view.table, "Dealer")[2]
    view.statement.write_to(str(tmp_path / "one.pdf"))
    wait_for(qtbot, view.statement.runner)
    assert [name for name in DEALERS if name in text_of(tmp_path / "one.pdf")] == [dealer]
    view.statement.write_all_to(str(tmp_path / "all"))
    wait_for(qtbot, view.statement.runner)
    assert view.written.text() == "Wrote 6 statements"


def test_the_report_covers_the_day_or_the_one_auction(qtbot, opened, tmp_path):
    view, (short, long), path = opened(AuctionView), SALES[:2], tmp_path / "report.pdf"
    assert view.whole_day.isHidden()
    view.document.select(f"{long.day} {long.isin}")
    assert "above the market" in view.market.text()
    view.write_to(str(path))
    wait_for(qtbot, view.writer)
    assert short.isin in text_of(path)
    view.whole_day.click()
    view.write_to(str(path))
    wait_for(qtbot, view.writer)
    assert short.isin not in text_of(path)
