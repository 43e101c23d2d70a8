"""Measures the common-value model and each test on simulated data whose truth is known.

python -m tests.benchmarks.diagnostics
"""

import numpy as np

from core.diagnostics._common_value import common_value, fit_securities
from core.diagnostics._point_estimates import point_estimates
from core.numerics.confidence import normal_margin
from core.progress import Monitor
from core.study import Settings, run_study
from tests.assumptions import TESTS, rejected_share, topup_from_true_values
from tests.common_values import simulate
from tests.known_values import TICK, KnownValues

DESIGNS = {
    "α = 30": {},
    "α = 5": {"alpha": 5.0},
    "α = 30, with a covariate": {"slope": 0.005},
}
REPETITIONS, SAMPLES = 40, 500


def common_values():
    settings, private = Settings(ex_ante_draws=0), {"ex-post": {}, "ex-ante": {}}
    print(
        "| Design | Spread | Mean error | Largest | γ covered | Uninformative | No figures "
        "| Point estimates of γ | Their range | Intervals that hold γ |"
    )
    for name, design in DESIGNS.items():
        rows, points = [], []
        for seed in range(REPETITIONS):
            book, values = simulate(seed, **design)
            fits = fit_securities(book.auctions, settings, Monitor())
            if "common_values" in (tables := common_value(fits).tables):
                (fit,) = tables["common_value_fits"]
                error = 1e4 * abs(fit["mean_common_value"] / values.mean() - 1)
                is_covered = not (fit["gamma_low"] > 150 or fit["gamma_high"] < 150)
                spread = 1e4 * values.std() / values.mean()
                rows.append((spread, error, is_covered, fit["gamma_is_open_below"]))
            found = point_estimates(fits, private, settings, Monitor()).tables
            points += [r for r in found.get("point_parameters", ()) if r["parameter"] == "gamma"]
        spread, error, covered, is_open = np.transpose(rows)
        gamma, errors = np.transpose([(r["estimate"], r["standard_error"]) for r in points])
        print(
            f"| {name} | {spread.mean():.0f} bp | {error.mean():.2f} bp | {error.max():.2f} bp | "
            f"{covered.sum() / REPETITIONS:.0%} | {is_open.sum():.0f} | "
            f"{REPETITIONS - len(rows)} | {len(gamma)} | "
            f"{gamma.min():,.0f} to {gamma.max():,.0f} | "
            f"{np.sum(np.abs(gamma - 150) < normal_margin(0.9) * errors)} |",
            flush=True,
        )


def rates():
    print("\n| Test | Assumption met | Violation planted |")
    for name, (p_value, planted) in TESTS.items():
        size, power = (
            np.mean([p_value(s, by) <= 0.05 for s in range(SAMPLES)]) for by in (0, planted)
        )
        print(f"| {name} | {size:.1%} | {power:.0%} |", flush=True)


def topups():
    print("\n| Format | True values | 10 ticks higher | 10 ticks lower |")
    for format in ("discriminatory", "uniform"):
        known = KnownValues(format)
        study = run_study(known.book, Settings(pool="all", ex_ante_draws=0))
        found = (topup_from_true_values(known, study, ticks * TICK) for ticks in (0, 10, -10))
        print(f"| {format} | {' | '.join(f'{rejected_share(each):.0%}' for each in found)} |")


if __name__ == "__main__":
    common_values()
    rates()
    topups()
