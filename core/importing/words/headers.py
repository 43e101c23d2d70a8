"""What a column's header says about its role."""

import re
from collections.abc import Collection, Iterable
from functools import lru_cache
from typing import NamedTuple

from core.importing.words.hints import says, says_only
from core.importing.words.rule_words import RULE_ROLES, rule_in_header
from core.importing.words.vocabulary import BRACKETS, UNKNOWN, concepts, words

ROLES = {
    "auction": "Auction",
    "date": "Auction date",
    "bidder": "Bidder",
    "price": "Price, yield or rate",
    "quantity": "Quantity",
    "supply": "Supply",
    "supply_min": "Least supply announced",
    "supply_max": "Most supply announced",
    "withdrawn_supply": "Withdrawn supply",
    "security": "Security",
    "tenor": "Tenor",
    "split": "Tells auctions apart",
    "version": "Version of a bid",
    "format": "Auction format",
    "group": "Bidder group",
    "awarded": "Awarded quantity",
    "kind": "Competitive or not",
    "noncompetitive": "Non-competitive quantity",
    "noncompetitive_total": "Non-competitive total",
    "award_limit": "Award limit",
    "award_lot": "Lot of awards",
    "reference": "Reference price or rate",
    "closing": "Closing price or rate",
    "reserve": "Reserve",
    "covariate": "Covariate",
    "topup_bid": "Top-up bid",
    "topup_awarded": "Top-up award",
    "topup_entitlement": "Top-up entitlement",
    "true_value": "True value (simulated)",
    "true_slope": "True slope (simulated)",
    "days": "Days to maturity",
    "settlement": "Settlement date",
    "maturity": "Maturity date",
    "coupon": "Coupon",
    "frequency": "Coupons a year",
    "dated": "Interest runs from",
    "first_coupon": "First coupon date",
    "ex_dividend": "Ex-dividend date or days",
    "business_days": "Business days to maturity",
    "convention": "Day count or kind of yield",
    "index_ratio": "Index ratio",
}
BID_ROLES = ("bidder", "price", "quantity")
KEY_ROLES = ("auction", "date", "security", "maturity", "split")
RANGE_ROLES = ("supply_min", "supply_max")
MARKET_ROLES = ("reference", "closing")
FACT_ROLES = (
    *("supply", *RANGE_ROLES, "withdrawn_supply", "format", *MARKET_ROLES, "reserve"),
    *("covariate", "tenor"),
    *("days", "settlement", "coupon", "frequency", "dated", "first_coupon", *RULE_ROLES),
    *("ex_dividend", "business_days", "index_ratio"),
)
TRUTH_ROLES = ("true_value", "true_slope")
OTHER_BID_ROLES = ("noncompetitive", "topup_bid")
QUOTED_ROLES = ("price", "reserve", *MARKET_ROLES)
RATE_ROLES = (*QUOTED_ROLES, "coupon")
TERM_DATES = ("settlement", "dated", "first_coupon")
_TEXT_ROLES = ("bidder", "format", "group", "kind", "version", "tenor", "convention", "ex_dividend")
NUMBER_ROLES = frozenset(ROLES) - {*KEY_ROLES, *TERM_DATES, *_TEXT_ROLES}
_QUOTES = ("discount", "yield", "price", "rate")
_RANGE_ENDS = {"least": "supply_min", "most": "supply_max"}
_PER = re.compile(
    r"(?i)(?<![^\W_])(?:per|pour|por|pro|je|za|na|of|ogni|sur|[km]wh?|100+)(?![^\W_])|%"
    r"|(?<=[€$£])/|(?-i:(?<=[A-Z]{3})/)|\bpar(?= [a-z\d])(?! value| amount)"
)
_PER_THING = re.compile(
    r"(?:(?i:\b(?:per|par|por|pro|je|za))[ _]|(?:[€$£]|[A-Z]{3}) ?/ ?)([^\W\d_]+)(?![^\W_]| ?\d)"
)
_PER_BEFORE = re.compile("başına|당")
# Brackets mostly hold units. These words in them do change what the column is.
_HEEDED_IN_BRACKETS = {"cumulative", "awarded", "total", "summary", "discount", "noncompetitive"}

