import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from core.auction import Quoting
from core.results.verdict import verdict
from core.study import Settings, run_study
from tests.enumeration import cleared, expected_outcome, fields
from tests.helpers import book_of, random_bids

FINE = 2
formats = st.sampled_from(["discriminatory", "uniform"])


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


def value_bids(result, end):
    """Each bidder's band, as a bid."""
    values = result.values
    cells = list(zip(values.owner, getattr(values, end), values.end - values.start, strict=True))
    return [[cell[1:] for cell in cells if cell[0] == own] for own in np.unique(values.owner)]


@pytest.mark.parametrize("format", ["discriminatory", "uniform"])
@pytest.mark.parametrize("supply", [6, 13])
def test_ex_ante_is_the_mean_over_every_set_of_bidders(format, supply):
    bids = random_bids(7)
    settings = Settings(bootstrap=0, ex_ante_draws=100_000, value_cap=18)
    result = run_study(book_of(bids, supply=supply, format=format), settings).results[0]
    floor, spread = min(p for bid in bids.values() for p, _ in bid), []
    for end, percentile in (("low", 5), ("high", 95)):
        gains = []
        for drawn, _ in fields((list(zip(bids.values(), value_bids(result, end), strict=True)), 4)):
            actual, truthful = (list(each) for each in zip(*drawn, strict=True))
            everyone = [step for bid in actual for step in bid]
            price, won = cleared([everyone], supply, floor)
            if format == "discriminatory":
                price = np.average([p for p, _ in everyone], weights=won)
            gains.append(cleared(truthful, supply, floor)[0] / price - 1)
        mean = result.comparison.figures[f"ex_ante_gain_{end}"].value
        assert mean == pytest.approx(np.mean(gains), abs=4 * np.std(gains) / 100_000**0.5)
        spread.append(np.percentile(gains, [percentile - 1, percentile + 1]))
    for (least, most), found in zip(spread, result.comparison.ex_ante_spread, strict=True):
        assert least - 1e-9 <= found <= most + 1e-9


@pytest.mark.parametrize("format", ["discriminatory", "uniform"])
def test_the_surplus_left_is_the_expected_value_of_the_awards_less_the_payments(format):
    bids = random_bids(7)
    settings = Settings(bootstrap=0, value_cap=18)
    result = run_study(book_of(bids, supply=9, format=format), settings).results[0]
    pool, floor, surplus = list(bids.values()), min(p for b in bids.values() for p, _ in b), 0
    for own, values in zip(pool, value_bids(result, "high"), strict=True):
        worth, sizes = np.transpose(values)
        for rivals, chance in fields((pool, 3)):
            award = sum(cleared([own, *rivals], 9, floor)[1])
            surplus += chance * worth @ np.clip(award - (sizes.cumsum() - sizes), 0, sizes)
        surplus -= expected_outcome(own, pool, 9, format, floor)[1]
    figures = {name: figure.value for name, figure in result.comparison.figures.items()}
    assert figures["bidder_surplus_money_high"] == pytest.approx(surplus, rel=0.02)
    assert figures["bidder_surplus_per_unit_high"] == pytest.approx(surplus / 9, rel=0.02)
    parts = figures["bidder_surplus_money_high"] + figures["efficiency_loss_money_max"]
    assert figures["any_format_gain_money_max"] == pytest.approx(parts)
    assert (result.comparison.verdict == "not-ranked") == (format == "uniform")


@given(st.integers(0, 10**6), st.integers(3, 30), formats, st.sampled_from(["low", "high"]))
def test_a_bidder_s_stake_is_its_truthful_surplus_less_its_actual(seed, supply, format, end):
    book = book_of({**random_bids(seed), "Z": [(None, 2)]}, supply=supply, format=format)
    result = run_study(book, Settings(bootstrap=0)).results[0]
    bids, columns, clearing = value_bids(result, end), result.bidders.columns, result.clearing
    price = result.comparison.figures[f"truthful_price_{end}"].value
    for place, own in enumerate(bids):
        worth, sizes = np.transpose(own)
        award = sum(cleared([own, *bids[:place], *bids[place + 1 :]], supply - 2, -99)[1])
        truthful, actual = (
            worth @ np.clip(won - (sizes.cumsum() - sizes), 0, sizes)
            for won in (award, clearing.awards[place])
        )
        change = truthful - price * award - (actual - clearing.payments[place])
        assert columns[f"truthful_quantity_at_{end}"][place] == pytest.approx(award)
        assert columns[f"surplus_change_at_{end}"][place] == pytest.approx(change, abs=1e-9)
    unpriced = 2 * (clearing.average_price - price)
    assert columns[f"surplus_change_at_{end}"][-1] == pytest.approx(unpriced, abs=1e-9)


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
