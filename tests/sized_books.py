"""Simulated bill auctions of changing size, and the score of the ranges foretold for them."""

from dataclasses import dataclass
from datetime import date, timedelta

import numpy as np

from core.auction import BidLine, Quoting, Terms, make_book
from core.desk.planning.plan import plans_of
from core.desk.record import record_of

PLAIN_AUCTIONS = 20


@dataclass(frozen=True)
class Sized:
    """Tenors take turns, a week apart. Deviations of levels are in basis points."""

    tenors: int = 3
    auctions: int = 40
    response: float = 0.6
    size_deviation: float = 0.2
    concession: float = 0.5
    """What a size e times as large adds to every bid's yield."""
    mood: float = 0.5
    own_drift: float = 0.0
    has_wild_days: bool = False
    has_reference: bool = True
    cover: float = 2.6
    growth: float = 0.0
    """Of both sizes and bids from first to last, as a logarithm, with neither causing the other."""

    def parts(self, seed):
        random, lines, terms = np.random.default_rng(seed), [], {}
        mood, own, market, count = 0.0, np.zeros(self.tenors), 3.0, self.tenors * self.auctions
        for turn in range(count):
            tenor, name = turn % self.tenors, f"A{turn}"
            mood = 0.8 * mood + 0.6 * self.mood * random.normal()
            own[tenor] = 0.9 * own[tenor] + self.own_drift * random.normal()
            market += 0.03 * random.normal()
            usual = 1000 * (tenor + 1) * np.exp(self.growth * turn / count)
            size = round(usual * np.exp(self.size_deviation * random.normal()), -1)
            noise = random.standard_t(3) if self.has_wild_days else random.normal()
            level = mood + own[tenor] + (1 + tenor / 2) * noise / 4
            level += self.concession * np.log(size / usual)
            reference = round(market + 0.3 * tenor, 4)
            terms[name] = Terms(
                format="discriminatory",
                supply=float(size),
                days=91 * (tenor + 1),
                date=date(2020, 1, 1) + timedelta(7 * turn),
                tenor=f"T{tenor}",
                reference=reference if self.has_reference else None,
            )
            for bidder in range(12):
                step = self.cover * usual / 36 * (size / usual) ** self.response
                step = max(round(step * np.exp(0.4 * random.normal() - 0.08)), 1)
                first = reference + level / 100 + 0.006 * random.normal()
                lines += [
                    BidLine(name, f"B{bidder}", round(first + 0.005 * each, 3), step)
                    for each in range(3)
                ]
        return lines, terms

    def book(self, seed=0):
        return book_from(*self.parts(seed))


def book_from(lines, terms):
    return make_book(lines, terms, Quoting(quote="yield", tick=0.001))


def interval_score(low, high, actual):
    return high - low + 20 * max(low - actual, 0) + 20 * max(actual - high, 0)


def scored(books, fewest=PLAIN_AUCTIONS):
    """By measure: the share of all ranges that held, and the score against plain quantiles'."""
    held, scores = {}, {}
    for plan in (p for book in books for p in plans_of(record_of(book), None).called(None)):
        for name, (_, low, high) in plan.backtest.measures.items():
            actual = plan.actual(name)
            for turn in np.flatnonzero(np.isfinite(low + actual)):
                held.setdefault(name, []).append(low[turn] <= actual[turn] <= high[turn])
                if turn >= fewest:
                    plain = np.nanquantile(actual[:turn][-PLAIN_AUCTIONS:], [0.05, 0.95])
                    both = (low[turn], high[turn]), plain
                    scores.setdefault(name, []).append(
                        [interval_score(*each, actual[turn]) for each in both]
                    )
    return {n: (np.mean(held[n]), np.divide(*np.sum(own, axis=0))) for n, own in scores.items()}
