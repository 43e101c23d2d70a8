"""What every export is made from. Names are coded here, once, so that no export can miss it."""

from dataclasses import dataclass
from typing import Any

from core.errors import InputError
from core.importing import Reading
from core.project.coding import Coder
from core.project.project import Project, Scenario, display_title
from core.study import AuctionResult, Study, WhatIf

# Sheets, headers and corrected cells may be bidders' names, or misspellings of them.
_MAY_NAME_BIDDERS = ("sheets", "columns", "corrections", "keep", "drop", "negative", "ignore")


@dataclass(frozen=True, kw_only=True)
class Subject:
    """A project as it is exported: with its names coded, if it asks so, and with results."""

    title: str
    study: Study
    """The results of `scenario`, which is the current one."""
    scenario: Scenario
    scenarios: tuple[Scenario, ...]
    imports: list[dict[str, Any]]
    """For each import, the names and checksums of its `files`, and its `recipe`."""
    is_coded: bool

    @property
    def checksums(self) -> list[str]:
        return [file["sha256"] for each in self.imports for file in each["files"]]

    @property
    def what_ifs(self) -> list[tuple[AuctionResult, WhatIf]]:
        changes = self.scenario.what_ifs
        return [
            (result, changes[result.auction.name])
            for result in self.study.results
            if result.auction.name in changes and result.clearing
        ]


def subject_of(project: Project) -> Subject:
    is_coded = project.coded_names
    if is_coded and not project.readings:
        raise InputError("Codes are drawn from the bid files, and this project has none.")
    scenarios = tuple(map(Coder.of(project).scenario, project.scenarios))
    scenario = scenarios[project.current]
    if scenario.study is None:
        raise InputError(f"The scenario {scenario.name} has no results yet.")
    return Subject(
        title=project.title if is_coded else _readable(display_title(project)),
        study=scenario.study,
        scenario=scenario,
        scenarios=scenarios,
        imports=[_import(reading, is_coded=is_coded) for reading in project.readings],
        is_coded=is_coded,
    )


def _import(reading: Reading, *, is_coded: bool) -> dict[str, Any]:
    files = [
        {"name": f"File {n}" if is_coded else _readable(source.name), "sha256": source.checksum}
        for n, source in enumerate(reading.sources, 1)
    ]
    withheld = _MAY_NAME_BIDDERS if is_coded else ()
    recipe = {name: own for name, own in reading.recipe.to_dict().items() if name not in withheld}
    return {"files": files, "recipe": recipe}


def _readable(name: str) -> str:
    """Replaces the bytes in a file's name that are no text."""
    return name.encode(errors="replace").decode()
