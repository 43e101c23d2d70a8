import io
import struct
from datetime import date, datetime

import numpy as np
import pandas as pd
import pytest
import xlsxwriter
import xlwt
from openpyxl.utils.datetime import MAC_EPOCH

from core.errors import Cancelled
from core.importing import Source, read_bids, sheet
from core.importing.files import sources
from core.progress import Monitor
from tests.core.importing.binary_workbook import DATE, KOREAN_DATE, PERCENT, STRUCK, xlsb
from tests.core.importing.saving import altered, saved, zipped
from tests.helpers import DATA, bids_in, read, refusal, rows_of, said, text_file, workbook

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


@pytest.mark.parametrize("written", [as_xls, as_xlsb, as_xlsx, as_ods])
def test_every_workbook_format_keeps_dates_percents_zeros_and_errors(written):
    assert bids_in(written(50.5), days=91) == EXPECTED
    assert "sheet 'Bids', cell D3: The quantity cell holds the error #N/A" in refusal(
        written("#N/A")
    )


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


@pytest.mark.parametrize("written", [as_xls, as_xlsb, as_xlsx, as_ods])
def test_a_workbook_cut_short_is_called_damaged(written):
    source = written(50.5)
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
    monkeypatch.setattr(sources, "MOST_BYTES", 10_000)
    assert "unpacks to more than" in refusal(DATA / "messy/wide.xlsx")


def test_reading_reports_progress_and_can_be_cancelled():
    stages = []
    monitor = Monitor(lambda stage, *_: (stages.append(stage), monitor.cancel()))
    with pytest.raises(Cancelled):
        read_bids(DATA / "messy/wide.xlsx", monitor=monitor)
    assert stages == ["Reading wide.xlsx"]


def test_an_ods_error_that_is_stored_as_zero_is_no_zero():
    source = saved("Bidder|Price|Amount\nA|9|0", "ods")
    broken = altered(source, "content.xml", b"<text:p>0<", b"<text:p>#DIV/0!<")
    assert "cell C2: The quantity cell holds the error #DIV/0!" in refusal(broken)


@pytest.mark.parametrize("number", [b"31", b"57"])
def test_east_asian_date_formats_are_dates(number):
    source = saved("Auction|Bidder|Price|Amount\n2025-03-13|A|9|1", "xlsx")
    source = altered(source, "xl/styles.xml", b'<xf numFmtId="164"', b'<xf numFmtId="%s"' % number)
    assert bids_in(source)[0][0] == "2025-03-13"
    rows = [["Auction", *HEADER[1:]], [(45729, KOREAN_DATE), "A", 9, 1]]
    assert bids_in(Source("a.xlsb", xlsb(rows)), days=9)[0][0] == "2025-03-13"


def test_a_binary_workbook_shows_what_is_struck_through():
    rows = [["Bidder", "Price", "Amount"], ["A", 9, 1], ["B", (8, STRUCK), (2, STRUCK)]]
    assert bids_in(Source("a.xlsb", xlsb(rows))) == [("1", "A", 9, 1)]


def test_a_workbook_whose_styles_are_broken_is_read_with_a_warning():
    source = altered(saved("Bidder|Price|Amount\nA|9|1", "xlsx"), "xl/styles.xml", b"</fonts>", b"")
    assert "number formats cannot be read" in said(read(source))


def test_shared_texts_keep_their_runs_and_lose_their_readings():
    with xlsxwriter.Workbook(stream := io.BytesIO()) as book:
        sheet, struck = book.add_worksheet(), book.add_format({"font_strikeout": True})
        for row, cells in enumerate([["Bidder", "Price", "Amount"], ["A", 9, 1], ["", 8, 1]]):
            sheet.write_row(row, 0, cells)
        sheet.write_rich_string(2, 0, struck, "Bir", struck, "ch")
    runs = b"<r><t>Al</t></r><r><t>der</t></r><rPh><t>x</t></rPh>"
    source = altered(Source("a.xlsx", stream.getvalue()), "xl/sharedStrings.xml", b"<t>A</t>", runs)
    assert [bid[1] for bid in bids_in(source)] == ["Alder"]


def as_stata(labels, encoding):
    frame = pd.DataFrame({"bidder": [1, 2, 3], "price": [9, 8, 7], "quantity": [1, 1, 1]})
    spelt = {code: text.encode(encoding).decode("latin-1") for code, text in labels.items()}
    frame.to_stata(stream := io.BytesIO(), write_index=False, value_labels={"bidder": spelt})
    return Source("bids.dta", stream.getvalue())


def test_stata_codes_may_share_a_label_and_old_files_have_an_encoding():
    source = as_stata({1: "Łódź", 2: "Łódź"}, "cp852")
    assert [bid[1] for bid in bids_in(source, encoding="cp852")] == ["Łódź", "Łódź", "3"]
    assert bids_in(as_stata({1: "Северный банк"}, "cp1251"))[0][1] == "Северный банк"


PAGE = """<html><head><meta charset=windows-1254><style>.x {text-decoration: line-through}</style>
<body><h1>Amount offered: 40</h1><table><tr><th>Date<th>Bidder<th>Yield<th>Amount
<tr><td rowspan=3>13.03.2025<td>Işık&nbsp;A&amp;B<td x:num="3.255E-2">3.26%<td>10
<tr class=x><td>B<td>3.3%<td>20<tr><td><b>C</b><td>3.4%<td>30</table>"""


@pytest.mark.parametrize(
    "wrap",
    [
        "{}",
        "MIME-Version: 1.0\nContent-Type: multipart/related; boundary=b\n\n--b\n"
        "Content-Type: text/html\n\n{}\n--b--\n",
    ],
)
def test_a_web_page_keeps_its_titles_spans_strikes_and_full_numbers(wrap):
    reading = read(text_file(wrap.format(PAGE), "bids.xls", "cp1254"), days=91)
    assert reading.lines == [("2025-03-13", "Işık A&B", 3.255, 10), ("2025-03-13", "C", 3.4, 30)]
    assert reading.book.auctions[0].supply == 40


@pytest.mark.parametrize("kind", ["html", "xml"])
def test_a_page_cut_short_is_called_damaged(kind):
    source = saved("Bidder|Price|Amount\nA|9|1\nB|8|25", kind)
    assert "damaged" in refusal(Source(source.name, source.data.rpartition(b"5<")[0]))


def test_the_bare_records_of_early_excel_are_read():
    data = struct.pack("<4H", 9, 4, 2, 16)
    for row, cells in enumerate([["Bidder", "Price", "Amount"], ["A", 9.5, 1]]):
        for column, cell in enumerate(cells):
            is_text = isinstance(cell, str)
            value = bytes([len(cell)]) + cell.encode() if is_text else struct.pack("<d", cell)
            data += struct.pack("<4H3x", 3 + is_text, 7 + len(value), row, column) + value
    assert bids_in(Source("a.xls", data + struct.pack("<2H", 10, 0))) == [("1", "A", 9.5, 1)]