# A header has the role of the first rule whose sets both meet its concepts, or are empty.
_RULES: tuple[tuple[set[str], set[str], str | None], ...] = (
    ({"other", "summary"}, set(), None),
    ({"withdrawn"}, {"supply"}, "withdrawn_supply"),
    ({"withdrawn"}, {"quantity"}, None),
    ({"topup"}, {"quote"}, None),
    ({"topup"}, {"awarded"}, "topup_awarded"),
    ({"topup"}, set(), "topup_bid"),
    ({"accrual", "first_coupon"}, {"quantity", "quote"}, None),
    ({"accrual"}, set(), "dated"),
    ({"first_coupon"}, set(), "first_coupon"),
    ({"frequency"}, set(), "frequency"),
    ({"coupon", "maturity", "settlement", "reserve", "reference"}, {"quantity"}, None),
    ({"coupon"}, {"date", "settlement"}, None),
    ({"coupon"}, set(), "coupon"),
    ({"days"}, {"quote"}, None),
    ({"days"}, set(), "days"),
    ({"maturity", "settlement"}, {"quote"}, None),
    ({"maturity"}, set(), "maturity"),
    ({"settlement"}, set(), "settlement"),
    ({"reserve"}, set(), "reserve"),
    ({"reference"}, {"auction"}, "auction"),
    ({"reference"}, {"bid", "bidder", "date"}, None),
    ({"reference"}, set(), "reference"),
    ({"format"}, set(), "format"),
    ({"quote"}, {"awarded", "quantity", "security", "type", "date", "auction"}, None),
    ({"quote"}, set(), "price"),
    ({"awarded"}, {"date", "total", "cumulative", "noncompetitive"}, None),
    ({"awarded"}, set(), "awarded"),
    ({"supply"}, {"date", "noncompetitive"}, None),
    ({"supply"}, set(), "supply"),
    ({"quantity"}, {"noncompetitive"}, "noncompetitive"),
    ({"quantity"}, {"auction", "security"}, "supply"),
    ({"cumulative"}, set(), "quantity"),
    ({"total"}, set(), None),
    ({"quantity"}, set(), "quantity"),
    ({"noncompetitive", "competitive"}, set(), "kind"),
    ({"type", "group"}, {"bidder"}, "group"),
    ({"type"}, {"auction"}, "format"),
    ({"group"}, set(), "group"),
    ({"date"}, set(), "date"),
    ({"security"}, set(), "security"),
    ({"bidder"}, set(), "bidder"),
    ({"auction"}, set(), "auction"),
)


class Meaning(NamedTuple):
    """What a header says: a role, a kind of quote, and whether quantities are running totals."""

    role: str | None = None
    sure: bool = False
    """Whether every word of the header is known."""
    quote: str | None = None
    cumulative: bool = False


@lru_cache(maxsize=2**14)
def meaning(header: str) -> Meaning:
    if words(header) in (("true", "value"), ("true", "slope")):
        return Meaning("_".join(words(header)), sure=True)
    if role := _convention_role(header):
        return Meaning(role, sure=True)
    if role := _programme_role(BRACKETS.sub(" ", header)):
        return Meaning(role, sure=True, quote=_quote_among(concepts(header)))
    if rule := rule_in_header(header):
        return Meaning(rule, sure=True)
    outside = concepts(BRACKETS.sub(" ", header)) or concepts(header)
    inside = set(concepts(" ".join(BRACKETS.findall(header))))
    found = set(outside) | (inside & _HEEDED_IN_BRACKETS)
    if "issued" in found:
        found.add("settlement")
    if ("quantity" in found or priced_thing(header)) and (before := _before_unit(header)):
        found = set(concepts(before))
    if "days" in inside and found & {"security", "maturity"}:
        found.add("days")
    quote = _quote_among(found)
    if quote == "rate" and "yield" in inside:
        quote = "yield"
    if quote:
        found.add("quote")
    if outside == ("bid",) and len(words(header)) == 1 and header[-1].isalpha():
        return Meaning("price")
    return Meaning(_role_by_rules(found), UNKNOWN not in found, quote, "cumulative" in found)


