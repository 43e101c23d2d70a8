"""Policies in plain words, tables and pictures: the same in the window, the command and reports."""

import math
from collections.abc import Sequence
from itertools import compress
from typing import NamedTuple

import numpy as np

from core.auction.book import BidBook
from core.auction.formats import format_named
from core.display.advice import money_sentence, range_sentence
from core.display.cautions import FIT_SENTENCES
from core.display.forecast import ForecastAnswer
from core.display.remedies import Check
from core.display.shown_tables import column_of
from core.display.sizes import comparison_series, size_checks, size_sentences, with_size_condition
from core.display.table import Column, Rows, Span, spanning, without_empty_columns
from core.display.wording import (
    Wording,
    about,
    change_speller,
    has_figures,
    range_name,
    securities_words,
)
from core.policies.policy import Policy, parse_policy
from core.results.diagnostic import Picture, Series
from core.results.forecast import (
    Conditions,
    Forecast,
    MarketForecast,
    PolicyEffect,
    Ranged,
    Sizing,
    scaled,
)
from core.results.tables.policies import CONDITIONS, SOLD_SHARE
from core.text.numbers import money, quantity_text, titled
from core.text.words import capitalised, listed

POLICY_LEAVES_OUT = (
    "Bidders adapt their bids, but keep their values. Nobody comes or goes unless the policy says "
    "so, and the market's own price does not move with the supply."
)
_MORE_UNCOVERED = 0.1
_LEVERS = {"supply": "auction size", "bidders": "the number of bidders"}


class Asked(NamedTuple):
    """A policy's effects on the securities of one format, and its place among the policies."""

    place: int
    effects: Sequence[PolicyEffect]


def policy_words(text: str, book: BidBook, answer: MarketForecast | None = None) -> str:
    """Word a policy as a subject, as "Selling 25% more". An `answer` adds its securities."""
    policy = parse_policy(text)
    parts = [_supply_words(policy, book), _bidder_words(policy), _reserve_words(policy, book)]
    if policy.award_limit is not None:
        parts.append(f"capping each bidder at {100 * policy.award_limit:g}% of the supply")
    if policy.max_steps is not None:
        parts.append(f"allowing {policy.max_steps} step{'s' * (policy.max_steps > 1)} a bid")
    words = listed([part for part in parts if part]) or "keeping today's terms"
    where = f", for {securities_words(answer)}," if answer and answer.securities else ""
    where = f", for {policy.security} only," if policy.security else where
    return capitalised(words) + where


def by_policy(forecast: Forecast) -> list[list[PolicyEffect]]:
    """Group effects by policy and by the format in use, each group with that format first."""
    found: dict[tuple[str, str], list[PolicyEffect]] = {}
    for effect in forecast.policies:
        found.setdefault((effect.policy, effect.answer.format), []).append(effect)
    return list(found.values())


def policy_title(effect: PolicyEffect, book: BidBook) -> str:
    return policy_words(effect.policy, book, effect.answer).rstrip(",")


def policy_answer(effect: PolicyEffect, book: BidBook) -> ForecastAnswer:
    answer, subject = effect.answer, policy_words(effect.policy, book, effect.answer)
    if not has_figures(answer):
        headline = f"{subject.rstrip(',')}: no figure."
        return ForecastAnswer(headline=headline, figures=answer.note or "")
    checks = [Check(False, each) for each in answer.caveats]
    if answer.fit in ("fair", "poor"):
        checks.append(Check(False, FIT_SENTENCES[answer.fit]))
    words, (gain, low, high) = Wording(answer, book), answer.gain_bp
    what, of_size = _what_changes(answer, book), []
    if changes_supply := parse_policy(effect.policy).changes_supply:
        # Earlier versions held bids fixed, whatever the book showed.
        sizing = effect.sizing or Sizing(response=Ranged(0.0), is_set=True)
        subject, of_size = with_size_condition(subject, sizing), list(size_sentences(effect, words))
        checks = [*size_checks(effect, words), *checks]
    if not any(np.nan_to_num(answer.gain_bp)):
        same = f"leave {what} as it is" if changes_supply else "change nothing"
        headline = f"{subject} would {same}."
        return ForecastAnswer(headline=headline, figures=" ".join(of_size), checks=checks)
    if low * high <= 0:
        effect_text = f"leave {what} between {words.moved(low)} and {words.moved(high)}"
    else:
        verb = "raise" if words.is_higher(gain) else "lower"
        effect_text = f"{verb} {what} by about {words.size(gain)}"
    if uncovered := uncovered_words(effect):
        effect_text += f", and {uncovered}"
    headline = f"{subject} would {effect_text}."
    bare = "This is a first estimate, with no range."
    figures = [range_sentence(answer, words) or bare, money_sentence(answer, book, words)]
    if changes_supply:
        figures.append("That is the change in price on all that is sold, and not the proceeds.")
        figures += of_size
    return ForecastAnswer(headline=headline, figures=" ".join(filter(None, figures)), checks=checks)


