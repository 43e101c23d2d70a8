"""An auction's coupon bond, by the conventions that hold for it."""

import re
from datetime import date, timedelta

import numpy as np

from core.auction import Bond
from core.auction.conventions import ACT_ACT, COUPON, DAY_COUNTS, MONEY_MARKET, SIMPLE, ZERO
from core.auction.coupons import coupon_period
from core.errors import InputError
from core.importing.terms._draft import TermsDraft
from core.importing.words.conventions import DAY_COUNT, FIRST_PERIOD, YIELD_BASIS
from core.importing.words.hints import says
from core.importing.words.vocabulary import MISSING_WORDS, is_no, is_yes

_EX = "ex_dividend"
_RULES = {
    SIMPLE: "Yields are simple over a bond's whole life, as in Japan.",
    MONEY_MARKET: "In a bond's last coupon period, yields are money-market ones.",
}


def make_bond(draft: TermsDraft, basis: str) -> Bond | None:
    values, conventions, quoting, log = draft.values, draft.conventions, draft.quoting, draft.log
    start, maturity, frequency = draft.start, values["maturity"], draft.frequency
    count = _day_count(draft, basis)
    # Only the US Treasury's bonds earn simple interest at first, and they follow no other rule.
    is_american = quoting.needs_days and basis == COUPON and count in (None, ACT_ACT.name)
    is_american &= values.get(_EX) is None and draft.recipe.ex_dividend_days is None
    ruling = conventions.first_period
    first_period = ruling.name if ruling else "simple" if is_american else "compound"
    try:
        payments, _, following = coupon_period(start, maturity, frequency)
        bond = Bond.between(
            start,
            maturity,
            values["coupon"],
            frequency,
            simple_first_period=first_period == "simple",
            dated=values["dated"],
            first_coupon=values["first_coupon"],
            ex_dividend=_ex_dividend(draft, following),
            day_count=count,
            yield_basis=basis,
        )
    except InputError as error:
        log.add("error", f"Auction {draft.name}: {error}", kind="impossible bonds")
        return None
    said = conventions.yield_basis
    if basis == MONEY_MARKET and payments > 1 and said and said.place and said.is_own:
        message = (
            "A money-market yield is not modelled for a bond with several coupons left, such as "
            f"that of auction {draft.name}."
        )
        draft.refuse(message, said, YIELD_BASIS)
    if basis == COUPON and said and said.name == ZERO and frequency > 1:
        message = f"Yields are taken to compound {frequency} times a year, as coupons are paid."
        log.add("warning", message, said.place, option=YIELD_BASIS)
    if basis in _RULES:
        log.add("note", _RULES[basis], said and said.place, option=YIELD_BASIS)
    elif not draft.recipe.first_period:
        way = "become prices" if quoting.needs_days else "are worked out from the prices"
        rule = "the US Treasury's" if first_period == "simple" else "ICMA's"
        days = "actual/actual" if count in (None, ACT_ACT.name) else count
        log.add("note", f"Yields {way} by {rule} rule, on {days} days.", option=FIRST_PERIOD)
    _report_next_coupon(draft, bond, following)
    return bond


def _day_count(draft: TermsDraft, basis: str) -> str | None:
    if (said := draft.conventions.day_count) is None:
        return None
    count = DAY_COUNTS[said.name]
    if count.serves_bonds(basis):
        return count.name
    message = f"The day count {count.name} is not modelled for a coupon bond's yield."
    draft.refuse(message, said, DAY_COUNT)
    return None


def _ex_dividend(draft: TermsDraft, coupon_date: date) -> date | None:
    """Return the first day of settlement without the next coupon, from a date, days or a flag."""
    value, own = draft.values.get(_EX), draft.stated.get(_EX)
    settlement, log = draft.start, draft.log
    label, place = (own.label, own.place) if own else ("", None)
    if value is None:
        days = draft.recipe.ex_dividend_days
        return coupon_date - timedelta(days) if days else None
    if isinstance(value, date):
        if value == settlement and own and not says(label, "record_date"):
            message = (
                f"The bond settles on its ex-dividend date, {value}, and is taken to go without "
                "its next coupon. In some markets, such as that for gilts, it keeps it."
            )
            log.add("warning", message, place, role=_EX)
        return value + timedelta(says(label, "record_date"))
    if is_no(value) or is_yes(value) or value.lower() in MISSING_WORDS:
        return settlement if is_yes(value) else None
    if not (match := re.fullmatch(r"\D*(\d\d?)\D*", value)):
        message = f"'{label}' holds '{value}', which is neither a date nor a number of days."
        log.add("error", message, place, role=_EX)
        return None
    if not says(f"{label} {value}", "business_days"):
        return coupon_date - timedelta(int(match[1]))
    first = date.fromisoformat(str(np.busday_offset(coupon_date, -int(match[1]), roll="forward")))
    if timedelta() <= first - settlement <= timedelta(days=4):
        message = (
            f"Without holidays, the bond goes ex-dividend on {first}. It settles so near to that "
            "day that the date itself is needed to be sure."
        )
        log.add("warning", message, place, role=_EX)
    return first


def _report_next_coupon(draft: TermsDraft, bond: Bond, coupon_date: date) -> None:
    name, log = draft.name, draft.log
    dated, first_coupon = draft.values["dated"], draft.values["first_coupon"]
    if bond.first_coupon_periods == 1:
        return
    if bond.first_coupon_periods == 0:
        message = f"Auction {name}: the bond is sold without its coupon of {coupon_date}."
        log.add("note", message, kind="bonds that are sold ex-dividend")
    elif not dated:
        message = "The first coupon's interest is taken to run from the settlement."
        log.add("warning", message, role="dated", option="dated")
    elif not first_coupon:
        message = "The first coupon is taken to be a short one, paid on the next coupon date."
        log.add("warning", message, role="first_coupon", option="first_coupon")
    else:
        length = "long" if bond.first_coupon_periods > 1 else "short"
        message = f"Auction {name}: the first coupon is {length}, from {dated} to {first_coupon}."
        log.add("note", message, kind="odd first coupons")
