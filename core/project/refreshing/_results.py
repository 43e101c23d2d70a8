"""The refreshed project, with the results that it had brought up to date."""

from dataclasses import replace

from core.progress import Monitor
from core.project.project import Project, Scenario
from core.project.refreshing.plan import Refresh
from core.study import Study, with_diagnostics, with_equilibria, with_sensitivity
from core.study.forecasting import completed
from core.study.run import run_study


def apply_refresh(refresh: Refresh, *, monitor: Monitor | None = None) -> Project:
    """The project with the later bids. Each scenario gets the kinds of results that it had.

    They equal those of a fresh import. Estimates whose bids and pool are the same are reused.
    """
    project, monitor = refresh._after, monitor or Monitor()
    scenarios = (
        replace(new, study=_again(old.study, project, new, monitor))
        if old.study and not new.study
        else new
        for old, new in zip(refresh._before.scenarios, project.scenarios, strict=True)
    )
    return replace(project, scenarios=tuple(scenarios))


def _again(old: Study, project: Project, scenario: Scenario, monitor: Monitor) -> Study:
    study = run_study(project.book(scenario.edits), scenario.settings, monitor=monitor, earlier=old)
    if old.forecast:
        study = completed(study, scenario.policies, monitor, levers=bool(old.forecast.levers))
    if old.diagnostics:
        study = with_diagnostics(study, monitor=monitor)
    solved = (each.auction for each in old.equilibria)
    if names := [name for name in solved if name in study and study[name].values]:
        study = with_equilibria(study, names, monitor=monitor)
    return with_sensitivity(study, monitor=monitor) if old.sensitivity else study
