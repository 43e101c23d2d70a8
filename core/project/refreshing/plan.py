"""Works out what a refresh would change, and then applies it."""

import os
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

from core.auction import BidBook
from core.auction.amounts import amount_offered
from core.desk.order import by_date
from core.errors import InputError
from core.importing import Finding, Reading, combine
from core.importing.reading import Bids, refuse_if_stopped
from core.progress import Monitor
from core.project.project import Project, Scenario, all_codes
from core.project.refreshing._changes import Change, changes_in, lines_by_auction, renamed_auctions
from core.project.refreshing._warnings import (
    losses_of,
    new_findings,
    replaced_amounts,
    upheavals,
    warnings_of,
)
from core.project.refreshing.rereading import LaterFiles, read_later
from core.study import Study, with_diagnostics, with_equilibria, with_sensitivity
from core.study.forecasting import completed
from core.study.reuse import Reuse, is_same_book, reuse_of
from core.study.run import run_study
from core.text.reprs import short_repr


@dataclass(frozen=True, eq=False, kw_only=True)
class Refresh:
    """How later files differ from a project's. `apply_refresh` gives the project that results."""

    files: tuple[str, ...]
    """The paths of the files that were read, or their names if they have no path."""
    new: tuple[str, ...] = ()
    changed: tuple[str, ...] = ()
    missing: tuple[str, ...] = ()
    """Like `new` and `changed`, this holds auctions' names in the order of time."""
    changes: tuple[Change, ...] = ()
    """What differs in the `changed` auctions."""
    findings: tuple[Finding, ...] = ()
    """The import's warnings that the earlier one did not have."""
    warnings: tuple[str, ...] = ()
    losses: tuple[str, ...] = ()
    """What would be lost, rewritten or left unread. A person should see these first."""
    reuse: Reuse | None = None
    """Which estimates of the current scenario would stand, if it has any and a file differs."""
    _before: Project
    _after: Project
    """The project with the later bids, and only the studies whose bids have not changed."""

    __repr__ = short_repr

    @property
    def is_up_to_date(self) -> bool:
        """Whether the files are the very ones that the project holds."""
        pairs = zip(self._before.readings, self._after.readings, strict=False)
        is_same = all(old.book is new.book for old, new in pairs)
        return is_same and len(self._before.readings) == len(self._after.readings)


def project_before(refresh: Refresh) -> Project:
    return refresh._before


def project_after(refresh: Refresh) -> Project:
    """Gives the project with the later bids, and only the studies whose bids are unchanged."""
    return refresh._after


def plan_refresh(
    project: Project,
    files: "Bids | Sequence[Bids] | None" = None,
    *,
    choices: Mapping[str, Any] | None = None,
    folder: str | os.PathLike[str] | None = None,
    monitor: Monitor | None = None,
) -> Refresh:
    """Reads later copies of a project's files with its recipes, and finds what differs.

    Without `files`, each is read from where it last was, or else from `folder`. `choices` are
    fields of the `Recipe` to change, if a file now raises a question. That, and any other
    problem, raises `InputError`.
    """
    monitor = monitor or Monitor()
    return refresh_from(
        project, read_later(project, files, choices or {}, folder, monitor), monitor
    )


def refresh_from(project: Project, later: LaterFiles, monitor: Monitor) -> Refresh:
    """Compares a project with later files. It changes nothing, and estimates nothing."""
    if not later.imports:
        warnings = tuple(warnings_of(project, project, later, has_new=False))
        return Refresh(files=later.files, warnings=warnings, _before=project, _after=project)
    for each in later.imports.values():
        refuse_if_stopped(each.reading)
    monitor.report("Comparing the bids", 0, 0)
    readings = _later_readings(project, later)
    old_lines, new_lines = (
        lines_by_auction(line for reading in own for line in reading.lines)
        for own in (project.readings, readings)
    )
    renamed, old = renamed_auctions(old_lines, new_lines), combine(project.readings).auctions
    earlier = {renamed.get(each.name, each.name): each for each in by_date(old)}
    auctions = by_date(combine(readings).auctions)
    pairs = [(earlier[now.name], now) for now in auctions if now.name in earlier]
    changes = tuple(
        change
        for was, now in pairs
        for change in changes_in(was, now, old_lines[was.name], new_lines[now.name])
    )
    new = tuple(each.name for each in auctions if each.name not in earlier)
    missing = tuple(name for name in earlier if name not in new_lines)

    after = replace(project, readings=readings, _codes=all_codes(project))
    # An amount that the file now gives, or gives otherwise, is later than the user's choice.
    given = {
        now.name: amount
        for was, now in pairs
        if (amount := amount_offered(now.terms)) and amount != amount_offered(was.terms)
    }
    followed = [_with_renamed_auctions(each, renamed) for each in project.scenarios]
    scenarios = [_without_amounts(each, given) for each in followed]
    books = [_book_of(after, each) for each in scenarios]
    after = replace(after, scenarios=tuple(map(_with_standing_study, scenarios, books)))
    study = project.scenario.study
    return Refresh(
        files=later.files,
        new=new,
        changed=tuple(dict.fromkeys(each.auction for each in changes)),
        missing=missing,
        changes=changes,
        findings=tuple(new_findings(project, later)),
        warnings=(
            *warnings_of(project, after, later, has_new=bool(new)),
            *replaced_amounts(followed, given),
        ),
        losses=(*losses_of(later, missing, has_changes=bool(changes)), *upheavals(pairs)),
        reuse=reuse_of(study, books[project.current], monitor) if study else None,
        _before=project,
        _after=after,
    )


