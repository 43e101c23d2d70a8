"""Numbers as people read them. A missing number is written as a dash."""

import math
from collections.abc import Iterable

LARGE_UNITS = (1e12, "tn"), (1e9, "bn"), (1e6, "m")


def amount(value: float, *, signed: bool = False) -> str:
    """Write about three digits, with thousands grouped and never an exponent."""
    if not math.isfinite(value):
        return "–"
    decimals = 0 if value == 0 else min(max(2 - math.floor(math.log10(abs(value))), 0), 12)
    return fixed(value, decimals, signed=signed) if round(value, decimals) else "0"


def percent(share: float, *, signed: bool = False) -> str:
    return amount(100 * share, signed=signed) + ("%" if math.isfinite(share) else "")


def span(ends: Iterable[str]) -> str:
    """Join a range's ends as "1.2 to 3.4"; ends that read the same are said once."""
    return " to ".join(dict.fromkeys(ends)) or "–"


def quantity_text(quantity: float) -> str:
    return fixed(quantity, 2 if quantity >= 1 else 6).rstrip("0").removesuffix(".")


def tick_labels(values: Iterable[float], spacing: float) -> list[str]:
    """Write an axis's ticks with the decimals that their spacing needs, and millions as "m"."""
    values = list(values)
    largest = max(map(abs, values), default=0)
    size, letters = next(
        (each for each in LARGE_UNITS if largest >= each[0] and spacing >= each[0] / 100), (1, "")
    )
    spacing /= size
    decimals = next((n for n in range(12) if abs(round(spacing, n) / spacing - 1) < 1e-6), 12)
    return [
        fixed(value / size, decimals) + letters if value or not letters else "0" for value in values
    ]


def fixed(value: float, decimals: int, *, signed: bool = False) -> str:
    sign = "+" if signed and math.isfinite(value) and round(value, decimals) else ""
    return f"{value:{sign}z,.{decimals}f}".replace("-", "−") if math.isfinite(value) else "–"


def rounded(value: float) -> str:
    """Write two digits, or all the whole ones of a larger number: what a forecast can bear."""
    if not math.isfinite(value) or value == 0:
        return amount(value)
    return fixed(value, min(max(1 - math.floor(math.log10(abs(float(f"{value:.2g}")))), 0), 12))


def money(value: float, currency: str | None = None) -> str:
    """Write a sum as roughly as a forecast knows it, as "EUR 2.8m"."""
    if not math.isfinite(value):
        return amount(value)
    size, letters = _large_unit(value)
    digits = value / size if letters else float(f"{value:.2g}")
    return f"{currency or ''} {rounded(digits)}{letters}".strip()


def short_amount(value: float, *, signed: bool = False) -> str:
    """Write three digits, as "2.84m"."""
    size, letters = _large_unit(value)
    if not (letters and math.isfinite(value)):
        return amount(float(f"{value:.3g}") if abs(value) >= 1e4 else value, signed=signed)
    return amount(float(f"{value / size:.3g}"), signed=signed) + letters


def _large_unit(value: float) -> tuple[float, str]:
    """The largest unit that the value reaches once it is rounded to three digits."""
    return next((each for each in LARGE_UNITS if abs(value) >= 0.9995 * each[0]), (1, ""))


def titled(label: str, unit: str) -> str:
    return f"{label} ({unit})" if unit else label
