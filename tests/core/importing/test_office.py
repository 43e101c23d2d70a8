"""Each kind of file in tests/data/office, and others of that kind in other forms and words."""

# A table and what it must give are easiest to compare on one line.
# ruff: noqa: E501

import json
from collections import defaultdict
from datetime import date

import pytest

from core.auction import Bond, clear
from core.cli._arguments import make_parser, recipe_from
from core.importing import Source, read_bids
from tests.core.importing.saving import WORKBOOKS, altered, parts_of, saved, zipped
from tests.helpers import DATA, read, refusal, said, workbook

OFFICE = DATA / "office"
CASES = json.loads((OFFICE / "cases.json").read_text("utf-8"))
BUYING = {"side": "procurement"}


@pytest.mark.parametrize("case", CASES, ids=lambda case: case["file"])
def test_the_office_files_are_read_as_they_are_meant(case):
    path = OFFICE / case["file"]
    options = list(case["options"])
    if path.name == "delivery-from.csv":
        assert case["or_names"] in refusal(path)
        options += ["--column", f"split={case['or_names']}"]
    recipe = recipe_from(make_parser().parse_args(["read", str(path), *options]))
    if "rows" in case:
        expected, found = defaultdict(list), []
        for *auction, bidder, price, quantity in case["rows"]:
            expected[tuple(auction)].append((bidder, price, quantity))
        for auction in read_bids(path, recipe).book.auctions:
            prices = [round(price, 7 if "32nds" in path.name else 6) for price in _prices(auction)]
            names = [auction.bidders[owner] for owner in auction.owner]
            found.append({*zip(names, prices, auction.quantity(auction.lots), strict=True)})
            unpriced = zip(
                auction.bidders, auction.quantity(auction.noncompetitive_lots), strict=True
            )
            found[-1] |= {(name, None, quantity) for name, quantity in unpriced if quantity}
        order = list if case.get("ordered") else set
        assert order(map(frozenset, found)) == order(map(frozenset, expected.values()))
    elif "stop_out" in case:
        assert clear(read_bids(path, recipe).book.auctions[0]).stop_out == case["stop_out"]
    elif path.name == "hybrid-format.csv":
        assert read_bids(path, recipe).book.auctions[0].format == "hybrid"
    elif path.name == "index-ratio.csv":
        assert read_bids(path, recipe).book.auctions[0].terms.index_ratio == 1.26
    elif path.name == "minimum-acceptable.csv":
        assert case["or_names"] in said(read_bids(path, recipe))
    else:
        assert case["or_names"] in refusal(path)


def _prices(auction):
    return auction.scale.price(auction.level).tolist()


def bids(reading):
    """As "A 99.5 10, B 99.4 20; …", with a semicolon between auctions, in the book's order."""

    def spelt(line):
        return f"{line.bidder} {'NC' if line.quote is None else f'{line.quote:.12g}'} {line.quantity:.12g}"

    own = ([spelt(line) for line in reading.lines if line.auction == name] for name in reading.book)
    return "; ".join(map(", ".join, own))


ABC = "A 99.5 10, B 99.4 20, C 99.3 40"
TWO = "A 99.5 10, B 99.4 20; A 97.2 30, B 97.1 40"
SLOTS = "A 50 3, B 55 8; A 52 4, B 54 6"
YIELDS = "A 3.25 10, B 3.3 20, C 3.35 40"


def abc(header, *extras, rows=("A|99.5|10", "B|99.4|20", "C|99.3|40", "B|99.2|5")):
    """Three bids, and a fourth row if there is a fourth cell for it, under one more column."""
    return "\n".join(
        [header, *(f"{row}|{extra}" for row, extra in zip(rows, extras, strict=False))]
    )


def two(header, first, second, rows=("A|99.5|10", "B|99.4|20", "A|97.2|30", "B|97.1|40")):
    return abc(header, first, first, second, second, rows=rows)


def slots(header, first, second):
    return two(header, first, second, rows=("A|50|3", "B|55|8", "A|52|4", "B|54|6"))


def rates(header, extra, quotes=(3.25, 3.3, 3.35)):
    rows = [
        f"{name}|{quote}|{amount}"
        for name, quote, amount in zip("ABC", quotes, (10, 20, 40), strict=True)
    ]
    return abc(header, *[extra] * 3, rows=rows)


def priced(*prices, header="Dealer|Price|Amount"):
    return "\n".join([header, *(f"{name}|{p}|1" for name, p in zip("ABC", prices, strict=False))])


def dated(*days):
    return "\n".join(
        ["Date|Bank|Price|Amount", *(f"{d}|{b}" for d in days for b in ("A|9|1", "B|8|2"))]
    )


def sized(header, *amounts):
    return "\n".join(
        [
            header,
            *(f"{n}|{9 - i}|{a}" for i, (n, a) in enumerate(zip("ABC", amounts, strict=False))),
        ]
    )


