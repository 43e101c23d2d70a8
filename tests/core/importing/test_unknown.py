"""Columns and stated facts that no list of words knows are judged by what they hold."""

import io
import json
import struct

import pytest
import xlwt
from openpyxl.cell.rich_text import CellRichText, TextBlock
from openpyxl.cell.text import InlineFont
from openpyxl.comments import Comment

from core.cli._arguments import make_parser, recipe_from
from core.importing import Recipe, Source
from core.importing.reading import load, review
from core.progress import Monitor
from tests.core.importing.binary_workbook import SHARED, xlsb
from tests.core.importing.saving import altered, saved
from tests.helpers import DATA, bids_in, read, said, text_file, workbook

TABLE = "Bank,Price,Amount\nA,99.5,10\nB,99.4,20\nC,99.25,40\n"


def asked(source, **choices):
    """In the wizard."""
    sources, recipe = [text_file(source) if isinstance(source, str) else source], Recipe(**choices)
    reading = review(sources, load(sources, recipe, Monitor()), recipe, Monitor(), is_heard=True)
    return [each.message for each in reading.findings if each.stops]


def test_of_the_unfamiliar_files_only_those_with_nothing_but_foreign_words_are_missed():
    """The files are simulated and model-written, with headers that were in no list of words."""
    missed, questioned = [], []
    for case in json.loads((DATA / "unfamiliar/cases.json").read_text("utf-8")):
        path = DATA / "unfamiliar" / case["file"]
        recipe = recipe_from(make_parser().parse_args(["read", str(path), *case["options"]]))
        source = Source.from_path(path)
        if "or_names" not in case:
            questioned += asked(source, **vars(recipe))
        elif case["or_names"] not in said(read(source, **vars(recipe))):
            missed.append(path.stem)
    assert (missed, questioned) == (["buy-back", "sloped-curve", "winners-only"], [])


@pytest.mark.parametrize(
    "table", [f"{TABLE}\nA,99.1", f"{TABLE}\nD,99.25\nE,99,4", f"{TABLE}D,99.25"]
)
def test_a_bid_without_a_quantity_does_not_pass_for_a_fact(table):
    assert asked(table) == ["The quantity cell is empty, but there is a price."]


def test_payments_that_follow_from_the_awards_raise_nothing():
    rows = (
        f"B{n % 3},{9 - n / 2},{15 - n},{(15 - n) * (n < 3)},{(9 - n / 2) * (15 - n) * (n < 3)}"
        for n in range(8)
    )
    assert said(read("Bank,Price,Amount,Awarded,Maksu\n" + "\n".join(rows))) == ""


def test_a_buy_back_that_is_read_as_a_sale_is_warned_of():
    assert "the auctioneer buys" in said(read(f"Bond buy-back\n{TABLE}"))
    assert said(read(f"Bond buy-back\n{TABLE}", side="procurement")) == ""


def books(header, values, *, by_bidder=False, step=lambda part, bidder: (part * 7 + bidder) % 5):
    cells = [(part, bidder) for part in range(len(values)) for bidder in range(4)]
    cells.sort(key=lambda cell: cell[::-1] if by_bidder else cell)
    rows = (f"B{b},{50 + b + step(p, b)},{10 + 3 * b + p % 2},{values[p]}" for p, b in cells)
    return f"Bank,Price,Amount,{header}\n" + "\n".join(rows)


@pytest.mark.parametrize("by_bidder", [False, True])
@pytest.mark.parametrize(
    ("header", "values"),
    [
        ("Toimituspäivä", ["3.3.2025", "14.3.2025", "25.3.2025"]),
        ("SETTLEMENTDATE_UTC", ["2025-03-03 04:05", "2025-03-03 04:10"]),
        ("Accepted delivery from", ["2025-03-03T05:00:00", "2025-03-04T05:00:00"]),
        ("時間帯", ["00:00", "04:00"]),
        ("Tunti", [1, 2, 3]),
        ("Ζώνη", ["Βορράς", "Νότος"]),
    ],
)
def test_a_column_that_cuts_whole_books_is_asked_about_once(header, values, by_bidder):
    source = books(header, values, by_bidder=by_bidder)
    (question,) = asked(source)
    assert f"'{header}' may tell auctions apart" in question
    assert len(read(source, columns={"split": header}).book) == len(values)
    assert asked(source, ignore=[header]) == []


