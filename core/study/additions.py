"""What can be asked of a finished study. The arithmetic is in the packages that these call."""

from collections.abc import Callable, Iterable
from dataclasses import replace

from core.auction_games.best_responses import BestResponse, responses_at_ends
from core.auction_games.comparison import compare_formats
from core.auction_games.estimated import Games
from core.auction_games.step_worth import step_worths
from core.errors import InputError
from core.progress import Monitor
from core.results.diagnostic import Diagnostic
from core.results.equilibria import Attempt
from core.study._study import Study
from core.study.plan import make_plan
from core.study.settings import has_intervals
from core.values.estimator import Member


def with_diagnostics(study: Study, *, monitor: Monitor | None = None) -> Study:
    """Gives the study with its `diagnostics`. A test that lacks its data says what it needs."""
    # Imported on demand, since a start has no need of the diagnostics.
    from core.diagnostics.diagnosis import diagnose

    settings, monitor = study.settings, monitor or Monitor()
    found = diagnose(study, settings, monitor, has_intervals=has_intervals(settings))
    return replace(study, diagnostics=(*found, step_worth_of(study, monitor)))


def step_worth_of(study: Study, monitor: Monitor) -> Diagnostic:
    """Tests the worth of a step. It needs best responses, which the diagnostics may not import."""
    from core.diagnostics.step_worth import worth_of_a_step  # on demand, as above

    members = make_plan(study.book, study._asked).members
    return worth_of_a_step(*step_worths(members, study, study.settings, monitor))


def with_brief_diagnostics(study: Study) -> Study:
    """Gives the study with only the tests of its values, which include all that a forecast uses."""
    from core.diagnostics.diagnosis import about_values  # on demand, as above

    return replace(study, diagnostics=tuple(about_values(study, study.settings.confidence)))


def with_equilibria(
    study: Study,
    auctions: str | Iterable[str] | None = None,
    *,
    monitor: Monitor | None = None,
    on_change: Callable[[tuple[Attempt, ...]], None] | None = None,
) -> Study:
    """Gives the study with `equilibria` for these auctions; by default the last estimated one.

    `on_change` gets the regrets so far, a few times a second.
    """
    if auctions is None:
        auctions = [result.auction.name for result in study.results if result.values][-1:]
        if not auctions:
            raise InputError("No auction could be estimated, so there are no values to solve from.")
    found = {each.auction: each for each in study.equilibria}
    names = dict.fromkeys([auctions] if isinstance(auctions, str) else auctions)
    games = [games_of(study, name) for name in names if name not in found]
    solved = compare_formats(games, study.settings.threads, monitor or Monitor(), on_change)
    found |= {each.auction: each for each in solved}
    return replace(study, equilibria=tuple(found[name] for name in study if name in found))


def best_responses(study: Study, auction: str, bidder: str) -> tuple[BestResponse, BestResponse]:
    """Finds a bidder's best bids at the low and the high end of its values, within `max_steps`."""
    beliefs = _estimated_members(study, auction)[auction].beliefs
    return responses_at_ends(beliefs, study[auction], bidder, study.settings.max_steps)


def games_of(study: Study, auction: str) -> Games:
    return Games(study, _estimated_members(study, auction), auction, study.settings)


def _estimated_members(study: Study, auction: str) -> dict[str, Member]:
    """Gives all the estimated auctions by name, or raises if this auction is not among them."""
    if auction not in study:
        raise InputError(f"There is no auction called '{auction}'.")
    if study[auction].values is None:
        raise InputError(f"Auction {auction} has no values. {' '.join(study[auction].notes)}")
    return {each.as_read.name: each for each in make_plan(study.book, study._asked).members}
