from dataclasses import replace

import numpy as np
import pytest

from core.cli.main import main
from core.display.forecast import true_answer
from core.errors import InputError
from core.importing import read_bids
from core.progress import Monitor
from core.simulation import DESIGNS, simulate
from core.simulation._market import true_prices
from core.simulation.samples import sample_prices
from core.study import Settings, run_study
from core.study.run import estimate_auction
from resources import FIRST_SAMPLE, sample_path
from tests.forecasts import made_up_forecast
from tests.helpers import said
from tests.known_values import KnownValues


def true_values(auction, bands):
    first, slope = np.transpose([(f.true_value, f.true_slope) for f in auction.bidder_facts])
    return first[bands.owner] - slope[bands.owner] * (bands.start + bands.end) / 2


@pytest.mark.slow
@pytest.mark.parametrize("name", [name for name in DESIGNS if name != FIRST_SAMPLE])
def test_a_sample_imports_cleanly_and_its_true_values_lie_in_the_revealed_bands(name):
    design, reading = DESIGNS[name], read_bids(sample_path(name))
    assert not said(reading)
    assert len(reading.book.auctions) == design.auctions
    assert design.description.startswith("Simulated")
    covered = []
    for auction in (reading.book.auctions[0], reading.book.auctions[-1]):
        settings = replace(design.settings, method="revealed", ex_ante_draws=0)
        bands = estimate_auction(reading.book, settings, auction.name, Monitor()).values
        true = true_values(auction, bands)
        covered += ((bands.low <= true) & (true <= bands.high))[bands.status == "ok"].tolist()
    assert len(covered) > 100
    assert np.mean(covered) > 0.85


@pytest.mark.slow
def test_the_offices_true_values_lie_in_the_bands_with_their_sampling_error():
    """Its pools are too small for `revealed`, which has no bootstrap."""
    reading, covered = read_bids(sample_path(FIRST_SAMPLE)), {}
    assert (bool(said(reading)), len(reading.book)) == (False, DESIGNS[FIRST_SAMPLE].auctions)
    for result in run_study(reading.book, Settings(ex_ante_draws=0)).results:
        true = true_values(result.auction, bands := result.values)
        is_held = (bands.low_p05 <= true) & (true <= bands.high_p95)
        covered.setdefault(result.auction.tenor, []).extend(is_held[bands.status == "ok"])
    assert len(covered) == 3
    assert min(map(np.mean, covered.values())) > 0.85


def test_simulated_bids_use_every_tick_however_far_they_spread():
    bids = simulate(FIRST_SAMPLE, auctions=9)["Bids"]
    ticks = [round(100 * row["Price (per 100)"]) for row in bids if row["Auction"] == "A03"]
    assert 0.25 < np.mean(np.array(ticks) % 2) < 0.75


@pytest.mark.slow
@pytest.mark.parametrize("format", ["discriminatory", "uniform"])
def test_the_default_slack_covers_known_values(format):
    known, covered = KnownValues(format), []
    settings = replace(DESIGNS["format-change"].settings, method="revealed", ex_ante_draws=0)
    for auction in known.book.auctions[20:26]:
        result = estimate_auction(known.book, settings, auction.name, Monitor())
        bands = result.values
        true = known.values(result, bands.owner, (bands.start + bands.end) / 2)
        covered += ((bands.low <= true) & (true <= bands.high)).tolist()
    assert np.mean(covered) >= 0.9


def test_the_command_writes_what_was_asked_for_and_overwrites_nothing(tmp_path, capsys):
    path = tmp_path / "a b.xlsx"
    command = ["simulate", "top-ups", "--auctions", "3", "--bidders", "5", "--out", str(path)]
    assert main(command) == 0
    auctions = read_bids(path).book.auctions
    assert [len(auction.bidders) for auction in auctions] == [5, 5, 5]
    assert auctions[0].terms.bond.coupon == 3
    assert any(facts.topup_awarded for each in auctions for facts in each.bidder_facts)
    before = path.read_bytes()
    assert main(command) == 2
    assert "Give --replace" in capsys.readouterr().err
    assert path.read_bytes() == before


def test_the_seed_decides_the_bids_and_bad_sizes_are_refused():
    one, again, other = (
        simulate("two-groups", auctions=2, bidders=4, seed=seed)["Bids"] for seed in (1, 1, 2)
    )
    assert one == again != other
    with pytest.raises(InputError, match="argument bidders must be a whole number from 4 to 100"):
        simulate("pay-as-bid", bidders=1)


@pytest.mark.slow
@pytest.mark.parametrize("name", DESIGNS)
def test_a_samples_true_prices_are_those_of_its_true_values(name):
    tick = float(DESIGNS[name]._tick)
    assert sample_prices([read_bids(sample_path(name)).sources[0].checksum]) == pytest.approx(
        true_prices(DESIGNS[name]), abs=tick / 20
    )


def test_the_truth_is_told_only_of_a_whole_sample():
    reading = read_bids(sample_path("two-groups"))
    book, checksums = reading.book, [reading.sources[0].checksum]
    sold = {"format": "uniform", "other_format": "discriminatory", "observed_price": 98.9}
    forecast = made_up_forecast(book, is_in_yield=True, **sold)
    said = true_answer(forecast, book, checksums)
    prices = sample_prices(checksums)
    yields = {format: (100 / price - 1) * 365 / 91 for format, price in prices.items()}
    saved = 1e4 * (yields["uniform"] - yields["discriminatory"])
    assert said.endswith(f"In truth, pay-as-bid would save {saved:.1f} bp.")
    assert true_answer(forecast, book, ["other"]) == ""
    assert true_answer(forecast, replace(book, excluded=(1, 0, 0)), checksums) == ""
