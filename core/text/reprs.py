"""Short reprs, for values that hold whole bid books."""

import reprlib
from collections.abc import Collection, Mapping
from dataclasses import MISSING, Field, fields, is_dataclass
from typing import Any

import numpy as np

from core.text.words import counted

_MOST_ITEMS, _LONGEST = 4, 80


def short_repr(self: Any) -> str:
    """Show a dataclass by the fields that differ from their defaults; long ones are counted."""
    values = {each: getattr(self, each.name) for each in fields(self) if each.name[0] != "_"}
    shown = (f"{f.name}={_brief(own)}" for f, own in values.items() if not _is_default(f, own))
    return f"{type(self).__name__}({', '.join(shown)})"


def _is_default(field: Field[Any], value: object) -> bool:
    default = field.default if field.default_factory is MISSING else field.default_factory()
    return value is default or (type(value) is type(default) and value == default)


def _are_floats(values: Collection[object]) -> bool:
    return all(isinstance(each, float) for each in values)


def _brief(value: object) -> str:
    if isinstance(value, np.ndarray):
        return f"<array {'×'.join(map(str, value.shape))}>"
    if isinstance(value, str):
        return repr(value) if len(value) <= _LONGEST else reprlib.repr(value)
    if isinstance(value, tuple) and 0 < len(value) <= _MOST_ITEMS and _are_floats(value):
        return f"({', '.join(f'{each:.6g}' for each in value)})"
    if is_dataclass(value):
        return text if len(text := repr(value)) <= _LONGEST else f"{type(value).__name__}(…)"
    if isinstance(value, Collection):
        items = value.values() if isinstance(value, Mapping) else value
        is_short = len(value) <= _MOST_ITEMS and not any(map(is_dataclass, items))
        if not (is_short and len(repr(value)) <= _LONGEST):
            return f"<{counted(len(value), 'item')}>"
    return repr(value)
