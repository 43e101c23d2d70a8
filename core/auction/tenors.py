"""Which auctions sell the same thing. Peers, pools, markets, lists and tables all ask here."""

import math
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from statistics import median

from core.auction._facts import Terms
from core.auction.quotes import LONGEST_BILL_DAYS

ALL_AUCTIONS, OTHER_SECURITIES = "All auctions", "Other securities"
DAYS_IN_YEAR = 365.25
_TENOR_GAP = 1.25
"""Maturities further apart than this, with none between, belong to different tenors."""
_INDEXED = "Indexed bonds"
_FEWEST_OF_A_LINE = 8
_USUAL_BILLS = 7, 14, 28, 56, 91, 182, 273, 364
_USUAL_BONDS = tuple(n * DAYS_IN_YEAR for n in (1.5, 2, 3, 5, 7, 10, 15, 20, 30, 40, 50, 100))
# A bond with less than this share of its first term left is sold as a shorter one.
_STILL_ITS_TERM = 2 / 3


def tenors_of(terms: Mapping[str, Terms]) -> dict[str, str]:
    """Name each auction's tenor. An indexed bond never shares its tenor with a nominal one."""
    nominal = _tenors({name: own for name, own in terms.items() if not own.index_ratio})
    indexed = _tenors({name: own for name, own in terms.items() if own.index_ratio})
    taken = set(nominal.values())
    for name, tenor in indexed.items():
        if tenor in (ALL_AUCTIONS, OTHER_SECURITIES):
            indexed[name] = _INDEXED
        elif tenor in taken or tenor not in (terms[name].tenor, terms[name].security):
            indexed[name] = f"{tenor} indexed"
    if indexed and taken == {ALL_AUCTIONS}:
        nominal = dict.fromkeys(nominal, OTHER_SECURITIES)
    return {name: indexed.get(name) or nominal[name] for name in terms}


def _tenors(terms: Mapping[str, Terms]) -> dict[str, str]:
    """Name each auction by the file's tenor, by its standing line, or else by its maturity."""
    sales: dict[str | None, list[Terms]] = defaultdict(list)
    for own in terms.values():
        sales[own.security].append(own)
    names = {security: _name_of(security, own) for security, own in sales.items() if security}
    found = {name: own.tenor or names.get(own.security or "") for name, own in terms.items()}
    left = {
        name: _term(own, sales[own.security])
        for name, own in terms.items()
        if own.days and not found[name]
    }
    groups = list(_by_maturity(left))
    securities = [{terms[name].security for name in group} for group in groups]
    # Where each maturity has a name to itself, the office's names serve.
    are_named = all(len(own) == 1 and None not in own for own in securities)
    are_named = are_named and len(set().union(*securities)) == len(groups)
    for group in groups:
        usual = _maturity_name(median(left[name] for name in group))
        found |= dict.fromkeys(group, terms[group[0]].security if are_named else usual)
    rest = OTHER_SECURITIES if any(found.values()) else ALL_AUCTIONS
    return {name: own or rest for name, own in found.items()}


def _name_of(security: str, sales: Sequence[Terms]) -> str | None:
    """Return a security's tenor; `None` for an issue, such as an ISIN, which goes by maturity."""
    if stated := [each.tenor for each in sales if each.tenor]:
        return stated[-1]
    days = [each.days for each in sales if each.days]
    if not days:
        return security
    # An issue's days run down towards one date, while those of a line stay as they are.
    ends = [each.date.toordinal() + each.days for each in sales if each.date and each.days]
    is_issue = bool(ends) and max(ends) - min(ends) < max(days) - min(days)
    return None if is_issue or len(sales) < _FEWEST_OF_A_LINE else security


def _term(own: Terms, sales: Sequence[Terms]) -> float:
    """Return an auction's term in days. A reopened bond keeps that of its first sale."""
    days = own.days or 0.0
    first = max(each.days or 0.0 for each in sales) if own.security else days
    return first if first > LONGEST_BILL_DAYS and days >= _STILL_ITS_TERM * first else days


def _by_maturity(terms: Mapping[str, float]) -> Iterator[list[str]]:
    runs: list[list[str]] = []
    for name in sorted(terms, key=terms.__getitem__):
        if not runs or terms[name] > _TENOR_GAP * terms[runs[-1][-1]]:
            runs.append([])
        runs[-1].append(name)
    for run in runs:
        # An office that sells all along the curve leaves no gaps.
        is_long = terms[run[-1]] > _TENOR_GAP**2 * terms[run[0]]
        parts: dict[float, list[str]] = defaultdict(list)
        for name in run:
            parts[is_long * _nearest(terms[name], (*_USUAL_BILLS, *_USUAL_BONDS))].append(name)
        yield from parts.values()


def _maturity_name(days: float) -> str:
    if days <= LONGEST_BILL_DAYS:
        return f"{days:.0f}-day"
    return f"{round(_nearest(days, (DAYS_IN_YEAR, *_USUAL_BONDS)) / DAYS_IN_YEAR, 1):g}-year"


def _nearest(days: float, usual: Sequence[float]) -> float:
    return min(usual, key=lambda each: abs(math.log(each / days)))