def _later_readings(project: Project, later: LaterFiles) -> tuple[Reading, ...]:
    """Gives the imports after a refresh, less any whose auctions have all joined another file."""
    readings = dict(enumerate(project.readings))
    readings |= {place: each.reading for place, each in later.imports.items()}
    for place, each in later.imports.items():
        reading = each.reading
        if reading.book is project.readings[place].book or place not in readings:
            continue
        names = set(reading.book or ())
        for other, own in list(readings.items()):
            shared = [name for name in own.book or () if name in names and other != place]
            if shared and len(shared) < len(own.book or ()):
                raise InputError(
                    f"{reading.sources[0].name} now has the auction {shared[0]}, which the project "
                    f"has from {own.sources[0].name}, but not all the auctions of that file. Keep "
                    "each auction in one file, or put them all in one."
                )
            if shared:
                del readings[other]
    return tuple(readings.values())


def _with_renamed_auctions(scenario: Scenario, renamed: Mapping[str, str]) -> Scenario:
    """Moves a scenario's edits and what-if terms to the auctions' new names."""

    def name(old: str) -> str:
        return renamed.get(old, old)

    edits = scenario.edits
    edits = replace(
        edits,
        excluded_auctions=frozenset(map(name, edits.excluded_auctions)),
        excluded_lines=tuple(e._replace(auction=name(e.auction)) for e in edits.excluded_lines),
        amounts={name(auction): own for auction, own in edits.amounts.items()},
    )
    what_ifs = {name(auction): own for auction, own in scenario.what_ifs.items()}
    return replace(scenario, edits=edits, what_ifs=what_ifs)


def _without_amounts(scenario: Scenario, names: Collection[str]) -> Scenario:
    kept = {name: own for name, own in scenario.edits.amounts.items() if name not in names}
    return replace(scenario, edits=replace(scenario.edits, amounts=kept))


def _book_of(project: Project, scenario: Scenario) -> BidBook:
    try:
        return project.book(scenario.edits)
    except InputError as error:
        raise InputError(
            f"The later bids do not go with the exclusions of the scenario {scenario.name}. {error}"
        ) from None


def _with_standing_study(scenario: Scenario, book: BidBook) -> Scenario:
    study = scenario.study
    stands = study is not None and is_same_book(study.book, book)
    return replace(scenario, study=study if stands else None, stale_study=None)


def apply_refresh(refresh: Refresh, *, monitor: Monitor | None = None) -> Project:
    """Returns the project with the later bids. Each scenario gets the kinds of results it had.

    These equal the results of a fresh import. Estimates whose bids and pool are unchanged are
    reused.
    """
    project, monitor = refresh._after, monitor or Monitor()
    scenarios = (
        replace(new, study=_study_again(old.study, project, new, monitor))
        if old.study and not new.study
        else new
        for old, new in zip(refresh._before.scenarios, project.scenarios, strict=True)
    )
    return replace(project, scenarios=tuple(scenarios))


def _study_again(old: Study, project: Project, scenario: Scenario, monitor: Monitor) -> Study:
    study = run_study(project.book(scenario.edits), scenario.settings, monitor=monitor, earlier=old)
    if old.forecast:
        study = completed(study, scenario.policies, monitor, levers=bool(old.forecast.levers))
    if old.diagnostics:
        study = with_diagnostics(study, monitor=monitor)
    solved = (each.auction for each in old.equilibria)
    if names := [name for name in solved if name in study and study[name].values]:
        study = with_equilibria(study, names, monitor=monitor)
    return with_sensitivity(study, monitor=monitor) if old.sensitivity else study
