"""The hybrid on simulated markets: `python -m tests.benchmarks.hybrid [PART] [MARKET]...`."""

import sys

import numpy as np

from core.auction import FORMATS
from core.progress import Monitor
from core.study import Settings
from tests.forecasts import make_forecast
from tests.markets import (
    Design,
    Group,
    equilibrium,
    gain_in_ticks,
    simulated_book,
    true_gain,
    value_errors,
)

MARKETS = {
    "four": Design((Group(4, 20, 45, 8, 20),), 40),
    "eight": Design((Group(8, 24, 45, 8, 20),), 72),
    "unequal": Design((Group(3, 24, 48, 6, 20), Group(10, 6, 44, 8, 10)), 60, names_groups=True),
    "thirty": Design((Group(30, 10, 45, 6, 15),), 120),
}
SEEDS = 1, 2, 3


def solver(name, design):
    outcomes = {format: equilibrium(design, format)[1].outcome for format in FORMATS}
    print(name, *(f"{f} {s.totals.price:.2f} ({s.regret:.2%})" for f, s in outcomes.items()))


def values(name, design):
    for format in FORMATS:
        errors = np.concatenate([value_errors(design, format, seed) for seed in SEEDS])
        print(f"{name}, {format}: bias {np.median(errors):+.2f}, size {np.median(abs(errors)):.2f}")


def points(name, design):
    """The error of each format's row, from books of each format."""
    for format in FORMATS:
        errors = {other: [] for other in FORMATS if other != format}
        for seed in SEEDS:
            book = simulated_book(design, format, seed)
            [market] = make_forecast(book, Settings(bootstrap=0), monitor=Monitor()).markets
            for row in (each for each in market.formats if each.format in errors):
                change = row.price_change / float(design.tick)
                errors[row.format].append(change - true_gain(design, format, row.format))
        for other, own in errors.items():
            true = true_gain(design, format, other)
            print(f"{name}, {format} to {other}: true {true:+.2f}, errors {np.round(own, 2)}")


def ranges(name, design):
    for seed in SEEDS:
        book = simulated_book(design, "hybrid", seed)
        whole = make_forecast(book, Settings(), monitor=Monitor()).whole
        true, found = true_gain(design, "hybrid", "uniform"), gain_in_ticks(whole, design)
        print(f"{name}: true {true:+.2f}, point and range {np.round(found, 2)}, fit {whole.fit}")


if __name__ == "__main__":
    parts = {part.__name__: part for part in (solver, values, points, ranges)}
    for part in [each for each in sys.argv[1:] if each in parts] or parts:
        for market in [each for each in sys.argv[1:] if each in MARKETS] or MARKETS:
            parts[part](market, MARKETS[market])
