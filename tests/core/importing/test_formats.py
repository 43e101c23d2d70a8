import io
import re
import zipfile
from datetime import date, datetime

import numpy as np
import pandas as pd
import pytest
import xlwt
from openpyxl.utils.datetime import MAC_EPOCH

from core.errors import Cancelled
from core.importing import Source, _sources, read_bids, sheet
from core.progress import Monitor
from tests.core.importing.binary_workbook import DATE, PERCENT, xlsb
from tests.helpers import DATA, bids_in, read, refusal, rows_of, text_file, workbook

MESSY = sorted((DATA / "messy").iterdir())
CLEAN = rows_of(DATA / "messy/clean.csv")
CLEAN_BIDS = [(r["auction"], r["bidder"], float(r["price"]), float(r["quantity"])) for r in CLEAN]
HEADER = ["Auction date", "Bidder", "Yield", "Amount"]
EXPECTED = [("2025-03-13", "Işık", 3.25, 100), ("2025-03-13", "007", 3.3, 50.5)]


@pytest.mark.parametrize("path", MESSY, ids=lambda path: path.name)
def test_the_messy_files_read_to_the_clean_one_or_are_refused(path):
    if path.name.startswith("refused"):
        assert f"sheet 'Bids', cell {path.stem[-2:]}:" in refusal(path)
    else:
        assert sorted(bids_in(path)) == sorted(CLEAN_BIDS)
        assert {auction.supply for auction in read(path).book.auctions} == {9000}


def as_xls(last_amount):
    book = xlwt.Workbook()
    sheet = book.add_sheet("Bids")
    for column, header in enumerate(HEADER):
        sheet.write(0, column, header)
    sheet.write_merge(1, 2, 0, 0, date(2025, 3, 13), xlwt.easyxf(num_format_str="dd.mm.yyyy"))
    for row, bidder, rate in ((1, "Işık", 0.0325), (2, 7, 0.033)):
        sheet.write(row, 1, bidder, xlwt.easyxf(num_format_str="000"))
        sheet.write(row, 2, rate, xlwt.easyxf(num_format_str="0.00%"))
    sheet.write(1, 3, 100)
    if last_amount == "#N/A":
        sheet.row(2).set_cell_error(3, 0x2A)
    else:
        sheet.write(2, 3, last_amount)
    book.save(stream := io.BytesIO())
    return Source("bids.xls", stream.getvalue())


def as_xlsb(last_amount):
    rows = [HEADER, [(45729, DATE), "Işık", (0.0325, PERCENT), 100]]
    rows.append([None, "007", (0.033, PERCENT), last_amount])
    return Source("bids.xlsb", xlsb(rows, merged=[(1, 2, 0, 0)]))


def as_xlsx(last_amount):
    def dress(book):
        book.epoch, sheet = MAC_EPOCH, book.active
        sheet.merge_cells("A2:A3")
        sheet["B3"].number_format = "000"
        sheet["C2"].number_format = sheet["C3"].number_format = "0.00%"

    rows = [HEADER, [datetime(2025, 3, 13), "Işık", 0.0325, 100], [None, 7, 0.033, last_amount]]
    return workbook(rows, "bids.xlsm", dress)


def as_ods(last_amount):
    name = "error-cell.ods" if last_amount == "#N/A" else "bids.ods"
    return Source.from_path(DATA / "formats" / name)


@pytest.mark.parametrize("saved", [as_xls, as_xlsb, as_xlsx, as_ods])
def test_every_workbook_format_keeps_dates_percents_zeros_and_errors(saved):
    assert bids_in(saved(50.5), days=91) == EXPECTED
    assert "sheet 'Bids', cell D3: The quantity cell holds the error #N/A" in refusal(saved("#N/A"))


@pytest.mark.parametrize("version", [114, 118])
def test_stata_files_give_labels_dates_and_single_precision_as_typed(version):
    frame = pd.DataFrame(
        {
            "date": pd.to_datetime(["2025-03-13"] * 2),
            "bidder": pd.Categorical(["NA", "007"]),
            "price": np.array([98.47, 98.455], dtype=np.float32),
            "quantity": np.array([100, 50], dtype=np.int16),
        }
    )
    stream = io.BytesIO()
    frame.to_stata(stream, write_index=False, convert_dates={"date": "td"}, version=version)
    expected = [("2025-03-13", "NA", 98.47, 100), ("2025-03-13", "007", 98.455, 50)]
    assert bids_in(Source("bids.dta", stream.getvalue())) == expected


