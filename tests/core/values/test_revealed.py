"""The linear programs of the revealed method, at odd scales and caps."""

from types import SimpleNamespace

import numpy as np
import pytest
from scipy.sparse import csr_array

from core.auction import BidLine, Terms, make_book
from core.errors import NotEstimated
from core.importing import Recipe, read_bids
from core.numerics.on_demand import optimize
from core.progress import Monitor
from core.study import Settings
from core.study.run import estimate_auction
from core.values import _programs, _revealed
from tests.helpers import DATA
from tests.known_values import KnownValues


def edge(name, format):
    return read_bids(DATA / f"edge/{name}.csv", Recipe(format=format)).book


def result(book, name, **choices):
    settings = Settings(method="revealed", pool="all", centre="none", ex_ante_draws=0, **choices)
    return estimate_auction(book, settings, name, Monitor())


def bands(book, name="A002", **choices):
    return result(book, name, **choices).values


def rescaled(book, quote, quantity, supply):
    lines = [
        BidLine(each.name, each.bidders[owner], quote(price), quantity(size))
        for each in book.auctions[:30]
        for owner, price, size in zip(
            each.owner, each.scale.quote(each.level), each.quantity(each.lots), strict=True
        )
    ]
    return make_book(lines, Terms(format=book.auctions[0].format, supply=supply))


@pytest.mark.parametrize("format", ["discriminatory", "uniform"])
def test_a_looser_cap_changes_no_raw_limit_and_narrows_no_band(format):
    book = edge("small", format)
    tight, loose = (bands(book, value_cap=cap) for cap in (99.4, 1e6))
    np.testing.assert_array_equal([tight.raw_low, tight.raw_high], [loose.raw_low, loose.raw_high])
    assert np.all((loose.low <= tight.low) & (tight.high <= loose.high))
    assert np.any(tight.high < loose.high)


def test_huge_quantities_in_single_lots_are_solved_and_agree_with_round_ones():
    big, small = (result(edge(name, "uniform"), "A003") for name in ("big-quantities", "small"))
    (least, most), (low, high) = (r.comparison.estimates("truthful_price") for r in (big, small))
    assert big.values.bid.min() < least <= low <= high <= most < big.values.value_cap


@pytest.mark.slow
def test_odd_amounts_and_a_tiny_tick_leave_known_values_covered():
    known, random = KnownValues("uniform"), np.random.default_rng(0)
    book = rescaled(
        known.book,
        lambda price: price + 1e-8 * (random.random() < 0.01),
        lambda size: size * 1e10 + int(random.integers(-50, 50)),
        720e10,
    )
    assert book.tick == 1e-8
    name = known.book.auctions[0].name
    found = bands(book, name, cells=2)
    middle = (found.start + found.end) / 2e10
    true = known.values(SimpleNamespace(auction=known.book[name]), found.owner, middle)
    assert np.mean((found.low <= true) & (true <= found.high)) > 0.9


def test_batches_and_rows_taken_in_as_needed_give_the_same_limits(monkeypatch):
    book = edge("small", "uniform")
    whole = bands(book, cells=1)
    monkeypatch.setattr(_programs, "_MOST_ENTRIES_AT_FIRST", 0)
    monkeypatch.setattr(_revealed, "_ENTRIES_IN_BATCH", 40)
    parts = bands(book, cells=1)
    np.testing.assert_allclose(parts.raw_low, whole.raw_low, rtol=0, atol=1e-6)
    np.testing.assert_allclose(parts.raw_high, whole.raw_high, rtol=0, atol=1e-6)


def test_a_program_that_fails_is_told_in_words(monkeypatch):
    monkeypatch.setattr(optimize, "milp", lambda *_, **__: SimpleNamespace(success=False))
    system = _programs.Inequalities(csr_array([[1.0, -1.0]]), np.zeros(1))
    with pytest.raises(NotEstimated, match="could not solve one of its linear programs"):
        _programs.least_slack(system, (0, 1), Monitor().check)