def uncovered_words(effect: PolicyEffect) -> str:
    """Warn of many more uncovered auctions, lest a better price on less pass for a saving."""
    share = effect.conditions.uncovered
    is_more = share > effect.today.uncovered + _MORE_UNCOVERED
    return f"leave {share:.0%} of auctions uncovered" * is_more


def formats_under(effects: Sequence[PolicyEffect], book: BidBook) -> Rows:
    """Tabulate one policy under each format, below today's terms."""
    if not (known := [each for each in effects if has_figures(each.answer)]):
        return [], []
    first = known[0].answer
    columns = [Column("Terms and format"), *_change_columns(known, book)]
    shown = Wording(first, book).in_its_unit(CONDITIONS)
    # The share sold says nothing where every auction is covered.
    is_kept = [
        each is not SOLD_SHARE or any(e.conditions.uncovered for e in known) for each in shown
    ]
    columns += map(column_of, compress(shown, is_kept))

    def measures(conditions: Conditions) -> list[float]:
        every = (own * each.unit.factor for own, each in zip(conditions, shown, strict=True))
        return list(compress(every, is_kept))

    today = f"Today: {format_named(first.format).label.lower()}"
    rows = [[today, *[math.nan] * 3, *measures(known[0].today), ""]]
    for each in effects:
        label = f"New: {format_named(each.answer.other_format).label.lower()}"
        changes = _changes(each.answer, first, book)
        rows.append([label, *changes, *measures(each.conditions), each.answer.note or ""])
    return without_empty_columns([*columns, Column("Note")], rows)


def asked_policies(policies: Sequence[str], forecast: Forecast | None) -> list[Asked]:
    """Pair each policy with its effects, of which it has none until it is answered."""
    answered = by_policy(forecast) if forecast else []
    return [
        Asked(place, effects)
        for place, text in enumerate(policies)
        for effects in [own for own in answered if own[0].policy == text] or [[]]
    ]


def policies_table(policies: Sequence[str], forecast: Forecast, book: BidBook) -> Rows:
    """Tabulate each of the `asked_policies` under today's format."""
    asked = asked_policies(policies, forecast)
    rows = [
        [policy_title(own[0], book), *_changes(own[0].answer, forecast.whole, book)]
        if own
        else [policy_words(policies[place], book).rstrip(","), *[math.nan] * 3]
        for place, own in asked
    ]
    effects = [each.effects[0] for each in asked if each.effects]
    return [Column("Policy"), *_change_columns(effects, book, forecast.whole)], rows


def policy_pictures(forecast: Forecast, book: BidBook) -> dict[str, Picture]:
    """Plot the effect of the auction's size and of the number of bidders, by title."""
    words, found = Wording(forecast.whole, book), {}
    noun, unit = _change_and_unit(forecast.whole, book)
    for lever, name in _LEVERS.items():
        curves = [each for each in forecast.curves if each.lever == lever]
        if not any(np.isfinite(each.gain_bp).sum() > 1 for each in curves):
            continue
        factor, label = 1.0, "Bidders in an auction"
        if lever == "supply":
            factor, label = _supply_axis(curves[0].places.max(), book)
        series = [
            Series(
                format_named(each.format).label,
                "line" if each.format == forecast.whole.format else "dashes",
                each.places * factor,
                each.gain_bp * _sign(words) * words.factor,
            )
            for each in curves
        ]
        series += comparison_series(curves[0], factor, _sign(words) * words.factor)
        picture = Picture(x_label=label, y_label=f"Change from today ({unit})", series=series)
        is_fixed = lever == "supply" and curves[0].fixed_gain_bp is None
        title = f"{noun.capitalize()} against {name}" + ", if bids do not grow" * is_fixed
        found[about(forecast.whole, title)] = picture
    return found