def test_columns_that_cut_alike_are_one_question():
    source = books("Alku,Loppu", ["10:00,11:00", "11:00,12:00"])
    assert (len(asked(source)), asked(source, ignore=["Alku"])) == (1, [])


@pytest.mark.parametrize(
    "source",
    [
        books("Porras", [1, 2, 3], by_bidder=True, step=lambda part, _: -part),
        books("Tulos", ["kyllä", "ei"], by_bidder=True, step=lambda part, _: -4 * part),
        books("Kello", ["10:02:11", "10:07:40"]),
        books("Kanava", ["web", "fix"] * 2, by_bidder=True, step=lambda part, _: -part),
    ],
    ids=["steps", "outcomes", "stamps", "channels"],
)
def test_a_column_that_describes_the_bids_is_no_question(source):
    assert asked(source) == []


@pytest.mark.parametrize(
    ("source", "label"),
    [
        (f"Indeksikerroin,1.31\n\n{TABLE}", "Indeksikerroin"),
        (f"{TABLE}\nTarjolla: 55", "Tarjolla"),
        (f"{TABLE}\nTarjolla,55", "Tarjolla"),
        (f"Kerroin,Määrä\n1.31,\n\n{TABLE}", "Kerroin"),
        (f"Minimum price,99.3\n{TABLE}", "Minimum price"),
        (f"Расчёт,факт/365\n{TABLE}", "Расчёт"),
        (f"Compounding,Weekly\n{TABLE}", "Compounding"),
        (f"{TABLE}\nPrices exclude a fee of 0.15%.", "Prices exclude a fee of 0.15%."),
        ("Bank,Price,Amount,Kerroin\nA,9,1,1.31\nB,8,2,1.31", "Kerroin"),
        ("Bank,Price,Amount,,Kerroin,1.31\nA,9,1,,,\nB,8,2,,,", "Kerroin"),
        (
            workbook({"A": [r.split(",") for r in TABLE.split()], "B": [["Kerroin", 1.3]]}),
            "Kerroin",
        ),
    ],
)
def test_a_fact_that_is_not_understood_is_asked_about_and_a_script_is_warned(source, label):
    (question,) = asked(source)
    assert question.startswith(f"'{label}'")
    assert question.replace("Does it matter to the bids?", "The bids are") in said(read(source))
    assert (asked(source, ignore=[label]), said(read(source, ignore=[label]))) == ([], "")


@pytest.mark.parametrize(
    "source",
    [
        f"Tarjolla,55\n\n{TABLE}",
        f"{TABLE}\nTarjolla: 55",
        f"Tarjolla,Huom\n55,\n\n{TABLE}",
        "Bank,Price,Amount,,,\nA,9,1,,Tarjolla,55\nB,8,2,,,",
    ],
)
def test_a_fact_can_be_given_its_role(source):
    assert asked(source, columns={"supply": "Tarjolla"}) == []
    assert read(source, columns={"supply": "Tarjolla"}).book.auctions[0].supply == 55


def test_an_ignored_column_leaves_a_fact_of_the_same_name_in_use():
    source = "Supply,5\n\nBank,Price,Amount,Supply\nA,9,1,Firm\nB,8,2,Interruptible"
    assert read(source, ignore=["Supply"]).book.auctions[0].supply == 5


def test_a_fact_whose_role_is_turned_off_is_not_asked_about():
    assert asked(f"Reserve,5\n\n{TABLE}", columns={"reserve": []}) == []


def test_a_damaged_comment_costs_no_bid():
    def comment(book):
        book.active["C2"].comment = Comment("Check", "Desk")

    source = workbook([["Bank", "Price", "Amount"], ["A", 9, 1]], change=comment)
    assert "cell C2: This cell has a comment" in said(read(source))
    damaged = altered(source, "xl/comments/comment1.xml", b"</comments>", b"")
    assert bids_in(damaged) == [("1", "A", 9, 1)]