ROWS = "\nA|99.5|10\nB|99.4|20\nC|99.3|40\n"
# By the file in tests/data/office: the format, the table, its bids, and the recipe.
READ = {
    "starred-prices": [
        (";", "Bank|Kurs|Betrag\nA|99,5†|10 (a)\nB|*99,4|20¹⁾\nC|99,3 [2]|40**", ABC),
        ("xlsx", "Bank|Price|Amount\nA|99-16*|10 MW‡\nB|99.4|20 MW\nC|99.3|40 MW", ABC),
    ],
    "money-bids": [
        (",", "Shares offered|50\nInvestor|Price per share|Amount (EUR k)\nA|20|1\nB|10|2", "A 20 50, B 10 200"),
        (",", "Bank|Price|Cash\nA|80|8\nB|50|10", "A 80 10, B 50 20", {"amounts": "money", "per": 100, "columns": {"quantity": "Cash"}}),
        (",", "Amount offered|50\nBank|Price per 100|Amount (EUR)\nA|80|8\nB|50|10", "A 80 8, B 50 10"),
    ],
    "price-per-share": [
        (";", f"Bieter|Preis je Aktie|Menge{ROWS}", ABC),
        (",", f"Bidder|Share price|Number of shares{ROWS}", ABC),
    ],
    "price-per-hour": [
        (",", "Bank|Price|MW 17:00|MW 17:30\nA|50|3|4\nB|55|8|", "A 50 3, B 55 8; A 50 4"),
        ("xlsx", "Bank|Price period 1|MW period 1|Price period 2|MW period 2\nA|50|3|52|4\nB|55|8|54|6", SLOTS),
        (",", "Bank|MW|Price peak|Price base\nA|3|50|40\nB|8|55|", "A 40 3; A 50 3, B 55 8", {"columns": {"price": ["C", "D"]}}),
    ],
    "total-as-bidder": [
        (",", "No.|Bank|Price|Amount\n1|A|99.5|10\n2|B|99.4|20\n3|C|99.3|40\nGrand total received||99.36|70", ABC),
        ("xlsx", f"Bieter|Kurs|Betrag{ROWS}Summe aller eingegangenen Gebote|99.357|70", ABC),
        ("xls", f"Banque|Prix|Montant{ROWS}Ensemble des SVT|99.36|70", ABC),
        (";", f"Bidder|Price|Amount{ROWS}Gesamtnachfrage|99.357|70", ABC),
        (",", f"Bidder|Price|Amount{ROWS}Книга заявок|99.357|70", ABC),
        ("ods", f"Bidder|Price|Amount\nAll dealers together|99.357|70{ROWS}", ABC),
        (",", f"Bidder|Price|Amount{ROWS}Total accepted by the Treasury|99.43|30", ABC),
        ("xlsx", f"Bidder|Price|Amount{ROWS}Accepted|99.43|30", ABC),
        (",", abc("Bank|Price|Amount|Void", "", "", "", "x") + "\nOverall demand|99.36|70", ABC),
    ],
    "two-securities": [
        (",", two("Bank|Price|Amount|Security offered", "LTN", "NTN-F"), TWO),
        ("xlsx", two("Banque|Prix|Montant|Libellé du titre", "OAT 2031", "OAT 2044"), TWO),
        (";", two("Bieter|Kurs|Betrag|Wertpapierkennung", "Bobl 188", "Bund 54"), TWO),
        ("ods", two("Bidder|Price|Amount|Stock", "4¼% Gilt 2034", "4¾% Gilt 2043"), TWO),
        (",", two("Bidder|Price|Amount|Kód", "CZ0001006688", "CZ0001007033"), TWO),
        (",", two("Bidder|Price|Amount|Issue|ISIN", "Bond|XS01", "Bond|XS02"), TWO),
        (",", two("Bidder|Price|Amount|Coupon", "4", "4.5"), TWO),
        (",", two("Bidder|Price|Amount|Linie|Supply", "a|25", "b|50"), TWO),
    ],
    "tenor-headings": [
        ("xlsx", "Banco|Precio|Importe\nLetras a 3 meses\nA|99.5|10\nB|99.4|20\nTotal||30\n\nLetras a 6 meses\nA|97.2|30\nB|97.1|40", TWO),
        ("html", "13 Wochen\nBieter|Kurs|Betrag\nA|99.5|10\nB|99.4|20\n26 Wochen\nBieter|Kurs|Betrag\nA|97.2|30\nB|97.1|40", TWO),
        (",", "Date|Bidder|Price|Amount\n2Y auction\n2025-03-13|A|99.5|10\n2025-03-13|B|99.4|20\n5Y auction\n2025-03-13|A|97.2|30\n2025-03-13|B|97.1|40", TWO),
        ("xls", "Bidder|Price|Amount\n|BTP 3.5% 2030\nA|99.5|10\nB|99.4|20\n|BTP 4% 2035\nA|97.2|30\nB|97.1|40\nSettles in 2 days", TWO),
        (",", "Bidder|Price|Amount\nEast\nA|99.5|10\nB|99.4|20\nWest\nA|97.2|30\nB|97.1|40", TWO, {"headings": "auctions"}),
    ],
    "time-slots": [
        (";", slots("Bieter|Preis|Menge|Zeitscheibe", "00-04", "04-08"), SLOTS, BUYING),
        ("xlsx", slots("Supplier|Price|MW|Settlement period", 35, 36), SLOTS, BUYING),
        (",", slots("Oferente|Precio|Cantidad|Hora", 1, 2), SLOTS, BUYING),
        (",", slots("Supplier|Price|MW|Date", "21/01/2025 17:00", "21/01/2025 17:30"), SLOTS, BUYING),
        ("ods", slots("Supplier|Price|MW|Date|From|To", "2025-01-21|9:00|9:30", "2025-01-21|9:30|10:00"), SLOTS, BUYING),
        (",", slots("Supplier|Price|MW|Delivery start", "2025-01-21T17:00Z", "2025-01-21T18:00Z"), SLOTS, BUYING),
    ],
    "buy-and-sell": [
        ("xlsx", abc("Banque|Prix|Montant|Sens", "Achat", "Achat", "Achat", "Vente"), ABC, {"keep": {"Sens": "achat"}}),
    ],
    "dead-rows": [
        ("xlsx", abc("Bieter|Kurs|Betrag|Storniert", "", "", "", "x"), ABC),
        (";", abc("Banque|Prix|Montant|Valide", "Oui", "Oui", "Oui", "Non"), ABC),
        ("xls", abc("Banco|Precio|Importe|Estado", "Válida", "Rechazada", "Válida", "Anulada por error"), ABC),
        (",", abc("bidder|price|quantity|is_active", "TRUE", "TRUE", "TRUE", "FALSE"), ABC),
        (",", abc("Bidder|Price|Amount|Cancellation date", "", "", "", "2025-03-12"), ABC),
        ("html", abc("Katılımcı|Fiyat|Tutar|Açıklama", "", "geç", "", "İptal"), ABC),
        (",", abc("기관|가격|금액|상태", "정상", "정상", "정상", "입찰취소"), ABC),
        (",", f"Bidder|Price|Amount{ROWS}Withdrawn bids\nB|99.2|5", ABC),
    ],
    "struck-out": [
        *((kind, f"Bank|Price|Amount{ROWS}~B|~99.2|~5", ABC) for kind in WORKBOOKS[1:]),
        ("xlsx", f"Bank|Price|Amount{ROWS}B|99.2|~5", ABC),
        ("xlsx", "Bank|Price 1|Amount 1|Price 2|Amount 2\nA|99.5|10|~99|~5\nB|99.4|20\nC|99.3|40", ABC),
    ],
    "mixed-marks": [
        ("\t", "Bank|Price|Amount\nA|99,505|1,500,000\nB|99,410|500,000", "A 99.505 1500000, B 99.41 500000"),
        (";", "Banco|Rendimiento|Importe\nA|3.255|1.500,5\nB|3.310|2.000,0", "A 3.255 1500.5, B 3.31 2000", {"days": 91}),
    ],
    "mixed-marks-2": [
        (";", "Banque|Rendement|Montant\nA|3.255|1.500\nB|3.310|750", "A 3.255 1500, B 3.31 750", {"days": 91}),
        ("\t", "Bank|Prix|Montant|Supply\nA|99,5|1,500|2,000\nB|99,41|750|2,000", "A 99.5 1500, B 99.41 750"),
        (",", "Bank|Price|Amount\nA|99.5|1.250\nB|99.41|2", "A 99.5 1.25, B 99.41 2"),
    ],
    "basis-points": [
        ("xlsx", rates("Bieter|Rendite in Basispunkten|Betrag|Tage", 91, (325, 330, 335)), YIELDS),
        (";", rates("Banque|Rendement|Montant|Jours", 91, ("325 pb", "330 pb", "335 pb")), YIELDS),
        (",", "Yields in basis points\n" + rates("Bank|Yield|Amount|Days", 91, (325, 330, 335)), YIELDS),
        ("ods", rates("Bank|Yield|Amount|Days\n|bps|EUR m", 91, (325, 330, 335)), YIELDS),
        (",", rates("Bank|Yield|Amount|Days", 91, (325, 330, 335)), YIELDS, {"rates": "bp"}),
    ],
    "margin": [
        (",", rates("Bank|Yield|Amount|Days|Yield spread", "91|0.1"), YIELDS),
    ],
    "paid-price": [
        ("xlsx", abc("Banco|Rendimiento|Importe|Precio|Días", "99.18|91", "99.18|91", "|91", rows=("A|3.25|10", "B|3.3|20", "C|3.35|40")), YIELDS),
        (";", abc("Bieter|Gebotskurs|Betrag|Kurs", 99.4, 99.4, 99.4), ABC),
        (",", abc("Bank|Discount rate bid|Amount|Price|Days", "99.18|91", "99.17|91", "0|91", rows=("A|3.25|10", "B|3.3|20", "C|3.35|40")), YIELDS),
    ],
    "32nds-misread": [
        ("xlsx", priced("101'085", "101'020", "100'317"), "A 101.265625 1, B 101.0625 1, C 100.9921875 1"),
        ("xls", priced(99.16, 99.2, 99.145, header="Dealer|Price (32nds)|Amount"), "A 99.5 1, B 99.625 1, C 99.453125 1"),
        (";", priced("99'160", "99'850"), "A 99160 1, B 99850 1"),
    ],
    "32nds-refused": [
        ("html", priced("99 16/32", "99 1/4", "99½"), "A 99.5 1, B 99.25 1, C 99.5 1"),
        (";", priced("99-16¼", "99:08", "100"), "A 99.5078125 1, B 99.25 1, C 100 1"),
        (",", priced("99-164", "99-161", "99-16+"), "A 99.515625 1, B 99.50390625 1, C 99.515625 1"),
    ],
    "book-cumulative": [
        ("xlsx", "Banque|Prix|Montant cumulé\nC|99.3|70\nA|99.5|10\nB|99.4|30", "C 99.3 40, A 99.5 10, B 99.4 20"),
        (";", "Bieter|Rendite|Betrag kumuliert\nA|3.25|10\nB|3.3|30\nC|3.35|70", YIELDS, {"days": 91}),
    ],
    "average-bid": [
        (",", f"Bank|Price|Amount{ROWS}D|Market|7\nE|Average of accepted bids|3", f"{ABC}, D NC 7, E NC 3"),
        ("xlsx", f"Banque|Prix|Montant{ROWS}D|Prix moyen pondéré|7\nE|au prix moyen|3", f"{ABC}, D NC 7, E NC 3"),
        (";", f"Bieter|Kurs|Betrag{ROWS}C|Durchschnittskurs|40", f"{ABC}, C NC 40"),
        (",", f"Bank|Price|Amount{ROWS}D|WAP|7\n|Average|70", f"{ABC}, D NC 7"),
        (",", "Bank|Price|Amount\nA|9|1\nA|8|1\nA|Average|2\nB|9|3", "A 9 1, A 8 1, B 9 3"),
    ],
    "matrix-facts": [
        ("xlsx", "Rendite|Kurs|A|B|Durchschnittskurs|Cover ratio\n3.1|99.5|10||99.45|1.5\n3.2|99.4||20|99.45|1.5", "A 99.5 10, B 99.4 20"),
        (",", "Cut-off yield|Level|A|B\n3|99.5|10|\n3|99.4||20", "A 99.5 10, B 99.4 20", {"layout": "matrix", "columns": {"price": "Level"}}),
    ],
    "code-page": [
        (f";{encoding}", f"Bidder|Price|Amount\n{first}|9|1\n{second}|8|1", f"{first} 9 1, {second} 8 1")
        for encoding, first, second in (
            ("cp1256", "بنك النخيل", "مصرف الواحة"),
            ("koi8_r", "Северный банк", "Восток"),
            ("cp866", "Северный банк", "Восток"),
            ("cp1251", "БАНК ДНІПРО", "СХІД"),
            ("cp1253", "Τράπεζα Ελιά", "Κέδρος"),
            ("cp1255", "בנק הזית", "ארז השקעות"),
            ("cp874", "ธนาคารดอกบัว", "ธนาคารต้นสัก"),
            ("cp932", "さくら銀行", "松証券"),
            ("gbk", "青松银行", "白桦证券"),
            ("cp950", "青松銀行", "白樺證券"),
        )
    ],
    "web-xls": [(kind, f"Bank|Price|Amount{ROWS}", ABC) for kind in ("html", "xml")],
    "two-tenors": [
        ("xlsx", two("Banque|Prix|Montant|Date|Jours", "2025-03-13|84", "2025-03-13|357"), TWO),
        (";", two("Bieter|Kurs|Betrag|Laufzeit in Monaten", 3, 6), TWO),
    ],
    "price-header": [
        ("xlsx", f"Bieter|Kurs in % des Nennwerts|Betrag{ROWS}", ABC),
        (";", f"Banque|Prix pour 100 de nominal|Montant{ROWS}", ABC),
        (",", f"bidder|price_eur_mwh|volume_mwh{ROWS}", ABC),
        (",", f"Bidder|Bid price EUR/MW|Volume{ROWS}", ABC),
        ("ods", f"Banco|Precio por cada 100 de valor nominal|Importe{ROWS}", ABC),
        (",", f"Katılımcı|100 TL nominal başına fiyat|Tutar{ROWS}", ABC),
    ],
    "row-cumulative": [
        ("xlsx", "Bieter|Preis 1|Menge 1 kumuliert|Preis 2|Menge 2 kumuliert\nA|10|5|30|8\nA|20|1|40|3", "A 10 5, A 30 3, A 20 1, A 40 2", BUYING),
        (",", "Bidder|Asset|Price|Cumulative MW\nA|x|10|5\nA|x|30|8\nA|y|20|6\nA|y|40|9", "A 10 5, A 30 3, A 20 6, A 40 3", BUYING),
    ],
    "mixed-currency": [
        (",", abc("Bank|Price|Amount|Ccy", "USD", "USD", "USD", "CAD"), ABC, {"drop": {"Ccy": "CAD"}}),
    ],
    "rebids": [
        ("xlsx", abc("Bieter|Kurs|Betrag|Fassung", "v1", "v10", "v1", "v9"), ABC),
        (";", abc("Banque|Prix|Montant|N° de révision", "", "1", "", ""), ABC),
        (",", abc("Bank|Price|Amount|Bid ID|Rev", "1|1", "2|2", "3|1", "2|1") + "\nB|99|6|4|1", f"{ABC}, B 99 6"),
        (",", abc("Bank|Price|Amount|Plant|Version", "a|1", "b|2", "c|1", "d|1"), f"{ABC}, B 99.2 5"),
        (",", abc("Bank|Price|Amount|Sent", "9:05", "10:20", "9:10", "9:50"), ABC, {"columns": {"version": "Sent"}}),
    ],
    "payment-direction": [
        (";", abc("Bieter|Preis|Menge|Zahlungsrichtung", "Netz an Anbieter", "Anbieter an Netz", "Netz an Anbieter"), ABC.replace("B ", "B -"), BUYING),
        ("xlsx", abc("Supplier|Price|MW|Payer", "TSO", "Supplier", "TSO"), ABC.replace("B ", "B -"), BUYING),
        (",", abc("Supplier|Price|MW|Price sign", "+", "-", "+"), ABC.replace("B ", "B -"), BUYING),
        (",", abc("Supplier|Price|MW|Dr/Cr", "D", "C", "D"), ABC.replace("B ", "B -"), {"negative": {"Dr/Cr": "C"}}),
    ],
    "key-order": [
        (";", two("Bieter|Kurs|Betrag|Tag|Runde", "27.01.2025|1", "03.02.2025|1"), TWO, {"columns": {"auction": ["Runde", "Tag"]}}),
        ("xlsx", two("Bank|Price|Amount|Auction", "27/01/2025 PM", "03/02/2025 AM"), TWO),
    ],
    "tender-number": [
        (",", abc("Bank|Price|Amount|ISIN|Entry date", "x|2025-03-03", "x|2025-03-04", "y|2025-04-07", "y|2025-04-08", rows=("A|99.5|10", "B|99.4|20", "A|97.2|30", "B|97.1|40")), TWO),
        ("xlsx", abc("Bank|Price|Amount|Tender ref", "T-101", "T-102", "T-103"), ABC),
        (";", abc("Bieter|Kurs|Betrag|Datum", "10.03.2025", "11.03.2025", "12.03.2025"), ABC),
        (",", abc("Bank|Price|Amount|Date received", "2025-03-10", "2025-03-10", "2025-03-11"), ABC),
        ("xls", "Date|N° opération|Banque|Prix|Montant\n2025-03-06|1|A|99.5|10\n2025-03-06|2|B|99.4|20\n2025-03-13|3|A|97.2|30\n2025-03-13|4|B|97.1|40", TWO),
        (",", abc("Bank|Price|Amount|Tender number", 1, 2, 3, 2), f"{ABC}, B 99.2 5"),
    ],
    "flag-as-supply": [
        ("xlsx", abc("Oferente|Precio|Cantidad|Ofertada (O)/Casada (C)", "O", "C", "O"), ABC),
        (";", abc("Bieter|Kurs|Betrag|Angebot", "fest", "fest", "freibleibend"), ABC),
        (",", abc("Bank|Price|Amount|Offered", 1, 0, 1), ABC),
    ],
    "sell-volumes": [
        ("xlsx", "Bieter|Preis|Menge|Zuteilung\nA|9|(10)|-10\nB|12|(20)|0", "A 9 10, B 12 20", BUYING),
        (";", "Supplier|Price 1|MW 1|Price 2|MW 2\nA|9|-1,5|10|-2", "A 9 1.5, A 10 2", BUYING),
    ],
    "amount-suffix": [
        (";", sized("Bieter|Kurs|Betrag", "200 Mio.", "1,5 Mrd. EUR", "750 Tsd"), "A 9 200000000, B 8 1500000000, C 7 750000"),
        ("xlsx", sized("Bank|Price|Amount (EUR m)", 200, "€1.5bn", "50 million"), "A 9 200, B 8 1500, C 7 50"),
        (",", sized("Supplier|Price|Volume", "40 MW", "500 kW", "2.5MW"), "A 9 40, B 8 0.5, C 7 2.5"),
        (",", sized("Bank|Price|Amount", "200m", "1bn") + "\nTotal||1.2bn", "A 9 200000000, B 8 1000000000"),
    ],
    "noncompetitive-total": [
        ("xlsx", f"Montant offert|50\nTotal ONC|5\n\nBanque|Prix|Montant{ROWS}", f"{ABC}, Non-competitive NC 5"),
    ],
}  # fmt: skip

