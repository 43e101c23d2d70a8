"""Auction day: the ladder and the allotments, and an amount that is chosen."""

import json
from dataclasses import replace

import numpy as np
import openpyxl
import pytest
import stopout
from pypdf import PdfReader

from core.auction import FORMATS, Edits, Quoting
from core.cli.main import main
from core.desk.ladder import Ladder
from core.desk.record import record_of
from core.display.desk.ladder import verdict_on
from core.project import Project
from tests.helpers import book_of, random_bids, read
from tests.programmes import programme, sheets_of, workbook, workbook_of

BIDS = {"Ash": [(100, 30), (98, 30)], "Elm": [(99, 20), (98, 10)], "Oak": [(None, 10), (97, 40)]}
QUICK = stopout.Settings(bootstrap=0, ex_ante_draws=0)
SALES = programme({2: 9, 10: 9})
LAST = f"{SALES[-1].day} {SALES[-1].isin}"


def undecided(sales=SALES, sold=None):
    """As the workbook stands when the last auction's bids have closed."""
    sheets, last = sheets_of(sales), sales[-1]
    sheets["Auctions"][-1][-3:] = [sold, last.mid, None]
    sheets["Greenshoe"] = [row for row in sheets["Greenshoe"] if row[:2] != [last.day, last.isin]]
    return workbook(sheets, "bonds.xlsx")


def allotted(book, amount):
    rows = stopout.ladder(book, amounts=amount).table("allotments")
    return list(rows.quantity), list(rows.payment)


@pytest.mark.parametrize(
    ("format", "averages", "payments"),
    [
        # 70 go to competitive bids: 30 at 100, 20 at 99, and half of the 40 at 98.
        ("discriminatory", [100, 99.6, 8900 / 90, 12780 / 130], [4470, 2470, 6940 / 7]),
        ("uniform", [100, 99, 98, 97], [45 * 98, 25 * 98, 980]),
        # The mean accepted bid is 6940 / 70, and caps what is paid.
        (
            "hybrid",
            [100, (40 * 99.6 + 1980) / 60, (60 * 8900 / 90 + 3920) / 100, None],
            [30 * 694 / 7 + 1470, 2470, 6940 / 7],
        ),
    ],
)
def test_a_ladder_and_allotments_worked_by_hand(format, averages, payments):
    book = book_of(BIDS, format=format, reference=98.5, supply_min=60, supply_max=90)
    rungs = stopout.ladder(book).table("ladder")
    averages[3] = averages[3] or (60 * 12780 / 130 + 3920 + 3880) / 140
    assert list(rungs.stop_out) == [100, 99, 98, 97]
    assert list(rungs.amount) == [40, 60, 100, 140]
    assert list(rungs.average_price) == pytest.approx(averages)
    assert list(rungs.spread) == pytest.approx(np.subtract(averages, 98.5))
    assert list(rungs["tail"]) == pytest.approx([0, 0.6, 80 / 90, 170 / 130])
    assert list(rungs.cover) == pytest.approx([130 / 30, 130 / 50, 130 / 90, 1])
    assert list(rungs.in_range) == [False, True, True, False]
    assert allotted(book, 80) == ([45, 25, 10], pytest.approx(payments))
    assert list(stopout.ladder(book).table("cut_offs").rationing) == [1, 0.75]


def test_a_limit_is_a_share_of_what_was_announced_or_else_of_what_is_sold():
    bids = {"Ash": [(100, 60)], "Elm": [(99, 20)], "Oak": [(98, 20)], "Yew": [(97, 50)]}
    announced, open_ended = (book_of(bids, award_limit_share=0.4, supply=s) for s in (100, None))
    assert list(stopout.ladder(announced).table("ladder").amount) == [40, 60, 80, 120]
    assert allotted(announced, 50)[0] == [40, 10, 0, 0]
    assert allotted(announced, 110)[0] == [40, 20, 20, 30]
    # Two bidders cannot take all with 40% each. With three, Ash's 40% leaves 60% for the 40 bid.
    assert list(stopout.ladder(open_ended).table("ladder").amount) == pytest.approx([200 / 3, 150])
    assert allotted(open_ended, 50)[0] == [20, 20, 10, 0]


