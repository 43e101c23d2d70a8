from datetime import date

import pytest

from core.auction import BidderFacts, clear
from core.errors import InputError
from core.importing import Recipe, combine
from core.importing.words.headers import meaning
from core.importing.words.vocabulary import vocabulary
from tests.helpers import bids_in, read, real_file, refusal, said, text_file, workbook

HEADER = ["Bidder", "Price", "Amount"]
ROWS = [["A", 99.1, 10], ["A", 99.0, 5], ["B", 99.2, 30], ["C", 99.0, 20]]
BIDS = [("1", *row) for row in ROWS]
FIRST, SECOND = date(2025, 3, 13), date(2025, 3, 20)


def supplies(source, **choices):
    return {auction.name: auction.supply for auction in read(source, **choices).book.auctions}


@pytest.mark.parametrize(
    "header",
    [
        "Auction date;Primary dealer;Bid price;Amount bid (EUR m);Amount offered;Amount accepted",
        "AuctionDate;BidderID;BidPrice;BidQty;IssueSize;AllottedAmount",
        "Date d'adjudication;Soumissionnaire;Prix;Montant demandé;Montant offert;Montant servi",
        "Auktionsdatum;Bieter;Kurs;Betrag;Emissionsvolumen;Zuteilung",
        "Fecha de subasta;Entidad;Precio;Importe solicitado;Monto ofrecido;Monto adjudicado",
        "Data do leilão;Instituição;Preço;Quantidade;Quantidade ofertada;Quantidade aceita",
        "Data asta;Operatore;Prezzo;Importo richiesto;Importo offerto;Importo assegnato",
        "İHALE TARİHİ;KATILIMCI;FİYAT;TEKLİF TUTARI;ARZ;KABUL EDİLEN TUTAR",
        "Data przetargu;Uczestnik;Cena;Wartość nominalna;Podaż;Kwota przyjęta",
        "Datum aukce;Účastník;Cena;Požadovaný objem;Nabízený objem;Přidělený objem",
        "입찰일;응찰기관;응찰가격;응찰금액;발행예정액;낙찰금액",
    ],
)
def test_headers_are_recognised_in_ten_languages(header):
    reading = read(f"{header}\n13.03.2025;A;9,5;10;8;8\n")
    auction = reading.book["2025-03-13"]
    assert [line[1:] for line in reading.lines] == [("A", 9.5, 10)]
    assert (auction.supply, auction.bidder_facts[0].awarded) == (8, 8)


def test_no_phrase_has_two_meanings():
    meanings = {}
    clashes = [
        (phrase, concept, meanings[phrase])
        for _, concept, phrase in vocabulary()
        if meanings.setdefault(phrase, concept) != concept
    ]
    assert clashes == []


@pytest.mark.parametrize(
    "header",
    ["Average price", "Stop-out price", "Settlement amount", "Amount paid", "Bid #", "Bid ID"],
)
def test_lookalike_headers_get_no_role(header):
    assert meaning(header).role is None


def test_two_columns_that_fit_a_role_equally_are_a_question():
    text = "Bidder,Price,Amount (EUR),Amount (USD)\nA,9,10,11\n"
    assert "could each be the quantity. Give --column quantity=HEADER" in refusal(text)
    assert bids_in(text, columns={"quantity": "amount (usd)"}) == [("1", "A", 9, 11)]


def test_a_table_with_no_header_is_read_by_letters():
    columns = {"bidder": "A", "price": "B", "quantity": "C"}
    assert bids_in(workbook(ROWS), columns=columns, header_row=0) == BIDS
    assert "header" in refusal(workbook(ROWS))


def test_a_finding_about_a_column_with_no_header_points_to_its_first_cell():
    columns = {"bidder": "A", "price": "B", "quantity": "C"}
    source = workbook([[*row, row[0]] for row in ROWS])
    reading = read(source, columns=columns, header_row=0, negative={"D": "B"})
    assert [each.place.cell for each in reading.findings if each.option == "negative"] == [
        "cell D1"
    ]


@pytest.mark.parametrize(
    "rows",
    [
        [
            ["Bidder", "Price 1", "Price 2", "Amount 1", "Amount 2", "Total amount"],
            *(
                ["A", 99.1, 99.0, 10, 5, 15],
                ["B", 99.2, "-", 30, "-", 30],
                ["C", 99.0, 0, 20, 0, 20],
            ),
        ],
        [
            ["Bidder", "Bid 1", None, "Bid 2"],
            [None, "Price", "Amount", "Price", "Amount"],
            *(["A", 99.1, 10, 99.0, 5], ["B", 99.2, 30], ["C", 99.0, 20]),
        ],
        [
            ["Price", "A", "B", "C", "Total"],
            *([99.2, None, 30, None, 30], [99.1, 10, 0, "-", 10], [99.0, 5, None, 20, 25]),
            ["Total", 15, 30, 20, 65],
        ],
        [["Bidder", 99.2, 99.1, 99.0], ["A", None, 10, 5], ["B", 30], ["C", None, None, 20]],
    ],
    ids=["wide", "wide under two headers", "matrix", "matrix turned"],
)
def test_wide_tables_and_matrices(rows):
    assert sorted(bids_in(workbook(rows))) == sorted(BIDS)
    text = "\n".join(",".join("" if cell is None else str(cell) for cell in row) for row in rows)
    assert sorted(bids_in(text)) == sorted(BIDS)


