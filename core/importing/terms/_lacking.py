"""What the answer depends on, and the files do not give."""

from collections import Counter
from collections.abc import Collection

from core.auction import Terms
from core.importing.findings import Log

_MOST_NAMED = 5
_FEWEST_TO_FORECAST = 8


def flag_lacking(terms: dict[str, Terms], log: Log) -> None:
    for what in ("supply", "format"):
        lacking = [name for name, each in terms.items() if getattr(each, what) is None]
        shown = ", ".join(lacking[:_MOST_NAMED]) + ", …" * (len(lacking) > _MOST_NAMED)
        if what == "supply" and _are_undecided([terms[name] for name in lacking], terms.values()):
            message = f"The amount is not yet decided for: {shown}. The ladder shows the choices."
            log.add("note", message)
        elif 0 < len(lacking) < len(terms):
            log.add("warning", f"The {what} is not known for: {shown}.", option=what)
        elif lacking and log.is_heard:
            message = f"No {what} is given, so the auctions cannot be cleared or estimated."
            log.add("warning", message, option=what)
    if _needs_tenor(terms.values()):
        message = (
            "The securities have neither tenors nor maturities, so it is not known which are alike."
        )
        log.add("note", message, role="tenor")
    if log.is_heard and _needs_reference(terms.values()):
        message = (
            "No column is read as the market's price or yield at the time of the auction. Without "
            "it there is no spread, and the forecast is less sure."
        )
        log.add("note", message, role="reference")


def _are_undecided(lacking: Collection[Terms], terms: Collection[Terms]) -> bool:
    """They are of the book's last day, and have an announced range."""
    last = max((each.date for each in terms if each.date), default=None)
    return bool(lacking) and all(each.date == last and each.supply_max for each in lacking)


def _needs_tenor(terms: Collection[Terms]) -> bool:
    """Many auctions, of securities that are each sold too seldom to stand alone."""
    sold = Counter(each.security for each in terms if not (each.days or each.tenor))
    return sold.total() >= _FEWEST_TO_FORECAST > max(sold.values())


def _needs_reference(terms: Collection[Terms]) -> bool:
    """A run of auctions of something that has a maturity, and so a market."""
    has_market = len(terms) >= _FEWEST_TO_FORECAST and any(each.days for each in terms)
    return has_market and all(each.reference is None for each in terms)
