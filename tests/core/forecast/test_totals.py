"""Several securities in one book: their money a year, and the format in which each is now sold."""

import datetime
from dataclasses import replace

import numpy as np
import pytest
from pypdf import PdfReader

from core.auction import Quoting, clear, make_book
from core.display.forecast import forecast_answer, forecast_ranges
from core.display.policies import by_policy, policy_answer
from core.forecast.markets import form_markets
from core.policies.asking import check_policy, policy_choices, unfinished
from core.progress import Monitor
from core.project import Project
from core.results.tables.forecast import answer_records
from core.storage import export_memo, open_project, save_project
from core.study import Settings, run_study
from core.study.forecaster import Forecaster
from tests.core.project.test_refreshing import book as as_file
from tests.helpers import read
from tests.markets import Design, Group, simulated
from tests.projects import plain

SMALL = Design((Group(5, 5, 20, 4, 10),), 11, auctions=12)
WEEKS_IN_YEAR = 365.25 / 7


def sold(security, format="discriminatory", *, week=0, times=1, weeks=12, **terms):
    """Lines and terms of weekly auctions, with the same bids whatever the security."""
    lines, own, _ = simulated(replace(SMALL, auctions=weeks), format, 1, security=security)
    name, later = f"{security}{week}-{{}}".format, datetime.timedelta(weeks=week)
    return (
        [x._replace(auction=name(x.auction), quantity=times * x.quantity) for x in lines],
        {
            name(key): replace(t, supply=times * t.supply, date=t.date + later, **terms)
            for key, t in own.items()
        },
    )


def book_from(*parts, quoting=SMALL.quoting):
    terms = {name: own for _, each in parts for name, own in each.items()}
    return make_book([line for lines, _ in parts for line in lines], terms, quoting)


def forecast_of(book, *policies, bootstrap=0):
    forecaster = Forecaster(book, Settings(bootstrap=bootstrap))
    forecast = forecaster.forecast(Monitor())
    return forecaster.with_policies(forecast, policies, Monitor(), with_curves=False)


def test_repos_of_two_tenors_each_count_for_their_own_days():
    quoting = Quoting(quote="rate", unit=1e6, day_basis=360)
    book = book_from(sold("1W", times=100, days=7), sold("3M", days=91), quoting=quoting)
    found = forecast_of(book)
    for market, (amount, days) in zip(found.markets, ((11_000e6, 7), (110e6, 91)), strict=True):
        interest = market.price_change.value / 100 * amount * days / 360 * WEEKS_IN_YEAR
        assert market.gain_a_year.value == pytest.approx(interest, rel=0.01)
    whole, *rows = (each["gain_a_year"] for each in answer_records(found, book))
    assert whole == pytest.approx(sum(rows))


def test_a_policy_on_auctions_of_unlike_size_costs_what_it_does_in_each():
    book = book_from(sold("Big", times=5), sold("Small"))
    texts = [f"extra_supply=50{where}" for where in ("", ",security=Big", ",security=Small")]
    whole, *parts = (own[0] for own in by_policy(forecast_of(book, *texts)))
    for part, supply in zip(parts, (600, 160), strict=True):
        a_week = part.answer.price_change.value / 100 * supply * part.conditions.sold
        assert part.answer.gain_a_year.value == pytest.approx(a_week * WEEKS_IN_YEAR, rel=0.01)
    summed = sum(each.answer.gain_a_year.value for each in parts)
    assert whole.answer.gain_a_year.value == pytest.approx(summed)


def test_a_security_that_follows_another_is_not_counted_twice_nor_the_years_between():
    book = book_from(sold("Old", week=-260), sold("New"))
    found = forecast_of(book)
    a_week = found.whole.price_change.value / 100 * np.mean([clear(a).sold for a in book.auctions])
    assert found.whole.gain_a_year.value == pytest.approx(a_week * WEEKS_IN_YEAR, rel=0.001)
    assert sum(m.gain_a_year.value for m in found.markets) == pytest.approx(a_week * WEEKS_IN_YEAR)
    said = " ".join(found.whole.caveats)
    assert "leaves out 1 break in the auctions, from 1 Apr 2019 to 8 Jan 2024" in said
    assert "Not every security was sold throughout" in said


PAY, UNIFORM = "discriminatory", "uniform"


