"""What follows from a forecast, and its figures, in a director's words."""

import math
from collections.abc import Iterator

from core.auction.book import BidBook
from core.display.wording import Wording, about, auctions_in, gain_in_money, is_sure, range_name
from core.forecast.trial import trial_auctions
from core.results.conclusion import TIMES_THE_AUCTIONS, conclusion_of
from core.results.forecast import Forecast, MarketForecast, Ranged
from core.text.numbers import fixed, rounded
from core.text.words import capitalised, counted

_MOST_FIGURES = 4
_LONGEST_TRIAL = 5
"""The longest trial that is advised: in years, or with no dates in books like this one."""
_NO_CURRENCY = "in the money that the file's prices are in"


def headline(market: MarketForecast, words: Wording) -> str:
    (gain, low, high), other = market.gain_bp, words.other
    would = f"would {words.change(gain, 'about')}"
    if math.isnan(low):
        return f"At a first estimate, with no range, {other} {would}."
    keep = f"Keep {words.present}: {other}"
    match market.conclusion:
        case "worth-changing":
            return f"The format is worth changing: {other} {would}."
        case "small-gain":
            return f"{capitalised(other)} {would}. That is sure, but small."
        case "too-little":
            most = words.size(max(-low, high))
            return f"The format matters too little to change: within {most} either way."
        case "small-loss":
            return f"{keep} {would}. That is sure, but small."
        case "not-worth-changing" if high < 0:
            return f"{keep} {would}."
        case "not-worth-changing":
            return f"{keep} could {words.change(low)}, and would at best {words.change(high)}."
    return f"These bids cannot tell whether {other} would do better than {words.present}."


def grounds(market: MarketForecast, words: Wording) -> str:
    """Say what the headline is judged by; or, if nothing can be told, what would tell."""
    gain, low, high = market.gain_bp
    if math.isnan(low):
        return ""
    if market.conclusion == "cannot-tell":
        return " ".join(_what_would_tell(market, words))
    worth = market.material_bp * abs(gain_in_money(market).value / gain) if gain else math.nan
    least = words.exactly(market.material_bp)
    least += f" (here {words.money(worth)} {words.span})" * math.isfinite(worth)
    start = f"An effect is taken to matter from {least}"
    near, far = sorted((abs(low), abs(high)))
    if low * high <= 0:
        return f"{start}, and the {range_name(market)} leaves no room for such a {words.gain}."
    if near >= market.material_bp or far < market.material_bp:
        side = "passes" if near >= market.material_bp else "stays below"
        return f"{start}, and the whole {range_name(market)} {side} that."
    if abs(gain) >= market.material_bp:
        return f"{start}. The best estimate passes that, though part of its range does not."
    return f"{start}. The best estimate stays below that, though part of its range does not."


def _what_would_tell(market: MarketForecast, words: Wording) -> Iterator[str]:
    evidence, count = market.evidence, len(market.auctions)
    if market.fit == "poor":
        yield "The model does not reproduce them well enough to decide on."
    if evidence.lacks_reference:
        yield "A reference, the market's price before each auction, would narrow the range."
    elif market.fit != "poor":
        longer = zip(TIMES_THE_AUCTIONS, evidence.narrowed, strict=False)
        told = (n for n, gain in longer if conclusion_of(gain, market.material_bp) != "cannot-tell")
        if times := next(told, None):
            needed = _rounded_count(times * count)
            yield f"If the estimate holds, a book of about {needed} such auctions would tell."
        elif evidence.narrowed:
            yield "More auctions of the same kind would not settle it."
    yield _trial(market, words)


def _trial(market: MarketForecast, words: Wording) -> str:
    """Size a trial for half the largest effect in the range, or for the least that matters."""
    difference = max(market.material_bp, max(market.gain_bp.high, -market.gain_bp.low) / 2)
    if not (difference > 0 and math.isfinite(market.evidence.noise_bp)):
        return f"A trial of {words.other} would tell."
    needed = trial_auctions(market.evidence.noise_bp, difference, market.confidence)
    size = f"about {_rounded_count(needed)} auctions"
    gap, books = f"a difference of {words.size(difference)}", needed / len(market.auctions)
    length, unit = books * market.years, "years at this pace"
    if math.isnan(length):
        length, unit = books, "times as many as here"
    if length > _LONGEST_TRIAL:
        return f"To detect {gap}, a trial would need {size}: {_rounded_count(length)} {unit}."
    return f"A trial of {size}, half in each format, could detect {gap}."


