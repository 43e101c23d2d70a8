"""How near the forecast comes to the truth, how often its range holds it, and how long it takes.

python -m tests.benchmarks.forecast own [DESIGN]...       simulated here, on this solver
python -m tests.benchmarks.forecast samples               the bundled samples
python -m tests.benchmarks.forecast readings [BILLS]      the Swiss file, or a workbook of bills
"""

import sys
import time
from dataclasses import replace
from fractions import Fraction
from itertools import cycle
from pathlib import Path
from typing import NamedTuple

import numpy as np

from core.auction import Quoting
from core.equilibrium.grid import PriceGrid
from core.progress import Monitor
from core.simulation import DESIGNS as SAMPLES
from core.simulation._designs import by_tenor
from core.simulation._market import true_prices
from core.study import Settings
from resources import sample_path
from tests.forecasts import make_forecast
from tests.helpers import SWISS_COLUMNS, USUAL_FORMATS, read, real_file
from tests.markets import Design, Group, gain_in_ticks, simulated_book, true_gain

DESIGNS = {
    "seventy": Design((Group(70, 6, 45, 12, 30),), 150, auctions=25),
    "fine-tick": Design(
        (Group(7, 14, 170, 32, 90),), 44, tick=Fraction(1, 1000), grid=PriceGrid(50, 190, 1)
    ),
    "procurement": Design(
        (Group(6, 12, 45, 7, 28),),
        30,
        quoting=Quoting(side="procurement", per=100),
        noncompetitive=3,
    ),
    "yields": Design(
        (Group(10, 16, 40, 6, 24),),
        72,
        quoting=Quoting(quote="yield"),
        quote=3.4,
        drift=5,
        has_reference=True,
    ),
    "ragged": Design(
        (Group(3, 24, 50, 6, 26), Group(9, 6, 44, 10, 14)), 52, drift=4, is_ragged=True
    ),
}
SAID = {"other-better": 1, "observed-better": -1}


class Score(NamedTuple):
    """In ticks of the auctioneer's gain."""

    true: float
    value: float
    low: float
    high: float
    said: int
    point_seconds: float
    seconds: float


def timed(book, **settings):
    start, marks = time.perf_counter(), []

    def mark(_=None):
        marks.append(time.perf_counter() - start)

    found = make_forecast(book, Settings(threads=1, **settings), monitor=Monitor(), on_point=mark)
    mark()
    return found, marks


def scored(name, market, true, ends, seconds):
    said = SAID.get(market.verdict, 0)
    print(
        f"| {name} | {true:+.2f} | {ends[0]:+.2f} | {ends[1]:+.2f} to {ends[2]:+.2f}"
        f"{'' if ends[1] <= true <= ends[2] else ' (missed)'} | {market.fit} | {market.verdict} "
        f"| {seconds[0]:.1f} | {seconds[1]:.1f} |"
    )
    return Score(true, *ends, said, *seconds)


def summary(scores):
    every = Score(*map(np.array, zip(*scores, strict=True)))
    is_held, is_large = (
        (every.low <= every.true) & (every.true <= every.high),
        abs(every.true) >= 0.5,
    )
    error, width = (
        np.median(np.nan_to_num(each, nan=np.inf))
        for each in (np.abs(every.value - every.true), every.high - every.low)
    )
    print(
        f"Held {is_held.sum()} of {len(scores)}; median error {error:.2f} and width {width:.2f}; "
        f"decided {np.sum(every.said[is_large] != 0)} of {is_large.sum()}; wrong way "
        f"{np.sum(every.said * every.true < -0.1)}; median seconds "
        f"{np.median(every.point_seconds):.1f} and {np.median(every.seconds):.1f}"
    )


def own(*names, seeds=(3, 4)):
    scores = []
    for name in names or DESIGNS:
        for format, seed in ((format, seed) for format in USUAL_FORMATS for seed in seeds):
            found, seconds = timed(simulated_book(DESIGNS[name], format, seed))
            true, ends = true_gain(DESIGNS[name], format), gain_in_ticks(found.whole, DESIGNS[name])
            scores.append(scored(f"{name}, {format}, {seed}", found.whole, true, ends, seconds))
    summary(scores)


def samples():
    for name, design in SAMPLES.items():
        book, truths = read(sample_path(name)).book, list(map(true_prices, by_tenor(design)))
        found, seconds = timed(book, max_steps=design.settings.max_steps)
        print(name, truths)
        for market, prices in zip(found.markets, cycle(truths)):
            true = prices[market.other_format] - prices[market.format]
            print(f"  True change {true:+.5f}.", described(market), f"{seconds[1]:.0f} s")


def readings(bills=None):
    if bills is None:
        path = real_file("swiss-import-quota.csv")
        books = [read(path, columns=SWISS_COLUMNS, format="discriminatory").book]
    else:
        book = read(Path(bills), format="discriminatory").book
        bare = (replace(a, terms=replace(a.terms, reference=None)) for a in book.auctions)
        books = [book, replace(book, auctions=tuple(bare))]
    for book in books:
        found, seconds = timed(book)
        print(
            f"{seconds[0]:.0f} s to the point, {seconds[1]:.0f} s in all.", described(found.whole)
        )
        for market in found.markets:
            print(described(market))
            for each in market.interpretations:
                print(
                    f"| {each.label} | {each.gain_bp:+.2f} | {each.price_miss:+.4f} | "
                    f"{each.misfit:.2f} | {each.weight:.2f} | {each.role} |"
                )


def described(market):
    change, points = ("{:+.5f} ({:+.5f} to {:+.5f})".format(*market.price_change), market.gain_bp)
    return (
        f"{market.security or 'All'}, {market.format}: price {market.observed_price:.4f}, model "
        f"{market.model_price:.4f}, change {change}, {points.value:+.2f} bp ({points.low:+.2f} to "
        f"{points.high:+.2f}), {market.fit}, {market.verdict}."
    )


if __name__ == "__main__":
    sys.stdout.reconfigure(line_buffering=True)
    part, *arguments = sys.argv[1:] or ["own"]
    {each.__name__: each for each in (own, samples, readings)}[part](*arguments)
