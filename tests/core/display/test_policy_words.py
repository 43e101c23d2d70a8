"""Policies as readers get them, from made-up effects."""

import json
from dataclasses import replace

import pytest

from core.auction import Quoting
from core.display.cautions import break_even_sentence
from core.display.policies import formats_under, policy_answer, policy_pictures, policy_words
from core.display.table import as_text
from core.display.wording import Wording
from core.project import Project
from core.results.forecast import Ranged
from core.storage import export_project, open_project, save_project
from core.study import Settings, run_study
from tests.forecasts import made_up_forecast, made_up_market, with_made_up_policies
from tests.helpers import book_of, random_bids
from tests.projects import ODD_NAMES, reading_of

IN_YIELDS = Quoting(quote="yield", currency="EUR", unit=1e6)


def book_in(quoting):
    return book_of(random_bids(1), quoting, supply=5, days=91)


def forecast_of(book, text, **changes):
    return with_made_up_policies(made_up_forecast(book, **changes), [text])


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("supply_factor=1.25", "Selling 25% more"),
        ("extra_supply=-50", "Selling EUR 50m less in each auction"),
        ("extra_bidders=2,group=Dealers", "Admitting 2 more bidders of the group “Dealers”"),
        ("extra_bidders=-1,max_steps=1", "Losing one bidder and allowing 1 step a bid"),
        ("reserve_spread=0.05", "Setting a reserve 5 bp above the reference"),
        ("reserve=4.5,security=91-day", "Setting a reserve of 4.5%, for 91-day only,"),
        ("award_limit=0.25", "Capping each bidder at 25% of the supply"),
    ],
)
def test_a_policy_in_words(text, words):
    assert policy_words(text, book_in(IN_YIELDS)) == words


def test_selling_more_is_put_as_the_cost_of_borrowing():
    book = book_in(IN_YIELDS)
    forecast = forecast_of(book, "supply_factor=1.25", is_in_yield=True)
    said = policy_answer(forecast.policies[0], book)
    assert said.headline == "Selling 25% more would raise the cost of borrowing by about 1.9 bp."
    assert "would cost EUR 2.8m a year" in said.figures
    _, today, new, *_ = as_text(formats_under(forecast.policies, book))
    assert today[0] == "Today: pay-as-bid"
    assert list(new[1:5]) == ["+1.90", "+1.10 to +2.80", "costs 2.8m", "10.0%"]
    picture = policy_pictures(forecast, book)["Cost against auction size"]
    assert (picture.x_label, picture.series[0].y.tolist()) == (
        "Supply of an auction (EUR m)",
        [-2, 0, 3],
    )
    fixed = replace(forecast, curves=[replace(c, fixed_gain_bp=None) for c in forecast.curves])
    assert "Cost against auction size, if bids do not grow" in policy_pictures(fixed, book)


@pytest.mark.parametrize(
    ("quoting", "gain", "headline"),
    [
        (
            Quoting(),
            Ranged(-190, -280, -110),
            "Selling 25% more would lower the price by about 1.9%.",
        ),
        (
            Quoting(side="procurement"),
            Ranged(-190, -280, -110),
            "Buying 25% more would raise the cost by about 1.9%.",
        ),
        (
            Quoting(),
            Ranged(10, -20, 50),
            "Selling 25% more would leave the price between 0.20% lower and 0.50% higher.",
        ),
    ],
)
def test_other_books_get_their_own_words(quoting, gain, headline):
    book = book_in(quoting)
    assert (
        policy_answer(
            forecast_of(book, "supply_factor=1.25", gain_bp=gain).policies[0], book
        ).headline
        == headline
    )


def test_many_more_uncovered_auctions_are_said_in_the_headline():
    book = book_in(IN_YIELDS)
    effect = forecast_of(book, "reserve_spread=0", is_in_yield=True).policies[0]
    effect = replace(effect, conditions=effect.conditions._replace(uncovered=0.33))
    assert policy_answer(effect, book).headline.endswith(", and leave 33% of auctions uncovered.")


@pytest.mark.parametrize(
    ("bidders", "words"),
    [
        (0.4, "do better after all if it drew one more dealer to each auction"),
        (2.1, "do better after all if it drew 3 more dealers to each auction"),
        (-1.5, "lose its saving if it drove away 2 dealers"),
        (float("inf"), "do worse even with twice the dealers"),
        (float("nan"), ""),
    ],
)
def test_the_break_even(bidders, words):
    book = book_in(IN_YIELDS)
    market = made_up_market(book, break_even_bidders=bidders, is_in_yield=True)
    said = break_even_sentence(market, Wording(market, book))
    assert said == f"A uniform price would {words}." * bool(words)


def test_policies_are_saved_and_exported_with_a_groups_code(tmp_path):
    reading, text = reading_of(), f"extra_bidders=1,group={ODD_NAMES[0]}"
    settings = Settings(bootstrap=4, ex_ante_draws=0, confidence=0.8)
    study = run_study(reading.book, settings)
    study = replace(study, forecast=forecast_of(reading.book, text))
    project = Project(readings=[reading]).revised(settings=settings, study=study, policies=(text,))
    save_project(project, tmp_path / "kept.stopout")
    opened = open_project(tmp_path / "kept.stopout")
    assert opened.scenario.policies == (text,)
    assert opened.scenario.study.table("policies").equals(study.table("policies"))

    code = project.bidder_codes()[ODD_NAMES[0]]
    for name in ("out.json", "out.html"):
        export_project(replace(opened, coded_names=True), tmp_path / name)
    assert f"Admitting one more bidder of the group “{code}”" in (tmp_path / "out.html").read_text(
        "utf-8"
    )
    tables = json.loads((tmp_path / "out.json").read_text("utf-8"))
    assert {row["policy"] for row in tables["policies"]} == {f"extra_bidders=1,group={code}"}
    # Coding puts bidders in another order, which every percentile must follow.
    assert all(row["low_p05"] <= row["low_p10"] <= row["low"] for row in tables["cells"])
