"""Simulated data that meet each test's assumption, or break it by a chosen amount."""

from dataclasses import replace

import numpy as np

from core.auction import BidderFacts
from core.diagnostics import _dependence, _signals
from core.diagnostics._panel import make_panel
from core.diagnostics.diagnosis import _bands
from core.diagnostics.topup import topup
from core.progress import Monitor
from tests.helpers import series_of

AUCTIONS, BIDDERS = 30, 10


def panel(seed, common=0.0, pair=0.0):
    """Bids follow a covariate and the bidder, with heavy-tailed noise and some absences."""
    random = np.random.default_rng(seed)
    x, noise = random.normal(size=AUCTIONS), random.standard_t(3, (AUCTIONS, BIDDERS))
    noise += common * random.normal(size=(AUCTIONS, 1))
    noise[:, 1:4] += pair * noise[:, :1] * [1, -1, 1]
    prices = np.round(100 + 3 * x[:, None] + random.normal(size=BIDDERS) + noise, 2)
    auctions = [
        (
            {
                f"B{i}": [(price, 1)]
                for i, price in enumerate(row)
                if i < 2 or random.random() < 0.8
            },
            {"supply": 3, "covariates": {"x": own}},
        )
        for row, own in zip(prices.tolist(), x.tolist(), strict=True)
    ]
    return make_panel(series_of(auctions).auctions, None)


def signals(seed, steeper=0.0, carried=0.0):
    """Higher signals win more, bidders differ for good, and an auction's errors move together."""
    random, auctions = np.random.default_rng(seed), []
    names, is_small = [f"B{i}" for i in range(BIDDERS)], np.arange(BIDDERS) < BIDDERS // 2
    usual, won, owner = random.normal(size=BIDDERS), np.zeros(BIDDERS), np.repeat(range(BIDDERS), 3)
    for place in range(AUCTIONS):
        signal = usual + random.normal() + random.normal(size=BIDDERS) + carried * won
        won = np.exp(signal / 2) / np.exp(signal / 2).sum()
        quantity = random.uniform(0, 0.3, len(owner))
        slope = -5 - steeper * is_small[owner] + random.normal()
        value = signal[owner] + slope * quantity + 0.3 * random.normal(size=len(owner))
        kept = random.random(len(owner)) < 0.8
        groups = np.where(is_small, "small", "large").tolist()
        points = owner[kept], quantity[kept], value[kept]
        auctions.append(_signals.Valued(names, groups, won, *points, name=str(place)))
    return _signals.recover_signals(auctions)


def p_independence(seed, size):
    return _dependence.independence(panel(seed, pair=size), seed, Monitor()).p_value


def p_affiliation(seed, size):
    return _dependence.affiliation(panel(seed, common=size), seed, Monitor()).p_value


def p_slopes(seed, size):
    return _signals.slopes(signals(seed, steeper=size)).p_value


def p_winnings(seed, size):
    return _signals.winnings(signals(seed, carried=size)).p_value


# Each test's p-value for a seed and a size of violation, with the size that is planted.
TESTS = {
    "independence": (p_independence, 1.0),
    "affiliation": (p_affiliation, 0.8),
    "slopes": (p_slopes, 2.0),
    "winnings": (p_winnings, -8.0),
}


def topup_from_true_values(known, study, shift):
    """The top-up test, if each winner asks for all that is worth the price, by values + shift."""
    auctions = []
    for result in study.results:
        first, slope, capacity = known.curves(result)
        wanted = np.clip((first + shift - result.clearing.average_price) / slope, 0, capacity)
        requests = np.maximum(wanted - result.clearing.awards, 0)
        facts = tuple(BidderFacts(topup_bid=request) for request in requests.tolist())
        auctions.append(
            _bands(replace(result, auction=replace(result.auction, bidder_facts=facts)))
        )
    return topup(auctions, None)


def rejected_share(diagnostic):
    results = [row["result"] for row in diagnostic.tables["topup"]]
    return results.count("reject") / (len(results) - results.count("not-testable"))