# The same, with what the question says in place of the bids.
ASKED = {
    "delivery-from": [(",", slots("Bank|Price|Amount|Time", "17:00", "17:30"), "'Time' may tell auctions apart")],
    "price-per-hour": [
        (",", "Bank|MW|Price 1|Price 2|Price 3\nA|3|50|40|30\nB|8|55|45|35", "--layout rows|matrix|periods"),
        (",", "Bank|MW|Price H1|Price H2\nA||50|40\nB|8|55|45", "B2 (line 2): The quantity cell is empty"),
    ],
    "two-securities": [(",", two("Bank|Price|Amount|Laji", "kesä", "talvi"), "'Laji' may tell auctions apart")],
    "tenor-headings": [("xlsx", "Bank|Price|Amount\nEast\nA|9|1\nB|8|2\nWest\nA|9|3\nB|7|4", "'East', 'West' may each start")],
    "time-slots": [(",", two("Bank|Price|Amount|Zone", "N", "S"), "'Zone' may tell auctions apart")],
    "buy-and-sell": [
        (";", abc("Oferente|Precio|Cantidad|Tipo Oferta", "C", "V", "C"), "'Tipo Oferta' shows orders to buy and to sell"),
        ("xlsx", abc("Bieter|Kurs|Betrag|Richtung", "Kauf", "Verkauf", "Kauf"), "'Richtung' shows orders"),
        (",", abc("Bank|Price|Amount|B/S", "B", "S", "B"), "'B/S' shows orders"),
        ("ods", abc("Bank|Price|Amount|Category", "Bid", "Offer", "Bid"), "'Category' shows orders"),
        (",", abc("Bank|Price|Amount|Side", 1, 2, 1), "'Side' shows orders"),
    ],
    "dead-rows": [
        (",", abc("Bank|Price|Amount|Awarded|Void", "10|N", "20|Y", "0|N"), "Rows that won something are marked 'Y'"),
        (",", abc("Bank|Price|Amount|Withdrawn", "", "P", "Q"), "'Withdrawn' may mark rows"),
    ],
    "paid-price": [(";", abc("Bieter|Limit|Betrag|Kurs", 99.4, 99.4, 99.4), "Does 'Limit' hold the bids?")],
    "basis-points": [("xlsx", rates("Bank|Yield|Amount|Days", 91, (325, 330, 335)), "335% or basis points")],
    "margin": [
        ("xlsx", rates("Banque|Marge sur taux Euribor|Montant|Jours", 91), "'Marge sur taux Euribor' is a margin"),
        (",", rates("Bank|Yield spread (bp)|Amount|Days", 91), "'Yield spread (bp)' is a margin"),
        (",", rates("Bank|Spread|Amount|Days", 91), "'Spread' is a margin", {"columns": {"price": "Spread"}}),
    ],
    "mixed-currency": [
        ("xlsx", abc("Bieter|Kurs|Betrag|Währung", "EUR", "CHF", "EUR"), "different currencies, which are not converted: 'EUR', 'CHF'"),
        (",", abc("Bank|Price|Amount|Quoted in", "€", "£", "€"), "different currencies"),
        (",", priced("US$18.20", "C$22.40"), "'C$22.40' is in another currency"),
    ],
    "rebids": [(",", abc("Bank|Price|Amount|Bid ID|Version", "1|1", "2|2", "3|1", "4|1"), "'Version' differs within a bidder's bid")],
    "payment-direction": [(",", abc("Bank|Price|Amount|Payment direction", "In", "Out", "In"), "may say who pays whom")],
    "amount-suffix": [
        (",", sized("Bank|Price|Amount", "200m", 310), "C2 (line 2): The quantity cell holds '200m', which has a unit"),
        (",", sized("Bank|Price|Amount", "200 MW", "31 MWh"), "whose unit does not go with"),
        (",", abc("Bank|Price|Amount|Unit", "MW", "kW", "MW"), "'Unit' shows different units"),
    ],
    "era-dates": [(",", rates("Bank|Yield|Amount|Date|Maturity", "1446/09/13|1446/12/16"), "cell E2 (line 2): Auction 1446/09/13: a yield becomes a price only with the days to maturity. This cell holds '1446/12/16'")],
    "day-count": [(",", two("Bank|Yield|Amount|Days|Basis", "91|ACT/360", "182|ACT/365", rows=("A|3|1", "B|3.1|1") * 2), "but a book has one day count")],
    "odd-coupon": [(",", rates("Bank|Yield|Amount|Coupon|Frequency|Settlement|Maturity|First coupon", "3|2|2025-03-03|2030-05-15|2025-10-15"), "not a whole number of periods")],
    "web-xls": [(kind, "Bank|Price|Amount\nA|9|#N/A", "C2") for kind in WORKBOOKS],
}  # fmt: skip

