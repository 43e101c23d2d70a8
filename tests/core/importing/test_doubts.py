"""What cannot be read, what can be read two ways, and what looks like a slip."""

import re
from dataclasses import replace
from datetime import date

import pytest
from hypothesis import given
from hypothesis import strategies as st

from core.errors import InputError
from core.importing import Correction, Recipe, read_bids
from tests.helpers import DATA, bids_in, read, refusal, said, text_file, workbook

HEADER = ["Bidder", "Price", "Amount", "Supply"]
ROWS = [[name, 99 + n / 100, 10 + n, 50] for n, name in enumerate("AABBCC")]


def with_cell(column, value):
    rows = [list(row) for row in ROWS]
    rows[2][column] = value
    return workbook([HEADER, *rows])


@pytest.mark.parametrize(
    ("column", "value", "message"),
    [
        (0, "#REF!", "A4: The bidder cell holds the error #REF!"),
        (1, "99.O2", "B4: The price cell holds '99.O2', which is not a number"),
        (1, "99..2", "B4: The price cell holds '99..2'"),
        (1, "nan", "B4: The price cell holds 'nan'"),
        (1, "1e999", "B4: The price cell holds '1e999'"),
        (1, True, "B4: The price cell holds 'TRUE'"),
        (1, date(2025, 3, 2), "B4: The price cell holds the date 2025-03-02"),
        (1, None, "B4: The price cell is empty.*blank_price="),
        (2, None, "C4: The quantity cell is empty"),
        (2, "1¹2", "C4: The quantity cell holds '1¹2'"),
        (2, "1 2", "C4: The quantity cell holds '1 2'"),
        (2, "(12)", "C4: The quantity is negative: -12"),
        (2, "−12", "C4: The quantity is negative: -12"),
        (3, 0, "D4: 'Supply' must be above zero"),
        (3, "=B1", "D4: The supply cell holds a formula with no saved value"),
        (3, 60, "D4: Auction 1 has two values for its supply: 60 here, and 50 in .*D2"),
    ],
)
def test_a_bad_cell_stops_the_import_with_its_sheet_and_cell(column, value, message):
    with pytest.raises(InputError, match=f"bids.xlsx, sheet 'Bids', cell {message}"):
        read(with_cell(column, value))


def test_a_bad_cell_in_a_column_that_is_not_used_stops_nothing():
    assert len(bids_in(workbook([[*HEADER, "Check"], *([*row, "#DIV/0!"] for row in ROWS)]))) == 6


def test_a_stray_separator_is_not_allowed_to_shift_a_line():
    assert "(line 3): This line has 4 fields" in refusal(
        "bidder,price,quantity\nA,9.5,1\nB,9,5,1\n"
    )


def test_an_impossible_date_is_named():
    text = "date,bidder,price,quantity\n13.03.2025,A,9,1\n31.02.2025,B,9,1\n"
    assert "cell A3 (line 3): The date cell holds '31.02.2025'" in refusal(text)


@pytest.mark.parametrize(
    ("rows", "amount"),
    [
        ([["A", "9.5", "1,250"]], 1250),
        ([["A", "9,5", "1,250"]], 1.25),
        ([["A", "9", "1,250"], ["B", "9", "2,5"]], 1.25),
        ([["A", "9", "1,250"], ["B", "9", "1,000,000"]], 1250),
        ([["A", "9", "1,250"], ["B", "9", "500"]], 1250),
        ([["A", "9", "1.250"], ["B", "9", "1 000"]], 1.25),
        ([["A", 9, "1,250"], ["B", 9, 500], ["C", 9, 750], ["D", 9, 250]], 1250),
    ],
)
def test_the_rest_of_the_file_decides_a_decimal_mark(rows, amount):
    assert bids_in(workbook([HEADER[:3], *rows]))[0][3] == amount


def test_a_decimal_mark_that_nothing_decides_is_a_question():
    source = workbook([HEADER[:3], ["A", 9.5, "1,250"]])
    assert "C2: '1,250' could be 1250 or 1.25" in refusal(source)
    assert "--decimal point|comma" in refusal(source)
    assert [bids_in(source, decimal=mark)[0][3] for mark in ("point", "comma")] == [1250, 1.25]


def test_the_rest_of_the_file_decides_a_date_order_or_it_is_a_question():
    text = "date,bidder,price,quantity\n03/04/25,A,9,1\n"
    assert "2025-04-03 or 2025-03-04" in refusal(text)
    assert "--date-order" in refusal(text)
    assert bids_in(text, date_order="mdy")[0][0] == "2025-03-04"
    assert bids_in(text + "17/04/25,A,9,1\n")[0][0] == "2025-04-03"
    assert bids_in(text + "03/18/25,A,9,1\n")[0][0] == "2025-03-04"
    assert "--date-order" in refusal("date,bidder,price,quantity\n25/03/13,A,9,1\n25/03/20,A,9,1\n")


def test_quantities_that_always_grow_are_a_question():
    rows = [[name, 9 - n, total] for name in "ABCD" for n, total in enumerate((0.1, 0.3, 0.7))]
    source = workbook([HEADER[:3], *rows])
    assert "--cumulative or --no-cumulative" in refusal(source)
    assert [bid[3] for bid in bids_in(source, cumulative=True)[:3]] == [0.1, 0.2, 0.4]
    assert [bid[3] for bid in bids_in(source, cumulative=False)[:3]] == [0.1, 0.3, 0.7]
    assert bids_in(workbook([HEADER[:3], *rows, ["Total", None, 4.4]])) == bids_in(
        source, cumulative=False
    )


