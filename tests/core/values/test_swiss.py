import numpy as np
import pytest

from core.display.benchmarks import standing
from core.study import Settings, run_study
from tests.helpers import SWISS_COLUMNS, read, real_file


@pytest.fixture(scope="module")
def book():
    columns = {role: [header] for role, header in SWISS_COLUMNS.items()}
    return read(real_file("swiss-import-quota.csv"), format="discriminatory", columns=columns).book


@pytest.mark.slow
@pytest.mark.parametrize("method", ["bounds", "marginal", "kang-puller", "large-auction"])
def test_every_method_for_pay_as_bid_gives_finite_ordered_bands(book, method):
    supply = "ar1" if method == "large-auction" else "announced"
    study = run_study(book, Settings(method=method, supply_model=supply, bootstrap=0))
    bands = [result.values for result in study.results if result.values]
    assert len(bands) == 39
    for band in bands:
        assert np.all(np.isfinite(band.low) & np.isfinite(band.high) & (band.low <= band.high))
        for end in (band.low, band.high):
            assert np.all(np.diff(end)[np.diff(band.owner) == 0] <= 1e-9)
    shares = study.summary.comparison.won_by_status
    assert f"{shares['crossed']:.0%} crossed" in standing(study.summary)
    assert f"{shares['capped']:.0%} capped" in standing(study.summary)
