"""An office's bond workbook: its tenors, ranges, market quotes and options."""

import pytest

from core.importing import Recipe
from core.importing.findings import is_decisive
from core.importing.reading import load, review
from core.importing.words.headers import meaning
from core.progress import Monitor
from tests.helpers import read, said, workbook
from tests.programmes import DEALERS, programme, sheets_of, without

SALES = programme({2: 4, 10: 4})


def terms_of(sheets, **choices):
    book = read(workbook(sheets), **{"frequency": 1} | choices).book
    return {(each.terms.date, each.terms.security): each for each in book.auctions}


def in_wizard(sheets):
    sources = [workbook(sheets)]
    return review(sources, load(sources, Recipe(), Monitor()), Recipe(), Monitor(), is_heard=True)


def test_every_column_reaches_its_auction():
    found = terms_of(sheets_of(SALES))
    for sale in SALES:
        auction = found[sale.day, sale.isin]
        terms, facts = auction.terms, dict(zip(auction.bidders, auction.bidder_facts, strict=True))
        assert (auction.tenor, terms.supply) == (sale.tenor, sale.sold)
        assert (terms.supply_min, terms.supply_max) == sale.announced
        assert (terms.reference, terms.closing) == (sale.mid, sale.close)
        assert auction.scale.quoting.per == 100
        for name in filter(sale.won, DEALERS):
            own = facts[name].topup_entitlement, facts[name].topup_awarded
            assert own == (sale.entitlement(name), sale.taken(name))


def test_the_frequency_is_the_one_question_and_for_a_script_a_warning():
    sheets = sheets_of(SALES)
    assert [each.option for each in in_wizard(sheets).findings if each.stops] == ["frequency"]
    reading = read(workbook(sheets))
    assert [each.option for each in reading.findings if each.severity != "note"] == ["frequency"]
    assert {each.tenor for each in reading.book.auctions} == {"2Y", "10Y"}
    for row in sheets["Auctions"]:
        row.append("Coupon frequency" if row is sheets["Auctions"][0] else "Annual")
    assert {each.severity for each in in_wizard(sheets).findings} == {"note"}


def test_a_coupon_bond_with_no_frequency_is_never_priced_as_a_bill():
    sales = programme({0: 1})
    [auction] = read(workbook(sheets_of(sales))).book.auctions
    assert str(auction.scale.rate(100.0)) == "nan"


def test_without_a_tenor_column_or_a_frequency_the_maturities_part_the_bonds():
    sheets = sheets_of(SALES)
    sheets["Auctions"] = without(sheets["Auctions"], "Tenor")
    assert {each.tenor for each in terms_of(sheets, frequency=None).values()} == {
        "2-year",
        "10-year",
    }


def test_a_column_of_securities_may_follow_the_tenors():
    rows = "auction,Tenor,Security,bidder,price,quantity\n1,5Y,Mar 31,A,99,1\n2,5Y,Jun 31,A,99,1"
    found = [(each.tenor, each.terms.security) for each in read(rows).book.auctions]
    assert found == [("5Y", "Mar 31"), ("5Y", "Jun 31")]


def test_the_tenor_may_stand_before_the_isin_or_be_a_bare_number():
    sheets = sheets_of(SALES)
    sheets["Auctions"] = [[r[0], r[2], r[1], *r[3:]] for r in sheets["Auctions"]]
    assert {key: a.tenor for key, a in terms_of(sheets).items()} == {
        (each.day, each.isin): each.tenor for each in SALES
    }
    for row in sheets["Auctions"]:
        row[1] = "Tenor (years)" if row[1] == "Tenor" else int(row[1][:-1])
    assert {each.tenor for each in terms_of(sheets).values()} == {"2-year", "10-year"}


@pytest.mark.parametrize("header", ["Tenor", "Security"])
def test_bids_that_name_only_the_tenor_find_their_auctions(header):
    sheets, tenor = sheets_of(SALES), {each.isin: each.tenor for each in SALES}
    del sheets["Greenshoe"]
    for row in sheets["Bids"]:
        row[1] = tenor.get(row[1], header)
    supplies = {key: each.supply for key, each in terms_of(sheets).items()}
    assert supplies == {(each.day, each.tenor): each.sold for each in SALES}


