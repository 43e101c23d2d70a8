"""What `make_forecast` promises whatever the answer: invariance, notes, progress and units."""

import math
import subprocess
import sys
import threading
from dataclasses import replace

import numpy as np
import pytest

from core.auction import BidderFacts, BidLine, Quoting, Terms, clear, make_book
from core.equilibrium import solver
from core.errors import Cancelled
from core.progress import Monitor
from core.study import Settings
from core.study.forecaster import Forecaster
from tests.forecasts import make_forecast
from tests.helpers import ROOT, book_of, random_bids, series_of
from tests.markets import Design, Group, simulated

SMALL = Design((Group(5, 5, 20, 4, 10),), 11, auctions=12, has_reference=True)


def forecast(book, **settings):
    return make_forecast(book, Settings(**{"bootstrap": 0} | settings), monitor=Monitor())


def small_book(price=lambda p: p, quantity=lambda q: q, quoting=SMALL.quoting, order=list):
    lines, terms, _ = simulated(SMALL, "discriminatory", 1)
    lines = [x._replace(quote=price(x.quote), quantity=quantity(x.quantity)) for x in lines]
    terms = {
        name: replace(
            t, supply=quantity(t.supply), reserve=price(t.reserve), reference=price(t.reference)
        )
        for name, t in terms.items()
    }
    return make_book(order(lines), terms, quoting)


@pytest.fixture(scope="module")
def ranged():
    points, reports = [], []
    monitor = Monitor(lambda *report: reports.append((threading.get_ident(), *report)))
    forecaster = Forecaster(small_book(), Settings(threads=1))
    found = forecaster.forecast(monitor, points.append, points.append)
    return found, points, reports


def test_the_point_comes_first_and_the_range_leaves_it_alone(ranged):
    found, [point, with_range], _ = ranged
    assert (point.has_range, with_range.has_range, found.has_range) == (False, True, True)
    assert with_range.whole.price_change == found.whole.price_change
    assert math.isnan(point.whole.price_change.low)
    assert point.whole.verdict == "undecided"
    value, low, high = found.whole.price_change
    assert low < value == point.whole.price_change.value < high
    assert point.whole.fit == found.whole.fit
    first, last = ({row.format: row for row in each.markets[0].formats} for each in (point, found))
    assert last.keys() - first.keys() == {"hybrid"}
    assert all(row.gain_bp == last[format].gain_bp for format, row in first.items())


def test_a_higher_confidence_widens_only_the_range(ranged):
    usual, surer = ranged[0].whole, forecast(small_book(), bootstrap=1, confidence=0.99).whole
    assert surer.gain_bp.value == usual.gain_bp.value
    assert surer.gain_bp.low < usual.gain_bp.low < usual.gain_bp.high < surer.gain_bp.high
    assert (usual.confidence, surer.confidence) == (0.9, 0.99)


def test_an_auction_that_is_left_out_is_named():
    lines, terms, _ = simulated(SMALL, "discriminatory", 1)
    name, bidder = lines[0].auction, lines[0].bidder
    kept = [each for each in lines if each.auction != name or each.bidder == bidder]
    whole = forecast(make_book(kept, terms, SMALL.quoting)).whole
    assert name not in whole.auctions
    assert f"leaves out 1 auction ({name}) with too few bidders" in " ".join(whole.caveats)


def test_progress_comes_from_the_calling_thread_and_only_rises(ranged):
    *_, reports = ranged
    assert {thread for thread, *_ in reports} == {threading.get_ident()}
    for stage in {stage for _, stage, *_ in reports}:
        shares = [done / total for _, own, done, total in reports if own == stage]
        assert shares == sorted(shares)
        assert 0.8 <= shares[-1] <= 1


def test_the_range_spans_every_reading_that_is_allowed(ranged):
    market = ranged[0].markets[0]
    allowed = [each for each in market.interpretations if each.is_allowed]
    assert [each.role for each in allowed].count("chosen") == 1
    assert len({each.label for each in allowed}) == len(allowed) > 1
    _, low, high = market.price_change
    assert all(low < each.price_change < high for each in allowed)


