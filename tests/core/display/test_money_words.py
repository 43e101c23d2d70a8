"""Every kind of sentence with money in it points the right way: it is saved, or it costs."""

import datetime
import math
import re

import pytest

from core.auction import Quoting
from core.display.advice import key_figures
from core.display.forecast import answers_table, forecast_answer, forecast_ranges, market_ranges
from core.display.levers import lever_ranges, lever_sentence
from core.display.policies import policies_table, policy_answer
from core.display.table import as_text
from core.results.forecast import Ranged, scaled
from tests.forecasts import made_up_forecast, with_made_up_levers, with_made_up_policies
from tests.helpers import series_of

EUROS = {"currency": "EUR", "unit": 1e6}
# The quoting, the days to maturity, and the verb for the auctioneer's gain.
BOOKS = {
    "bills": (Quoting(quote="yield", **EUROS), 91, "save"),
    "bonds": (Quoting(quote="yield", **EUROS), 1826, "save"),
    "buy-back": (Quoting(quote="yield", side="procurement", **EUROS), 91, "save"),
    "procurement": (Quoting(side="procurement", **EUROS), None, "save"),
    "quotas": (Quoting(**EUROS), None, "earn"),
    "repo lending": (Quoting(quote="rate", per=100, **EUROS), 365, "earn"),
    "deposit taking": (Quoting(quote="rate", per=100, side="procurement", **EUROS), 365, "save"),
}
EVERY_WAY = pytest.mark.parametrize(("kind", "sign"), [(k, s) for k in BOOKS for s in (1, -1)])


def case(kind, sign, **changes):
    """The other format gains, or loses, 1.9 bp and EUR 2.8m a year."""
    quoting, days, gaining = BOOKS[kind]
    terms = [{"supply": 3, "days": days, "date": datetime.date(y, 6, 1)} for y in (2025, 2026)]
    book = series_of([({"A": [(3, 2)], "B": [(4, 2)]}, each) for each in terms], quoting)
    gains = {"gain_bp": Ranged(1.9, 1.1, 2.8), "gain_money": Ranged(5.6, 3.2, 8.2)}
    gains = {name: scaled(own, sign) for name, own in gains.items()}
    forecast = made_up_forecast(book, is_in_yield=bool(days), duration=4, **gains | changes)
    return forecast, book, gaining if sign > 0 else "cost"


def verbs_in(*texts):
    return set(re.findall(r"\b(save|earn|cost)s?\b", " ".join(texts).lower()))


@EVERY_WAY
def test_the_answer_its_key_figures_its_picture_and_its_table_use_one_verb(kind, sign):
    forecast, book, verb = case(kind, sign)
    said, figures = forecast_answer(forecast, book), key_figures(forecast, book)
    [note], (_, row) = forecast_ranges(forecast, book).notes, as_text(answers_table(forecast, book))
    assert f"would {verb} about" in said.headline
    assert f"That would {verb} EUR 2.8m" in said.figures
    assert figures[2][0] == f"{verb.capitalize()}s EUR 2.8m"
    assert re.fullmatch(f"{verb}s .*, EUR 2.8m {'in price' if kind == 'bonds' else 'a year'}", note)
    assert f"{verb}s 2.8m" in row
    every = said.headline, said.figures, *(text for each in figures for text in each)
    assert verbs_in(*every) == {verb}
    assert not re.search(r"m (more|less)", " ".join(every))


@EVERY_WAY
def test_so_does_a_policy(kind, sign):
    forecast, book, verb = case(kind, sign)
    forecast = with_made_up_policies(forecast, texts := ["extra_bidders=1"])
    said = policy_answer(forecast.policies[0], book)
    assert f"That would {verb} EUR 2.8m" in said.figures
    assert as_text(policies_table(texts, forecast, book))[1][-1] == f"{verb}s 2.8m"
    rises = (sign > 0) == (BOOKS[kind][2] == "earn")
    assert ("would raise" in said.headline, "would lower" in said.headline) == (rises, not rises)


@pytest.mark.parametrize("kind", BOOKS)
def test_so_do_the_levers(kind):
    forecast, book, _ = case(kind, -1)
    forecast, gaining = with_made_up_levers(forecast, book), BOOKS[kind][2]
    ranges = lever_ranges(forecast, book)
    verbs = [verbs_in(note).pop() for note in ranges.notes]
    assert verbs[:3] == ["cost", gaining, "cost"]
    assert [each == gaining for each in verbs] == (ranges.inner[:, 0] > 0).tolist()
    assert ranges.title.endswith(f"◀ costs   |   {gaining}s ▶")
    pattern = (
        f"One more \\w+ would {gaining} you most .*, and a uniform price would cost you most .*"
    )
    assert re.fullmatch(pattern, lever_sentence(forecast, book))


@pytest.mark.parametrize("sign", [1, -1])
def test_bonds_have_both_figures_and_each_is_named(sign):
    forecast, book, verb = case("bonds", sign)
    said = forecast_answer(forecast, book).figures
    assert f"{verb} EUR 2.8m in price, on each year's issuance" in said
    assert f"as interest, it would {verb} EUR 700,000 a year until that issuance matures" in said
    (_, price), (size, interest) = key_figures(forecast, book)[2:]
    assert (price[:8], "as interest" in interest) == ("In price", True)
    assert size == f"{verb.capitalize()}s EUR 700,000"
    assert "interest" not in forecast_answer(*case("bills", sign)[:2]).figures


def test_a_picture_with_no_note_on_bonds_says_the_time_in_their_row():
    forecast, book, _ = case("bonds", 1)
    [note] = market_ranges({"Base": forecast.whole}, book, has_note=False).notes
    assert note.endswith("EUR 2.8m a year, in price")


def test_a_range_across_zero_names_both_directions_and_promises_neither():
    open_sign = {"gain_bp": Ranged(1, -2, 3), "gain_money": Ranged(2, -4, 6)}
    forecast, book, _ = case("bills", 1, **open_sign)
    size, meaning = key_figures(forecast, book)[2]
    assert size == "May save EUR 1.0m"
    assert meaning.endswith("from a cost of EUR 2.0m to a saving of EUR 3.0m")


def test_without_dates_money_is_for_all_the_auctions():
    forecast, book, _ = case("bills", -1, years=math.nan)
    assert "would cost EUR 5.6m in all" in forecast_answer(forecast, book).figures