BILL = 100 / (1 + 0.0325 * 91 / 365)
BILL_ON_360 = 100 / (1 + 0.0325 * 91 / 360)
LONG_FIRST = (8.53, 8.54, 8.55)
# The same, with the price of the first bid.
PRICED = {
    "tenor-headings": [(",", "Bank|Yield|Amount\n13 weeks\nA|3.25|1\nB|3.3|1\n26 weeks\nA|3.4|1\nB|3.5|1", BILL)],
    "issue-date": [
        ("xlsx", rates("Banque|Rendement|Montant|Date d'adjudication|Date d'émission|Date de règlement|Échéance", "2025-03-11|2024-12-12|2025-03-13|2025-06-12"), BILL),
        (",", "Auction date|2025-03-11\nSettlement date|2025-03-13\nIssue date|2024-12-12\nMaturity|2025-06-12\n" + rates("Bank|Yield|Amount|Remark", ""), BILL),
        (",", rates("Bank|Yield|Amount|Auction date|Issue date|Maturity", "2025-03-13|2024-12-12|2025-06-12"), BILL),
        (";", rates("Bieter|Rendite|Betrag|Auktionstag|Emissionstag|Fälligkeit", "11.03.2025|13.03.2025|12.06.2025"), BILL),
    ],
    "day-count": [
        ("xlsx", rates("Bieter|Rendite|Betrag|Tage|Zinsmethode", "91|act/360"), BILL_ON_360),
        (",", rates("Bank|Yield|Amount|Days (Act/360)", 91), BILL_ON_360),
        (";", "Taux en base exact/360\n" + rates("Banque|Rendement|Montant|Jours", 91), BILL_ON_360),
        (",", rates("Bank|Yield|Amount|Days", 91) + "\n\nYields are on a 360-day year.", BILL_ON_360),
        (",", "Day count|Actual/360\n" + rates("Bank|Yield|Amount|Days", 91), BILL_ON_360),
        (",", rates("Bank|Yield|Amount|Days|Day basis", "91|360"), BILL_ON_360),
        (",", rates("Bank|Discount rate, A/365|Amount|Days", 91), 100 - 3.25 * 91 / 365),
    ],
    "era-dates": [
        ("xlsx", rates("Bank|Yield|Amount|Settlement|Maturity", "2568-03-13|2568-06-12"), BILL),
        (",", rates("Bank|Yield|Amount|Settlement|Maturity", "令和7年3月13日|R7.6.12"), BILL),
        (",", rates("Bank|Yield|Amount|Settlement|Maturity", "114/03/13|114/06/12"), BILL),
    ],
    "coupon-scale": [
        (";", rates("Bieter|Rendite|Betrag|Kupon|Frequency|Valuta|Fälligkeit", "0,0325|1|17.03.2025|17.03.2030", ("3,25%", "3,3%", "3,35%")), 100),
        (",", rates("Bank|Yield|Amount|Coupon|Frequency|Settlement|Maturity", "3.25|2|2025-03-17|2030-03-17", (0.0325, 0.033, 0.0335)), 100, {"rates": "fraction"}),
        (",", rates("Bank|Yield|Amount|Coupon|Frequency|Settlement|Maturity", "0.125|1|2025-03-17|2026-03-17"), 100.125 / 1.0325),
    ],
    "frequency-words": [
        (kind, rates(f"Bank|Yield|Amount|Coupon|Settlement|Maturity|{header}", f"8|2025-03-17|2026-03-17|{word}"), Bond.between(date(2025, 3, 17), date(2026, 3, 17), 8, count).price(3.25))
        for kind, header, word, count in (
            ("xlsx", "Zinszahlung", "jährlich", 1),
            (";", "Périodicité", "Trimestrielle", 4),
            (",", "Frequency", "6M", 2),
            (",", "Interest paid", "Half-yearly", 2),
            ("ods", "Frecuencia", "mensual", 12),
        )
    ],
    "odd-coupon": [
        ("xlsx", rates("Banque|Rendement|Montant|Coupon|Périodicité|Règlement|Date de jouissance|Premier coupon|Échéance", "8.5|2|1990-03-01|1990-03-01|1990-11-15|1995-05-15", LONG_FIRST), 99.805118),
        (",", "Coupon|8.5\nFrequency|Semi-annual\nIssue date|1990-03-01\nDated date|1990-03-01\nFirst interest payment date|1990-11-15\nMaturity|1995-05-15\n" + rates("Bank|Yield|Amount|Remark", "", LONG_FIRST), 99.805118),
    ],
}  # fmt: skip


