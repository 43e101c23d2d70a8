"""Auctions beside the market, in sentences: the premium, the close, the range and the option."""

import math
from collections.abc import Mapping

from core.auction import BidBook
from core.auction.spelling import quantity_in_full
from core.desk.issuance import overpricing
from core.desk.record import Record, record_of
from core.display.desk.measures import gap_text
from core.text.numbers import fixed, money
from core.text.words import capitalised, counted

_Figures = Mapping[str, float]
"""The figures of one auction, or of several together, by name."""


def premium_sentence(record: Record, figures: _Figures, who: str = "Winners") -> str:
    """Say how far above or below the market winners paid; empty with no reference."""
    if math.isnan(spread := figures["spread"]):
        return ""
    is_sale = record.gauge.quoting.side == "sale"
    verb, size = "paid" if is_sale else "were paid", _gap(record, spread)
    if size == _gap(record, 0):
        return f"{who} {verb} about the market's price."
    is_gain = spread * record.gauge.better > 0
    side = "above" if is_gain == is_sale else "below"
    # Over several tenors, the mean in basis points and the sum of money may point different ways.
    is_premium = figures["premium"] * record.gauge.quoting.sign > 0
    worth = _money(record, figures["premium"])
    name = f", {'a premium' if is_premium else 'a concession'} of {worth}" * bool(worth)
    return f"{who} {verb} {size} {side} the market{name}."


def closing_sentence(record: Record, figures: _Figures, who: str) -> str:
    """Say what winners had gained at the close; empty with no closing price."""
    if not (worth := _money(record, gain := figures["closing_gain"])):
        return ""
    return f"At the close {who} had {'gained' if gain >= 0 else 'lost'} {worth}."


def market_sentences(record: Record, figures: _Figures) -> str:
    premium = premium_sentence(record, figures)
    closing = closing_sentence(record, figures, "they" if premium else "winners")
    return f"{premium} {closing}".strip()


def announced_words(least: str, most: str) -> str:
    """Word an announced range from the texts of its ends, of which one may be empty."""
    if least and most:
        return f"{least} to {most}"
    return f"up to {most}" if most else f"at least {least}"


def range_sentence(record: Record, figures: _Figures) -> str:
    """Say where in its announced range an auction's amount lay; empty with no range."""
    least, most, sold = (figures[name] for name in ("supply_min", "supply_max", "sold"))
    if math.isnan(least) and math.isnan(most):
        return ""
    low, high, amount = (_amount(record, each) for each in (least, most, sold))
    announced = low if least == most else announced_words(low, high)
    if not amount:
        return f"The office announced {announced}, and the amount is not yet known."
    where = "within it"
    for end, name, beyond in ((least, "bottom", sold < least), (most, "top", sold > most)):
        if math.isclose(sold, end):
            where = "all of it" if least == most else f"the {name} of it"
        elif beyond:
            where = "less than that" if name == "bottom" else "more than that"
    if where == "within it" and math.isfinite(place := figures["place_in_range"]):
        where = f"{fixed(100 * place, 0)}% of the way up"
    verb = "sold" if record.gauge.quoting.side == "sale" else "bought"
    return f"The office announced {announced}, and {verb} {amount}: {where}."


def option_sentence(record: Record, figures: _Figures, who: str = "dealers") -> str:
    """Say how much of the top-up option was taken; empty if the file gives none."""
    entitled, taken = (_amount(record, figures[n]) for n in ("option_entitlement", "option_taken"))
    if not (entitled or taken):
        return ""
    if not taken:
        said = f"{who} had an option on {entitled} more, whose take-up is not known"
    elif entitled:
        share = figures["option_taken"] / (figures["option_entitlement"] or math.inf)
        part = {0.0: "none", 1.0: "all"}.get(share, taken)
        said = f"{who} took up {part} of an option on {entitled} more"
    else:
        said = f"{who} took up {taken} more after the auction"
    worth = _money(record, value := figures["option_value"])
    at_close = f" It was worth {worth if value else 'nothing'} at the close." * bool(worth)
    return f"{capitalised(said)}.{at_close}"


def habit_text(book: BidBook) -> str:
    """Say that dealers keep outbidding the market, and what that means; empty if they do not."""
    record = record_of(book)
    if not (found := overpricing(record)).is_habit:
        return ""
    is_sale, auctions = book.quoting.side == "sale", counted(found.auctions, "auction")
    where = f"all {auctions}" if found.better == found.auctions else f"{found.better} of {auctions}"
    worth = _money(record, found.premium)
    return (
        f"Dealers {'paid above' if is_sale else 'sold below'} the market in {where}: by "
        f"{_gap(record, found.spread)} on average{f', or {worth} in all' * bool(worth)}. "
        "Unless the reference is off, winning brings them some other reward, such as their rank "
        "as dealers or an option to buy more. If a new format changed that reward, the forecast "
        "would not hold."
    )


def _gap(record: Record, gap: float) -> str:
    return gap_text(abs(gap), record) + " in price" * (not record.gauge.in_points)


def _money(record: Record, value: float) -> str:
    return money(abs(value), record.gauge.quoting.currency) if math.isfinite(value) else ""


def _amount(record: Record, value: float) -> str:
    return quantity_in_full(value, record.gauge.quoting) if math.isfinite(value) else ""
