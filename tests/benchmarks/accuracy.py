"""Compares the estimates on the simulated sample with the values that it was made from.

python -m tests.benchmarks.accuracy
"""

import numpy as np

from core.study import Settings, run_study
from tests.known_values import sample_book, true_truthful_prices


def row(book, truth, pool):
    study = run_study(book, Settings(pool=pool, delta=1))
    true = np.array([truth[result.auction.name] for result in study.results])
    gain = true - [result.clearing.average_price for result in study.results]
    comparisons = [result.comparison for result in study.results]
    verdicts = np.array([each.verdict for each in comparisons])
    low, high = np.array([each.estimates("truthful_price") for each in comparisons]).T
    wide_low, wide_high = np.array([each.interval("truthful_price") for each in comparisons]).T
    wrong = np.where(verdicts == "actual-higher", gain > 0, gain < 0) & (verdicts != "inconclusive")
    flagged = np.array(["one tick" in " ".join(result.notes) for result in study.results])
    total = study.summary.comparison
    return {
        "Truthful price covered by the estimate": f"{np.mean((low <= true) & (true <= high)):.0%}",
        "Truth below the estimate": f"{np.mean(true < low):.0%}",
        "Covered with sampling error": f"{np.mean((wide_low <= true) & (true <= wide_high)):.0%}",
        **{
            f"`{name}` (wrong)": f"{np.sum(verdicts == name)} ({np.sum(wrong[verdicts == name])})"
            for name in ("actual-higher", "benchmark-higher")
        },
        "Wrong verdicts without the one-tick note": str(np.sum(wrong & ~flagged)),
        "Quantity won that is capped": f"{total.won_by_status['capped']:.0%}",
        "Gain over all auctions, estimate": "{:+.3%} to {:+.3%}".format(
            *total.estimates("truthful_gain")
        ),
        "Gain over all auctions, true": f"{gain.sum() / (true - gain).sum():+.3%}",
    }


def main():
    book, truth = sample_book(), true_truthful_prices()
    pooled, own = (row(book, truth, pool) for pool in ("all", "own"))
    print("| | `pool=all` | `pool=own` |\n|---|---|---|")
    for name in pooled:
        print(f"| {name} | {pooled[name]} | {own[name]} |")


if __name__ == "__main__":
    main()