def each_of(kinds):
    cases = [
        pytest.param(form, table, expected, recipe[0] if recipe else {}, id=f"{kind} {number}")
        for kind, own in kinds.items()
        for number, (form, table, expected, *recipe) in enumerate(own, 1)
    ]
    return pytest.mark.parametrize(("form", "table", "expected", "recipe"), cases)


@each_of(READ)
def test_other_files_of_a_kind_give_their_bids(form, table, expected, recipe):
    assert bids(read(saved(table, form), **recipe)) == expected


@each_of(ASKED)
def test_what_a_file_leaves_open_is_asked_by_name(form, table, expected, recipe):
    assert expected in refusal(saved(table, form), **recipe)


@each_of(PRICED)
def test_other_files_of_a_kind_give_their_prices(form, table, expected, recipe):
    auction = read(saved(table, form), **recipe).book.auctions[0]
    assert _prices(auction)[0] == pytest.approx(expected, abs=5e-7)


@pytest.mark.parametrize(
    ("table", "warning"),
    [
        (abc("Bank|Price|Amount|Status", "A", "A", "C"), "Rows marked 'A', 'C' under 'Status' are read as bids"),
        (abc("Bank|Price|Amount|Note", "", "", "Cancelled by phone"), "marked 'Cancelled by phone', but is read"),
        (abc("Bank|Price|Amount|Note", "", "", "late, not admitted"), "marked 'late, not admitted', but is read"),
        (abc("Bank|Price|Amount|Del", "", "", "", "X"), "Rows marked 'X' under 'Del' are read as bids"),
        (abc("Bank|Price|Amount|St", "A", "A", "A", "C"), "Rows marked 'C' under 'St' are read as bids"),
        (abc("Bank|Price|Amount|Bid ID", 11, 12, 13, 12) + "\nB|99|6|14", "stand on several lines under 'Bid ID': '12'"),
        (abc("Bank|Price|Amount|Bid ID|Replaces", "11|", "12|", "13|", "14|12"), "named again under 'Replaces': '12'"),
        ("Bank|Price|Amount|Code\nA|9|1|R186\nA|8|2|R209\nB|8|3|R186\nB|9|4|R209", "'Code' may tell auctions apart"),
        (dated("2025-03-03", "2025-03-10", "2052-03-17", "2025-03-24", "2025-03-31"), "The date 2052-03-17 does not fit"),
        (dated("2025-03-03", "2025-03-10", "2025-03-17", "2025-03-24", "2052-03-31"), "The date 2052-03-31 does not fit"),
        (dated("2025-01-20", "2025-01-27", "2025-03-02", "2025-10-02", "2025-02-17"), "2025-10-02 may be 2025-02-10"),
        (abc("Bank|Price|Amount|Divisible", "Y", "N", "Y"), "'Divisible' may restrict how bids are filled: 1 in all"),
        (abc("Bank|Price|Amount|Ehto", "", "AON", ""), "'Ehto' may restrict how bids are filled: 1 in all"),
        (abc("Bank|Price|Amount|Vähintään", 4, 20, 15), "'Vähintään' may restrict how bids are filled"),
        (f"Bank|Price|Amount{ROWS}Offers are all-or-nothing.", "All-or-nothing bids and least amounts are not modelled"),
        (f"Bank|Price per share|Amount (EUR){ROWS}", "Is each bid a sum to spend?"),
        ("Bank|Price|Amount|Sent\nA|4|1|9:00\nA|6|2|9:00\nA|5|1|9:30\nA|7|2|9:30", "'Sent' suggests that bids were sent more"),
        (f"Bank|Price|Amount{ROWS}Market|99.4|70", "'Market' is read as a bidder, but is the sum"),
        (rates("Bank|Bid|Amount|Days", 91), "look like yields"),
        (rates("Bank|Yield|Amount|Days|Settlement|Maturity", "182|2025-03-13|2025-06-12"), "its dates are 91 days apart"),
        ("Long first coupon\n" + rates("Bank|Yield|Amount|Coupon|Frequency|Settlement|Maturity", "3|2|2025-03-03|2030-05-15"), "may mean an odd first coupon"),
        ("Supply|50\n" + two("Bank|Price|Amount|Tenor", "3M", "6M"), "taken to be that of each of 3M and 6M"),
        ("Supply|EUR 50 million\n" + sized("Bank|Price|Amount", 20, 40), "taken to be in units of 1,000,000"),
    ],
)  # fmt: skip
def test_what_may_be_a_misreading_is_warned_of(table, warning):
    assert warning in said(read(saved(table, ",")))