def test_money_prices_and_basis_points_say_the_same(ranged):
    market, auctions = ranged[0].whole, small_book().auctions
    sold = sum(clear(each).sold for each in auctions)
    assert market.observed_price == pytest.approx(
        100 * sum(clear(a).revenue for a in auctions) / sold
    )
    assert market.gain_money == pytest.approx(np.array(market.price_change) * sold / 100)
    price, change = market.observed_price, market.price_change.value
    fall_in_yield = (100 / price - 100 / (price + change)) * 365 / 91 * 1e4
    assert market.is_in_yield
    assert market.gain_bp.value == pytest.approx(fall_in_yield, rel=1e-3)
    assert market.years == pytest.approx(12 * 7 / 365.25)


def test_what_one_side_gains_the_other_loses_but_for_efficiency(ranged):
    market = ranged[0].markets[0]
    names = ["discriminatory", "uniform", "hybrid", "vickrey"]
    assert [each.format for each in market.formats] == names
    sums = [f.gain_bp + f.bidder_surplus_bp + f.efficiency_loss_bp for f in market.formats]
    assert sums == pytest.approx([sums[-1]] * 4, rel=0.01)
    observed, other, *_ = market.formats
    change = sum(group.surplus_change for group in market.groups)
    assert change == pytest.approx(other.bidder_surplus - observed.bidder_surplus, rel=0.05)


def test_auctions_drawn_from_the_model_have_the_price_that_it_computes(ranged):
    market = ranged[0].markets[0]
    book, model = market.book_outcomes, market.model_outcomes
    assert book.stop_outs.mean() + book.tail == pytest.approx(market.observed_price, abs=1e-4)
    assert model.stop_outs.mean() + model.tail == pytest.approx(market.model_price, abs=1e-3)
    assert model.average_price == pytest.approx(market.model_price)
    assert np.abs(model.demand - book.demand).mean() < 0.15


MIRRORED = {
    "price": lambda p: round(160.0013 - p, 6),
    "quoting": Quoting(side="procurement", per=100),
}
CHANGES = {
    "shifted": ({"price": lambda p: round(p - 41.3007, 6)}, 1),
    "scaled": ({"quantity": lambda q: q * 1e6 / 8}, 1),
    "reordered": ({"order": lambda lines: lines[::-1]}, 1),
    "mirrored": (MIRRORED, -1),
}


@pytest.mark.parametrize("name", CHANGES)
def test_the_same_bids_in_another_guise_give_the_same_point(ranged, name):
    change, sign = CHANGES[name]
    found, usual = forecast(small_book(**change), threads=3).whole, ranged[0].whole
    assert sign * found.price_change.value == pytest.approx(usual.price_change.value, rel=1e-6)


@pytest.mark.slow
def test_threads_the_seed_and_the_order_of_rows_change_no_digit_of_the_range(ranged):
    again = forecast(small_book(order=lambda lines: lines[::-1]), bootstrap=1, threads=3, seed=7)
    assert again.whole.price_change == ranged[0].whole.price_change


@pytest.mark.slow
def test_a_procurement_at_other_prices_and_quantities_has_the_sales_range(ranged):
    book = small_book(quantity=lambda q: 3.7 * q, **MIRRORED)
    sale, bought = ranged[0].whole, forecast(book, bootstrap=1).whole
    assert bought.price_change == pytest.approx(-np.array(sale.price_change)[[0, 2, 1]], rel=1e-6)
    assert bought.gain_money == pytest.approx(3.7 * np.array(sale.gain_money), rel=1e-6)
    assert bought.fit == sale.fit


