"""Finished studies, kept so that undoing a change or switching scenario computes nothing."""

from dataclasses import replace
from typing import NamedTuple

from core.project import Project, Scenario
from core.study import Settings, Study
from core.study.parts import Part, carried_over, inputs_of

_SPARE = 4


class Inputs(NamedTuple):
    """All that a scenario's study depends on."""

    of_estimates: object
    settings: Settings


class Shelf:
    def __init__(self) -> None:
        self._kept: list[tuple[Inputs, Study]] = []

    def find(self, project: Project, scenario: Scenario) -> Study | None:
        """The scenario's study, or what can be carried over from one with the same estimates."""
        wanted = inputs(project, scenario)
        alike = [pair for pair in self._kept if pair[0].of_estimates == wanted.of_estimates]
        found = next((study for own, study in alike if own == wanted), None)
        if not found and alike and (found := carried_over(alike[0][1], scenario.settings)):
            # Studies are told apart by identity, so the next call must give this one again.
            self.put(project, scenario, found)
        return found

    def nearest(self, scenario: Scenario) -> Study | None:
        """The latest study of other bids with these settings, whose estimates may hold in part."""
        wanted = inputs_of(Part.ESTIMATES, scenario.settings)
        return next(
            (s for own, s in self._kept if inputs_of(Part.ESTIMATES, own.settings) == wanted), None
        )

    def drop(self, project: Project, scenario: Scenario) -> None:
        """Forgets the scenario's study, and every study that it could be carried over from."""
        void = inputs(project, scenario).of_estimates
        self._kept = [pair for pair in self._kept if pair[0].of_estimates != void]

    def put(self, project: Project, scenario: Scenario, study: Study) -> None:
        """Stores a study. Besides those of the scenarios, only the latest few are kept."""
        new, needed = inputs(project, scenario), [inputs(project, s) for s in project.scenarios]
        others = [pair for pair in self._kept if pair[0] != new]
        spare = [pair for pair in others if pair[0] not in needed][:_SPARE]
        self._kept = [(new, study), *(pair for pair in others if pair[0] in needed), *spare]

    def filled(self, project: Project) -> Project:
        scenarios = (replace(s, study=self.find(project, s)) for s in project.scenarios)
        return replace(project, scenarios=tuple(scenarios))


def inputs(project: Project, scenario: Scenario) -> Inputs:
    settings = scenario.settings
    return Inputs((project.readings, scenario.edits, inputs_of(Part.ESTIMATES, settings)), settings)


def without_studies(project: Project) -> Project:
    scenarios = (replace(s, study=None, stale_study=None) for s in project.scenarios)
    return replace(project, scenarios=tuple(scenarios))
