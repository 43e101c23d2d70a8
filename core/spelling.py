"""Numbers as people read them. One that is missing is a dash."""

import math
from collections.abc import Iterable

from core.auction import Auction, BidBook
from core.words import counted, listed


def amount(value: float, *, signed: bool = False) -> str:
    """To about three digits, with thousands grouped and never an exponent."""
    if not math.isfinite(value):
        return "–"
    decimals = 0 if value == 0 else min(max(2 - math.floor(math.log10(abs(value))), 0), 12)
    return f"{value:{'+' if signed and value else ''},.{decimals}f}".replace("-", "−")


def percent(share: float, *, signed: bool = False) -> str:
    return amount(100 * share, signed=signed) + ("%" if math.isfinite(share) else "")


def exclusions(book: BidBook) -> str:
    """Empty if there are none."""
    nouns = ("auction", "bidder", "line")
    return listed([counted(n, noun) for n, noun in zip(book.excluded, nouns, strict=True) if n])


def span(ends: Iterable[str]) -> str:
    """Ends that read the same are said once."""
    return " to ".join(dict.fromkeys(ends)) or "–"


def quantity_text(quantity: float) -> str:
    return fixed(quantity, 2 if quantity >= 1 else 6).rstrip("0").removesuffix(".")


def tick_labels(values: Iterable[float], spacing: float) -> list[str]:
    """With the decimals that their spacing needs, and no exponents."""
    decimals = next((n for n in range(12) if abs(round(spacing, n) / spacing - 1) < 1e-6), 12)
    return [fixed(value, decimals) for value in values]


def price_decimals(auction: Auction) -> int:
    """As many as a tick needs."""
    if auction.scale.quoting.needs_days:
        return 4
    return next((n for n in range(6) if (auction.scale.tick * 10**n).denominator == 1), 6)


def fixed(value: float, decimals: int) -> str:
    return f"{value:z,.{decimals}f}".replace("-", "−") if math.isfinite(value) else "–"
