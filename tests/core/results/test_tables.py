"""Exports, DataFrames, views and coded names all follow from a table's definition."""

from dataclasses import dataclass, fields, replace

import pytest

from core.auction.quotes import Quoting
from core.display.shown_tables import shown_table
from core.display.table import as_text
from core.project.coding import Coder
from core.project.subject import subject_of
from core.project.tables import PROJECT_TABLES
from core.results import units
from core.results.quantity import AUCTION, BIDDER, RESTS_ON_CAP, REVENUE, Quantity
from core.results.table import ResultTable
from core.results.tables import TABLES
from core.results.tables.diagnostics import kept_table
from core.study import Diagnostic, Study
from tests.helpers import auction_of
from tests.projects import ODD_NAMES, whole_project

# The names mislead on purpose: only the units may decide.
TABLE = ResultTable(
    name="trial",
    title="Trial",
    columns=(
        BIDDER,
        Quantity("price", "Part", units.SHARE),
        Quantity("gain", "Level", units.FINE_PRICE),
        REVENUE,
        Quantity("extra", "Extra", is_optional=True),
        RESTS_ON_CAP,
    ),
    records=list,
)
RECORD = {"gain": 99.5, "price": 0.25, "bidder": "007", "revenue": float("nan")}


def test_rows_have_the_declared_columns_in_order_and_none_for_what_is_missing():
    expected = {"bidder": "007", "price": 0.25, "gain": 99.5, "revenue": None, "rests_on_cap": None}
    assert [list(row.items()) for row in TABLE.rows([RECORD])] == [list(expected.items())]
    assert TABLE.rows([RECORD | {"extra": 1}])[0]["extra"] == 1


def test_a_column_that_was_not_declared_is_refused():
    with pytest.raises(KeyError, match="no column rival"):
        TABLE.rows([RECORD | {"rival": "A"}])


def test_readers_see_each_quantity_in_its_own_unit():
    auction = auction_of({"A": [(99.25, 1), (99.5, 1)]}, Quoting(side="procurement"))
    records = [RECORD | {"revenue": 1234.5, "rests_on_cap": "gain"}]
    assert as_text(shown_table(TABLE, records, auction)) == [
        ["Bidder", "Part", "Level", "Cost"],
        ["007", "25.0%", "99.500*", "1,234"],
    ]


@pytest.mark.parametrize("table", [*TABLES.values(), *PROJECT_TABLES], ids=lambda each: each.name)
def test_a_column_that_holds_names_says_so(table):
    subject = subject_of(whole_project().switched("Grouped"))
    declared = {*table.names_in(units.BIDDER_NAME), *table.names_in(units.GROUP_NAME)}
    rows = table.rows(subject if table in PROJECT_TABLES else subject.study)
    assert {key for row in rows for key, value in row.items() if value in ODD_NAMES} <= declared
    assert len({column.name for column in table.columns}) == len(table.columns)


def test_a_new_table_is_coded_by_its_columns_alone(monkeypatch):
    leader = Quantity("leader", "Leader", units.BIDDER_NAME)
    monkeypatch.setitem(TABLES, "following", kept_table("following", "", AUCTION, leader, BIDDER))
    rows = TABLES["following"].of_columns(
        auction=["T0", "T0"], leader=["A", "B"], bidder=["B", "A"]
    )
    words = dict.fromkeys(("name", "title", "reading", "remedy"), "")
    found = Diagnostic(**words, outcome="described", tables={"following": rows})
    study = replace(whole_project().scenario.study, diagnostics=(found,))
    coded = Coder({"A": "X02", "B": "X01"}).study(study).table("following")
    assert coded.to_numpy().tolist() == [["T0", "X01", "X02"], ["T0", "X02", "X01"]]


def test_a_part_of_a_study_that_nobody_has_vetted_for_names_stops_a_coded_export():
    @dataclass(frozen=True, eq=False, kw_only=True)
    class Larger(Study):
        ringleader: str = "A"

    study = whole_project().scenario.study
    larger = Larger(**{each.name: getattr(study, each.name) for each in fields(study)})
    with pytest.raises(NotImplementedError, match="ringleader"):
        Coder({"A": "X01"}).study(larger)
