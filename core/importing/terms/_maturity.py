"""An auction's days to maturity and its bond, which together turn a yield into a price."""

from core.auction import Bond
from core.auction.conventions import ACT_ACT, BUSINESS, COUPON, DAY_COUNTS, SIMPLE, ZERO
from core.auction.quotes import LONGEST_BILL_DAYS
from core.importing.sheet import cell_text
from core.importing.terms._bonds import make_bond
from core.importing.terms._draft import TermsDraft
from core.importing.words.conventions import DAY_COUNT, YIELD_BASIS
from core.importing.words.hints import days_in

_DAYS_OF_SLACK = 7

_DaysAndBond = tuple[float | None, Bond | None]


def time_to_maturity(draft: TermsDraft) -> _DaysAndBond:
    """Return the days to maturity, and the bond. A bill at simple interest has no bond.

    Bids in prices need neither, and go without if the facts fall short.
    """
    values, log, needed = draft.values, draft.log, draft.quoting.needs_days
    basis, span, days = _basis(draft), _days_between_dates(draft), values.get("days")
    pays_coupons = bool(values.get("coupon")) and draft.quoting.quote != "discount"
    is_bond = basis == COUPON or (pays_coupons and basis != ZERO)
    if span is not None and (days is None or is_bond):
        days = span
        if span <= 0:
            message = f"Auction {draft.name}: the maturity {values['maturity']} is not after "
            message += f"{draft.start}."
            log.add("error" if needed else "warning", message, kind="maturities that are past")
            return None, None
        if needed and not values["settlement"]:
            message = "There is no settlement date, so time is counted from the auction's date."
            log.add("warning", message, role="settlement")
    elif span is not None and _are_business_days(draft, span):
        values["business_days"], days = days, span
    elif needed and span is not None and abs(span - values["days"]) > _DAYS_OF_SLACK:
        message = f"Auction {draft.name}: {days:g} days are used, but its dates are {span} days "
        log.add("warning", message + "apart.", role="days", kind="days that differ from the dates")
    elif needed and not is_bond and "days" not in draft.stated:
        days = _days_in_name(draft, days)

    if is_bond:
        return _coupon_bond(draft, basis or COUPON, days)
    if _counts_business_days(draft):
        return _over_business_days(draft, days)
    if days is None:
        return _lacks(draft, "the days to maturity", "days", days)
    return _without_coupons(draft, basis, days)


def _basis(draft: TermsDraft) -> str | None:
    """Return the kind of yield, or `None` if nothing says which it is."""
    said = draft.conventions.yield_basis
    if draft.quoting.quote == "discount":
        return SIMPLE
    if said and said.name == ZERO and said.place and draft.values.get("coupon"):
        # The file says no more than that the yield compounds, which a coupon bond's does.
        return COUPON
    return said.name if said else None


def _days_between_dates(draft: TermsDraft) -> int | None:
    maturity = draft.values["maturity"]
    return (maturity - draft.start).days if draft.start and maturity else None


def _days_in_name(draft: TermsDraft, given: float | None) -> float | None:
    """Return the days that the user gave, or else those in a name such as "91-day bill"."""
    for own in filter(None, map(draft.stated.get, ("security", "maturity", "split"))):
        days = days_in(own.value) if isinstance(own.value, str) else None
        if days and (given is None or abs(given - days) > _DAYS_OF_SLACK):
            message = f"'{own.value}' is taken to run for {days} days from settlement."
            if given is not None:
                message = f"'{own.value}' is priced over the {given:g} days that you gave."
            kind = "days in a security's name"
            draft.log.add("warning", message, own.place, role="days", kind=kind)
            return given or days
    return given


def _coupon_bond(draft: TermsDraft, basis: str, days: float | None) -> _DaysAndBond:
    values, log = draft.values, draft.log
    for what, option, value in (
        ("the coupon", "coupon", values.get("coupon")),
        ("the maturity date", "maturity", values["maturity"]),
        ("the settlement date", "settlement", draft.start),
        ("the number of coupons a year", "frequency", values.get("frequency")),
    ):
        if value is None:
            if draft.quoting.quote == "price":
                message = f"The bonds have no yields without {what}, which the file does not give."
                log.add(log.doubt if option == "frequency" else "warning", message, option=option)
            return _lacks(draft, what, option, days)
    return days, make_bond(draft, basis)


