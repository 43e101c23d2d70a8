"""A policy tried under each format: first its point, and then its range."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from functools import partial
from itertools import cycle
from typing import NamedTuple

import numpy as np

from core.auction import Format
from core.errors import InputError
from core.forecast.answer import answer, without_figures
from core.forecast.book import FittedBook
from core.forecast.constants import POLICY_REPLICATES
from core.forecast.faults import PartFault, attempted
from core.forecast.fitted import FittedMarket
from core.forecast.ranges import Effect, moved_with
from core.forecast.solutions import FOR_REPLICATES
from core.forecast.workers import Workers
from core.policies._conditions import caveats_on, conditions_of, why_no_price
from core.policies._counterfactuals import (
    NO_FIGURE,
    Counterfactual,
    changes_in,
    counterfactual,
    effects_of,
    solved_all,
    tasks_for,
)
from core.policies._sizing import sized
from core.policies.asking import markets_under
from core.policies.policy import Policy, parse_policy
from core.results.forecast import MarketForecast, PolicyEffect, Sizing
from core.settings.base import BaseSettings
from core.text.words import listed

_NO_RANGE = "The forecast's range could not be made, so there is no figure for this policy."


class PolicyTrial(NamedTuple):
    """One policy under one format, in the markets that it is for."""

    policy: Policy
    result: PolicyEffect
    effects: Sequence[Effect] = ()
    """There is an effect for each market, or none if the result has a note and no figures."""
    leading: Sequence[Sequence[Counterfactual]] = ()
    """These are the games solved under the leading reading, by market and situation."""

    @property
    def format(self) -> Format:
        return self.result.answer.other_format


def trials_of(
    text: str,
    book: FittedBook,
    formats: Sequence[Format],
    settings: BaseSettings,
    workers: Workers,
    stage: str = "Trying the policy",
) -> Iterator[list[PolicyTrial]]:
    """Tries a policy on the securities sold in the first format, yielding all so far after each."""
    policy, observed = parse_policy(text), formats[0]
    group = policy.group and book.pseudonyms.of_group(policy.group)
    policy = replace(policy, group=group, size_response=settings.size_response)
    present = [each for own in book.present.values() for each in own]
    securities = () if policy.security else book.named_securities(observed)
    thin = [
        e.security for e in book.markets if e.note and e.period.is_present and e.format == observed
    ]
    left_out = [f"This leaves out {listed(thin)}, for which no model is fitted."] if thin else []
    unanswered = partial(
        MarketForecast,
        security=policy.security,
        securities=securities,
        format=observed,
        auctions=(),
        caveats=() if policy.security else tuple(left_out),
    )
    answers = (unanswered(other_format=each) for each in formats)
    asked = [PolicyTrial(policy, PolicyEffect(policy=text, answer=each)) for each in answers]
    try:
        under = markets_under(policy, [each.market for each in present], observed)
    except InputError as error:
        # It made sense when it was saved, but the bids have been edited since.
        yield [_with_note(each, (), str(error)) for each in asked]
        return
    markets = [each for each in present if any(each.market is own for own in under)]
    work = partial(_point, markets, settings, workers)
    yield from _in_turn(stage, asked, markets, work, workers, keeps_rest=False)


def ranged_trials(
    trials: Sequence[PolicyTrial],
    book: FittedBook,
    settings: BaseSettings,
    workers: Workers,
    stage: str = "Finding the policy's range",
) -> Iterator[list[PolicyTrial]]:
    """Adds ranges from a `book` that has its own, and yields all the trials again after each."""
    earlier = [each.fitted for each in next(own.effects for own in trials if own.effects)]
    latest = {each.formed: each for each in book.fitted.values()}
    if not all(each.formed in latest for each in earlier):
        yield [_with_note(each, earlier, _NO_RANGE) if each.effects else each for each in trials]
        return
    markets = [latest[each.formed] for each in earlier]
    work = partial(_ranged, markets, settings, workers)
    yield from _in_turn(stage, trials, markets, work, workers, keeps_rest=True)


def _in_turn(
    stage: str,
    trials: Sequence[PolicyTrial],
    markets: Sequence[FittedMarket],
    work: Callable[[PolicyTrial, Sequence[PolicyTrial]], PolicyTrial],
    workers: Workers,
    *,
    keeps_rest: bool,
) -> Iterator[list[PolicyTrial]]:
    """Works on each trial, the forecast's two formats first, since a third moves with them."""
    done: dict[Format, PolicyTrial] = {}
    order = sorted(trials, key=lambda each: each.format not in markets[0].formed.formats)
    for trial in workers.through(stage, order):
        priced = [each for each in done.values() if each.effects]
        found = attempted(partial(work, trial, priced), NO_FIGURE)
        if isinstance(found, PartFault):
            found = _with_note(trial, markets, found.note)
        done[trial.format] = found
        yield [done.get(each.format, each) for each in trials if keeps_rest or each.format in done]


