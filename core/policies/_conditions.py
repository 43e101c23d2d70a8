"""How a market would work under a policy besides its price, and what a reader should be told."""

from collections.abc import Iterator, Mapping, Sequence

import numpy as np

from core.equilibrium.game import Game
from core.equilibrium.vickrey import Totals, expected_efficiency_loss, vickrey
from core.forecast.draws import cover_and_concentration
from core.forecast.fitted import FittedMarket
from core.forecast.scale import added
from core.forecast.solutions import VICKREY_PRICES
from core.numerics.arrays import Floats
from core.policies._changed_game import GameChange, resized
from core.policies._counterfactuals import Counterfactual, changes_in
from core.policies.policy import Policy
from core.policies.terms import strangeness
from core.results.forecast import Conditions
from core.text.words import listed

_OFTEN_UNCOVERED = 0.05


def conditions_of(
    markets: Sequence[FittedMarket], found: Sequence[Counterfactual], policy: Policy, seed: int
) -> Conditions:
    """Averages over `found`, which has every market's situations under its leading reading."""
    changes = [change for each in markets for change in changes_in(each, policy)]
    known = {game: totals for each in markets for game, totals in each.efficient.items()}
    rows = np.array([_measures(*each, known, seed) for each in zip(found, changes, strict=True)])
    counts = [len(each.before.situation.bids.auctions) for each in found]
    uncovered, sold, _, concentration = np.average(rows, axis=0, weights=counts).tolist()
    money = np.concatenate([each.formed.tick_money for each in markets])
    loss = float(money @ rows[:, 2]) / added(each.formed.proceeds for each in markets).point_money
    return Conditions(uncovered, sold, loss, concentration)


def why_no_price(found: Sequence[Counterfactual]) -> str | None:
    if fault := next((each.fault for each in found if each.fault), None):
        return fault.note
    if not all(each.sells for each in found):
        return "Hardly anything would be sold, so there is no price to compare."
    if not all(each.has_price for each in found):
        return "The solver found no equilibrium under this policy, so there is no figure."
    return None


def caveats_on(
    policy: Policy,
    markets: Sequence[FittedMarket],
    found: Sequence[Counterfactual],
    after: Conditions,
) -> Iterator[str]:
    strange: dict[str, list[str]] = {}
    for fitted in markets:
        for text in strangeness(policy, fitted.formed.situations):
            strange.setdefault(text, []).append(str(fitted.market.security))
    for text, names in strange.items():
        yield f"{listed(names)}: " * (len(markets) > 1) + text
    if any(map(_stops_beyond_the_book, found)):
        yield (
            "The usual stop-out would lie beyond any in the book, where the bids say less about "
            "values."
        )
    if after.uncovered > _OFTEN_UNCOVERED:
        yield (
            f"About {after.uncovered:.0%} of auctions would not be covered. The figures leave out "
            "the cost of raising the rest elsewhere."
        )
    if all(each.game is each.before.game for each in found) and not policy.changes_supply:
        yield "These terms bind nobody: no bidder in the book would have to bid otherwise."


def _measures(
    own: Counterfactual, change: GameChange, known: Mapping[Game, Totals], seed: int
) -> Floats:
    """Gives the fields of `Conditions` for one situation, but with the loss in ticks a unit."""
    assert own.run is not None
    free, totals = resized(own.before.game, change), own.run.outcome.totals
    best = known.get(free) or vickrey(free, VICKREY_PRICES, with_payment=False).totals
    offered = free.top - sum(float(claim.chances @ claim.shares) for claim in free.claims)
    uncovered, concentration = cover_and_concentration(own.game, own.run, seed)
    contested = 1 - own.before.situation.noncompetitive_share / own.times_sold
    loss = contested * expected_efficiency_loss(free, best, totals) / best.sold
    return np.array([uncovered, min(totals.sold / offered, 1), loss, concentration])


def _stops_beyond_the_book(own: Counterfactual) -> bool:
    assert own.run is not None
    situation, stop_out = own.before.situation, own.run.outcome.stop_out
    margin = situation.width / 2
    if len(own.game.states.chances) > 1:
        # The book's stop-outs have their auctions' surprises taken out.
        margin += situation.surprises.deviation()
    return not situation.stop_outs.min() - margin <= stop_out <= situation.stop_outs.max() + margin
