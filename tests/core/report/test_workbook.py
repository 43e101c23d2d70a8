from dataclasses import replace
from datetime import datetime

import openpyxl
import pytest

from core.auction import Quoting
from core.storage import export_results
from core.study import Settings, run_study
from tests.forecasts import made_up_forecast, with_made_up_policies
from tests.helpers import series_of

BIDS = {"A": [(3.10, 40), (3.20, 40)], "B": [(3.15, 40)], "C": [(3.25, 40)]}


@pytest.fixture(scope="module")
def book(tmp_path_factory):
    terms = [{"supply": 100, "days": 91, "date": datetime(2026, 3, day).date()} for day in (9, 2)]
    bids = series_of(
        [(BIDS, own) for own in terms], Quoting(quote="yield", currency="EUR", unit=1e6)
    )
    study = run_study(bids, Settings(bootstrap=0))
    forecast = with_made_up_policies(
        made_up_forecast(bids, is_in_yield=True), ["supply_factor=1.25"]
    )
    path = tmp_path_factory.mktemp("workbook") / "results.xlsx"
    export_results(replace(study, forecast=forecast), path)
    return openpyxl.load_workbook(path)


def first_row(sheet):
    return {heading.value: cell for heading, cell in zip(sheet[1], sheet[2], strict=True)}


def test_auctions_are_in_order_of_time_in_yields_and_in_whole_money(book):
    row = first_row(book["By auction"])
    assert row["Date"].value == datetime(2026, 3, 2)
    assert (row["Stop-out (%)"].value, row["Supply (EUR m)"].value) == (pytest.approx(3.20), 100)
    paid = sum(q * 1e6 / (1 + y / 100 * 91 / 365) for y, q in ((3.10, 40), (3.15, 40), (3.20, 20)))
    assert row["Revenue (EUR)"].value == pytest.approx(paid)
    formats = [row[name].number_format for name in ("Stop-out (%)", "Revenue (EUR)")]
    assert (formats, book["By auction"].freeze_panes) == (["#,##0.00", "#,##0"], "B2")


def test_a_policy_has_a_row_for_today_and_for_each_format(book):
    rows = list(book["Other terms"].iter_rows(min_row=2, max_row=3, values_only=True))
    assert [row[:3] for row in rows] == [
        ("Selling 25% more", "Today: pay-as-bid", None),
        ("Selling 25% more", "New: pay-as-bid", 1.9),
    ]


def test_money_is_a_number_that_shows_as_saved_or_as_a_cost(book):
    *_, new = book["Other terms"].iter_rows(max_row=3)
    [cell] = (each for each in new if "saves" in each.number_format)
    _, below_zero, _ = cell.number_format.split(";")
    assert (cell.value, below_zero[:7]) == (pytest.approx(-2.8e6), '"costs ')


def test_the_guide_has_every_column_of_the_sheets_after_it(book):
    listed = {row[:2] for row in book["Guide"].iter_rows(values_only=True) if row[2]}
    after = book.worksheets[book.sheetnames.index("Guide") + 1 :]
    columns = {(sheet.title, cell.value) for sheet in after for cell in sheet[1] if cell.value}
    assert len(columns) > 400
    assert columns - listed == set()