def _rounded_count(count: float) -> str:
    return fixed(float(f"{math.ceil(count):.2g}"), 0)


def range_sentence(market: MarketForecast, words: Wording) -> str:
    gain, low, high = market.gain_bp
    if math.isnan(low):
        return ""
    best = f" At the best estimate it would {words.change(gain)}." * (low * high <= 0)
    return f"The {range_name(market)} is {words.between(market.gain_bp)}.{best}"


def money_sentence(market: MarketForecast, book: BidBook, words: Wording) -> str:
    """Say what the gain is worth, and for bonds also what that is as interest."""
    dates = (each.terms.date for each in auctions_in(market, book))
    years = sorted(str(each.year) for each in dates if each)
    when = f", {'–'.join(dict.fromkeys((years[0], years[-1])))}" if years else ""
    scope = f"This rests on {counted(len(market.auctions), 'auction')}{when}."
    in_money, interest = gain_in_money(market), market.interest_saved_a_year.value
    if math.isnan(gain := in_money.value):
        return scope
    span = words.span + f", {_NO_CURRENCY}" * (not book.quoting.currency)
    ends = f" ({said})" if (said := _ends(in_money, words)) else ""
    said = f"That would {words.verb(gain)} {words.money(gain)} {span}{ends}."
    if words.has_bonds and math.isfinite(interest):
        said += (
            f" Spread out as interest, it would {words.verb(interest)} {words.money(interest)} a "
            "year until that issuance matures."
        )
    return f"{said} {scope}"


def _ends(in_money: Ranged, words: Wording) -> str:
    if math.isnan(in_money.low):
        return ""
    spell = words.ends if in_money.low * in_money.high > 0 else words.between
    return f"range {spell(in_money, words.money)}"


def key_figures(forecast: Forecast, book: BidBook) -> list[tuple[str, str]]:
    """List the main figures with their captions: with several formats in use, two for each."""
    found = []
    for whole in forecast.wholes:
        words = Wording(whole, book)
        points, moneys = _in_points(whole, words), _in_money(whole, book, words)
        own = [points[0], *moneys[:1]] if forecast.alongside else [*points, *moneys]
        kept = own[: _MOST_FIGURES // len(forecast.wholes)]
        found += [(capitalised(number), about(whole, text)) for number, text in kept]
    return found


def _in_points(market: MarketForecast, words: Wording) -> list[tuple[str, str]]:
    """List the best estimate and the range. The range comes first if the sign is open."""
    gain, low, high = market.gain_bp
    of = "In yield" if words.bidder == "dealer" else "On the rate"
    label = f"{of if market.is_in_yield else 'Of the price'}: the best estimate for {words.other}"
    best = words.effect(gain, is_sure=is_sure(market)), label
    if math.isnan(low):
        return [best]
    if low * high > 0:
        kind = words.gain if gain > 0 else "cost"
        return [best, (words.ends(market.gain_bp), f"The {range_name(market)} of that {kind}")]
    ends = f"−{rounded(-low * words.factor)} to +{words.size(high)}"
    return [(ends, f"The {range_name(market)}, {words.between(market.gain_bp)}"), best]


def _in_money(market: MarketForecast, book: BidBook, words: Wording) -> list[tuple[str, str]]:
    gains, interest = gain_in_money(market), market.interest_saved_a_year
    if math.isnan(gains.value):
        return []

    def figure(own: Ranged, what: str) -> tuple[str, str]:
        parts = what, _NO_CURRENCY * (not book.quoting.currency), _ends(own, words)
        size = words.effect(own.value, words.money, is_sure=is_sure(market))
        return size, "; ".join(filter(None, parts))

    if not words.has_bonds:
        return [figure(gains, "Each year" if market.years > 0 else "Over all these auctions")]
    found = [figure(gains, capitalised(words.span))]
    if math.isfinite(interest.value):
        size, _ = figure(interest, "")
        found.append((size, "Or, spread out as interest, each year until that issuance matures"))
    return found