def _role_by_rules(found: set[str]) -> str | None:
    for first, second, role in _RULES:
        if first & found and (not second or second & found):
            return role
    return None


def _quote_among(found: Collection[str]) -> str | None:
    return next((name for name in _QUOTES if name in found), None)


def _convention_role(header: str) -> str | None:
    bare = BRACKETS.sub(" ", header)
    if says_only(bare, "index_ratio", "settlement", "date", "reference"):
        return "index_ratio"
    if says(bare, "ex_dividend", "record_date") and not set(concepts(bare)) & set(_QUOTES):
        return "ex_dividend"
    is_term = says_only(header, "business_days", "days", "maturity", "security")
    return "business_days" if is_term or header == "DU" else None


def _programme_role(header: str) -> str | None:
    """Recognise the market's close, an end of the announced range, or the top-up option."""
    found = set(concepts(header))
    if "topup" in found or says(header, "option"):
        return None if found & {*_QUOTES, "date", "total"} else option_role(header)
    if says_only(header, "closing", "reference", *_QUOTES):
        is_quote = found & {"reference", *_QUOTES} or says(header, "closing_price")
        return "closing" if is_quote else None
    is_announced = "supply" in found or says(header, "range")
    if is_announced and not found & {"bid", "bidder", "awarded", "noncompetitive", *_QUOTES}:
        ends = [role for end, role in _RANGE_ENDS.items() if says(header, end)]
        is_of_amount = found & {"supply", "quantity"} and not rule_in_header(header)
        return ends[0] if len(ends) == 1 and is_of_amount else None
    return None


def option_role(header: str) -> str | None:
    """Return the role of a header that is known to be about the option after the auction."""
    if says(header, "exercised"):
        return "topup_awarded"
    return "topup_entitlement" if says(header, "entitlement") else None


def _before_unit(header: str) -> str:
    """Return the "Price" of "Price per 100 face value", where the amount is only a unit."""
    plain = BRACKETS.sub(" ", header)
    for part in (_PER.split(plain)[0], *_PER_BEFORE.split(plain)[1:]):
        found = set(concepts(part))
        if found & set(_QUOTES) and "quantity" not in found:
            return part
    return ""


def priced_thing(header: str) -> str:
    """Return the "share" of "Price per share" or "EUR/share", and "" for "Price per 100"."""
    match = _PER_THING.search(header)
    about = set(concepts(match[1])) if match else {"filler"}
    return match[1] if match and about <= {UNKNOWN, "other", "quantity", "security"} else ""


def header_strength(cells: Iterable[object]) -> int:
    """Count the roles that a row's cells would name as headers."""
    return len({meaning(cell).role for cell in cells if isinstance(cell, str)} - {None})


def price_unit(header: str) -> float | None:
    """Return the quantity that a price refers to, such as the 100 of "Price (per 100)"."""
    per = r"(?:\b(?:per|pour|por|pro|je|za|ogni)\s*(?:\D|[A-Z]{3}\s*)?|/\s*)"
    if match := re.search(rf"(?i){per}(10{{1,6}}|10{{0,2}}[., ]000)(?![.,]?\d)", header):
        return float(re.sub(r"\D", "", match[1]))
    is_percent_of_par = re.search(r"(?i)% *(of|du|des|del|do|vom) +(par|face|nom|nenn)", header)
    return 100.0 if is_percent_of_par else None
