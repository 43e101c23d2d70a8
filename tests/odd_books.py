"""Forecasts odd books, and tries random policies on them. It fails at the first broken promise.

    NUMBA_BOUNDSCHECK=1 NUMBA_CACHE_DIR=build/checked python -m tests.odd_books FIRST_SEED COUNT

The bids follow a rule of thumb and no equilibrium, so this tests soundness and not accuracy.
"""

import datetime
import math
import re
import sys
import warnings
from dataclasses import replace

import numpy as np

from core.auction import BidderFacts, BidLine, Quoting, Terms, make_book
from core.display.forecast import answers_table, forecast_answer, forecast_ranges
from core.display.policies import by_policy, policies_table, policy_answer
from core.equilibrium.response import add_steps
from core.errors import InputError
from core.forecast.faults import UNEXPECTED
from core.policies.asking import check_policy, unfinished
from core.progress import Monitor
from core.study import Settings
from core.study.forecaster import Forecaster

QUOTINGS = (
    (Quoting(per=100, currency="EUR", unit=1e6), 98.0),
    (Quoting(quote="yield", currency="EUR", unit=1e3), 3.0),
    (Quoting(quote="rate", currency="EUR", unit=1e6), 3.0),
    (Quoting(side="procurement"), 40.0),
)
FORMATS = "discriminatory", "uniform"


def odd_book(random):
    quoting, centre = QUOTINGS[random.integers(len(QUOTINGS))]
    has_groups, has_reference, is_dated = random.random(3) < (0.4, 0.6, 0.9)
    lines, terms, format = [], {}, random.choice(FORMATS)
    for days in random.choice([7, 91, 364], random.choice([1, 2, 2, 3]), replace=False).tolist():
        format = str(random.choice([format, *FORMATS, "hybrid"], p=[0.35, 0.3, 0.3, 0.05]))
        for name, own_lines, own in odd_auctions(random, quoting, centre, days):
            lines += own_lines
            date, reference = own.date if is_dated else None, own.reference * has_reference or None
            terms[name] = replace(own, format=format, date=date, reference=reference)
    facts = {x[:2]: BidderFacts(group="B0" if x.bidder < "B3" else "Rest") for x in lines}
    return make_book(lines, terms, quoting, facts if has_groups else None)


def odd_auctions(random, quoting, centre, days):
    """One security's, each with its name, lines and terms."""
    size, bidders = float(random.choice([1, 7, 100])), int(random.integers(6, 10))
    absent, unpriced, far = random.random(3) * (0.3, 1.5, 0.5) * (random.random(3) < 0.5)
    has_reserve, has_limit, is_withdrawn = random.random(3) < 0.2
    swing, week = random.choice([1, 1, 3]), int(random.choice([0, 0, 0, -200]))
    for turn in range(random.choice([3, 9, 12, 16], p=[0.1, 0.4, 0.3, 0.2])):
        name, level, lines = f"{days}/{turn}", int(random.integers(-3, 4)), []
        week += int(random.choice([1, 2, 150], p=[0.9, 0.06, 0.04]))

        def quote(ticks, level=level):
            return round(centre + 0.005 * quoting.direction * (level + round(ticks)), 3)

        for bidder in (f"B{n}" for n in range(bidders) if n < 2 or random.random() > absent):
            falls = np.cumsum(random.integers(1, 6, random.integers(1, 5)))
            throwaway = [-random.choice([150, 500])] if random.random() < far else []
            for ticks in (*(random.normal(8, 3) - falls), *throwaway):
                lines.append(BidLine(name, bidder, quote(ticks), size * random.integers(1, 5)))
        lots = round(3 * bidders / (swing if turn % 2 else 1))
        if asked := round(unpriced * lots * random.uniform(0.8, 1.2)):
            lines.append(BidLine(name, "Retail", None, size * asked))
        terms = Terms(
            supply=size * (lots + asked),
            withdrawn_supply=size * random.integers(3) if is_withdrawn else None,
            reserve=quote(-4) if has_reserve else None,
            award_limit_share=0.35 if has_limit else None,
            days=days,
            date=datetime.date(2024, 1, 8) + datetime.timedelta(weeks=week),
            reference=quote(0),
        )
        yield name, lines, terms


