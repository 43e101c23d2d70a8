"""The worth of a step, over a study."""

from dataclasses import replace

import numpy as np
import pytest

from core.progress import Monitor
from core.study import Settings, run_study
from core.study.additions import step_worth_of
from tests.enumeration import every_bid, expected_surplus
from tests.helpers import book_of, random_bids, series_of

BIDS = {"A": [(13, 4)], "B": [(14, 1), (11, 2)], "C": [(12, 2), (10, 1)], "D": [(13, 1), (11, 1)]}


def worth(book, **settings):
    study = run_study(book, Settings(pool="own", bootstrap=0, ex_ante_draws=0, **settings))
    return study, step_worth_of(study, Monitor())


def test_each_bid_s_worths_are_those_of_a_search_of_every_bid():
    study, _ = worth(book_of(BIDS, supply=6, reserve=10, format="uniform"), cells=1)
    (result,) = study.results
    band = replace(result.values, high=result.values.bid + 0.5)
    found = step_worth_of(replace(study, results=(replace(result, values=band),)), Monitor())
    rows, rivals = found.tables["step_worth"], ([*BIDS.values()], 3)
    assert sorted(row["bidder"] for row in rows) == [*BIDS]
    for row in rows:
        own = band.owner == [*BIDS].index(row["bidder"])
        values = np.repeat(band.high[own], (band.end - band.start)[own].astype(int))
        searched = [
            (expected_surplus(bid, values, rivals, 6, "uniform", 10), len(bid))
            for bid in every_bid(range(10, 16), len(values))
        ]
        fewer, same, more = (
            max(surplus for surplus, steps in searched if steps <= row["steps"] + extra)
            for extra in (-1, 0, 1)
        )
        last = same - fewer if row["steps"] > 1 else np.nan
        assert (row["next_step_high"], row["last_step_high"]) == pytest.approx(
            (more - same, last), abs=0.01, nan_ok=True
        )
    worths, surpluses = np.transpose([(r["next_step_high"], r["surplus_high"]) for r in rows])
    whole = found.tables["step_worth_summary"][1]
    assert whole["next_step_most"] == worths.max() > 0.05
    assert whole["next_step_share"] == pytest.approx(worths.sum() / surpluses.sum())
    assert found.reading.startswith("Over 4 bids")


def test_a_step_that_the_rules_forbid_has_no_worth():
    _, found = worth(book_of(BIDS, supply=6, format="uniform"), max_steps=2)
    for row in found.tables["step_worth"]:
        assert np.isnan(row["next_step_high"]) == (row["steps"] == 2)


def test_a_long_study_is_sampled_whatever_its_bidders_are_called(monkeypatch):
    monkeypatch.setattr("core.auction_games.step_worth._MOST_BIDS", 5)
    monkeypatch.setattr("core.auction_games.step_worth._MOST_STEPS", 2)
    every = [random_bids(seed, bidders=5) for seed in range(3)]
    renamed = [dict(zip("ZYXWV", bids.values(), strict=True)) for bids in every]
    first, second = (
        worth(series_of([(bids, {"supply": 9}) for bids in own]))[1] for own in (every, renamed)
    )
    long = sum(len(bid) > 2 for bids in every for bid in bids.values())
    assert f"a random sample of 5 of {15 - long} bids" in first.reading
    assert f"leaves out {long} bids of more than 2 steps" in first.reading
    assert first.reading == second.reading
