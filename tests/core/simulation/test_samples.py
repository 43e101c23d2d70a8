from dataclasses import replace

import numpy as np
import pytest

from core.cli.main import main
from core.errors import InputError
from core.importing import read_bids
from core.progress import Monitor
from core.simulation import DESIGNS, simulate
from core.study.run import estimate_auction
from resources import sample_path
from tests.helpers import said
from tests.known_values import KnownValues


@pytest.mark.slow
@pytest.mark.parametrize("name", DESIGNS)
def test_a_sample_imports_cleanly_and_its_true_values_lie_in_the_revealed_bands(name):
    design, reading = DESIGNS[name], read_bids(sample_path(name))
    assert not said(reading)
    assert len(reading.book.auctions) == design.auctions
    assert design.description.startswith("Simulated")
    covered = []
    for auction in (reading.book.auctions[0], reading.book.auctions[-1]):
        settings = replace(design.settings, method="revealed", ex_ante_draws=0)
        bands = estimate_auction(reading.book, settings, auction.name, Monitor()).values
        first, slope = np.transpose([(f.true_value, f.true_slope) for f in auction.bidder_facts])
        true = first[bands.owner] - slope[bands.owner] * (bands.start + bands.end) / 2
        covered += ((bands.low <= true) & (true <= bands.high))[bands.status == "ok"].tolist()
    assert len(covered) > 100
    assert np.mean(covered) > 0.85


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
