"""Numbers as people read them. One that is missing is a dash."""

import math
import re
from collections.abc import Iterable
from dataclasses import replace

from core.auction import Auction, BidBook, Quoting
from core.words import counted, listed

_LARGE = (1e12, "tn"), (1e9, "bn"), (1e6, "m")


def amount(value: float, *, signed: bool = False) -> str:
    """To about three digits, with thousands grouped and never an exponent."""
    if not math.isfinite(value):
        return "–"
    decimals = 0 if value == 0 else min(max(2 - math.floor(math.log10(abs(value))), 0), 12)
    return fixed(value, decimals, signed=signed) if round(value, decimals) else "0"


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
    """With the decimals that their spacing needs, millions as "m", and no exponents."""
    values = list(values)
    largest = max(map(abs, values), default=0)
    size, letters = next(
        (each for each in _LARGE if largest >= each[0] and spacing >= each[0] / 100), (1, "")
    )
    spacing /= size
    decimals = next((n for n in range(12) if abs(round(spacing, n) / spacing - 1) < 1e-6), 12)
    return [
        fixed(value / size, decimals) + letters if value or not letters else "0" for value in values
    ]


def price_decimals(auction: Auction) -> int:
    """As many as the grid of prices needs."""
    if auction.scale.quoting.needs_days:
        return 4
    return min(auction.scale.decimals, 6)


def fixed(value: float, decimals: int, *, signed: bool = False) -> str:
    sign = "+" if signed and math.isfinite(value) and round(value, decimals) else ""
    return f"{value:{sign}z,.{decimals}f}".replace("-", "−") if math.isfinite(value) else "–"


def rounded(value: float) -> str:
    """To two digits, or three for a large number: as many as a forecast can bear."""
    if not math.isfinite(value) or value == 0:
        return amount(value)
    return fixed(value, min(max(1 - math.floor(math.log10(abs(float(f"{value:.2g}")))), 0), 12))


def money(value: float, currency: str | None = None, *, signed: bool = False) -> str:
    """As "EUR 2.8m"."""
    if not math.isfinite(value):
        return amount(value)
    size, letters = next(
        ((size, letters) for size, letters in _LARGE if abs(value) >= 0.9995 * size), (1, "")
    )
    digits = value / size if letters else float(f"{value:.2g}")
    return f"{currency or ''} {'+' * (signed and value > 0)}{rounded(digits)}{letters}".strip()


def short_amount(value: float, *, signed: bool = False) -> str:
    """To three digits, as "2.84m"."""
    size, letters = next((each for each in _LARGE if abs(value) >= 0.9995 * each[0]), (1, ""))
    if not (letters and math.isfinite(value)):
        return amount(float(f"{value:.3g}") if abs(value) >= 1e4 else value, signed=signed)
    return amount(float(f"{value / size:.3g}"), signed=signed) + letters


def money_text(value: float, quoting: Quoting, *, signed: bool = False) -> str:
    """From money in the file's units, as "EUR 2.84m"."""
    factor, currency = money_unit(quoting)
    whole = round(value * factor, 2 if currency else 9) + 0.0
    return f"{currency} {short_amount(whole, signed=signed)}".strip()


def money_unit(quoting: Quoting) -> tuple[float, str]:
    """The factor from money in the file's units to whole ones, and their currency if known."""
    # A rate times an amount is no money until the time of the loan is known.
    return (1.0, "") if quoting.quote == "rate" else (quoting.unit or 1.0, quoting.currency or "")


def quantity_unit(quoting: Quoting) -> str:
    """Such as "EUR m". Only a face value or a loan is counted in the currency of the prices."""
    is_money = quoting.quote != "price" or quoting.per is not None
    sizes, unit = {1.0: "", 1e3: "thousands", **dict(_LARGE)}, quoting.unit or 1.0
    size = sizes.get(unit, f"× {quantity_text(unit)}")
    return f"{(is_money and quoting.currency) or ''} {size}".strip()


def quantity_in_full(quantity: float, quoting: Quoting) -> str:
    """As "EUR 310m", or as the file has it if its unit is not known."""
    if not quantity_unit(replace(quoting, unit=None)):
        return quantity_text(quantity * (quoting.unit or 1.0))
    text = short_amount(quantity * (quoting.unit or 1.0))
    return f"{quoting.currency} {re.sub(r'[.]0+(?=[a-z]*$)', '', text)}"


def quantity_exactly(quantity: float, quoting: Quoting) -> str:
    """As "EUR 3,125m": an amount that is decided on may lose no digit."""
    currency, letters = (
        quantity_unit(replace(quoting, unit=None)),
        dict(_LARGE).get(quoting.unit or 1),
    )
    text = quantity_text(quantity * (1 if letters else quoting.unit or 1))
    if letters and 1 <= quantity != round(quantity, 2):
        text = fixed(quantity, 6).rstrip("0").removesuffix(".")
    return f"{currency} {text}{letters or ''}".strip()


def titled(label: str, unit: str) -> str:
    """A heading, or an axis's title."""
    return f"{label} ({unit})" if unit else label