@pytest.mark.parametrize(
    "table",
    [
        dated("2025-03-03", "2025-04-07", "2025-05-05", "2025-03-04", "2025-04-08", "2025-05-06"),
        dated("2025-05-05", "2025-04-07", "2025-03-03", "2025-02-03", "2025-01-06"),
        abc("Bank|Price|Amount|Bid ID", 11, 12, 13, 12),
        abc("Bank|Price|Amount|No load price", 11, 12, 13, 12) + "\nB|99|6|14",
        abc("Bank|Price|Amount|PD", "", "", "x", ""),
        abc("Bank|Price|Amount|Note", "", "", "by phone"),
    ],
)
def test_a_file_s_own_order_numbers_and_marks_get_no_warning(table):
    assert said(read(saved(table, ","))) == ""


def test_currencies_that_only_number_formats_show_are_warned_of():
    def dress(book):
        for cell, shown in (("B2", '"$"0.00'), ("B3", "[$$-409]0.00"), ("B4", "[$CAD]\\ 0.00")):
            book.active[cell].number_format = shown

    rows = [["Bank", "Price", "Amount"], ["A", 18, 1], ["B", 17, 1], ["C", 22, 1]]
    assert "B4: 'Price' is shown in $ and CAD" in said(read(workbook(rows, change=dress)))