def _supply_words(policy: Policy, book: BidBook) -> str:
    verb = "selling" if book.quoting.side == "sale" else "buying"
    if change := policy.extra_supply:
        size = _in_full(abs(change), book)
        return f"{verb} {size} {'more' if change > 0 else 'less'} in each auction"
    if change := round(100 * ((policy.supply_factor or 1) - 1), 9):
        return f"{verb} {abs(change):g}% {'more' if change > 0 else 'less'}"
    return ""


def _bidder_words(policy: Policy) -> str:
    if not (extra := policy.extra_bidders):
        return ""
    some, plural = ("one", "") if abs(extra) == 1 else (f"{abs(extra):,}", "s")
    text = f"admitting {some} more bidder{plural}" if extra > 0 else f"losing {some} bidder{plural}"
    return f"{text} of the group “{policy.group}”" if policy.group else text


def _reserve_words(policy: Policy, book: BidBook) -> str:
    is_rate = book.quoting.quote != "price"
    if policy.reserve is not None:
        return f"setting a reserve of {policy.reserve:.12g}{'%' * is_rate}"
    if (spread := policy.reserve_spread) is None:
        return ""
    size = f"{round(100 * abs(spread), 9):g} bp" if is_rate else f"{abs(spread):g}"
    side = "above" if (spread > 0) == (book.quoting.direction < 0) else "below"
    return f"setting a reserve {f'{size} {side}' if spread else 'at'} the reference"


def _in_full(quantity: float, book: BidBook) -> str:
    quoting = book.quoting
    if quoting.currency and quoting.unit:
        return money(quantity * quoting.unit, quoting.currency)
    return quantity_text(quantity)


def _supply_axis(largest: float, book: BidBook) -> tuple[float, str]:
    """Return a factor that keeps the supplies' numbers short, and the axis's title."""
    unit, currency = book.quoting.unit or 1.0, book.quoting.currency
    sizes = (1e9, "bn"), (1e6, "m"), (1.0, "")
    size, letters = next(each for each in sizes if largest * unit >= 5 * each[0] or each[0] == 1)
    in_what = " ".join(filter(None, [currency, letters]))
    return unit / size, titled("Supply of an auction", in_what)


def _what_changes(answer: MarketForecast, book: BidBook) -> str:
    if book.quoting.side != "sale":
        return "the cost"
    if Wording(answer, book).is_cost:
        return "the cost of borrowing"
    return "the rate" if book.quoting.quote == "rate" else "the price"


def _sign(words: Wording) -> int:
    """Return the factor from the auctioneer's gain to the change that is shown."""
    return -1 if words.is_cost else 1


def _change_and_unit(answer: MarketForecast, book: BidBook) -> tuple[str, str]:
    noun = "cost" if Wording(answer, book).is_cost else _what_changes(answer, book).split()[-1]
    return noun, "bp" if answer.is_in_yield else "%"


def _change_columns(
    effects: Sequence[PolicyEffect], book: BidBook, like: MarketForecast | None = None
) -> list[Column]:
    like = like or effects[0].answer
    (noun, unit), factor = _change_and_unit(like, book), Wording(like, book).factor
    largest = np.nanmax([0, *(abs(each.answer.gain_bp.value) * factor for each in effects)])
    spell = change_speller(float(largest) or 1)
    return [
        Column(titled(noun.capitalize(), unit), spell, "The change from today's format and terms."),
        Column(range_name(like), spell),
        Wording(like, book).money_column(),
    ]


def _changes(answer: MarketForecast, like: MarketForecast, book: BidBook) -> list[Span | float]:
    words = Wording(like, book)
    in_money = (answer.gain_a_year if like.years > 0 else answer.gain_in_all).value
    # Basis points of a price do not belong in a column of yields.
    factor = words.factor if answer.is_in_yield == like.is_in_yield else math.nan
    point, *ends = scaled(answer.gain_bp, _sign(words) * factor)
    return [point, spanning(ends), in_money]
