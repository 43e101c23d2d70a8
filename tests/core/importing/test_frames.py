"""Bids from DataFrames."""

import datetime
from decimal import Decimal

import numpy as np
import pandas as pd
import pytest

from core.project import Project
from core.storage import open_project, save_project
from tests.helpers import DATA, bids_in, read, refusal

BIDS = {"bidder": ["007", "NA"], "price": [98.47, 1.125], "quantity": [10, 20]}
LINES = [("1", "007", 98.47, 10), ("1", "NA", 1.125, 20)]


def frame(**changes):
    return pd.DataFrame(BIDS | changes)


def test_a_frame_reads_as_its_file_does_and_is_left_alone():
    path = DATA / "messy/clean.csv"
    given = pd.read_csv(path, dtype={"bidder": str}, keep_default_na=False)
    before = given.copy()
    assert bids_in(given) == bids_in(path)
    pd.testing.assert_frame_equal(given, before)


@pytest.mark.parametrize(
    "given",
    [
        frame(),
        frame().convert_dtypes(),
        frame().astype({"bidder": "category", "price": np.float32, "quantity": np.uint8}),
        frame().astype({"price": "Float32"}),
        frame(price=[Decimal("98.47"), Decimal("1.125")]),
        frame().set_index("bidder"),
        frame().set_index("bidder", drop=False),
        frame().set_index(["bidder", "price"]),
        frame().set_axis([7, 3]),
        frame().set_axis(
            pd.MultiIndex.from_product([["bidder", "price", "quantity"], [""]]), axis=1
        ),
        [frame()],
        {"Bids": frame()},
    ],
)
def test_types_and_indices_do_not_change_the_bids(given):
    assert bids_in(given) == LINES


@pytest.mark.parametrize(
    "day",
    [
        datetime.date(2025, 3, 4),
        pd.Timestamp("2025-03-04"),
        pd.Timestamp("2025-03-04", tz="Asia/Seoul"),
    ],
)
def test_a_date_stays_the_day_that_it_was(day):
    assert read(frame(date=day)).book["2025-03-04"].terms.date == datetime.date(2025, 3, 4)


def test_headers_that_only_count_the_columns_are_no_bid():
    columns = {"bidder": "A", "price": "B", "quantity": "C"}
    given = pd.DataFrame(frame().to_numpy())
    assert bids_in(given, columns=columns, header_row=0) == LINES


def test_a_second_frame_gives_the_auctions_terms():
    terms = pd.DataFrame({"auction": ["X"], "supply": [15], "format": ["uniform"]})
    for given in ([frame(auction="X"), terms], {"Bids": frame(auction="X"), "Terms": terms}):
        assert (read(given).book["X"].supply, read(given).book["X"].format) == (15, "uniform")


@pytest.mark.parametrize(
    ("changes", "place"),
    [
        ({"quantity": [10, -20]}, "<DataFrame>, iloc[1, 2]"),
        ({"price": [np.inf, 1]}, "<DataFrame>, iloc[0, 1]"),
        ({"price": [1, "cheap"]}, "<DataFrame>, iloc[1, 1]"),
        ({"price": [1, np.nan]}, "<DataFrame>, iloc[1, 1]"),
        ({"quantity": [True, False]}, "<DataFrame>"),
    ],
)
def test_a_refusal_gives_the_position(changes, place):
    assert refusal(frame(**changes)).startswith(place)


@pytest.mark.parametrize("given", [BIDS, 3, b"bidder,price", None])
def test_what_is_neither_a_file_nor_a_frame_is_named(given):
    with pytest.raises(TypeError, match="files must be paths or DataFrames"):
        read(given)


def test_a_project_keeps_the_frame_and_can_read_it_again(tmp_path):
    save_project(Project(readings=[read(frame())]), path := tmp_path / "frame.stopout")
    assert bids_in(open_project(path).readings[0].sources) == LINES