def test_rules_in_other_words():
    table = f"Emissionsvolumen|30\nHöchstzuteilung je Bieter|15\nVerfahren|spanisch\n\nBieter|Kurs|Betrag{ROWS}"
    (auction,) = read(saved(table, "xls")).book.auctions
    assert (auction.format, clear(auction).awards.tolist()) == ("hybrid", [10, 15, 5])


STYLES, SHEET = "xl/styles.xml", "xl/worksheets/sheet1.xml"


def strict(source):
    old, new = b"schemas.openxmlformats.org/%s/2006", b"purl.oclc.org/ooxml/%s"
    parts = parts_of(source)
    for name in (b"spreadsheetml", b"officeDocument"):
        parts = {part: data.replace(old % name, new % name) for part, data in parts.items()}
    dated = rb't="d"><v>2025-03-13T00:00:00</v>'
    return altered(Source(source.name, zipped(parts)), SHEET, rb't="n"><v>45729</v>', dated)


def renamed(source):
    def rename(text):
        return text.replace("xl/", "Book/").replace("workbook.xml", "main.xml")

    parts = parts_of(source).items()
    moved = {"/" + rename(name).upper(): rename(data.decode()) for name, data in parts}
    return Source("export.dat", zipped({n: d for n, d in moved.items() if "TYPES" not in n}))


