"""An auction's time to maturity, or its bond, from dates that must run in order."""

from collections.abc import Mapping
from dataclasses import replace
from datetime import date
from fractions import Fraction
from typing import Any

from core.auction import Bond, PriceScale, Quoting
from core.auction.quotes import LONGEST_BILL_DAYS
from core.errors import InputError
from core.importing.findings import Log
from core.importing.recipe import Recipe
from core.importing.sheet import cell_text
from core.importing.terms.facts import Stated
from core.importing.words.headers import MARKET_ROLES, meaning
from core.importing.words.marks import days_in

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
    quoting: Quoting,
    recipe: Recipe,
    log: Log,
) -> tuple[float | None, Bond | None]:
    """Quotes that are prices need neither, and go without if the facts fall short."""
    needed = quoting.needs_days
    start, maturity = values["settlement"] or values["date"], values["maturity"]
    days, coupon, frequency = map(values.get, ("days", "coupon", "frequency"))
    basis = recipe.yield_basis or ("coupon" if coupon else None)
    if quoting.quote == "discount":
        basis = "simple"

    def lacks(what: str, option: str) -> tuple[float | None, None]:
        if quoting.quote == "price" and basis == "coupon":
            message = f"The bonds have no yields without {what}, which the file does not give."
            is_asked = option == "frequency" and log.is_heard
            log.add("question" if is_asked else "warning", message, option=option)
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

    if start and maturity and (days is None or basis == "coupon"):
        days = (maturity - start).days
        if days <= 0:
            message = f"Auction {name}: the maturity {maturity} is not after {start}."
            log.add("error" if needed else "warning", message, kind="maturities that are past")
            return None, None
        if needed and not values["settlement"]:
            message = "There is no settlement date, so time is counted from the auction's date."
            log.add("warning", message, role="settlement")
    elif needed and start and maturity and abs((maturity - start).days - days) > _DAYS_OF_SLACK:
        message = (
            f"Auction {name}: {days:g} days are used, but its dates are {(maturity - start).days} "
            "days apart."
        )
        log.add("warning", message, role="days", kind="days that differ from the dates")
    elif needed and basis != "coupon" and "days" not in stated:
        days = _days_in_name(stated, days, log)

    if basis == "coupon":
        for what, option, value in (
            ("the coupon", "coupon", coupon),
            ("the maturity date", "maturity", maturity),
            ("the settlement date", "settlement", start),
            ("the number of coupons a year", "frequency", frequency),
        ):
            if value is None:
                return lacks(what, option)
        return days, _bond(name, start, values, quoting, recipe, log)
    if days is None:
        return lacks("the days to maturity", "days")
    if basis == "zero":
        return days, Bond.zero(days / quoting.year_days, _whole(frequency or 1))
    if basis is None and days > LONGEST_BILL_DAYS and quoting.quote == "yield":
        return lacks("its convention, for a security of more than a year", "yield_basis")
    if days > LONGEST_BILL_DAYS and quoting.quote == "discount":
        message = f"Auction {name}: a discount rate over {days:g} days is unusual. Is it a margin?"
        log.add("warning", message, option="quote", kind="discount rates over more than a year")
    if needed and quoting.day_basis is None:
        message = f"Interest is simple, on a year of {quoting.year_days} days."
        log.add("note", message, option="day_basis")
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


def _bond(
    name: str, start: date, values: Mapping[str, Any], quoting: Quoting, recipe: Recipe, log: Log
) -> Bond | None:
    dated, first_coupon = values["dated"], values["first_coupon"]
    first_period = recipe.first_period or ("simple" if quoting.needs_days else "compound")
    if not (recipe.first_period or quoting.needs_days):
        message = "Yields are worked out from the prices by ICMA's rule, on actual/actual days."
        log.add("note", message, option="first_period")
    try:
        bond = Bond.between(
            start,
            values["maturity"],
            values["coupon"],
            _whole(values["frequency"]),
            simple_first_period=first_period == "simple",
            dated=dated,
            first_coupon=first_coupon,
        )
    except InputError as error:
        log.add("error", f"Auction {name}: {error}", kind="impossible bonds")
        return None
    if bond.accrued_periods is not None and not dated:
        message = "The first coupon's interest is taken to run from the settlement."
        log.add("warning", message, role="dated", option="dated")
    elif bond.accrued_periods is not None and not first_coupon:
        message = "The first coupon is taken to be a short one, paid on the next coupon date."
        log.add("warning", message, role="first_coupon", option="first_coupon")
    elif bond.accrued_periods is not None:
        length = "long" if bond.first_coupon_periods > 1 else "short"
        message = f"Auction {name}: the first coupon is {length}, from {dated} to {first_coupon}."
        log.add("note", message, kind="odd first coupons")
    return bond


def _whole(frequency: Any) -> Any:
    return int(frequency) if frequency == int(frequency) else frequency