@pytest.mark.parametrize("seed", range(24))
def test_each_rung_is_what_clearing_at_its_amount_gives(seed):
    random, bids = np.random.default_rng(seed), random_bids(seed, bidders=5)
    bids["B0"].append((None, 2))
    rules = {"award_limit": 3, "award_limit_share": 0.3, "reserve": 11.5, "supply": 10}
    rules = {name: own for name, own in rules.items() if random.random() < 0.4}
    quoting = Quoting(
        quote=["price", "yield", "rate"][seed // 3 % 3], side=["sale", "procurement"][seed % 2]
    )
    book = book_of(bids, quoting, format=list(FORMATS)[seed % 3], days=91, reference=12, **rules)
    ladder = Ladder(record_of(book), 0)
    assert len(ladder.rungs.amount) > 0
    for place, amount in enumerate(ladder.rungs.amount.tolist()):
        decision = ladder.at(amount * (1 - 1e-8))
        assert decision.clearing.rationing == pytest.approx(1, abs=1e-5)
        for name in ("stop_out_quote", "average_quote", "tail", "spread", "cover"):
            rung = getattr(ladder.rungs, name)[place]
            assert rung == pytest.approx(decision.figures[name], abs=1e-4), name
        assert verdict_on(ladder, decision, QUICK).headline


def test_the_last_part_bears_what_it_does_to_the_price_of_the_rest():
    costs = {}
    for format in ("discriminatory", "uniform"):
        book = book_of(BIDS, format=format, supply_min=60, supply_max=90)
        [row] = stopout.ladder(book, amounts=80).tables()["cut_offs"]
        assert row["last_part"] == 20
        costs[format] = row["last_part_cost"]
    # All 80 pay 1 less than the 60 did; or else 80 pay 6940 / 70 where 60 paid 99.6.
    assert costs == pytest.approx({"uniform": 80, "discriminatory": 80 * (99.6 - 694 / 7)})


def test_an_amount_beyond_the_bids_is_said_to_be_so():
    ladder = Ladder(record_of(book_of(BIDS, supply_min=60, supply_max=90)), 0)
    verdict = verdict_on(ladder, ladder.at(200), QUICK)
    assert verdict.headline.startswith("Selling 200 is not possible: the bids allow 140")
    assert verdict.cautions == ["This is more than was announced."]
    assert "no price" in verdict_on(ladder, ladder.at(5), QUICK).headline


def test_a_bonds_ladder_meets_separate_sums():
    reading = read(undecided(), frequency=1)
    assert not [each for each in reading.findings if each.severity == "warning"]
    found = stopout.ladder(reading.book, amounts=777)
    sale = replace(SALES[-1], sold=777)
    [row], rows = found.tables()["cut_offs"], found.tables()["allotments"]
    assert row["auction"] == LAST
    assert row["average_yield"] == pytest.approx(sale.yield_of(sale.average))
    assert row["spread"] == pytest.approx(100 * (row["average_yield"] - sale.yield_of(sale.mid)))
    assert [each["quantity"] for each in rows] == pytest.approx(
        [sale.won(e["bidder"]) for e in rows]
    )
    accrued = (sale.dirty_price(3) - sale.price(3)) * 7.77
    assert sum(each["accrued_interest"] for each in rows) == pytest.approx(accrued)


def test_an_undecided_auction_leaves_the_rest_as_it_was():
    names = "summary", "issuance", "plan", "plan_backtest", "bidder_totals"
    project = Project(readings=[read(undecided(), frequency=1)])
    books = project.book(), project.book(Edits(excluded_auctions=LAST))
    with_it, without = (stopout.result_tables(stopout.run_study(each, QUICK)) for each in books)
    assert [with_it[each] for each in names] == [without[each] for each in names]
    for name in ("bid_share", "award_share", "rank", "distance"):
        assert [r[name] for r in with_it["scorecard"]] == [r[name] for r in without["scorecard"]]
    assert {row["amount"] for row in with_it["allotments"]} == set(SALES[-1].announced)


def test_a_chosen_amount_is_saved_and_stands_until_the_file_gives_one(tmp_path):
    project = Project(readings=[read(undecided(), frequency=1)])
    stopout.save_project(project.revised(edits=Edits(amounts={LAST: 850})), tmp_path / "a.stopout")
    project = stopout.open_project(tmp_path / "a.stopout")
    assert stopout.clear(project.book()[LAST]).sold == 850

    corrected = [replace(SALES[0], mid=SALES[0].mid + 0.01), *SALES[1:]]
    kept = stopout.apply_refresh(stopout.plan_refresh(project, undecided(corrected)))
    assert kept.scenario.edits.amounts == {LAST: 850}
    refresh = stopout.plan_refresh(kept, undecided(sold=870))
    assert any("870" in each and "850 that you chose" in each for each in refresh.warnings)
    assert stopout.apply_refresh(refresh).scenario.edits == Edits()
    with pytest.raises(stopout.InputError, match="amount of auction A must be a number above zero"):
        Edits(amounts={"A": 0})


@pytest.fixture
def command(tmp_path, capsys, monkeypatch):
    monkeypatch.setattr("core.cli._running.run_study", None)
    monkeypatch.chdir(tmp_path)

    def rename(book):
        for cell in (c for sheet in book for row in sheet.rows for c in row if c.value == "Ash"):
            cell.value, cell.data_type = "=Ash", "s"

    (tmp_path / "bids.xlsx").write_bytes(workbook(sheets_of(SALES), change=rename).data)

    def run(name, *options, file="bids.xlsx"):
        status = main([name, file, *["--frequency=1"] * file.endswith("xlsx"), *options])
        return status, *capsys.readouterr()

    return run


def test_the_ladder_command_writes_the_sheet_and_the_workbook(command):
    outs = (f"--out={name}" for name in ("day.pdf", "day.docx", "day.xlsx", "tables"))
    status, out, _ = command("ladder", "--amount=800", "--amount=900", "--json", *outs)
    assert status == 0
    assert [row["sold"] for row in json.loads(out)["cut_offs"]] == pytest.approx([800, 900])
    [page] = PdfReader("day.pdf").pages
    assert "Selling EUR 800m stops at" in page.extract_text()
    assert "Elm" not in page.extract_text()
    cells = {row[0].value: row for row in openpyxl.load_workbook("day.xlsx")["By bidder 2"].rows}
    assert (cells["=Ash"][0].data_type, cells["Total"][2].value) == ("s", pytest.approx(900))
    assert "Elm" in command("ladder")[1]
    assert "Elm" not in command("ladder", "--code-names")[1]


def test_the_plan_command_takes_a_project_and_an_issue(command):
    stopout.save_project(Project(readings=[read(workbook_of(SALES), frequency=1)]), "a.stopout")
    options = f"--security={SALES[-1].isin}", "--amount=1200", "--out=p.pdf", "--out=p.xlsx"
    rows = json.loads(command("plan", *options, "--json", file="a.stopout")[1])["plan"]
    assert {(row["security"], row["amount"]) for row in rows} == {("10Y", 1200)}
    [page] = PdfReader("p.pdf").pages
    assert "The next 10Y auction" in page.extract_text()
    assert command("plan")[1].count("Announcing up to") == 2


@pytest.mark.parametrize(
    ("words", "reason"),
    [
        (("ladder", "--amount=-1"), "--amount must be a number above zero, not '-1'"),
        (("ladder", "--amount=nan"), "--amount must be a number above zero"),
        (("plan", "--amount=auto"), "--amount must be a number above zero"),
        (("ladder", "--auction=none"), "no auction called 'none'"),
        (("plan", "--security=7Y"), "no security '7Y', only 2Y and 10Y"),
        (("ladder", "--out=day.stopout"), "give a .pdf"),
        (("ladder", "--out=bids.xlsx"), "bids.xlsx"),
    ],
)
def test_the_commands_refuse_what_makes_no_sense(command, words, reason):
    status, _, errors = command(*words)
    assert status == 2
    assert reason in errors.splitlines()[-1]
