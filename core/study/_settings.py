"""The one definition of the settings: their names, limits, defaults and help."""

import difflib
import math
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, fields
from numbers import Integral, Real
from typing import Any

from core.errors import InputError

_AUTOMATIC = "auto"
# Names in the scripting interface whose features are not built, and the value that means "off".
_UNAVAILABLE = {
    "groups": "none",
    "ex_ante_draws": "0",
    "covariates": "",
    "potential_bidders": _AUTOMATIC,
    "quantity_step": _AUTOMATIC,
    "window": _AUTOMATIC,
}


@dataclass(frozen=True)
class Spec:
    """How one setting is shown and checked."""

    label: str
    help: str
    kind: type = str
    choices: Mapping[str, str] = field(default_factory=dict)
    """Each value with its plain name."""
    least: float = -math.inf
    most: float = math.inf
    advanced: bool = False

    def accepts(self, value: object) -> bool:
        if self.choices:
            return isinstance(value, str) and value in self.choices
        if isinstance(value, bool) or not isinstance(value, Integral if self.kind is int else Real):
            return False
        number: Any = value
        return bool(self.least <= number <= self.most and abs(number) != math.inf)

    @property
    def expected(self) -> str:
        if self.choices:
            return " or ".join(self.choices)
        if self.kind is int:
            return f"a whole number from {self.least:.0f} to {self.most:.0f}"
        if math.isfinite(self.least):
            return f"a number from {self.least:g} to {self.most:g}"
        return "a number"


def _setting(default: object, label: str, text: str, **details: Any) -> Any:
    return field(default=default, metadata={"spec": Spec(label, text, **details)})


@dataclass(frozen=True, kw_only=True)
class Settings:
    """Every choice that a study depends on. `None` leaves a choice to Stopout."""

    method: str | None = _setting(
        None,
        "Method",
        "How values are recovered from bids.",
        choices={"bounds": "Bounds (Hortaçsu–McAdams)"},
    )
    pool: str = _setting(
        "own",
        "Rivals drawn from",
        "Whose bids stand for the rivals a bidder expected; pool only auctions that are alike.",
        choices={"own": "The same auction", "all": "All auctions"},
    )
    bootstrap: int = _setting(
        200,
        "Bootstrap replicates",
        "How often the bids are redrawn to measure sampling error; 0 gives no intervals.",
        kind=int,
        least=0,
        most=100_000,
    )
    delta: int | None = _setting(
        None,
        "Price deviation (ticks)",
        "The move in price that each bid is tested against; automatic is half the standard "
        "deviation of the stop-out.",
        kind=int,
        least=1,
        most=10**12,
    )
    ties: str = _setting(
        "split",
        "Ties",
        "Whether half of rivals' demand at the same price is served first, or all of it.",
        choices={"split": "Split", "lost": "Lost"},
        advanced=True,
    )
    cells: int = _setting(
        4,
        "Cells in a step",
        "Into how many equal parts each step of a bid is cut.",
        kind=int,
        least=1,
        most=100,
        advanced=True,
    )
    min_probability: float = _setting(
        1e-3,
        "Least change in chance",
        "A deviation that moves the chance of winning by less than this identifies nothing.",
        kind=float,
        least=1e-9,
        most=1,
        advanced=True,
    )
    value_cap: float | None = _setting(
        None,
        "Value cap",
        "The highest value allowed, or in a procurement the lowest cost; automatic is the best "
        "bid plus the range of bids.",
        kind=float,
        advanced=True,
    )
    engine: str = _setting(
        "exact",
        "Engine",
        "Compute the chances of winning exactly, or simulate them as the papers do.",
        choices={"exact": "Exact", "simulation": "Simulation"},
        advanced=True,
    )
    draws: int = _setting(
        1000,
        "Simulation draws",
        "How many sets of rivals the simulation engine draws.",
        kind=int,
        least=1,
        most=10**8,
        advanced=True,
    )
    seed: int = _setting(
        0,
        "Seed",
        "The same seed gives the same numbers on any number of threads.",
        kind=int,
        least=0,
        most=2**63,
        advanced=True,
    )
    threads: int | None = _setting(
        None,
        "Threads",
        "How many processor cores work at once; automatic uses all of them.",
        kind=int,
        least=1,
        most=256,
        advanced=True,
    )

    def __post_init__(self) -> None:
        for name, spec in SPECS.items():
            value = getattr(self, name)
            if value is None and is_optional(name):
                continue
            if not spec.accepts(value):
                raise _refusal(name, value)
            object.__setattr__(self, name, spec.kind(value))


SPECS: Mapping[str, Spec] = {item.name: item.metadata["spec"] for item in fields(Settings)}


def is_optional(name: str) -> bool:
    return getattr(Settings, name) is None


def parse_value(name: str, text: str) -> Any:
    """Read one setting as a person types it."""
    spec, word = SPECS[name], text.strip().lower()
    if is_optional(name) and word in ("", _AUTOMATIC):
        return None
    try:
        value = spec.kind(word)
    except ValueError:
        raise _refusal(name, text) from None
    if not spec.accepts(value):
        raise _refusal(name, text)
    return value


def parse_settings(assignments: Iterable[str]) -> Settings:
    """Read KEY=VALUE pairs; the last for a key wins."""
    values = {}
    for assignment in assignments:
        name, equals, text = (part.strip() for part in assignment.partition("="))
        if not equals:
            raise InputError(f"A setting is written KEY=VALUE, not '{assignment}'.")
        if name in SPECS:
            values[name] = parse_value(name, text)
        elif name not in _UNAVAILABLE:
            near = difflib.get_close_matches(name, SPECS, n=1)
            hint = f"Did you mean {near[0]}?" if near else f"The settings are {', '.join(SPECS)}."
            raise InputError(f"There is no setting called '{name}'. {hint}")
        elif text.lower() != _UNAVAILABLE[name]:
            raise InputError(f"The setting {name}={text} is not available in this version.")
    return Settings(**values)


def _refusal(name: str, value: object) -> InputError:
    expected = SPECS[name].expected + (f", or {_AUTOMATIC}" if is_optional(name) else "")
    return InputError(f"The setting {name} must be {expected}, not '{value}'.")
