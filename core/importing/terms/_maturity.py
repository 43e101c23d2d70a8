"""An auction's time to maturity, or its bond, from dates that must run in order."""

from collections.abc import Mapping
from dataclasses import replace
from datetime import date
from fractions import Fraction
from typing import Any

from core.auction import Bond, PriceScale, Quoting
from core.auction.day_counts import ACT_ACT, BUSINESS, DAY_COUNTS
from core.auction.quotes import LONGEST_BILL_DAYS
from core.auction.yield_bases import COUPON, SIMPLE, ZERO
from core.importing.findings import Log
from core.importing.recipe import Recipe
from core.importing.sheet import cell_text
from core.importing.terms._bonds import make_bond, whole
from core.importing.terms.conventions import Conventions, Ruling, refuse_convention
from core.importing.terms.facts import Stated
from core.importing.words.conventions import DAY_COUNT, YIELD_BASIS
from core.importing.words.headers import MARKET_ROLES, meaning
from core.importing.words.hints import days_in

_DAYS_OF_SLACK = 7


def settle_dates(
    values: dict[str, Any], stated: Mapping[str, Stated], recipe: Recipe, log: Log
) -> None:
    """Leaves a date or `None` in each role. An issue date before the auction is no settlement."""
    for role in ("date", "settlement", "maturity", "dated", "first_coupon"):
        values[role] = values.get(role) if isinstance(values.get(role), date) else None
    day, settlement, own = values["date"], values["settlement"], stated.get("settlement")
    if not (day and settlement and settlement < day):
        return
    message = f"The settlement {settlement} is before the auction on {day}."
    if own and "settlement" not in recipe.columns:
        values["settlement"] = recipe.settlement
        message = (
            f"'{own.label}' is {settlement}, before the auction on {day}. It is taken for the "
            "security's first issue, and not for the settlement."
        )
    place = own.place if own else None
    log.add("warning", message, place, role="settlement", kind="settlements before the auction")


def time_to_maturity(
    name: str,
    values: Mapping[str, Any],
    stated: Mapping[str, Stated],
    conventions: Conventions,
    quoting: Quoting,
    recipe: Recipe,
    log: Log,
) -> tuple[float | None, Bond | None]:
    """Quotes that are prices need neither, and go without if the facts fall short."""
    needed = quoting.needs_days
    start, maturity = values["settlement"] or values["date"], values["maturity"]
    days, coupon, frequency = map(values.get, ("days", "coupon", "frequency"))
    basis = _basis(values, conventions, quoting)
    is_bond = basis == COUPON or (bool(coupon) and basis != ZERO and quoting.quote != "discount")

    def lacks(what: str, option: str) -> tuple[float | None, None]:
        if quoting.quote == "price" and is_bond:
            message = f"The bonds have no yields without {what}, which the file does not give."
            log.add(log.doubt if option == "frequency" else "warning", message, option=option)
        message = f"Auction {name}: a {quoting.quote} becomes a price only with {what}."
        texts = (
            stated[role] for role in ("maturity", "date") if role in stated and not values[role]
        )
        odd = next(texts, None) if option in ("days", "maturity", "settlement") else None
        if odd:
            message += f" This cell holds '{cell_text(odd.value)}', which is not read as a date."
        if needed:
            place = odd.place if odd else None
            log.add("question", message, place, option=option, kind=f"auctions without {what}")
        # The days tell its tenor, but within a year they would price a bond as a bill.
        return (days if not needed and (days or 0) > LONGEST_BILL_DAYS else None), None

    if start and maturity and (days is None or is_bond):
        days = (maturity - start).days
        if days <= 0:
            message = f"Auction {name}: the maturity {maturity} is not after {start}."
            log.add("error" if needed else "warning", message, kind="maturities that are past")
            return None, None
        if needed and not values["settlement"]:
            message = "There is no settlement date, so time is counted from the auction's date."
            log.add("warning", message, role="settlement")
    elif not is_bond and _are_business_days(values, conventions):
        values = {**values, "business_days": days}
        days = (maturity - start).days
    elif needed and start and maturity and abs((maturity - start).days - days) > _DAYS_OF_SLACK:
        message = (
            f"Auction {name}: {days:g} days are used, but its dates are {(maturity - start).days} "
            "days apart."
        )
        log.add("warning", message, role="days", kind="days that differ from the dates")
    elif needed and not is_bond and "days" not in stated:
        days = _days_in_name(stated, days, log)

    if is_bond:
        for what, option, value in (
            ("the coupon", "coupon", coupon),
            ("the maturity date", "maturity", maturity),
            ("the settlement date", "settlement", start),
            ("the number of coupons a year", "frequency", frequency),
        ):
            if value is None:
                return lacks(what, option)
        bond = make_bond(name, basis or COUPON, values, stated, conventions, quoting, recipe, log)
        return days, bond
    said = conventions.day_count
    count, business_days = DAY_COUNTS[said.name] if said else None, values.get("business_days")
    if count is BUSINESS or (business_days and not said and quoting.quote == "yield"):
        if quoting.quote in ("discount", "rate"):
            message = f"The day count {BUSINESS.name} is modelled only for yields."
            refuse_convention(message, said and said.place, DAY_COUNT, quoting, log)
            return days, None
        if not business_days:
            return lacks(f"the business days that {BUSINESS.name} counts", "business_days")
        return _over_business_days(name, business_days, days, said, log)
    if days is None:
        return lacks("the days to maturity", "days")
    if count is ACT_ACT and not (start and maturity and basis == ZERO):
        message = f"The day count {count.name} is not modelled for a bill."
        refuse_convention(message, said and said.place, DAY_COUNT, quoting, log)
    elif count is ACT_ACT:
        return days, Bond.between(
            start, maturity, 0.0, whole(frequency or 1), simple_first_period=False
        )
    elif said and count and count.days:
        if start and maturity and days == (maturity - start).days:
            days = count.days(start, maturity)
        if needed and said.place:
            message = f"Interest is counted {count.name}, as the file says."
            log.add("note", message, said.place, option=DAY_COUNT)
    if basis == ZERO:
        if needed and not recipe.yield_basis:
            log.add("note", "The yields compound, as the file says.", option=YIELD_BASIS)
        return days, Bond.zero(days / quoting.year_days, whole(frequency or 1))
    if basis is None and days > LONGEST_BILL_DAYS and quoting.quote == "yield":
        return lacks("its convention, for a security of more than a year", "yield_basis")
    if days > LONGEST_BILL_DAYS and quoting.quote == "discount":
        message = f"Auction {name}: a discount rate over {days:g} days is unusual. Is it a margin?"
        log.add("warning", message, option="quote", kind="discount rates over more than a year")
    if needed and quoting.day_basis is None:
        message = f"Interest is simple, on a year of {quoting.year_days} days."
        log.add("note", message, option=DAY_COUNT)
    return days, None