@pytest.mark.parametrize(
    ("parts", "present"),
    [
        pytest.param(
            [("Bill", PAY, 0, 12), ("Bond", UNIFORM, 1, 12)],
            {("Bill", PAY): 12, ("Bond", UNIFORM): 12},
            id="side by side",
        ),
        pytest.param(
            [("Bill", PAY, 0, 12), ("Bill", UNIFORM, 12, 2), ("Bond", PAY, 0, 14)],
            {("Bill", UNIFORM): 2, ("Bond", PAY): 14},
            id="one has just changed",
        ),
        pytest.param(
            [("Bill", PAY, 0, 20), ("Bill", UNIFORM, 20, 10), ("Bond", UNIFORM, 0, 30)],
            {("Bill", UNIFORM): 10, ("Bond", UNIFORM): 30},
            id="one has joined the other",
        ),
        pytest.param(
            [("Old", PAY, 0, 12), ("New", UNIFORM, 12, 30)],
            {("New", UNIFORM): 30},
            id="a new name with the new format",
        ),
        pytest.param(
            [(None, PAY, 0, 12), (None, UNIFORM, 12, 9)], {("91-day", UNIFORM): 9}, id="no names"
        ),
    ],
)
def test_each_security_has_its_own_present_format_and_its_weeks_in_that(parts, present):
    book = book_from(*(sold(n, f, week=first, weeks=weeks) for n, f, first, weeks in parts))
    found = {
        (each.security, each.format): each.period.years * WEEKS_IN_YEAR
        for each in form_markets(book)
        if each.period.is_present
    }
    assert found == pytest.approx(present)


@pytest.fixture(scope="module")
def mixed():
    book = book_from(sold("Bill"), sold("Bond", UNIFORM, week=1))
    return book, forecast_of(book, "extra_bidders=1", "max_steps=1,security=Bill")


def test_securities_in_two_formats_each_get_an_answer_whichever_sold_last(mixed):
    book, found = mixed
    later = book_from(sold("Bill", week=2), sold("Bond", UNIFORM, week=1))
    assert [each.securities for each in found.wholes] == [("Bill",), ("Bond",)]
    said, said_later = forecast_answer(found, book), forecast_answer(forecast_of(later), later)
    bill, bond = said.headline.split(" Bond: ")
    assert bill.startswith("Bill: ")
    assert ("a uniform price would" in bill, "pay-as-bid would" in bond) == (True, True)
    assert said.headline == said_later.headline
    assert all(np.isfinite(each.break_even_bidders) for each in found.wholes)
    assert forecast_ranges(found, book).names == ["Bill, to a uniform price", "Bond, to pay-as-bid"]
    assert "This is for Bill, and not for all" in next(answer_records(found, book))["note"]


def test_a_policy_can_be_asked_of_either_and_is_otherwise_answered_for_both(mixed):
    book, found = mixed
    assert policy_choices(book)[0] == ["Bill", "Bond"]
    check_policy("max_steps=1,security=Bond", book)
    said = [policy_answer(own[0], book).headline.partition(" would")[0] for own in by_policy(found)]
    assert said == [
        "Admitting one more bidder, for Bill,",
        "Admitting one more bidder, for Bond,",
        "Allowing 1 step a bid, for Bill only,",
    ]
    assert [own[0].answer.other_format for own in by_policy(found)] == [PAY, UNIFORM, PAY]
    half = replace(found, policies=found.policies[:3])
    assert unfinished(half, ["extra_bidders=1"]) == ["extra_bidders=1"]


def test_both_answers_are_saved_and_reach_the_memo(mixed, tmp_path):
    book, found = mixed
    rows = [
        (
            a.name,
            a.terms.date,
            a.terms.security,
            a.bidders[who],
            price,
            quantity,
            a.supply,
            a.format,
        )
        for a in book.auctions
        for who, price, quantity in zip(
            a.owner, a.scale.quote(a.level), a.quantity(a.lots), strict=True
        )
    ]
    project = Project(readings=[read(as_file(rows), days=91, per=100)])
    project = project.revised(settings=Settings(bootstrap=0, ex_ante_draws=0))
    study = replace(run_study(project.book(), project.scenario.settings), forecast=found)
    save_project(project.revised(study=study), tmp_path / "a.stopout")
    opened = open_project(tmp_path / "a.stopout")
    assert plain(opened.scenario.study.forecast) == plain(found)
    export_memo(opened, tmp_path / "memo.pdf")
    pages = PdfReader(tmp_path / "memo.pdf").pages
    text = " ".join(" ".join(page.extract_text() for page in pages).split())
    assert "Today the format is pay-as-bid for Bill and a uniform price for Bond." in text
    assert "Admitting one more bidder, for Bond, would" in text
    assert ("The answer rests on" in text, len(pages)) == (False, 2)
