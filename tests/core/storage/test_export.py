import json

import openpyxl
import pytest
from openpyxl.utils.escape import unescape

from core.auction import clear
from core.errors import InputError
from core.importing import Source
from core.storage import export_results
from core.storage.template import template_workbook
from core.study import Settings, result_tables, run_study
from tests.helpers import DATA, book_of, read, rows_of

NAMES = ["#N/A", "007", "<r>x</r>", "=1+1", "_x0041_", "a\x01b", 'Çınar, "Co"']


@pytest.fixture(scope="module")
def study():
    bids = {name: [(10 + place % 3, 5)] for place, name in enumerate(NAMES)}
    return run_study(book_of(bids, supply=12), Settings(bootstrap=5))


def test_a_workbook_has_the_tables_and_keeps_text_as_text(study, tmp_path):
    export_results(study, tmp_path / "a & b.xlsx")
    book = openpyxl.load_workbook(tmp_path / "a & b.xlsx")
    readable = ["Answer", "By auction", "By bidder", "Issuance by tenor", "Dealer scorecard"]
    readable += ["Checks", "Guide"]
    assert book.sheetnames[: len(readable)] == readable
    # The first release wrote each of its tables, even an empty one.
    released = json.loads((DATA / "projects/format-1.json").read_bytes())["Base"].keys()
    filled = {name for name, rows in result_tables(study).items() if rows}
    not_tables = {"schema", "version", "scenario", "imports", "warnings"}
    assert set(book.sheetnames[len(readable) :]) == (released | filled) - not_tables
    assert sorted(unescape(cell.value) for cell in book["By bidder"]["A"][1:8]) == sorted(NAMES)
    cells = book["awards"]["B"][1:]
    assert sorted(unescape(cell.value) for cell in cells) == sorted(NAMES)
    assert {cell.data_type for cell in cells} == {"s"}
    assert sum(cell.value for cell in book["awards"]["C"][1:]) == pytest.approx(12)


def test_csv_files_disarm_formulas(study, tmp_path):
    export_results(study, tmp_path / "tables")
    names = {row["bidder"] for row in rows_of(tmp_path / "tables/awards.csv")}
    assert names == set(NAMES) - {"=1+1"} | {"'=1+1"}
    assert (tmp_path / "tables/awards.csv").read_bytes().startswith(b"\xef\xbb\xbfauction,")


def test_json_holds_the_tables_exactly(study, tmp_path):
    export_results(study, tmp_path / "results.json")
    saved = json.loads((tmp_path / "results.json").read_bytes())
    assert {name: saved[name] for name in result_tables(study)} == result_tables(study)


def test_a_failed_write_leaves_the_old_file(study, tmp_path, monkeypatch):
    def full_disk(_):
        raise OSError(28, "No space left on device")

    (tmp_path / "results.json").write_text("old")
    monkeypatch.setattr("core.storage.atomic._reach_the_disk", full_disk)
    with pytest.raises(InputError, match="No space left"):
        export_results(study, tmp_path / "results.json")
    assert [path.read_text() for path in tmp_path.iterdir()] == ["old"]


def test_the_bid_file_is_never_written_over(study, tmp_path):
    original = (DATA / "messy/wide.xlsx").read_bytes()
    (path := tmp_path / "bids.xlsx").write_bytes(original)
    with pytest.raises(InputError, match="holds the bids"):
        export_results(study, path, [read(path)])
    assert path.read_bytes() == original


def test_the_template_imports_and_clears_with_no_options():
    reading = read(Source("template.xlsx", template_workbook()))
    auction = reading.book["2025-01-06"]
    assert reading.findings == ()
    assert (auction.format, auction.supply, auction.terms.days) == ("discriminatory", 400, 91)
    assert clear(auction).awards == pytest.approx([126, 150, 124])
