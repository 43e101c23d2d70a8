"""A study's settings: how they are checked and read, and which of them need which."""

import difflib
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, replace
from functools import partial

from core.auction.formats import AUCTION_FORMATS
from core.errors import InputError
from core.settings.base import BaseSettings
from core.settings.options import option, specs_of, with_help
from core.text.reprs import short_repr
from core.text.words import listed
from core.values.methods import METHODS, method_for, methods_for

NO_BOOTSTRAP = "There is no bootstrap, so the verdicts ignore sampling error."
_FEW_REPLICATES = 100
_DEFAULTS = listed(
    [
        f"{method_for(each.name, None).name} for {each.adjective} auctions"
        for each in AUCTION_FORMATS.values()
        if methods_for(each.name)
    ]
)


@dataclass(frozen=True, kw_only=True)
class _MethodSetting:
    method: str | None = option(
        None,
        "Method",
        f"How values are recovered from bids; automatic is {_DEFAULTS}.",
        choices={name: each.label for name, each in METHODS.items()},
    )


# The fields of the last base come first.
@with_help
@dataclass(frozen=True, kw_only=True)
class Settings(BaseSettings, _MethodSetting):
    """Every choice that a study depends on. `None`, or "auto", leaves a choice to Stopout."""

    __repr__ = short_repr

    def __post_init__(self) -> None:
        for name, spec in SPECS.items():
            value = spec.checked(f"The setting {name}", getattr(self, name))
            object.__setattr__(self, name, value)


SPECS = specs_of(Settings)


def _is_repeatable(settings: Settings) -> bool:
    return settings.method is None or not METHODS[settings.method].is_slow


def _is_read(name: str, settings: Settings) -> bool:
    return settings.method is not None and name in METHODS[settings.method].reads


def _readers(name: str) -> str:
    return " or ".join(f"method={each.name}" for each in METHODS.values() if name in each.reads)


def slow_methods() -> list[str]:
    return [each.name for each in METHODS.values() if each.is_slow]


_NOT_SLOW = f"a method other than {listed(slow_methods())}"
NEEDS: dict[str, tuple[Callable[[Settings], bool], str]] = {
    "window": (lambda s: s.pool == "window", "pool=window"),
    "covariates": (lambda s: s.pool == "kernel", "pool=kernel"),
    "cap_reach": (lambda s: s.value_cap is None, "value_cap=auto"),
    "withdrawal_band": (lambda s: s.withdrawal == "reference", "withdrawal=reference"),
    "uncertainty": (_is_repeatable, _NOT_SLOW),
    "bootstrap": (
        lambda s: s.uncertainty == "bootstrap" and _is_repeatable(s),
        f"uncertainty=bootstrap and {_NOT_SLOW}",
    ),
    "slack": (partial(_is_read, "slack"), _readers("slack")),
    "draws": (
        lambda s: s.engine == "simulation" or _is_read("draws", s),
        f"engine=simulation or {_readers('draws')}",
    ),
}
"""These settings matter only with another. Each has a test of that, and the words for it."""


def idle_settings(settings: Settings) -> dict[str, str]:
    """Names the settings that have no effect, each with the setting that it needs."""
    return {name: need for name, (applies, need) in NEEDS.items() if not applies(settings)}


def points_only(settings: Settings) -> Settings:
    """Gives the settings of the quickest run that has the same value bands."""
    return replace(settings, uncertainty="bootstrap", bootstrap=0, ex_ante_draws=0)


def has_intervals(settings: Settings) -> bool:
    is_wanted = settings.uncertainty == "jackknife" or settings.bootstrap > 0
    return is_wanted and _is_repeatable(settings)


def settings_warnings(settings: Settings) -> Iterator[str]:
    """Yields the warnings that follow from the settings alone, whatever the bids."""
    method = METHODS.get(settings.method or "")
    if method and method.is_slow:
        yield f"The {method.name} method has no bootstrap. {method.instead_of_bootstrap}".strip()
    elif not has_intervals(settings):
        yield NO_BOOTSTRAP
    elif settings.uncertainty == "bootstrap" and settings.bootstrap < _FEW_REPLICATES:
        yield (
            f"With fewer than {_FEW_REPLICATES} bootstrap replicates the intervals are rough. "
            f"The usual number is enough (bootstrap={Settings.bootstrap})."
        )
    for name, need in idle_settings(settings).items():
        if getattr(settings, name) != getattr(Settings, name):
            yield f"The setting {name} has no effect without {need}."


def parse_settings(assignments: Iterable[str], base: Settings | None = None) -> Settings:
    """Read KEY=VALUE pairs; the last for a key wins."""
    values = {}
    for assignment in assignments:
        name, equals, text = (part.strip() for part in assignment.partition("="))
        if not equals:
            raise InputError(f"A setting is written KEY=VALUE, not '{assignment}'.")
        if name not in SPECS:
            near = difflib.get_close_matches(name, SPECS, n=1)
            hint = f"Did you mean {near[0]}?" if near else f"The settings are {', '.join(SPECS)}."
            raise InputError(f"There is no setting called '{name}'. {hint}")
        values[name] = SPECS[name].parse(f"The setting {name}", text)
    return replace(base or Settings(), **values)