def _point(
    markets: Sequence[FittedMarket],
    settings: BaseSettings,
    workers: Workers,
    asked: PolicyTrial,
    earlier: Sequence[PolicyTrial],
) -> PolicyTrial:
    """Solves the policy under one format. `earlier` are its trials that have figures already."""
    policy, format, is_further = asked.policy, asked.format, len(earlier) == 2
    tasks = {
        (fitted, reading): tasks_for(fitted, reading, policy, format)
        for fitted in markets
        for reading in ([fitted.leading] if is_further else fitted.weighted)
    }
    solved = solved_all(tasks, workers)
    leading = [solved[each, each.leading] for each in markets]
    found = [each for own in leading for each in own]
    regret = max((each.run.outcome.regret for each in found if each.run), default=np.nan)
    asked = asked._replace(result=replace(asked.result, regret=regret), leading=leading)
    if note := why_no_price(found):
        return _with_note(asked, markets, note)
    effects = []
    for place, (fitted, own) in enumerate(zip(markets, leading, strict=True)):
        if is_further:
            effect = moved_with(effects_of(own), *(each.effects[place] for each in earlier))
        else:
            by_reading = {r.reading: effects_of(solved[fitted, r]) for r in fitted.weighted}
            effect = Effect(fitted, by_reading)
        is_exact = all(each.run is each.before.observed for each in own)
        growth = [each.growth for each in changes_in(fitted, policy)]
        times_sold = np.multiply([each.times_sold for each in own], growth)
        effects.append(effect._replace(times_sold=times_sold, is_exact=is_exact))
    sizing: Sizing | None = None
    doubts: list[str] = []
    if policy.changes_supply and earlier:
        # Size does much the same under each format, so today's speaks for the others.
        pairs = zip(effects, earlier[0].effects, strict=True)
        effects = [own._replace(size_error=first.size_error) for own, first in pairs]
        if sizing := earlier[0].result.sizing:
            sizing = replace(sizing, fixed_gain_bp=np.nan)
    elif policy.changes_supply:
        effects, sizing, doubts = sized(effects, policy, format, settings, workers)

    today = [Counterfactual(each.before, each.before.game, each.before.observed) for each in found]
    terms = [(found, policy), *([] if earlier else [(today, Policy())])]
    after, *before = workers.run(partial(conditions_of, markets, *e, settings.seed) for e in terms)
    caveats = *caveats_on(policy, markets, found, after), *doubts, *asked.result.answer.caveats
    result = replace(
        asked.result,
        answer=replace(asked.result.answer, caveats=tuple(dict.fromkeys(caveats))),
        today=before[0] if before else earlier[0].result.today,
        conditions=after,
        sizing=sizing,
    )
    return _answered(asked._replace(result=result), effects, settings)


def _ranged(
    markets: Sequence[FittedMarket],
    settings: BaseSettings,
    workers: Workers,
    trial: PolicyTrial,
    earlier: Sequence[PolicyTrial],
) -> PolicyTrial:
    if not trial.effects:
        return trial
    effects = []
    for place, (fitted, point) in enumerate(zip(markets, trial.effects, strict=True)):
        if len(earlier) == 2:
            found = moved_with(point.leading, *(each.effects[place] for each in earlier))
        else:
            found = _varied(fitted, point, trial, trial.leading[place], workers)
        effects.append(point._replace(by_reading=found.by_reading, replicates=found.replicates))
    return _answered(trial, effects, settings)


def _varied(
    fitted: FittedMarket,
    point: Effect,
    trial: PolicyTrial,
    leading: Sequence[Counterfactual],
    workers: Workers,
) -> Effect:
    """Solves the policy under the allowed readings that the point lacks, and in the replicates."""
    policy, format, changes = trial.policy, trial.format, changes_in(fitted, trial.policy)
    lacking = [each for each in fitted.allowed if each.reading not in point.by_reading]
    tasks = [tasks_for(fitted, each, policy, format) for each in lacking]
    for own, change, like in zip(fitted.replicates, changes, leading, strict=True):
        solve = partial(counterfactual, fitted, like=like.run)
        turns = zip(own[:POLICY_REPLICATES], cycle(FOR_REPLICATES))
        tasks.append([partial(solve, before, change, format, way, None) for before, way in turns])
    found = list(map(effects_of, solved_all(dict(enumerate(tasks)), workers).values()))
    by_reading = dict(zip((each.reading for each in lacking), found, strict=False))
    return Effect(fitted, {**point.by_reading, **by_reading}, np.array(found[len(lacking) :]))


def _answered(trial: PolicyTrial, effects: Sequence[Effect], settings: BaseSettings) -> PolicyTrial:
    found = replace(answer(effects, settings), caveats=trial.result.answer.caveats)
    return _as_asked(trial, found)._replace(effects=effects)


def _with_note(trial: PolicyTrial, markets: Sequence[FittedMarket], note: str) -> PolicyTrial:
    found = replace(trial.result.answer, note=note)
    if markets:
        found = without_figures([each.market for each in markets], note)
    bare = PolicyEffect(
        policy=trial.result.policy, answer=trial.result.answer, regret=trial.result.regret
    )
    return _as_asked(PolicyTrial(trial.policy, bare), found)


def _as_asked(trial: PolicyTrial, found: MarketForecast) -> PolicyTrial:
    asked = trial.result.answer
    found = replace(
        found, security=asked.security, securities=asked.securities, other_format=trial.format
    )
    return trial._replace(result=replace(trial.result, answer=found))