def with_quirks(source):
    source = altered(source, STYLES, rb"<font>", b'<font><family val="34"/><color rgb="red"/>')
    source = altered(source, SHEET, rb"<pageMargins [^>]*>", b'<pageMargins left="auto" odd="1"/>')
    source = altered(source, SHEET, rb' r="[A-Z]*\d+"', b"")
    return altered(
        altered(source, SHEET, rb"<(/?)(?=\w)", rb"<\1x:"), SHEET, b"xmlns=", b"xmlns:x="
    )


@pytest.mark.parametrize("written", [strict, renamed, with_quirks])
def test_workbooks_of_other_programs_keep_their_dates_strikes_and_errors(written):
    table = "Date|Bank|Price|Amount\n2025-03-13|A|9|{}\n2025-03-13|~B|~8|~2"
    reading = read(written(saved(table.format(1), "xlsx")))
    assert (reading.lines, "struck" in said(reading)) == ([("2025-03-13", "A", 9, 1)], True)
    broken = written(saved(table.format("#REF!"), "xlsx"))
    assert "cell D2: The quantity cell holds the error #REF!" in refusal(broken)


def test_every_kind_has_a_second_file():
    elsewhere = {"strict-ooxml", "part-names", "export-quirk", "hybrid-format", "award-limit"}
    elsewhere |= {"bus-252", "simple-yield-bond", "last-coupon", "index-ratio"}
    elsewhere |= {"superscript-amount", "minimum-acceptable"}
    assert {case["file"].partition(".")[0] for case in CASES} == {
        *READ,
        *ASKED,
        *PRICED,
        *elsewhere,
    }
