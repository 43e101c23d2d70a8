"""The forecast against simulated markets that another program solved."""

import json

import numpy as np
import pytest

from core.progress import Monitor
from core.simulation import DESIGNS
from core.simulation._market import true_prices
from core.study import Settings
from resources import sample_path
from tests.forecasts import make_forecast
from tests.helpers import DATA, read, rows_of
from tests.markets import OTHER

TICK = 0.005


def forecast_and_truth(design, format, folder="markets", **settings):
    book = read(DATA / f"{folder}/{design}-{format}-1.csv").book
    truth = json.loads((DATA / f"{folder}/{design}.json").read_text(encoding="utf-8"))
    found = make_forecast(book, Settings(**settings), monitor=Monitor())
    return book, found, truth[OTHER[format]]["price"] - truth[format]["price"]


@pytest.mark.parametrize("format", OTHER)
def test_the_point_is_within_a_third_of_a_tick(format):
    _, found, true = forecast_and_truth("eight", format, bootstrap=0)
    assert found.whole.price_change.value == pytest.approx(true, abs=TICK / 3)
    assert found.whole.fit == "good"


def test_fitted_values_hold_the_true_ones_where_the_auction_is_decided():
    book, found, _ = forecast_and_truth("eight", "discriminatory", bootstrap=0)
    held, widths = [], []
    for row in rows_of(DATA / "markets/eight-discriminatory-1.values.csv"):
        curves, bidder = (
            found.values[row["auction"]],
            book[row["auction"]].bidders.index(row["bidder"]),
        )
        true = float(row["top"]) - float(row["slope"]) * curves.quantities[bidder]
        near = np.abs(true - found.whole.observed_price) < 6 * TICK
        held += ((curves.low[bidder] <= true) & (true <= curves.high[bidder]))[near].tolist()
        widths += (curves.high - curves.low)[bidder, near].tolist()
    assert np.mean(held) > 0.75
    assert np.median(widths) < 5 * TICK


def in_ticks(books, folder="markets"):
    """The truth, the point and the range's two ends, each with an entry for every book."""
    found = (forecast_and_truth(*each.rsplit("-", 1), folder=folder) for each in books)
    return np.transpose([[true, *own.whole.price_change] for _, own, true in found]) / TICK


# These two are never marked slow, so that every run checks the coverage that the manual claims.
def test_where_bidders_know_the_level_ranges_hold_the_truth_and_are_as_sharp_as_claimed():
    books = "eight-discriminatory", "eight-uniform", "flat-uniform", "twenty-discriminatory"
    true, point, low, high = in_ticks([*books, "twenty-uniform"])
    assert np.all((low < true) & (true < high))
    assert np.median(abs(point - true)) <= 0.08
    assert np.median(high - low) <= 0.76
    assert np.all((low * high > 0)[abs(true) > 0.5])


def test_where_each_has_its_own_view_the_range_holds_the_truth_and_is_as_sharp_as_claimed():
    [true], [point], [low], [high] = in_ticks(["unsure-flat-discriminatory"], "informed")
    assert 0 < low < true < high <= low + 1.24
    assert abs(point - true) <= 0.15


@pytest.mark.slow
def test_a_fear_of_swings_in_supply_is_found_and_said():
    _, found, true = forecast_and_truth("cautious", "discriminatory", bootstrap=0)
    market = found.whole
    plain, *_ = market.interpretations
    [chosen] = [each for each in market.interpretations if each.role == "chosen"]
    # These bidders think that the supply may be 41% more or less.
    assert "40% more or less" in chosen.label
    assert market.price_change.value == pytest.approx(true, abs=TICK / 2)
    assert abs(plain.price_change - true) > 2 * TICK
    assert plain.role == "in-range"
    assert market.fit == "fair"
    assert "fear swings" in market.caveats[0]


@pytest.mark.slow
def test_a_samples_point_is_near_what_its_true_types_give():
    prices, book = true_prices(DESIGNS["two-groups"]), read(sample_path("two-groups")).book
    found = make_forecast(book, Settings(bootstrap=0), monitor=Monitor()).whole
    true = prices["discriminatory"] - prices["uniform"]
    assert found.price_change.value == pytest.approx(true, abs=TICK / 3)
    assert [each.group for each in found.groups] == ["Bank", "Dealer"]
