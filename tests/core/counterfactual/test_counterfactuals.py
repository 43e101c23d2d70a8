import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from core.auction import Quoting
from core.counterfactual._verdict import verdict
from core.study import Settings, run_study
from tests.helpers import book_of, random_bids

FINE = 2


def units(values, end):
    """A bidder and a value for every half unit."""
    counts = np.rint((values.end - values.start) * FINE).astype(int)
    return np.repeat(values.owner, counts), np.repeat(getattr(values, end), counts)


@given(st.integers(0, 10**6), st.integers(2, 14), st.sampled_from(["low", "high"]))
def test_truthful_and_vickrey_prices_follow_from_their_definitions(seed, supply, end):
    bids = random_bids(seed, bidders=5)
    result = run_study(book_of(bids, supply=supply), Settings(bootstrap=0, cells=FINE)).results[0]
    owner, value = units(result.values, end)
    floor, count = min(p for bid in bids.values() for p, _ in bid), supply * FINE

    def best(values):
        return np.sort(np.concatenate([values, np.full(count, floor)]))[::-1][:count]

    winners = np.argsort(-value, kind="stable")[:count]
    # Each pays what its presence costs the others; unsold units are worth the floor.
    paid = sum(
        best(value[owner != bidder]).sum()
        - best(value).sum()
        + value[winners][owner[winners] == bidder].sum()
        for bidder in range(len(bids))
    )
    figures = result.comparison.figures
    assert figures[f"truthful_price_{end}"].value == pytest.approx(best(value)[-1])
    assert figures[f"vickrey_price_{end}"].value == pytest.approx(paid / len(winners))
    revenue = best(value)[-1] * result.clearing.sold
    assert figures[f"truthful_gain_{end}"].value == pytest.approx(
        revenue / result.clearing.revenue - 1
    )


@given(st.integers(0, 10**6), st.integers(2, 14))
def test_the_efficiency_bound_is_the_best_reallocation(seed, supply):
    book = book_of(random_bids(seed, bidders=5), supply=supply)
    result = run_study(book, Settings(bootstrap=0)).results[0]
    values, left, best = result.values, result.clearing.sold, 0.0
    lost = values.end - values.start - values.won
    parts = [*zip(values.low, values.won, strict=True), *zip(values.high, lost, strict=True)]
    for value, size in sorted(parts, reverse=True):
        best, left = best + value * min(size, left), left - min(size, left)
    loss = result.comparison.figures["efficiency_loss_max"].value
    assert loss == pytest.approx(1 - values.low @ values.won / best, abs=1e-12)


def test_basis_points_are_the_fall_in_yield():
    bids = {name: [(5 - p / 100, q) for p, q in bid] for name, bid in random_bids(2, 7).items()}
    book = book_of(bids, Quoting(quote="yield"), supply=14, days=365)
    result = run_study(book, Settings(bootstrap=0)).results[0]
    figures = result.comparison.figures
    fall = 100 / result.clearing.average_price - 100 / figures["truthful_price_high"].value
    assert fall != 0
    assert figures["truthful_gain_bp_high"].value == pytest.approx(1e4 * fall)


@pytest.mark.parametrize(
    ("gains", "expected"),
    [
        ((-2, -1), "actual-higher"),
        ((1, 2), "benchmark-higher"),
        ((-1, 1), "inconclusive"),
        ((0, 1), "inconclusive"),
        ((-1, 0), "inconclusive"),
    ],
)
def test_a_verdict_needs_the_whole_range_on_one_side(gains, expected):
    assert verdict(*gains) == expected
