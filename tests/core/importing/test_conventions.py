"""Conventions that a file states are followed, or refused by name."""

from datetime import date

import pytest
import QuantLib as ql

from core.auction import Bond, clear
from core.desk.issuance import issued
from core.desk.record import record_of
from core.forecast.scale import proceeds_of
from tests.helpers import DATA, read, refusal, said, workbook

START, END = date(2025, 3, 10), date(2030, 9, 15)
BOND = f"Coupon,4\nFrequency,2\nSettlement,{START}\nMaturity,{END}\n"
BILL = "Settlement,2025-01-31\nMaturity,2025-07-31\n"


def table(above, header="Yield", cell=""):
    rows = (f"{row},{cell}" if cell else row for row in ("A,5,10", "B,5.1,20"))
    return (
        f"{above}\n\nBank,{header.replace('|', ',Amount,')}{',Amount' * (not cell)}\n"
        + "\n".join(rows)
    )


def first_price(source, **choices):
    auction = read(source, **choices).book.auctions[0]
    return auction.scale.price(auction.level)[0]


def bond(**rules):
    return Bond.between(START, END, 4, 2, **{"simple_first_period": False, **rules}).price(5)


EX = bond(ex_dividend=START)


@pytest.mark.parametrize(
    ("source", "expected"),
    [
        (table(BOND), bond(simple_first_period=True)),
        (table(BOND + "Day count,Actual/Actual (ICMA)"), bond()),
        (table(BOND + "Päivälaskenta,30/360"), bond(day_count="30/360")),
        (table(BOND, "Yield|Konvention", "30E/360"), bond(day_count="30E/360")),
        (table(BOND + "Yield basis: simple"), bond(yield_basis="simple")),
        (table(BOND, "Rendement simple"), bond(yield_basis="simple")),
        (table("Money Market Operations\n" + BOND), bond(simple_first_period=True)),
        (table(BOND + "Average simple yield,5.07"), bond(simple_first_period=True)),
        (table(BOND + "Ex-dividend date,2025-03-06"), EX),
        (table(BOND + "Ex-dividend date,2024-09-05"), bond()),
        (table(BOND + "Ex-dividend date,2025-03-11"), bond()),
        (table(BOND + "Record date,2025-03-10"), bond()),
        (table(BOND + "Record date,2025-03-07"), EX),
        (table(BOND + "Ex-interest period,7 days"), EX),
        (table(BOND + "Ex-dividend period,4 days"), bond()),
        (table(BOND + "Ex-dividend period,7 business days"), EX),
        (table(BOND, "Yield|Ex-dividend", "Yes"), EX),
        (table("364-day bills on a yield basis\nDays,364"), 100 / (1 + 0.05 * 364 / 365)),
        (table("Days,90", "Yield|Interest (ACT/360)", "Y"), 100 / 1.0125),
        ("Bank,Yield,Amount,Days,Remark\nA,5,1,90,on ACT/360\nB,6,2,90,by phone", 100 / 1.0125),
        (table(BILL + "Day count,30/360"), 100 / 1.025),
        (table("Days,91", "Yield (30/360)"), 100 / (1 + 0.05 * 91 / 360)),
        (table(BILL, "Effective yield"), 100 / 1.05 ** (181 / 365)),
        (table("Dias úteis,126\nBase,252"), 100 / 1.05**0.5),
        (table("", "Yield (DU/252)|DU", "126"), 100 / 1.05**0.5),
        (table(BILL + "Days,126\nDay count,Business/252"), 100 / 1.05**0.5),
    ],
)
def test_a_stated_convention_gives_the_price(source, expected):
    assert first_price(source) == pytest.approx(expected, abs=1e-10)
    assert "not understood" not in said(read(source))


def test_business_days_over_252_give_quantlib_s_price():
    count, ends = ql.Business252(ql.Brazil()), (ql.Date(31, 1, 2025), ql.Date(31, 7, 2025))
    source = table(f"{BILL}Business days,{count.dayCount(*ends)}\nDay count,BUS/252")
    interest = ql.InterestRate(0.05, count, ql.Compounded, ql.Annual)
    assert first_price(source) == pytest.approx(100 * interest.discountFactor(*ends))
    assert read(source).book.auctions[0].terms.days == 181