def test_running_totals_follow_the_winning_direction_and_may_not_fall():
    text = "bidder,yield,cumulative amount\nA,3.2,30\nA,3.1,10\n"
    assert [bid[2:] for bid in bids_in(text, days=91)] == [(3.2, 20), (3.1, 10)]
    assert "C3 (line 3): The running total falls from 30 to 10" in refusal(text, quote="rate")


@pytest.mark.parametrize(
    ("text", "choices", "option"),
    [
        ("bidder,rate,amount\nA,3.1,1\n", {}, "--quote"),
        ("bidder,yield,amount\nA,3.1,1\n", {}, "--days"),
        ("bidder,yield,amount\nA,0.031,1\n", {"days": 91}, "--rates"),
        ("bidder,yield,amount\nA,3.1,1\n", {"days": 3650}, "--yield-basis"),
        ("bidder,yield,amount,coupon\nA,3.1,1,3\n", {}, "--maturity"),
    ],
)
def test_what_a_quote_means_is_asked_and_not_guessed(text, choices, option):
    assert f"Give {option}" in refusal(text, **choices)


def test_rates_written_as_fractions():
    assert bids_in("bidder,yield,amount\nA,0.03125,1\n", days=91, rates="fraction")[0][2] == 3.125


@pytest.mark.parametrize(
    ("column", "value", "message", "suggestion"),
    [
        (1, 9902, "B4: The quote 9902 .* factor of 100", 99.02),
        (1, 0.9902, "B4: The quote 0.9902 .* factor of 100", 99.02),
        (1, 89.02, "B4: The quote 89.02 is far from the others", None),
        (2, 12_000, "C4: The quantity 12000 is more than the whole supply", None),
        (0, "a", "row 4: 'a' and 'A' are read as two bidders", None),
    ],
)
def test_likely_slips_are_flagged_and_kept(column, value, message, suggestion):
    reading = read(with_cell(column, value))
    (finding,) = (each for each in reading.findings if each.severity == "warning")
    assert re.search(message, str(finding))
    assert finding.suggestion == suggestion
    assert reading.lines[2][column + 1] == value


def test_duplicate_lines_are_flagged_and_added_up():
    reading = read(workbook([HEADER, *ROWS, ROWS[0]]))
    assert "C8: This line of A is a duplicate of the one at cell C2" in said(reading)
    assert reading.total_quantity == 85


def test_awards_that_clearing_does_not_reproduce_are_pointed_out():
    text = "bidder,price,amount,awarded\nA,3.1,10,10\nB,3.2,10,0\n"
    assert "the file awards A 10, but clearing the bids gives 0" in said(read(text, supply=10))
    assert read(text, supply=10).awards.reproduced == 0
    assert read(text, supply=10, quote="yield", days=91).awards.reproduced == 1


def test_corrections_survive_in_a_recipe_and_apply_only_to_their_own_file():
    source = text_file("bidder,price,quantity\nZ,9,1\nA,oops,1\n,8,2\nB,9,-1\n")
    where = {"file": source.name, "checksum": source.checksum, "sheet": ""}
    changes = [Correction(**where, row=2), Correction(**where, row=4, column=2, value=3)]
    recipe = Recipe(corrections=changes, maturity=date(2026, 1, 1), columns={"price": ["price"]})
    assert Recipe.from_json(recipe.to_json()) == recipe
    reading = read_bids(source, recipe)
    assert [line[1:] for line in reading.lines] == [("Z", 9, 1), ("A", 8, 2), ("B", 9, 3)]
    assert [(each.place.row, each.reason) for each in reading.left_out] == [(2, "left out by you")]
    with pytest.raises(InputError, match="oops"):
        read_bids(replace(source, data=source.data + b"\n"), recipe)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ('{"stopout_recipe": 2}', "newer version"),
        ('{"stopout_recipe": 1, "suply": 1}', "unknown entry, 'suply'"),
        ('{"stopout_recipe": 1, "supply": "x"}', "recipe's supply must be a number"),
        ('{"stopout_recipe": 1, "columns": 3}', "damaged"),
        ("[1]", "not a Stopout recipe"),
    ],
)
def test_a_bad_recipe_is_refused(text, message):
    with pytest.raises(InputError, match=message):
        Recipe.from_json(text)


CELLS = st.sampled_from(
    [
        "",
        "",
        "-",
        "A",
        "9",
        "0",
        "-1",
        "1e300",
        "1e-300",
        "1,250",
        "98.5",
        "#N/A",
        "NC",
        "Total",
        "3%",
        "Price",
        "Amount",
        "Bidder",
        "Supply",
        "Date",
        "Yield",
        "Awarded",
        "13.03.2025",
        "03/04/25",
    ]
)
CLEAN = [line.split(",") for line in (DATA / "messy/clean.csv").read_text("utf-8").splitlines()[:8]]


@given(st.lists(st.tuples(st.integers(0, 7), st.integers(0, 5), CELLS), max_size=12))
def test_a_damaged_table_is_refused_or_accounts_for_every_row(changes):
    rows = [[*row, ""] for row in CLEAN]
    for row, column, cell in changes:
        rows[row][column] = cell
    try:
        reading = read("\n".join(map(";".join, rows)))
    except InputError:
        return
    bodies = reading._survey.bids
    known = {row for b in bodies for row, is_bid in zip(b.rows, b.is_bid, strict=True) if is_bid}
    known |= {row for body in bodies for row in body.table.header_rows}
    known |= {each.place.row for each in reading.left_out}
    assert known >= {number for number, row in enumerate(rows) if any(row)}


def test_a_quote_too_large_for_any_grid_is_refused():
    assert "1e+300 is too large" in refusal("bidder,price,quantity\nA,1e300,1\n")