def test_the_whole_sums_the_markets_of_the_latest_format_and_the_rest_is_a_backtest():
    parts = [
        simulated(SMALL, "uniform", 1, security="Short"),
        simulated(SMALL, "discriminatory", 2, first=20, security="Short"),
        simulated(SMALL, "discriminatory", 3, first=40, security="Long"),
        simulated(replace(SMALL, auctions=2), "discriminatory", 4, first=60, security="Rare"),
    ]
    terms = {name: own for _, each, _ in parts for name, own in each.items()}
    book = make_book([line for lines, *_ in parts for line in lines], terms, SMALL.quoting)
    found = forecast(book)
    markets = {(each.security, each.format): each for each in found.markets}
    summed = [markets[name, "discriminatory"] for name in ("Long", "Short", "Rare")]
    assert found.whole.gain_money.value == pytest.approx(sum(m.gain_money.value for m in summed))
    assert (found.whole.security, len(found.whole.auctions)) == (None, 26)
    assert "Rare has only 2 auctions" in found.whole.caveats[-1]
    there, back = found.backtests
    assert there.forecast_bp.value == markets["Short", there.format].gain_bp.value
    assert there.happened_bp.value == pytest.approx(-back.happened_bp.value)
    gap = (
        markets["Short", there.other_format].observed_price
        - markets["Short", there.format].observed_price
    )
    assert there.happened_bp.value == pytest.approx(gap * 100 * 365 / 91, rel=0.05)


def test_named_groups_are_used_and_no_bidder_is_named():
    lines, terms, _ = simulated(SMALL, "discriminatory", 1)
    lines = [line._replace(bidder=f"Secret {line.bidder}") for line in lines]
    facts = {x[:2]: BidderFacts(group="Dealer" if x.bidder[-1] in "01" else "Bank") for x in lines}
    found = forecast(make_book(lines, terms, SMALL.quoting, facts))
    groups = found.whole.groups
    assert [(each.group, round(each.bidders)) for each in groups] == [("Bank", 3), ("Dealer", 2)]
    assert sum(each.other_award_share for each in groups) == pytest.approx(1)
    assert "Secret" not in repr(found)


def repeated(bids, count=20, **terms):
    return series_of([(bids, {"supply": 5} | terms)] * count)


@pytest.mark.parametrize(
    ("book", "needed"),
    [
        (book_of(random_bids(1), supply=5), "at least 8 like auctions"),
        (book_of(random_bids(1)), "each auction's supply"),
        (make_book([BidLine("1", "A", 1, 1)], Terms()), "format and supply"),
        (repeated(random_bids(1, 2), 30), "at least 3 bidders"),
        (repeated(random_bids(1, 3), 9), "at least 48 bids"),
        (repeated(random_bids(1), supply=500), "more than the supply"),
        (repeated(random_bids(1), reserve=99), "has none"),
        (repeated({name: [(7, 3)] for name in "ABCD"}), "more than one price"),
    ],
)
def test_a_book_that_cannot_be_forecast_says_what_is_needed(book, needed):
    found = forecast(book, bootstrap=200)
    assert needed in found.whole.note
    assert (found.whole.fit, found.whole.verdict, found.values) == (None, "undecided", {})
    assert np.isnan(found.whole.gain_money).all()


def test_without_an_equilibrium_there_is_a_note_and_no_figure(monkeypatch):
    monkeypatch.setattr(solver, "MOST_REGRET", -1.0)
    found = forecast(small_book(), bootstrap=200)
    assert "no equilibrium" in found.whole.note
    assert np.isnan(found.whole.price_change).all()


def test_cancelling_stops_it():
    monitor = Monitor(lambda stage, done, total: done and monitor.cancel())
    with pytest.raises(Cancelled):
        make_forecast(small_book(), Settings(), monitor=monitor)


def test_importing_it_loads_neither_scipy_nor_numba():
    code = "import sys, core.study.forecaster; print(sorted({'scipy', 'numba'} & set(sys.modules)))"
    done = subprocess.run([sys.executable, "-c", code], cwd=ROOT, capture_output=True, check=True)
    assert done.stdout.strip() == b"[]"