def respelt(separator=",", price=str, amount=str, day=str, header=str, end="\n"):
    rows = [
        [day(date.fromisoformat(a)), bidder, price(p), amount(int(q)), amount(9000)]
        for a, bidder, p, q in CLEAN_BIDS
    ]
    quoted = [
        [f'"{cell}"' if separator in cell else cell for cell in row]
        for row in [[header(name) for name in CLEAN[0]], *rows]
    ]
    return "".join(separator.join(row) + end for row in quoted)


@pytest.mark.parametrize(
    "encoding", ["utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1254", "cp857"]
)
@pytest.mark.parametrize(
    ("separator", "end"), [(",", "\n"), (";", "\r\n"), ("\t", "\r"), ("|", "\n"), (" ", "\n")]
)
def test_encodings_and_separators_change_nothing(encoding, separator, end):
    assert bids_in(text_file(respelt(separator, end=end), encoding=encoding)) == CLEAN_BIDS


@pytest.mark.parametrize("separator", [",", ";", "\t"])
@pytest.mark.parametrize(
    "spelling",
    [
        {"header": str.upper},
        {"header": lambda name: f" {name.title()} "},
        {"price": lambda p: str(p).replace(".", ",")},
        {"price": lambda p: f"{p:.3f}"},
        {"price": lambda p: f"{p:.3f}", "amount": lambda q: f"{q:,}"},
        {
            "price": lambda p: f"{p:.3f}".replace(".", ","),
            "amount": lambda q: f"{q:,}".replace(",", "."),
        },
        {"price": lambda p: f"{p}%", "amount": lambda q: f"€ {q:,.2f}"},
        {"amount": lambda q: f"{q:,}".replace(",", "’")},
        {"amount": lambda q: f"{q:,}".replace(",", "\u202f")},
        {"amount": lambda q: f"{q:.3E}"},
        *({"day": lambda d, f=f: d.strftime(f)} for f in ("%d/%m/%Y", "%m/%d/%y", "%d-%b-%y")),
        *(
            {"day": lambda d, f=f: d.strftime(f)}
            for f in ("%B %d, %Y", "%Y/%m/%d", "%Y-%m-%dT00:00")
        ),
        {"day": lambda d: f"{d.year}년 {d.month}월 {d.day}일"},
        {"day": lambda d: f"{d.day}. března {d.year}"},
    ],
)
def test_spellings_change_nothing(separator, spelling):
    assert bids_in(respelt(separator, **spelling)) == CLEAN_BIDS


@pytest.mark.parametrize(
    ("encoding", "names"),
    [
        ("cp1252", ["Société Générale", "Münchener", "São João"]),
        ("mac_roman", ["Société Générale", "Münchener", "São João"]),
        ("cp850", ["Société Générale", "Münchener", "São João"]),
        ("cp1250", ["Bank Śląski", "Spółdzielczy Łódź"]),
        ("iso8859_2", ["Bank Śląski", "Spółdzielczy Łódź"]),
        ("cp1250", ["Česká spořitelna", "Komerční banka"]),
        ("cp949", ["국민은행", "삼성증권"]),
    ],
)
def test_code_pages_are_told_apart_by_their_alphabets(encoding, names):
    text = "bidder,price,quantity\n" + "".join(f"{name},9,1\n" for name in names)
    assert [bid[1] for bid in bids_in(text_file(text, encoding=encoding))] == names


def test_an_encoding_can_be_named():
    source = text_file("bidder,price,quantity\nЩит,9,1\n", encoding="cp1251")
    assert bids_in(source, encoding="cp1251")[0][1] == "Щит"