def random_policy(random, book):
    latest = book.auctions[random.integers(len(book))]
    quote = float(latest.scale.quote(np.median(latest.level)))
    levers = (
        [f"supply_factor={each}" for each in (0.1, 0.45, 0.8, 1.37, 10)],
        [f"extra_supply={latest.supply * each:g}" for each in (-1, -0.6, -0.2, 0.5, 1e300)],
        [f"extra_bidders={each}" for each in (-5, -2, 1, "-3,group=B0", "2,group=Rest", 60)],
        [f"reserve={quote + each:.12g}" for each in (-2, -0.02, 0, 0.02, 2, 1e308)],
        [f"reserve_spread={each}" for each in (-1, -0.02, 0, 0.05, 3, -1e308)],
        [f"award_limit={each}" for each in (0.02, 0.17, 0.3, 1)],
        [f"max_steps={each}" for each in (1, 2, 1000)],
    )
    terms = [str(random.choice(levers[i])) for i in random.choice(7, random.integers(1, 3), False)]
    return ",".join(terms + [f"security={latest.terms.days}-day"] * (random.random() < 0.3))


def accepted_policies(random, book, count):
    found = []
    for text in (random_policy(random, book) for _ in range(10 * count)):
        try:
            check_policy(text, book)
        except InputError:
            continue
        found.append(text)
    return list(dict.fromkeys(found))[:count]


def assert_sum(whole, parts):
    for name in ("gain_money", "gain_in_all", "gain_a_year"):
        total, summed = getattr(whole, name).value, sum(getattr(p, name).value for p in parts)
        np.testing.assert_allclose(total, summed, rtol=1e-9, atol=1e-9, err_msg=name)
    assert sorted(whole.auctions) == sorted(name for each in parts for name in each.auctions)


def assert_readable(forecast, policies, book):
    answers = [policy_answer(own[0], book) for own in by_policy(forecast)]
    for said in (forecast_answer(forecast, book), *answers):
        text = " ".join([said.headline, said.figures, *(each.text for each in said.checks)])
        assert not re.search(r"\b(nan|inf)\b|<group|<bidder", text), text
    if forecast.whole.fit:
        assert forecast_ranges(forecast, book).names
        assert len(answers_table(forecast, book)[1]) >= len(forecast.markets)
        assert len(policies_table(policies, forecast, book)[1]) == len(answers)


def check(seed):
    """How many totals of several parts it has compared."""
    random = np.random.default_rng(seed)
    book, compared = odd_book(random), 0
    forecaster = Forecaster(book, Settings(bootstrap=int(seed % 8 == 7), threads=1))
    forecast, texts = forecaster.forecast(Monitor()), accepted_policies(random, book, 2)
    wholes = [each for each in forecast.wholes if each.fit]
    names = [each.security for whole in wholes for each in forecast.markets_in(whole) if each.fit]
    general = [text for text in texts if "security" not in text and "group" not in text][:1]
    apart = [f"{text},security={name}" for text in general for name in names if names[1:]]
    found = forecaster.with_policies(
        forecast, texts := list(dict.fromkeys(texts + apart)), Monitor(), with_curves=seed % 8 == 3
    )
    assert unfinished(found, texts) == []
    for each in (*found.wholes, *found.markets, *(effect.answer for effect in found.policies)):
        assert UNEXPECTED not in f"{each.note} {each.caveats}", (each.note, each.caveats, texts)
        assert bool(each.note) != math.isfinite(each.gain_money.value), (each.note, texts)
        assert bool(each.note) or each.gain_money.low <= each.gain_money.high or not found.has_range
    assert_readable(found, texts, book)
    for whole in wholes:
        assert_sum(whole, parts := found.markets_in(whole))
        compared += len(parts) > 1
    for effect in (each for each in found.policies if each.policy in general and apart):
        answer = effect.answer
        parts = [
            each.answer
            for each in found.policies
            if each.policy in apart
            and (each.answer.format, each.answer.other_format)
            == (answer.format, answer.other_format)
        ]
        assert bool(answer.note) == any(each.note for each in parts)
        if not answer.note:
            assert_sum(answer, parts)
            compared += len(parts) > 1
    print(seed, f"{len(names)} of {len(found.markets)} markets", texts, flush=True)
    return compared


def has_bounds_checks():
    try:
        # The one span that is written lies just beyond the view, and so within the whole array.
        add_steps(np.array([[2]]), np.ones((1, 1)), np.zeros((2, 1, 1))[:1])
    except IndexError:
        return True
    return False


if __name__ == "__main__":
    warnings.simplefilter("error")
    assert has_bounds_checks(), __doc__
    first, count = map(int, sys.argv[1:])
    print(sum(map(check, range(first, first + count))), "totals were compared with their parts.")