def requote(
    values: dict[str, Any],
    stated: Mapping[str, Stated],
    quoting: Quoting,
    days: float | None,
    bond: Bond | None,
    log: Log,
) -> None:
    """The market's yield beside bids in prices becomes a price, and its price a yield."""
    if bond is None and not 0 < (days or 0) <= LONGEST_BILL_DAYS:
        return
    face = replace(quoting, quote="yield", side="sale")
    scale = PriceScale(tick=Fraction(1), quoting=face, days=days, bond=bond)
    for role in (role for role in MARKET_ROLES if role in stated):
        own, value = stated[role], values[role]
        ways = meaning(own.label).quote, quoting.quote
        is_near_par = 0.2 < value / face.price_unit < 2
        if ways == ("yield", "price") and not is_near_par:
            values[role] = float(scale.price(scale.level(value)))
        elif ways == ("price", "yield") and is_near_par:
            values[role] = float(scale.rate(value))
        else:
            continue
        message = f"'{own.label}' is turned into a {quoting.quote}, as the bids are quoted."
        log.add("note", message, own.place._replace(row=None), role=role)


def _basis(values: Mapping[str, Any], conventions: Conventions, quoting: Quoting) -> str | None:
    said = conventions.yield_basis
    if quoting.quote == "discount" or said is None:
        return SIMPLE if quoting.quote == "discount" else None
    if not (said.name == ZERO and said.place and values.get("coupon")):
        return said.name
    # The file says no more than that the yield compounds, which a coupon bond's does.
    return COUPON


def _are_business_days(values: Mapping[str, Any], conventions: Conventions) -> bool:
    """Whether the file's plain "Days" are those that its day count asks for, as its dates show."""
    said, start = conventions.day_count, values["settlement"] or values["date"]
    if not (said and said.name == BUSINESS.name and start and values["maturity"]):
        return False
    days = (values["maturity"] - start).days
    return "business_days" not in values and values["days"] < days and _fit(values["days"], days)


def _over_business_days(
    name: str, business_days: float, days: float | None, said: Ruling | None, log: Log
) -> tuple[float, Bond]:
    """The yield compounds yearly, as in Brazil."""
    message = "Yields compound over the business days, of which a year has 252."
    log.add("note" if said else "warning", message, said and said.place, option=DAY_COUNT)
    if days and not _fit(business_days, days):
        message = f"Auction {name}: {business_days:g} business days do not fit its {days:g} days."
        log.add("warning", message, role="business_days", kind="business days that do not fit")
    years = business_days / (BUSINESS.year_days or 0)
    return days or round(years * 365), Bond.zero(years)


def _fit(business_days: float, days: float) -> bool:
    return abs(business_days - days * 252 / 365) <= 3 + days / 20


def _days_in_name(stated: Mapping[str, Stated], given: float | None, log: Log) -> float | None:
    """Of "91-day bill" or "13 weeks". Days that the user gave hold if they are near enough."""
    for own in (stated[role] for role in ("security", "maturity", "split") if role in stated):
        days = days_in(own.value) if isinstance(own.value, str) else None
        if days and (given is None or abs(given - days) > _DAYS_OF_SLACK):
            message = f"'{own.value}' is taken to run for {days} days from settlement."
            if given is not None:
                message = f"'{own.value}' is priced over the {given:g} days that you gave."
            log.add("warning", message, own.place, role="days", kind="days in a security's name")
            return given or days
    return given
