"""Joins best responses to the diagnostics, which cannot call them."""

from core.auction_games.step_worth import step_worths
from core.progress import Monitor
from core.results.diagnostic import Diagnostic
from core.study._study import Study
from core.study.plan import make_plan


def step_worth_of(study: Study, monitor: Monitor) -> Diagnostic:
    # Imported on demand, as the other diagnostics are.
    from core.diagnostics.step_worth import worth_of_a_step

    members = [each for cohort in make_plan(study.book, study._asked).cohorts for each in cohort]
    return worth_of_a_step(*step_worths(members, study, study.settings, monitor))