def test_an_ignored_sentence_may_come_again_with_other_numbers():
    assert asked(f"{TABLE}\nA fee of 0.2% is due.", ignore=["A fee of 0.15% is due."]) == []


@pytest.mark.parametrize(
    "line",
    [
        "Auction no.,12",
        "Printed 13.03.2025 10:15",
        "Tel.,020 7862 6500",
        "Page 1 of 2",
        "4.25% Treasury Gilt 2034",
        "Table 3.1: Bids",
        "Bid-to-cover ratio,1.4",
        "Yhteensä tarjottu,70",
        "Keskihinta,99.36",
        "Kattavuus,1.4",
    ],
)
def test_titles_and_published_results_are_no_questions(line):
    assert asked(f"{line}\n\n{TABLE}", supply=50, format="discriminatory") == []


@pytest.mark.parametrize("form", [",", "xlsx"])
def test_a_supply_column_of_words_is_set_aside(form):
    table = "Bank|Price|Amount|Supply\nA|9|1|Firm\nB|8|2|Interruptible\nC|7|2|Firm"
    reading = read(saved(table, form), supply=4)
    assert (reading.book.auctions[0].supply, "holds words" in said(reading, "note")) == (4, True)


def test_an_amount_that_is_yet_to_be_decided_is_none():
    table = "Auction,Bank,Price,Amount,Supply\n1,A,9,1,2\n1,B,8,2,2\n2,A,9,1,TBD\n2,B,7,2,TBD"
    assert [each.supply for each in read(table).book.auctions] == [2, None]


def raised_xlsx(mark):
    rich = CellRichText("120", TextBlock(InlineFont(vertAlign="superscript"), mark))
    return workbook([["Bank", "Price", "Amount"], ["A", 9, rich]])


def raised_xls(mark):
    book = xlwt.Workbook()
    sheet = book.add_sheet("Bids")
    for place, value in enumerate(["Bank", "Price", "Amount", "A", 9]):
        sheet.write(*divmod(place, 3), value)
    sheet.write_rich_text(1, 2, ["120", (mark, xlwt.easyfont("escapement superscript"))])
    book.save(stream := io.BytesIO())
    return Source("bids.xls", stream.getvalue())


def raised_xlsb(mark):
    rows = [["Bank", "Price", "Amount"], ["A", 9, SHARED]]
    return Source("bids.xlsb", xlsb(rows, shared=("120", mark)))


def raised_in(kind, tag):
    def written(mark):
        source, up = saved("Bank|Price|Amount\nA|9|120X", kind), tag.format(mark).encode()
        if kind != "ods":
            return Source(source.name, source.data.replace(b"120X", b"120" + up))
        struck, raised = b'text-line-through-style="solid"', b'text-position="super 58%"'
        return altered(altered(source, "content.xml", b"X", up), "content.xml", struck, raised)

    return written


@pytest.mark.parametrize("mark", ["1", "b"])
@pytest.mark.parametrize(
    "written",
    [
        raised_xlsx,
        raised_xls,
        raised_xlsb,
        raised_in("html", "<sup>{}</sup>"),
        raised_in("xml", "<Sup>{}</Sup>"),
        raised_in("ods", '<text:span text:style-name="s1">{}</text:span>'),
    ],
)
def test_a_raised_mark_is_neither_a_digit_nor_a_unit(written, mark):
    reading = read(written(mark))
    assert reading.lines == [("1", "A", 9, 120)]
    assert "is read as 120, without its footnote mark" in said(reading)


def test_only_a_superscript_comes_off_a_name():
    assert [line[1] for line in bids_in("Bank,Price,Amount\nA¹,9,1\nB*,8,1\n7(a),7,1")] == [
        "A",
        "B*",
        "7(a)",
    ]


@pytest.mark.parametrize("miscount", [-2, 3])
def test_an_old_workbook_that_miscounts_its_strings_is_read(miscount):
    data = bytearray(saved(TABLE.replace(",", "|"), "xls").data)
    start = data.index(struct.pack("<2I", 6, 6))
    data[start : start + 8] = struct.pack("<2I", *[6 + miscount] * 2)
    reading = read(Source("bids.xls", bytes(data)))
    assert reading.lines == read(TABLE).lines
    assert "formats cannot be read" in said(reading)
