"""Shows a result table as it is exported, with its column names spelt out."""

import math
import re
from collections.abc import Mapping
from functools import partial
from typing import Any

from core.display.answer import VERDICT_NAMES
from core.display.table import Column, without_empty_columns
from core.results.diagnostic import Table
from core.spelling import amount, fixed, percent

_VERDICTS = VERDICT_NAMES | {"uniform-higher": "Uniform better"}
_SHARES = ("gain", "share", "spread", "participation", "success", "rivals_when")
_PRICES = ("price", "common_value", "first_unit_value")


def title_of(name: str) -> str:
    text = name if "when" in name else re.sub(r"_(low|high)$", r", \1", name)
    return text.replace("_", " ").capitalize().replace("Topup", "Top-up").replace("P value", "p")


def records_table(
    records: Table, decimals: int, known: Mapping[str, Column] | None = None
) -> tuple[list[Column], list[list[Any]]]:
    """Prices get `decimals` places; `known` columns are used as they are."""
    columns, contents = [], []
    for name in records[0] if records else ():
        values = [record[name] for record in records]
        is_text = any(isinstance(value, str | bool) for value in values)
        columns.append((known or {}).get(name) or _column(name, values, decimals, is_text=is_text))
        if name.endswith("verdict"):
            values = [_VERDICTS[value] for value in values]
        contents.append([_text(v) if is_text else math.nan if v is None else v for v in values])
    return without_empty_columns(columns, list(zip(*contents, strict=True)))


def _column(name: str, values: list[Any], decimals: int, *, is_text: bool) -> Column:
    if is_text:
        return Column(title_of(name))
    if all(isinstance(value, int) for value in values):
        return Column(title_of(name), partial(fixed, decimals=0))
    if name == "p_value":
        return Column(title_of(name), lambda p: "<0.001" if p < 0.001 else fixed(p, 3))
    if any(word in name for word in _SHARES):
        return Column(title_of(name), percent)
    is_price = any(word in name for word in _PRICES) and name != "price_move"
    return Column(title_of(name), partial(fixed, decimals=decimals) if is_price else amount)


def _text(value: object) -> str:
    return ("yes" if value else "no") if isinstance(value, bool) else str(value or "")