def zipped(parts):
    with zipfile.ZipFile(stream := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as archive:
        for name, data in parts.items():
            archive.writestr(name, data)
    return stream.getvalue()


def altered(source, part, old, new):
    with zipfile.ZipFile(io.BytesIO(source.data)) as archive:
        parts = {name: archive.read(name) for name in archive.namelist()}
    parts[part], count = re.subn(old, new, parts[part])
    assert count
    return Source(source.name, zipped(parts))


def test_a_formula_counts_only_once_it_has_been_calculated():
    source = workbook([["bidder", "price", "quantity"], ["A", 9, "=2*3"]])
    saved_as = [
        altered(source, "xl/worksheets/sheet1.xml", rb"<v ?/>|<v></v>", v)
        for v in (b"<v>6</v>", b"<v>0</v>")
    ]
    assert bids_in(saved_as[0]) == [("1", "A", 9, 6)]
    assert "cell C2: The quantity cell holds a formula with no saved value" in refusal(saved_as[1])


LOCKED = b"\xd0\xcf\x11\xe0" + bytes(500) + "EncryptedPackage".encode("utf-16-le")
LOCKED_ODS = {"mimetype": "spreadsheet", "META-INF/manifest.xml": "<encryption-data/>"}


@pytest.mark.parametrize(
    ("source", "message"),
    [
        (Source("a.csv", b""), "a.csv is empty"),
        (Source("a.xlsx", b""), "a.xlsx is empty"),
        (Source("a.csv", b"\n,,\n"), "a.csv is empty"),
        (workbook([]), "is empty"),
        (text_file("bidder,price,quantity\n"), "no bids under the header"),
        (Source("a.xlsx", LOCKED), "password"),
        (Source("a.ods", zipped(LOCKED_ODS)), "password"),
        (Source("a.xlsx", bytes(range(256))), "damaged"),
        (Source("a.csv", bytes(range(256))), "damaged"),
        (Source("a.docx", zipped({"word/document.xml": ""})), "not a workbook"),
        (Source("a.pdf", b"%PDF-1.7"), "not a table of bids"),
        (Source("a.xls", b"<html><table></table></html>"), "web page"),
        (text_file('bidder,price,quantity\n"A,9,1\nB,8,1\n'), "line 2: a quotation mark"),
        (Source("a.csv", "bidder\nŚŁĄśłą\n".encode() + b"\xff"), "line 3: the text is not valid"),
        (Source("a.csv", b"bidder\n\xff" + "ŚŁĄśłą".encode()), "line 2: the text is not valid"),
    ],
)
def test_unreadable_files_get_a_plain_message(source, message):
    assert message in refusal(source)


@pytest.mark.parametrize("saved", [as_xls, as_xlsb, as_xlsx, as_ods])
def test_a_workbook_cut_short_is_called_damaged(saved):
    source = saved(50.5)
    assert "damaged" in refusal(Source(source.name, source.data[: len(source.data) // 3]))


def test_the_contents_decide_the_format():
    assert bids_in(text_file(respelt("\t"), name="bids.xls")) == CLEAN_BIDS
    assert bids_in(Source("bids.csv", as_xlsx(50.5).data), days=91) == EXPECTED


def test_files_past_a_limit_are_refused(monkeypatch):
    assert "more than 5,000 columns" in refusal("a," * 6000)
    assert "more than 5,000,000 rows" in refusal("a\n" * 5_000_001)
    repeated = rb'<table:table-row table:number-rows-repeated="900000000" '
    bomb = altered(as_ods(50.5), "content.xml", rb"<table:table-row (?![^>]*repeated)", repeated)
    assert "more than 5,000,000 rows" in refusal(bomb)
    padded = zipped({"xl/sharedStrings.xml": bytes(60 * 2**20)})
    assert "100 times its size" in refusal(Source("a.xlsx", padded))
    monkeypatch.setattr(sheet, "MOST_CELLS", 100)
    assert "more than 100 cells" in refusal(DATA / "messy/wide.xlsx")
    monkeypatch.setattr(_sources, "MOST_BYTES", 10_000)
    assert "unpacks to more than" in refusal(DATA / "messy/wide.xlsx")


def test_reading_reports_progress_and_can_be_cancelled():
    stages = []
    monitor = Monitor(lambda stage, *_: (stages.append(stage), monitor.cancel()))
    with pytest.raises(Cancelled):
        read_bids(DATA / "messy/wide.xlsx", monitor=monitor)
    assert stages == ["Reading wide.xlsx"]