@pytest.mark.parametrize(
    ("source", "named"),
    [
        (table(BILL + "Day count,ACT/364"), "'ACT/364' is not modelled"),
        (table(BILL + "Day count,ACT/ACT"), "ACT/ACT is not modelled for a bill"),
        (table(BILL + "Day count,BUS/252"), "the business days that BUS/252 counts"),
        (table(BILL, "Yield (continuously compounded)"), "'Continuously Compounded' is not"),
        (table(BILL + "Day count,ACT/360\nBasis,ACT/365"), "names ACT/360 and ACT/365"),
        (table(BOND + "Day count,ACT/ACT (ISDA)"), "'ACT/ACT ISDA' is not modelled"),
        (table(BOND + "Day count,ACT/365"), "ACT/365 is not modelled for a coupon bond"),
        (table(BOND + "Day count,BUS/252"), "BUS/252 is not modelled for a coupon bond"),
        (table(BOND + "Renditemethode,Moosmüller"), "'Moosmuller' is not modelled"),
        (table(BILL + "Day count,German"), "'Day count' is German"),
        (table(BILL + "Расчёт,факт/365"), "'Расчёт' is факт/365"),
        (table(BOND, "Money market yield"), "a bond with several coupons left"),
    ],
)
def test_a_convention_that_is_not_modelled_is_refused_by_name(source, named):
    assert named in refusal(source)


def test_the_user_s_own_convention_settles_a_refusal():
    source = table(BOND + "Day count,ACT/365")
    assert first_price(source, day_count="30/360") == pytest.approx(bond(day_count="30/360"))
    assert "names ACT/365, but 30/360 is used" in said(read(source, day_count="30/360"))
    assert first_price(source, ignore=["Day count"]) == first_price(table(BOND))
    assert first_price(table(BOND), ex_dividend_days=7) == pytest.approx(EX)
    assert first_price(table(BOND), yield_basis="simple") == pytest.approx(
        bond(yield_basis="simple")
    )


def test_bids_in_prices_need_no_convention_but_their_yields_do():
    source = f"{BOND}Day count,ACT/364\n\nBank,Price,Amount\nA,99,1\nB,98,1"
    assert "'ACT/364' is not modelled. The yields shown may differ" in said(read(source))


def test_each_sheet_s_convention_holds_for_its_own_auctions():
    def rows(text):
        return [line.split(",") for line in text.splitlines()]

    sheets = {"Bill": table(BILL + "Basis,ACT/360", "Simple yield"), "Bond": table(BOND)}
    bill, other = read(workbook({name: rows(own) for name, own in sheets.items()})).book.auctions
    assert bill.scale.price(bill.level)[0] == pytest.approx(100 / (1 + 0.05 * 181 / 360))
    assert other.scale.price(other.level)[0] == pytest.approx(bond(simple_first_period=True))


SOLD = {"supply": 50, "format": "discriminatory"}


def test_money_includes_the_index_ratio():
    source = (DATA / "office/index-ratio.csv").read_text()
    real, indexed = (read(source, **SOLD, ignore=own).book for own in (["Index ratio"], []))
    before, after = (clear(book.auctions[0]) for book in (real, indexed))
    assert after.average_price == before.average_price
    assert after.payments == pytest.approx(1.26 * before.payments)
    before, after = (proceeds_of(book.auctions) for book in (real, indexed))
    assert list(after) == pytest.approx([1.26 * each for each in before])
    # Australia sold this bond for 123.5554 at this yield, with an index ratio that is 1.26 or so.
    assert indexed.auctions[0].terms.bond.price(1.638) * 1.26 == pytest.approx(123.5554, rel=0.005)


def programme(ratio="Index ratio", name="B"):
    rows = [
        f"{security},{coupon},{factor},{bidder},{rate + step},30"
        for security, coupon, factor, rate in (("A", 4, 1, 4), (name, 1, 1.2, 1))
        for bidder, step in (("X", 0), ("Y", 0.1))
    ]
    above = f"Frequency,2\nSettlement,{START}\nMaturity,{END}\n"
    return f"{above}\nSecurity,Coupon,{ratio},Bank,Yield,Amount\n" + "\n".join(rows)


def test_indexed_bonds_are_kept_apart_from_nominal_ones():
    book = read(programme(), **SOLD).book
    assert [(a.tenor, a.terms.index_ratio) for a in book.auctions] == [
        ("A", None),
        ("B", 1.2),
    ]
    alike = read(programme(), **SOLD, columns={"security": [], "split": "Security"}).book
    assert [each.tenor for each in alike.auctions] == ["5-year", "5-year indexed"]
    assert issued(record_of(book), [0, 1])["average_yield"] == pytest.approx(4.04, abs=1e-3)


def test_an_indexed_bond_without_its_ratio_is_named():
    source = programme("Memo", "Index-linked 2030")
    assert "seems to be indexed" in said(read(source, ignore=["Memo"]))
    book = read(source, ignore=["Memo"], index_ratio=1.3).book
    assert [each.terms.index_ratio for each in book.auctions] == [None, 1.3]
