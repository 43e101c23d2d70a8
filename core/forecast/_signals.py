"""The states that the market may be in, and what each bid's maker saw of them.

Numbers in brackets are equations in docs/methods/forecast-model.md.
"""

import math
from typing import NamedTuple

import numpy as np

from core.forecast.constants import BANDWIDTH, MOST_SURPRISE, SIGNAL_EDGES, STATES
from core.forecast.situations import Situation
from core.numerics.arrays import Floats
from core.numerics.confidence import normal_cdf

_BALANCING_ROUNDS = 50
# Rounding a price to a tick adds this variance.
_ROUNDING_VARIANCE = 1 / 12


class Information(NamedTuple):
    """The market's states and the bidders' signals, with prices in ticks."""

    levels: Floats
    """By state, how far the market stands from where it was foretold: L in (9)."""
    chances: Floats
    """The chance of each state."""
    shifts: Floats
    """By state and bid, how far the bid is moved to stand for that state."""
    places: Floats
    """By state and bid, its place once it is moved."""
    seen: Floats
    """By signal, state and bid: the chance that the bid comes from that state with that signal."""


def information_of(situation: Situation, view: float, weights: Floats) -> Information:
    """The states and signals at this `view`. `weights` say how often each auction counts."""
    surprises, auction, stratum = situation.surprises, situation.bids.auction, situation.stratum
    surprise, noise = surprises.deviation(weights) if view else 0.0, surprises.noise.mean()
    if not surprise:
        nil = np.zeros((1, len(auction)))
        return Information(np.zeros(1), np.ones(1), nil, nil, nil[None] + 1)
    chances = np.exp(-0.5 * STATES**2)
    chances /= chances.sum()
    states = STATES / math.sqrt(chances @ STATES**2)
    scores = np.nan_to_num(surprises.level) / math.sqrt(surprise**2 + noise)
    shares = _shares_in_states(states, chances, scores, weights)
    surprise = min(surprise, MOST_SURPRISE * math.sqrt(surprises.place.var() + _ROUNDING_VARIANCE))
    levels = surprise * states / _sharpness()

    # (9): within a state, auctions keep as much of their own levels as sampling would give them
    usual = shares @ (weights * scores) / (shares @ weights)
    kept = math.sqrt(noise) * (scores - usual[:, None])
    shifts = levels[:, None] + kept - surprises.mean_place + surprises.mean_place.mean()
    apart, shares = surprises.place + kept[:, auction], shares[:, auction]

    # (8): D², in each bid's stratum
    squares = np.bincount(stratum, np.sum(shares * apart**2, axis=0))
    scatter = squares[stratum] / np.bincount(stratum)[stratum] + _ROUNDING_VARIANCE
    # (10): s = L + view · r + an error of variance view (1 − view) D²
    error = np.sqrt(view * ((1 - view) * scatter + _ROUNDING_VARIANCE))
    edges = SIGNAL_EDGES[:, None, None] * np.sqrt(surprise**2 + view * scatter)
    below = normal_cdf((edges - levels[:, None] - view * apart) / error)
    seen = np.diff(below, axis=0, prepend=0, append=1) * shares
    return Information(levels, chances, shifts[:, auction], levels[:, None] + apart, seen)


def _sharpness() -> float:
    """The share of a normal signal's variance that its class keeps.

    Bidders are told only the class, so their bids follow the level by that much less.
    """
    densities = np.exp(-0.5 * SIGNAL_EDGES**2) / math.sqrt(2 * math.pi)
    chances = np.diff(normal_cdf(SIGNAL_EDGES), prepend=0, append=1)
    return float(np.sum(np.diff(densities, prepend=0, append=0) ** 2 / chances))


def _shares_in_states(states: Floats, chances: Floats, scores: Floats, weights: Floats) -> Floats:
    """How much each auction stands for each state: mostly for those near its own level.

    Bids in a strong market differ in shape from those in a weak one, which moving them all would
    lose. The shares are balanced so that each auction counts once, and each state has its chance.
    """
    bandwidth = BANDWIDTH * len(scores) ** -0.2
    shares: Floats = np.exp(-0.5 * ((states[:, None] - scores) / bandwidth) ** 2) + 1e-9
    for _ in range(_BALANCING_ROUNDS):
        shares *= (chances * weights.sum() / (shares @ weights))[:, None]
        shares /= shares.sum(axis=0)
    return shares
