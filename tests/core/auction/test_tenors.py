from datetime import date, timedelta

import pytest

from core.auction import Terms
from core.auction.tenors import tenors_of

START = date(2025, 1, 7)


def tenors(*terms):
    return list(tenors_of({str(place): each for place, each in enumerate(terms)}).values())


def issue(name, years, sales, first_week=0, weeks_apart=4):
    weeks = [turn * weeks_apart for turn in range(sales)]
    return [
        Terms(
            security=name,
            days=round(365.25 * years) - 7 * week,
            date=START + timedelta(weeks=first_week + week),
        )
        for week in weeks
    ]


def test_the_files_tenor_holds_and_passes_to_the_other_sales_of_its_issue():
    first, second = issue("A", 4.2, 2)
    assert tenors(Terms(**vars(first) | {"tenor": "5Y"}), second) == ["5Y", "5Y"]


def test_issues_go_by_the_usual_maturity_however_often_they_are_reopened():
    sales = issue("A", 2.4, 10) + issue("B", 2.1, 3, 40) + issue("C", 10.4, 2) + issue("D", 31, 1)
    assert tenors(*sales) == ["2-year"] * 13 + ["10-year"] * 2 + ["30-year"]


def test_an_old_bond_or_a_reopened_bill_counts_by_what_is_left():
    old = issue("A", 10, 2, weeks_apart=260) + issue("B", 5.2, 1) + issue("C", 10.1, 1)
    assert tenors(*old) == ["10-year", "5-year", "5-year", "10-year"]
    assert tenors(*issue("D", 182 / 365.25, 2, weeks_apart=13)) == ["182-day", "91-day"]


def test_a_curve_without_gaps_is_cut_at_the_usual_maturities():
    years = 5, 5.5, 6.5, 7.5, 9, 10.5, 12.5, 15
    found = tenors(*(issue(str(each), each, 1)[0] for each in years))
    assert found == [f"{n}-year" for n in (5, 5, 7, 7, 10, 10, 15, 15)]


def test_standing_lines_keep_their_names_even_at_one_maturity():
    days = [START + timedelta(weeks=week) for week in range(8)]
    lines = [Terms(security=name, days=7, date=day) for name in ("Repo", "Swap") for day in days]
    rare = Terms(security="Year bill", days=364, date=START)
    assert tenors(*lines, rare) == ["Repo"] * 8 + ["Swap"] * 8 + ["Year bill"]


@pytest.mark.parametrize(
    ("terms", "names"),
    [
        ([Terms(), Terms()], ["All auctions"] * 2),
        ([Terms(security="Beef"), Terms()], ["Beef", "Other securities"]),
    ],
)
def test_with_no_maturity_only_names_tell(terms, names):
    assert tenors(*terms) == names
