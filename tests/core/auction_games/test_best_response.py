"""Best responses, and the bounds that they reveal, against a search of every bid."""

from dataclasses import replace
from functools import cache

import numpy as np
import pytest

from core.auction import FORMATS, Quoting
from core.errors import InputError
from core.study import Settings, best_responses, run_study
from tests.enumeration import every_bid, expected_surplus
from tests.helpers import random_bids, series_of

LOTS, SUPPLY, RESERVE = 4, 7, 10
# θ has 64 parts here, so a tie can misplace 1/128 of a lot, on which a few ticks are at stake.
BETWEEN_NODES = 0.02
CASES = [(format, seed) for format in FORMATS for seed in range(6)]


@cache
def searched(format, seed):
    """Rivals, true values by lot, and every bid with its surplus from the best down."""
    rivals = random_bids(seed, bidders=3, prices=5, largest=2)
    values = np.sort(np.random.default_rng(seed).uniform(11, 16, LOTS))[::-1]
    stratum, top = (list(rivals.values()), 3), max(bid[0][0] for bid in rivals.values())
    found = [
        (expected_surplus(bid, values, stratum, SUPPLY, format, RESERVE), bid)
        for bid in every_bid(range(RESERVE, top + 2), LOTS)
    ]
    return rivals, values, sorted(found, reverse=True)


def study_of(own, rivals, format, **settings):
    """Alone in its group, the bidder faces exactly these rivals."""
    terms = {"supply": SUPPLY, "reserve": RESERVE, "format": format}
    book = series_of(
        [({"A": own, **rivals}, terms)],
        Quoting(tick=1),
        groups={"A": "own"} | dict.fromkeys(rivals, "x"),
    )
    return run_study(book, Settings(groups="column", bootstrap=0, ex_ante_draws=0, **settings))


@pytest.mark.parametrize("limit", [None, 3])
@pytest.mark.parametrize(("format", "seed"), CASES)
def test_the_best_response_and_a_steps_worth_equal_exhaustive_search(format, seed, limit):
    rivals, values, found = searched(format, seed)
    own = [(11, 2), (10, 2)]
    study = study_of(own, rivals, format, cells=2, max_steps=limit)
    bands = study["T0"].values
    true = np.concatenate([values, bands.low[LOTS:]])
    results = (replace(study["T0"], values=replace(bands, low=true, high=true)),)
    response, _ = best_responses(replace(study, results=results), "T0", "A")

    def best(steps):
        return max(surplus for surplus, bid in found if len(bid) <= steps)

    def surplus_of(wanted):
        return next(surplus for surplus, bid in found if bid == wanted)

    sizes = np.diff(response.quantities, prepend=0)
    chosen = list(zip(response.prices.tolist(), sizes.tolist(), strict=True))
    assert len(chosen) <= (limit or LOTS)
    assert surplus_of(chosen) == pytest.approx(best(limit or LOTS), abs=1e-9)
    figures = response.surplus, response.left_on_table
    assert figures == pytest.approx(
        [surplus_of(chosen), surplus_of(chosen) - surplus_of(own)], abs=BETWEEN_NODES
    )
    worths = response.worth_of_next_step, response.worth_of_last_step
    assert worths == pytest.approx([best(3) - best(2), best(2) - best(1)], abs=BETWEEN_NODES)


@pytest.mark.parametrize("limit", [None, 3])
@pytest.mark.parametrize(("format", "seed"), [each for each in CASES if each[0] != "hybrid"])
def test_revealed_bounds_contain_the_values_behind_an_exact_best_response(format, seed, limit):
    rivals, values, found = searched(format, seed)
    own = next(bid for _, bid in found if len(bid) <= (limit or LOTS))
    result = study_of(
        own, rivals, format, method="revealed", slack=0, max_steps=limit, value_cap=30
    )["T0"]
    bands = result.values
    mine = bands.owner == 0
    for quantity in (bands.start[mine] + 1e-9, bands.end[mine] - 1e-9):
        true = values[quantity.astype(int)]
        assert np.all((bands.low[mine] <= true) & (true <= bands.high[mine]))
    assert np.any(bands.low[mine] > RESERVE)
    assert result.bidders.columns["regret"][0] < 1e-3


def test_regret_is_what_an_overpaying_bid_throws_away_at_any_values():
    # Against one rival for two of seven lots, two lots win at the reserve as surely as at 13.
    study = study_of([(13, 2)], {"B": [(11, 2)]}, "discriminatory", method="revealed", delta=3)
    assert study["T0"].bidders.columns["regret"][0] == pytest.approx(2 * (13 - RESERVE))
    assert study.summary.comparison.replicates == 0


def test_a_broken_limit_is_warned_of_and_an_unknown_bidder_refused():
    rivals = {"B": [(11, 2)]}
    study = study_of([(13, 2), (12, 1)], rivals, "uniform", max_steps=1)
    assert "limit of 1 step is broken by 1 bid, with up to 2 steps" in " ".join(study.warnings)
    with pytest.raises(InputError, match="no competitive bid"):
        best_responses(study_of([(13, 2)], rivals, "uniform"), "T0", "Z")
