"""The other format beside the office's other levers, in one picture and one sentence."""

import math
from collections.abc import Iterator
from dataclasses import replace

from core.auction.book import BidBook
from core.display.cautions import FIT_SENTENCES
from core.display.forecast import market_ranges, present_markets
from core.display.policies import policy_answer, uncovered_words
from core.display.ranges import Ranges
from core.display.remedies import Check, Remedy
from core.display.table import Column, Rows, spanning, without_empty_columns
from core.display.wording import (
    Wording,
    about,
    change_speller,
    has_figures,
    is_sure,
    range_name,
    securities_words,
)
from core.policies.levers import lever_policies
from core.policies.policy import parse_policy
from core.results.forecast import Forecast, MarketForecast, PolicyEffect, Ranged
from core.text.numbers import titled
from core.text.words import capitalised

TITLE = "The format beside your other levers"
LEVERS = "Levers"
_MARK = " †"


def lever_ranges(forecast: Forecast, book: BidBook, *, by_security: bool = False) -> Ranges:
    """Plot the other format's gain and each lever's. A lever still to come has an empty row."""
    whole, effects = forecast.whole, {each.policy: each for each in forecast.levers}
    words, awaited = Wording(whole, book), replace(whole, gain_bp=Ranged())
    rows = {capitalised(words.other): whole}
    if by_security and forecast.alongside:
        rows = present_markets(forecast)
    elif by_security:
        rows |= {f"for {name}": own for name, own in [*present_markets(forecast).items()][1:]}
    formats = len(rows)
    for text in lever_policies(forecast, book):
        effect = effects.get(text)
        mark = _MARK * bool(effect and _doubts(effect, book))
        rows[capitalised(_name(text, words)) + mark] = effect.answer if effect else awaited
    return replace(market_ranges(rows, book, "Each change alone"), first_apart=formats)


def lever_table(forecast: Forecast, book: BidBook) -> Rows:
    words, ranges = Wording(forecast.whole, book), lever_ranges(forecast, book)
    spell = change_speller(ranges.limits[1])
    ends = Column(titled(f"Gain, {range_name(forecast.whole)}", words.unit.strip()), spell)
    rows = zip(ranges.names, ranges.notes, map(spanning, ranges.outer), strict=True)
    return without_empty_columns([Column("Lever"), Column("Effect"), ends], list(rows))


def lever_sentence(forecast: Forecast, book: BidBook) -> str:
    """Say which lever would gain most and which cost most, of those whose direction is sure."""
    whole, words = forecast.whole, Wording(forecast.whole, book)
    if whole.fit == "poor":
        return about(whole, "As the model fits poorly, these show only rough proportions.")
    if not any(math.isfinite(each.answer.gain_bp.low) for each in forecast.levers):
        return ""
    named: dict[str, MarketForecast] = {words.other: whole}
    named |= {_name(each.policy, words): each.answer for each in forecast.levers}
    sure = {name: own.gain_bp.value for name, own in named.items() if is_sure(own)}
    if not sure:
        return about(whole, "None of these has an effect whose direction is sure.")
    best, worst = (pick(sure, key=sure.__getitem__) for pick in (max, min))
    said = [
        f"{name} would {words.verb(sure[name])} you most ({words.size(sure[name])})"
        for name, sign in ((best, 1), (worst, -1))
        if sure[name] * sign > 0
    ]
    start = "Of the effects that are sure, " * (len(sure) < len(named))
    return about(whole, capitalised(start + ", and ".join(said) + "."))


def lever_note(forecast: Forecast, book: BidBook, where: str) -> str:
    """Say what the levers assume; `where` names the place that has their cautions."""
    sizings = (each.sizing for each in forecast.levers if each.sizing and has_figures(each.answer))
    words = Wording(forecast.whole, book)
    said = [words.money_note]
    if forecast.whole.securities:
        said.append(f"The levers are for {securities_words(forecast.whole)}.")
    if sizing := next(sizings, None):
        if sizing.is_set:
            grow = "grow with it as you have set"
        elif math.isnan(sizing.response.low):
            grow = "stay as they are, which makes its figure an upper end"
        else:
            grow = "grow with it as they have so far"
        said.append(f"For a larger auction, bids are taken to {grow}.")
    if any(_doubts(each, book) for each in forecast.levers):
        said.append(f"A lever marked{_MARK} has a caution of its own, in {where}.")
    return " ".join(said).strip()


def lever_checks(forecast: Forecast, book: BidBook) -> Iterator[Check]:
    words, remedy = Wording(forecast.whole, book), Remedy("Try Other Terms", page="policies")
    for effect in forecast.levers:
        name = capitalised(_name(effect.policy, words))
        for text in _doubts(effect, book):
            yield Check(False, f"{name}: {text}", remedy, subject=LEVERS)


def _name(text: str, words: Wording) -> str:
    policy = parse_policy(text)
    if policy.extra_bidders:
        is_more = policy.extra_bidders > 0
        return f"one more {words.bidder}" if is_more else f"one {words.bidder} fewer"
    if policy.award_limit:
        return f"limiting awards to {policy.award_limit:.0%}"
    return f"auctions {(policy.supply_factor or 1) - 1:.0%} larger"


def _doubts(effect: PolicyEffect, book: BidBook) -> list[str]:
    """List a lever's own cautions, without the one on the fit, which the forecast has too."""
    if effect.answer.note:
        return [effect.answer.note]
    said = [each.text for each in policy_answer(effect, book).checks]
    if uncovered := uncovered_words(effect):
        said.append(f"It would {uncovered}.")
    return [text for text in said if text not in FIT_SENTENCES.values()]
