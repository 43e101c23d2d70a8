"""All that a project file holds, as values that never change."""

import hashlib
from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Any

from core.auction import BidBook, Edits
from core.auction.edits import edited
from core.errors import InputError
from core.importing import Reading, combine
from core.study import Settings, Study, WhatIf
from core.study.parts import asked_settings, carried_over
from core.text.reprs import short_repr


@dataclass(frozen=True, kw_only=True)
class Scenario:
    """Settings, exclusions and groups under a name, with their results."""

    name: str = "Base"
    settings: Settings = field(default_factory=Settings)
    edits: Edits = field(default_factory=Edits)
    what_ifs: Mapping[str, WhatIf] = field(default_factory=dict)
    """The other terms to try in single auctions, by the auction's name."""
    study: Study | None = None
    """The results of these settings and edits, if they have been computed."""
    stale_study: Study | None = None
    """Saved results that come from other settings. They are never exported."""
    policies: tuple[str, ...] = ()
    """Changes of terms, as `--policy` takes them. Their effects are in the study's forecast."""

    __repr__ = short_repr


@dataclass(frozen=True, kw_only=True)
class Project:
    """One or more imports, and the scenarios that are run on their bids."""

    readings: tuple[Reading, ...]
    scenarios: tuple[Scenario, ...] = field(default_factory=lambda: (Scenario(),))
    current: int = 0
    """The place of the scenario that is shown and exported."""
    title: str = ""
    coded_names: bool = False
    """Whether exports have codes in place of bidders' names."""
    _codes: Mapping[str, str] = field(default_factory=dict)
    """The codes, by bidder's name, that were given before the files were last refreshed."""

    __repr__ = short_repr

    def __post_init__(self) -> None:
        for name in ("readings", "scenarios"):
            object.__setattr__(self, name, tuple(getattr(self, name)))
        names = [scenario.name for scenario in self.scenarios]
        if not 0 <= self.current < len(names):
            raise InputError(f"There is no scenario at place {self.current}.")
        for name, count in Counter(names).items():
            if not name.strip():
                raise InputError("A scenario needs a name.")
            if count > 1:
                raise InputError(f"There is already a scenario called {name}.")

    @property
    def scenario(self) -> Scenario:
        """The scenario that is shown and exported."""
        return self.scenarios[self.current]

    def book(self, edits: Edits | None = None) -> BidBook:
        """Builds the bid book with these edits, or by default with the current scenario's."""
        lines = (line for reading in self.readings for line in reading.lines)
        return edited(combine(self.readings), lines, edits or self.scenario.edits)

    def revised(self, **changes: Any) -> "Project":
        """Returns the project with these fields of the current scenario replaced.

        New edits void the scenario's study. New settings void the parts of it that depend on them.
        """
        old, new = self.scenario, replace(self.scenario, **changes)
        if "study" not in changes and (new.settings, new.edits) != (old.settings, old.edits):
            kept = old.study if new.edits == old.edits else None
            new = replace(new, study=kept and carried_over(kept, new.settings))
        if new.study:
            new = replace(new, stale_study=None)
        return replace(self, scenarios=tuple(new if s is old else s for s in self.scenarios))

    def switched(self, name: str) -> "Project":
        """Returns the project with the scenario of this name as the current one."""
        names = [scenario.name for scenario in self.scenarios]
        if name not in names:
            raise InputError(f"There is no scenario called {name}, only {', '.join(names)}.")
        return replace(self, current=names.index(name))

    def bidder_codes(self) -> dict[str, str]:
        """Gives each bidder's code, by name.

        The codes cannot be guessed without the bid file, and stay the same when auctions are added.
        """
        present = {name for reading in self.readings for name in reading.bidders}
        return {name: code for name, code in all_codes(self).items() if name in present}


def all_codes(project: Project) -> dict[str, str]:
    """Gives every code by name, even for bidders who have left, so that no code is reused."""
    codes = dict(project._codes)
    for reading in project.readings:
        # The secret must differ from the file's checksum, which reports print.
        secret = hashlib.sha256(b"codes" + reading.sources[0].data).digest()
        drawn = {n: hashlib.sha256(secret + ascii(n).encode()).digest() for n in reading.bidders}
        for name in sorted(drawn.keys() - codes.keys(), key=drawn.__getitem__):
            codes[name] = code_at(len(codes))
    return codes


def earlier_codes(project: Project) -> Mapping[str, str]:
    """Gives the codes, by name, that were drawn before the files were last refreshed."""
    return project._codes


def code_at(place: int) -> str:
    return f"X{place + 1:02}"


def differing_settings(settings: Settings, study: Study) -> list[str]:
    """Names the settings that differ from the study's, but for threads, which change no figure."""
    asked = vars(asked_settings(study))
    return [
        name for name, own in vars(settings).items() if name != "threads" and own != asked[name]
    ]


def with_study_carried_over(scenario: Scenario) -> Scenario:
    """Carries a scenario's study over to its settings, or else sets that study aside as stale."""
    if scenario.study is None:
        return scenario
    if study := carried_over(scenario.study, scenario.settings):
        return replace(scenario, study=study)
    return replace(scenario, study=None, stale_study=scenario.study)


def display_title(project: Project) -> str:
    names = [source.name for reading in project.readings for source in reading.sources]
    if project.title or not names:
        return project.title
    return names[0] + (f" and {len(names) - 1} more" if len(names) > 1 else "")