def test_a_markets_yield_beside_bids_in_prices_becomes_a_price():
    sheets = sheets_of(SALES)
    sheets["Auctions"][0][-2:] = "Secondary market yield (%)", "Closing yield"
    for row, sale in zip(sheets["Auctions"][1:], SALES, strict=True):
        row[-2:] = sale.yield_of(sale.mid), sale.yield_of(sale.close)
    found = terms_of(sheets)
    for sale in SALES:
        terms = found[sale.day, sale.isin].terms
        assert (terms.reference, terms.closing) == pytest.approx((sale.mid, sale.close), abs=1e-7)


def test_with_only_a_range_the_awards_give_the_supply_and_a_given_one_comes_first():
    sheets = sheets_of(SALES)
    assert {each.supply for each in terms_of(sheets, supply=500).values()} == {500}
    sheets["Auctions"] = without(sheets["Auctions"], "Amount sold (EUR m)")
    sheets["Awards"] = [["Auction date", "ISIN", "Dealer", "Allotted"]]
    sheets["Awards"] += [[s.day, s.isin, name, s.won(name)] for s in SALES for name in DEALERS]
    found = terms_of(sheets)
    assert [found[s.day, s.isin].supply for s in SALES] == pytest.approx([s.sold for s in SALES])


def test_a_range_that_runs_backwards_is_named_and_not_used():
    sheets = sheets_of(SALES)
    sheets["Auctions"][1][7] = 5000
    reading = read(workbook(sheets), frequency=1)
    assert "H2: Auction" in said(reading)
    assert "cannot run from 5000" in said(reading)
    assert sum(each.terms.supply_max is None for each in reading.book.auctions) == 1


def test_what_the_answer_lacks_and_what_is_not_read_are_findings():
    sheets = sheets_of(SALES)
    sheets["Auctions"] = without(sheets["Auctions"], "Amount sold (EUR m)", "Mid price")
    sheets["Greenshoe"][0][3:] = "Foo", "Bar"
    findings = in_wizard(sheets).findings
    decisive = [each.option or each.role for each in findings if is_decisive(each)]
    assert decisive == ["frequency", "supply", "reference", "per"]
    assert any("'Foo'" in each.message and each.place.sheet == "Greenshoe" for each in findings)


@pytest.mark.parametrize(
    ("header", "role"),
    [
        ("Target min (EUR m)", "supply_min"),
        ("Indicative amount, upper bound", "supply_max"),
        ("Montant annoncé maximum", "supply_max"),
        ("Minimum bid amount", None),
        ("Secondary mid price 11:00", "reference"),
        ("Schlusskurs", "closing"),
        ("End of day yield", "closing"),
        ("Cours de clôture", "closing"),
        ("Option exercised (EUR m)", "topup_awarded"),
        ("Greenshoe entitlement", "topup_entitlement"),
    ],
)
def test_headers(header, role):
    assert meaning(header).role == role


@pytest.mark.parametrize("header", ["Closing date", "Closing time", "Previous closing price"])
def test_not_all_that_closes_is_the_markets_close(header):
    assert meaning(header).role != "closing"


def test_the_amount_sold_on_every_line_of_a_flat_table_is_not_each_lines_award():
    sheets = sheets_of(SALES)
    facts = {tuple(row[:2]): row[2:] for row in sheets["Auctions"]}
    found = terms_of([[*row, *facts[tuple(row[:2])]] for row in sheets["Bids"]])
    assert [(found[s.day, s.isin].supply, found[s.day, s.isin].tenor) for s in SALES] == [
        (each.sold, each.tenor) for each in SALES
    ]


def test_an_option_of_a_dealer_who_made_no_bid_is_named():
    sheets = sheets_of(SALES)
    sheets["Greenshoe"][1][2] = "Ash Ltd"
    assert "D2: Ash Ltd has no bid in auction" in said(read(workbook(sheets), frequency=1))


def test_a_supply_from_awards_is_not_said_to_be_the_amount_sold():
    sheets = sheets_of(SALES)
    sheets["Awards"] = [["Auction date", "ISIN", "Dealer", "Allotted"]]
    sheets["Awards"] += [[s.day, s.isin, name, s.won(name)] for s in SALES for name in DEALERS]
    notes = [
        [each.message for each in reading.findings if "is taken for it" in each.message]
        for reading in (
            read(workbook(sheets), frequency=1, supply_from_awards=each) for each in (False, True)
        )
    ]
    assert [bool(each) for each in notes] == [True, False]
