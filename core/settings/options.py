"""Dataclass fields that describe themselves, so that the window, the command and files agree."""

import datetime
import inspect
import math
import textwrap
from collections.abc import Mapping
from dataclasses import dataclass, field, fields
from numbers import Integral, Real
from typing import Any, TypeVar

from core.errors import InputError

AUTOMATIC = "auto"
_Described = TypeVar("_Described", bound=type)


@dataclass(frozen=True)
class Spec:
    """Says how one option is shown, read and checked."""

    label: str
    help: str
    kind: type = str
    choices: Mapping[Any, str] = field(default_factory=dict)
    """This maps each allowed value to its name in plain words."""
    least: float = -math.inf
    most: float = math.inf
    positive: bool = False
    optional: bool = False
    advanced: bool = False

    @property
    def limits(self) -> str:
        """States the limits, as in "a number from 0 to 100", or is empty if there are none."""
        if self.choices or self.kind not in (int, float):
            return ""
        noun = "a whole number" if self.kind is int else "a number"
        if math.isfinite(self.least):
            return f"{noun} from {_plainly(self.least)} to {_plainly(self.most)}"
        return f"{noun} above zero" if self.positive else ""

    @property
    def explained(self) -> str:
        """Gives the help, followed by the limits."""
        return f"{self.help} {self.limits.capitalize()}." if self.limits else self.help

    def checked(self, subject: str, value: Any) -> Any:
        """Gives the value in its plain Python type. A refusal begins with `subject`."""
        is_automatic = value is None or (isinstance(value, str) and value == AUTOMATIC)
        if is_automatic and self.optional:
            return None
        if not self._accepts(value):
            raise self._refusal(subject, value)
        return value if self.kind is datetime.date else self.kind(value)

    def parse(self, subject: str, text: str) -> Any:
        """Reads the value as a person types it."""
        word = text.strip().lower()
        if self.optional and word in ("", AUTOMATIC):
            return None
        word = next((str(name) for name in self.choices if str(name).lower() == word), word)
        try:
            value = (datetime.date.fromisoformat if self.kind is datetime.date else self.kind)(word)
        except ValueError:
            raise self._refusal(subject, text) from None
        if not self._accepts(value):
            raise self._refusal(subject, text)
        return value

    def _accepts(self, value: Any) -> bool:
        family: Any = {int: Integral, float: Real}.get(self.kind, self.kind)
        if not isinstance(value, family) or (isinstance(value, bool) and self.kind is not bool):
            return False
        if self.choices:
            return value in self.choices
        if self.kind in (int, float):
            in_range = self.least <= value <= self.most and abs(value) != math.inf
            return bool(in_range and (value > 0 or not self.positive))
        return True

    def _refusal(self, subject: str, value: object) -> InputError:
        if self.choices:
            expected = " or ".join(
                str(c).lower() if self.kind is bool else str(c) for c in self.choices
            )
        elif self.kind in (int, float):
            expected = self.limits or "a number"
        else:
            expected = "a date such as 2025-03-13" if self.kind is datetime.date else "text"
        return InputError(f"{subject} must be {expected}, not '{value}'.")


def _plainly(number: float) -> str:
    """Writes a number as it would be typed."""
    return str(number) if isinstance(number, int) else f"{number:g}"


def option(default: object, label: str, text: str, **details: Any) -> Any:
    """Makes a dataclass field that carries its `Spec`. A default of `None` means automatic."""
    spec = Spec(label, text, optional=default is None, **details)
    return field(default=default, metadata={"spec": spec})


def specs_of(described: Any) -> dict[str, Spec]:
    return {item.name: item.metadata["spec"] for item in fields(described) if item.metadata}


def with_help(described: _Described) -> _Described:
    """Adds each option's default, choices, limits and help to the class's docstring."""
    lines = [inspect.cleandoc(described.__doc__ or ""), ""]
    for name, spec in specs_of(described).items():
        choices = f"  ({', '.join(map(repr, spec.choices))})" if spec.choices else ""
        text = textwrap.fill(f"{spec.label}. {spec.explained}", 76, break_on_hyphens=False)
        lines.append(f"{name}={getattr(described, name)!r}{choices}")
        lines.append(textwrap.indent(text, "    "))
    described.__doc__ = "\n".join(lines)
    return described