def _without_coupons(draft: TermsDraft, basis: str | None, days: float) -> _DaysAndBond:
    """Apply the day count to a bill or a zero-coupon bond."""
    quoting, log, needed = draft.quoting, draft.log, draft.quoting.needs_days
    said, span = draft.conventions.day_count, _days_between_dates(draft)
    start, maturity = draft.start, draft.values["maturity"]
    if said and said.name == ACT_ACT.name:
        if span is not None and basis == ZERO:
            bond = Bond.between(start, maturity, 0.0, draft.frequency, simple_first_period=False)
            return days, bond
        draft.refuse(f"The day count {said.name} is not modelled for a bill.", said, DAY_COUNT)
    elif said and (count_days := DAY_COUNTS[said.name].days):
        if days == span:
            days = count_days(start, maturity)
        if needed and said.place:
            message = f"Interest is counted {said.name}, as the file says."
            log.add("note", message, said.place, option=DAY_COUNT)
    if basis == ZERO:
        if needed and not draft.recipe.yield_basis:
            log.add("note", "The yields compound, as the file says.", option=YIELD_BASIS)
        return days, Bond.zero(days / quoting.year_days, draft.frequency)
    if basis is None and days > LONGEST_BILL_DAYS and quoting.quote == "yield":
        what = "its convention, for a security of more than a year"
        return _lacks(draft, what, YIELD_BASIS, days)
    if days > LONGEST_BILL_DAYS and quoting.quote == "discount":
        message = f"Auction {draft.name}: a discount rate over {days:g} days is unusual. "
        message += "Is it a margin?"
        log.add("warning", message, option="quote", kind="discount rates over more than a year")
    if needed and quoting.day_basis is None:
        message = f"Interest is simple, on a year of {quoting.year_days} days."
        log.add("note", message, option=DAY_COUNT)
    return days, None


def _lacks(draft: TermsDraft, what: str, option: str, days: float | None) -> _DaysAndBond:
    """Ask for a missing fact, if the quotes cannot become prices without it."""
    if not draft.quoting.needs_days:
        # The days tell the tenor, but within a year they would price a bond as a bill.
        return (days if (days or 0) > LONGEST_BILL_DAYS else None), None
    message = f"Auction {draft.name}: a {draft.quoting.quote} becomes a price only with {what}."
    roles = ("maturity", "date") if option in ("days", "maturity", "settlement") else ()
    odd = next((draft.stated[r] for r in roles if r in draft.stated and not draft.values[r]), None)
    if odd:
        message += f" This cell holds '{cell_text(odd.value)}', which is not read as a date."
    place = odd.place if odd else None
    draft.log.add("question", message, place, option=option, kind=f"auctions without {what}")
    return None, None


def _are_business_days(draft: TermsDraft, span: int) -> bool:
    """Whether the dates show the file's plain "Days" to be the business days of its day count."""
    said, days = draft.conventions.day_count, draft.values["days"]
    are_wanted = said and said.name == BUSINESS.name and "business_days" not in draft.values
    return bool(are_wanted) and days < span and _fit(days, span)


def _counts_business_days(draft: TermsDraft) -> bool:
    if said := draft.conventions.day_count:
        return said.name == BUSINESS.name
    return bool(draft.values.get("business_days")) and draft.quoting.quote == "yield"


def _over_business_days(draft: TermsDraft, days: float | None) -> _DaysAndBond:
    """Make a zero-coupon bond whose yield compounds yearly over business days, as in Brazil."""
    said, log = draft.conventions.day_count, draft.log
    if draft.quoting.quote in ("discount", "rate"):
        draft.refuse(f"The day count {BUSINESS.name} is modelled only for yields.", said, DAY_COUNT)
        return days, None
    if not (business_days := draft.values.get("business_days")):
        what = f"the business days that {BUSINESS.name} counts"
        return _lacks(draft, what, "business_days", days)
    message = "Yields compound over the business days, of which a year has 252."
    log.add("note" if said else "warning", message, said and said.place, option=DAY_COUNT)
    if days and not _fit(business_days, days):
        message = f"Auction {draft.name}: {business_days:g} business days do not fit its "
        message += f"{days:g} days."
        log.add("warning", message, role="business_days", kind="business days that do not fit")
    years = business_days / (BUSINESS.year_days or 0)
    return days or round(years * 365), Bond.zero(years)


def _fit(business_days: float, days: float) -> bool:
    """Whether so many business days are plausible in so many calendar days."""
    return abs(business_days - days * 252 / 365) <= 3 + days / 20