@pytest.mark.parametrize("names", [["Bank 1", "Bank 2"], ["Güneş Bank", "NA"], [101, 102, 103]])
def test_a_matrix_of_several_auctions_names_its_bidders_in_the_header(names):
    rows = [["Date", "Price", *names, "Supply"]]
    rows += [[day, 9, 5, *[None] * (len(names) - 1), 7] for day in (FIRST, SECOND)]
    rows += [[SECOND, 8, None, 6]]
    assert bids_in(workbook(rows)) == [
        ("2025-03-13", str(names[0]), 9, 5),
        ("2025-03-20", str(names[0]), 9, 5),
        ("2025-03-20", str(names[1]), 8, 6),
    ]


def test_a_plain_table_with_unknown_headers_is_not_taken_for_a_matrix():
    assert "bidder column is missing" in refusal("who,price,q,r\n1,9,5,5\n2,8,6,0\n3,7,2,0\n")


def test_a_sheet_or_a_file_for_each_auction():
    sheets = {
        "13.03.2025": [["Amount offered: 40"], HEADER, *ROWS],
        "Notes": [["Supply", "the amount on offer"], ["Prepared by the back office"]],
        "Second": [["Auction date", "Amount offered"], [SECOND, 50], [], HEADER, *ROWS],
    }
    expected = {"2025-03-13": 40, "2025-03-20": 50}
    assert supplies(workbook(sheets)) == expected
    assert (
        supplies([workbook(sheets[name], f"{name}.xlsx") for name in ("13.03.2025", "Second")])
        == expected
    )
    assert supplies(workbook(sheets), sheets=["second"]) == {"2025-03-20": 50}
    assert "The sheets are '13.03.2025', 'Notes', 'Second'" in refusal(
        workbook(sheets), sheets=["x"]
    )


def test_a_sheet_for_each_bidder():
    sheets = {
        name: [["Bidder", name], ["Price", "Amount"], *(row[1:] for row in ROWS if row[0] == name)]
        for name in "ABC"
    }
    assert bids_in(workbook(sheets)) == BIDS


@pytest.mark.parametrize("supply_first", [True, False])
def test_auctions_stacked_on_one_sheet_keep_their_own_facts(supply_first):
    rows = []
    for day, supply in ((FIRST, 40), (SECOND, 50)):
        fact = [["Amount offered", supply]]
        rows += [["Auction date", day], *fact * supply_first, HEADER, *ROWS]
        rows += [*fact * (not supply_first), []]
    assert supplies(workbook(rows)) == {"2025-03-13": 40, "2025-03-20": 50}


def test_stacked_tables_may_order_their_columns_differently():
    rows = [
        ["Auction 7"],
        HEADER,
        *ROWS,
        [],
        ["Auction 8"],
        ["Bidder", "Amount", "Price"],
        ["A", 3, 98],
    ]
    assert bids_in(workbook(rows))[3:] == [("Auction 7", "C", 99, 20), ("Auction 8", "A", 98, 3)]


FACTS = [["Date", "Security", "Supply"], [FIRST, "3M", 40], [FIRST, "6M", 50], [SECOND, "3M", 60]]
KEYED = [["Date", "Security", *HEADER], *([*key[:2], *row] for key in FACTS[1:] for row in ROWS)]


@pytest.mark.parametrize(
    "source",
    [
        workbook({"Auctions": FACTS, "Bids": KEYED}),
        [workbook(KEYED), workbook(FACTS, "auctions.xlsx")],
        workbook([*FACTS, [], *KEYED]),
    ],
    ids=["another sheet", "another file", "above"],
)
def test_a_table_of_facts_is_joined_on_a_key_of_several_columns(source):
    assert supplies(source) == {"2025-03-13 3M": 40, "2025-03-13 6M": 50, "2025-03-20": 60}


def test_auction_columns_can_be_joined():
    text = "year,week,bidder,price,quantity\n2024,1,A,9,1\n2025,1,A,9,1\n"
    assert list(supplies(text, columns={"auction": ["year", "week"]})) == ["2024 1", "2025 1"]


def test_a_copy_of_a_sheet_is_not_counted_twice_in_silence():
    source = workbook({"Bids": KEYED[:5], "Bids (2)": KEYED[:5]})
    assert "--overlap separate|merge" in refusal(source)
    assert list(supplies(source, overlap="separate")) == ["2025-03-13 Bids", "2025-03-13 Bids (2)"]
    assert read(source, overlap="merge").total_quantity == 130


