"""How often the plan's ranges hold, and how well the size response is measured."""

import numpy as np
import pytest

from core.desk.planning.sizes import measured_response
from core.numerics.confidence import NORMAL_95
from tests.helpers import DATA, SWISS_COLUMNS, read, real_file
from tests.sized_books import Sized, scored

SEEDS = range(100, 120)
DESIGNS = {
    "A mood common to three tenors": Sized(),
    "No mood": Sized(mood=0),
    "Each tenor drifts alone": Sized(mood=0, own_drift=0.25),
    "One tenor": Sized(tenors=1, auctions=80),
    "Wild days": Sized(has_wild_days=True),
    "No reference": Sized(has_reference=False),
    "Sizes never change": Sized(size_deviation=0),
    "Bids do not grow": Sized(response=0),
    "Bids grow in step": Sized(response=1, concession=0),
    "Sizes and bids both triple, unrelated": Sized(response=0, growth=1.1),
}


def row(name, books, truth=None):
    figures = " | ".join(f"{held:.0%}, {score:.2f}" for held, score in scored(books).values())
    values, errors = np.transpose([measured_response(each.auctions) for each in books])
    response = f"{values.mean():.2f} ± {NORMAL_95 * errors.mean():.2f}"
    if truth is not None:
        response += f"; held {truth} in {np.sum(abs(values - truth) <= NORMAL_95 * errors)}"
    print(f"| {name} | {figures} | {response if np.isfinite(values).all() else 'unknown'} |")


if __name__ == "__main__":
    print("| Book | Cover | Tail | Spread or stop-out | Size response |\n|---|---|---|---|---|")
    row("Simulated bonds", [read(DATA / "desk/bonds.xlsx", frequency=1).book])
    row("Simulated bills", [read(DATA / "desk/bills.xlsx", format="discriminatory").book])
    try:
        swiss = real_file("swiss-import-quota.csv")
        row("Swiss quotas", [read(swiss, columns=SWISS_COLUMNS, format="discriminatory").book])
    except pytest.skip.Exception as reason:
        print(reason)
    for name, design in DESIGNS.items():
        row(name, [design.book(seed) for seed in SEEDS], design.response)
