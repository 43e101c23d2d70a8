"""A policy that changes the supply, beside the same with bids that stay or that keep in step."""

import math
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from core.auction import Format
from core.forecast.ranges import Effect
from core.forecast.scale import added
from core.forecast.workers import Workers
from core.policies._counterfactuals import changes_in, effects_of, solved_all, tasks_for
from core.policies._size_evidence import book_gain, mean_response, response_in
from core.policies.policy import Policy
from core.results.forecast import Sizing
from core.settings.base import BaseSettings

_UNKNOWN_DOUBT = (
    "The range leaves out the doubt about how bids grow, since the solver found no price for bids "
    "that do not."
)


def sized(
    effects: Sequence[Effect],
    policy: Policy,
    format: Format,
    settings: BaseSettings,
    workers: Workers,
) -> tuple[list[Effect], Sizing, list[str]]:
    """Gives the markets' effects with their `size_error`, the policy's `Sizing`, and any caveat."""
    markets, given = [each.fitted for each in effects], policy.size_response
    responses = [response_in(each, given) for each in markets]
    tasks = {
        (fitted, end): tasks_for(fitted, fitted.leading, replace(policy, size_response=end), format)
        for fitted, (value, error) in zip(markets, responses, strict=True)
        for end in (0.0, 1.0)
        if end != value and (error > 0 or end == 0)
    }
    solved = solved_all(tasks, workers)
    found, fixed_money, is_known = [], 0.0, True
    for effect, fitted, (_, error) in zip(effects, markets, responses, strict=True):
        fixed, in_step = (
            effects_of(solved[fitted, end]) if (fitted, end) in solved else effect.leading
            for end in (0.0, 1.0)
        )
        fixed_money += float(fitted.formed.tick_money @ (effect.point + fixed - effect.leading))
        # The effect is about linear in the elasticity.
        doubt = (fixed - in_step) * error if error > 0 else np.zeros(len(fixed))
        is_known &= bool(np.isfinite(doubt).all())
        found.append(effect._replace(size_error=np.nan_to_num(doubt)))
    factors = [
        float(np.mean([own.supply_factor * own.growth for own in changes_in(each, policy)]))
        for each in markets
    ]
    unknown = (e for e, own in zip(markets, responses, strict=True) if math.isnan(own.error))
    sizing = Sizing(
        response=mean_response(markets, given, settings.confidence),
        is_set=given is not None,
        assumed=tuple(each.market.security for each in unknown),
        fixed_gain_bp=fixed_money / added(each.formed.proceeds for each in markets).point_money,
        book_gain_bp=book_gain(markets, factors, settings.confidence),
    )
    return found, sizing, [_UNKNOWN_DOUBT] * (not is_known)