def test_optional_roles_reach_the_auction():
    header = [*HEADER, "Date", "ISIN", "Format", "Awarded", "Reference price", "Reserve", "vix"]
    facts = [FIRST, "XS1", "Multiple price"]
    rows = [
        [*row, *facts, won, 99.3, 98, 14.5] for row, won in zip(ROWS, (10, 0, 30, 0), strict=True)
    ]
    sheets = {
        "Bids": [header, *rows],
        "Dealers": [["Bidder", "Bidder type"], ["A", "bank"], ["B", "fund"]],
        "Top-up": [["Bidder", "Amount", "Awarded"], ["B", 6, 4]],
    }
    reading = read(workbook(sheets), columns={"covariate": "vix"}, supply_from_awards=True)
    auction = reading.book.auctions[0]
    terms = auction.terms
    assert (terms.date, terms.security, terms.format) == (FIRST, "XS1", "discriminatory")
    assert (terms.supply, terms.reference, terms.reserve) == (40, 99.3, 98)
    assert terms.covariates == {"vix": 14.5}
    assert auction.bidder_facts[1] == BidderFacts(
        group="fund", awarded=30, topup_bid=6, topup_awarded=4
    )
    assert (reading.awards.reproduced, reading.awards.largest_gap) == (1, 0)


def test_bills_and_bonds_take_their_terms_from_columns():
    rows = [
        ["Auction", "Bidder", "Yield", "Amount", "Settlement", "Maturity", "Coupon", "Frequency"],
        ["bill", "A", 3.134, 1, date(2025, 1, 1), date(2025, 4, 10)],
        ["note", "A", 9.54, 1, date(1985, 11, 29), date(1995, 11, 15), 9.5, 2],
    ]
    prices = [each.scale.price(each.level)[0] for each in read(workbook(rows)).book.auctions]
    assert prices == pytest.approx([99.15712, 99.730918], abs=5e-6)


def test_later_imports_join_a_book_on_one_tick():
    first, second = (
        read(f"auction,bidder,price,quantity\n{row}\n") for row in ("1,A,9,1\n1,B,8,1", "2,A,9.5,1")
    )
    assert [each.level.tolist() for each in combine([first, second]).auctions] == [[18, 16], [19]]
    with pytest.raises(InputError, match="already an auction called 1"):
        combine([first, read(first.sources)])
    with pytest.raises(InputError, match="procurement, but those already open"):
        combine([first, read(second.sources, side="procurement")])


def test_a_file_with_no_bids_among_several_is_not_passed_over():
    other = text_file("bidder,price,qb\nA,9,1\n", "second.csv")
    assert "second.csv: It is not read" in refusal([workbook([HEADER, *ROWS]), other])


def test_the_iso_new_england_offers_import_through_a_recipe():
    steps = range(1, 11)
    columns = {
        "auction": ["Day", "Trading Interval"],
        "bidder": ["Masked Lead Participant ID"],
        "price": [f"Segment {n} Price" for n in steps],
        "quantity": [f"Segment {n} MW" for n in steps],
    }
    recipe = Recipe.from_json(Recipe(columns=columns, side="procurement").to_json())
    for reading in (
        read(real_file("iso-ne-offers.csv"), **vars(recipe)),
        read(real_file("iso-ne-offers.csv")),
    ):
        assert (len(reading.book.auctions), len(reading.bidders)) == (24, 108)
        assert reading.total_quantity == pytest.approx(1_200_255.9, abs=1e-6)
        assert sum(reading._survey.bids[0].is_bid) == 8784


def test_an_amount_offered_that_differs_among_bidders_is_their_quantity():
    assert bids_in(workbook([["Operatore", "Prezzo", "Importo offerto"], *ROWS])) == BIDS


def test_tables_side_by_side_are_not_taken_for_one_wide_table():
    source = workbook([[*row, None, *row] for row in [HEADER, *ROWS]])
    assert "side by side" in refusal(source)
    assert bids_in(source, columns={"bidder": "E", "price": "F", "quantity": "G"}) == BIDS


def test_a_summary_sheet_beside_the_bids_is_not_taken_for_a_matrix():
    summary = [["Price", "Banks", "Funds"], [99.2, 30, None], [99.1, None, 10]]
    assert bids_in(workbook({"Bids": [HEADER, *ROWS], "Pivot": summary})) == BIDS


def test_a_sheet_that_lacks_one_column_is_pointed_out():
    sheets = {"A": [HEADER, *ROWS], "B": [["Supply", 5], ["Bidder", "Price", "Amuont"], *ROWS]}
    assert "sheet 'B': It is not read, since it has no quantity" in said(read(workbook(sheets)))


def test_withdrawn_supply_is_read_and_is_not_sold():
    text = "bidder,price,quantity,supply,Supply withdrawn\nA,10,6,10,3\nB,9,6,10,3\n"
    (auction,) = read(text, format="uniform").book.auctions
    assert (auction.supply, clear(auction).awards.tolist()) == (10, [6, 1])
    assert "must lie between 0 and the supply" in refusal(text.replace(",3", ",11"))
