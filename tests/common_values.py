"""Simulated pay-as-bid auctions that meet the common-value model's moments by construction."""

from typing import NamedTuple

import numpy as np
from scipy.integrate import cumulative_trapezoid
from scipy.special import gammaln
from scipy.stats import betaprime

from core.auction import BidBook, BidLine, Terms, make_book

SUPPLY = 10**11


class Simulated(NamedTuple):
    book: BidBook
    values: np.ndarray
    """E[V | signals], by auction."""


def simulate(seed, auctions=400, bidders=6, alpha=30.0, gamma=150.0, levels=100, slope=0.0):
    """Values are near 95, times 1 + slope · x for a covariate x that is −1, 0 or 1."""
    random, n = np.random.default_rng(seed), bidders
    # Signals are in units of β, and their sum has a beta prime law.
    signals = random.exponential(size=(auctions, n)) / random.gamma(alpha, size=(auctions, 1))
    law = betaprime(n, alpha)
    scale = 95 * np.exp(gammaln(alpha) - gammaln(alpha + 1 / gamma))

    def value(total):
        ratio = np.exp(gammaln(n + alpha + 1 / gamma) - gammaln(n + alpha))
        return scale * ratio * (1 + total) ** (-1 / gamma)

    totals = np.geomspace(law.isf(1e-12), law.ppf(1e-9), 20_000)
    power = law.sf(totals) ** ((n - 1) / n)
    stop_outs = value(totals) - cumulative_trapezoid(power, value(totals), initial=0) / power

    x = random.integers(-1, 2, auctions) * bool(slope)
    highest, lowest = np.interp(-np.array([law.ppf(1e-6), law.isf(1e-4)]), -totals, stop_outs)
    tick = float(f"{(highest - lowest) / levels:.1g}")
    prices = tick * np.arange(round(highest / tick), round(lowest / tick), -1)
    # A step stands for the prices within half a tick of it.
    clearing_totals = np.interp(prices - tick / 2, stop_outs, totals)
    steepness = 0.9 / n / max(signals.max(), clearing_totals.max())
    demand = 1 / n + steepness * (clearing_totals / n - signals[:, :, None])
    steps = np.diff(np.rint(demand * SUPPLY), axis=2, prepend=0)
    shift = x * round(95 * slope / tick)
    lines = [
        BidLine(f"T{t}", f"B{i}", round(price + tick * shift[t], 8), size)
        for t in range(auctions)
        for i in range(n)
        for price, size in zip(prices.tolist(), steps[t, i].tolist(), strict=True)
        if size
    ]
    terms = {
        f"T{t}": Terms(format="discriminatory", supply=SUPPLY, covariates={"x": float(x[t])})
        for t in range(auctions)
    }
    return Simulated(make_book(lines, terms), value(signals.sum(axis=1)) + tick * shift)
