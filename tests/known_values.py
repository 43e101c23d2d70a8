"""The true outcomes behind the simulated sample."""

from collections import defaultdict

import numpy as np
from scipy.optimize import brentq

from core.importing import Recipe, read_bids
from resources import _SAMPLE
from tests.helpers import DATA, rows_of


def sample_book():
    return read_bids(_SAMPLE, Recipe(format="discriminatory")).book


def true_truthful_prices(supply=720):
    bidders = defaultdict(list)
    for row in rows_of(DATA / "known-values/discriminatory-truth.csv"):
        bidders[row["auction"]].append(
            [row[key] for key in ("first_unit_value", "slope", "capacity")]
        )

    def excess(price, first, slope, capacity):
        return np.clip((first - price) / slope, 0, capacity).sum() - supply

    return {
        auction: brentq(excess, 90, 110, args=tuple(np.array(own, dtype=float).T))
        for auction, own in bidders.items()
    }
