"""The forecast to and from the hybrid format, on simulated bids with known values."""

import math

import numpy as np
import pytest

from core.auction import make_book
from core.forecast import fitted, solutions
from core.progress import Monitor
from core.study import Settings
from tests.forecasts import make_forecast
from tests.markets import Design, Group, simulated, simulated_book, true_gain, value_errors

DESIGN = Design((Group(6, 10, 40, 5, 14),), 24, has_reference=True)


def forecast(book, **settings):
    return make_forecast(book, Settings(**{"bootstrap": 0, **settings}), monitor=Monitor())


def ticks_by_format(market):
    return {each.format: each.price_change / float(DESIGN.tick) for each in market.formats}


def test_marginal_recovers_the_values_behind_hybrid_bids():
    errors = value_errors(DESIGN, "hybrid", 1, ex_ante_draws=0)
    assert len(errors) > 100
    # Forty auctions leave an error that all bids share, of up to 0.4 ticks under pay-as-bid too.
    assert np.median(np.abs(errors)) < 0.4


def test_hybrid_bids_foretell_both_other_formats():
    [market] = forecast(simulated_book(DESIGN, "hybrid", 1)).markets
    assert (market.other_format, market.fit) == ("uniform", "good")
    for format in ("uniform", "discriminatory"):
        true = true_gain(DESIGN, "hybrid", format)
        assert ticks_by_format(market)[format] == pytest.approx(true, abs=1 / 3)


def test_a_hybrid_row_without_an_equilibrium_has_only_its_regret(monkeypatch):
    def unsettled(*arguments):
        run = solutions.solved_under(*arguments)
        return run._replace(outcome=run.outcome._replace(regret=0.2))

    monkeypatch.setattr(fitted, "solved_under", unsettled)
    [market] = forecast(simulated_book(DESIGN, "uniform", 1)).markets
    [row] = (vars(each) for each in market.formats if each.format == "hybrid")
    assert {n for n, cell in row.items() if n != "format" and math.isfinite(cell)} == {"regret"}
    assert math.isfinite(market.price_change.value)


@pytest.mark.slow
def test_a_switch_from_the_hybrid_gets_its_rows_and_a_backtest():
    before, after = simulated(DESIGN, "hybrid", 2), simulated(DESIGN, "uniform", 3, first=40)
    found = forecast(make_book(before[0] + after[0], before[1] | after[1], DESIGN.quoting))
    true = true_gain(DESIGN, "uniform", "hybrid")
    [uniform] = (each for each in found.markets if each.format == "uniform")
    assert ticks_by_format(uniform)["hybrid"] == pytest.approx(true, abs=1 / 3)
    [backtest] = found.backtests
    assert (backtest.format, backtest.other_format) == ("hybrid", "uniform")
    assert backtest.happened_bp.low < backtest.forecast_bp.value < backtest.happened_bp.high
