"""A policy's effect under one format: the answer with its range, and how the market then works."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import replace
from functools import partial
from itertools import islice

import numpy as np

from core.arrays import Floats
from core.equilibrium.vickrey import vickrey
from core.forecast._answer import Effect, answer, without_figures
from core.forecast._draws import cover_and_concentration
from core.forecast._faults import Fault, attempted
from core.forecast._levers import Change, resized
from core.forecast._range import Replicates, Variants
from core.forecast._readings import Inquiry
from core.forecast._scale import added
from core.forecast._terms import strangeness
from core.forecast._trials import (
    NO_FIGURE,
    VICKREY_PRICES,
    Played,
    changes_in,
    tick_moneys,
    tried_in,
)
from core.forecast._variants import variants_of
from core.forecast._workers import Workers
from core.forecast.policy import Policy
from core.results.forecast import Conditions, MarketForecast, PolicyEffect
from core.settings import BaseSettings

_NO_RANGE = "The forecast's range could not be made, so there is no figure for this policy."
_OFTEN_UNCOVERED = 0.05


class PolicyTrial:
    """Creating it solves the policy under each market's chosen reading, which gives `effect`."""

    effect: PolicyEffect

    def __init__(
        self,
        bare: PolicyEffect,
        policy: Policy,
        inquiries: Sequence[Inquiry],
        settings: BaseSettings,
        workers: Workers,
        worth: float,
        earlier: Sequence["PolicyTrial"] = (),
    ) -> None:
        """`bare` says what is asked, and has no figures.

        The `earlier` trials are of the same policy, under other formats.
        """
        self._earlier = [each for each in earlier if not each.effect.answer.note]
        self._variants: dict[Inquiry, Variants] = {}
        self._policy, self._format, self._inquiries = policy, bare.answer.other_format, inquiries
        self._bare, self._settings, self._workers = bare, settings, workers
        self._attempt(partial(self._point, worth))

    def find_range(self, replicates: Mapping[Inquiry, Replicates], worth: float) -> None:
        """A market that is not among the `replicates` has lost its forecast."""
        if self.effect.answer.note:
            self._workers.run([], worth)
        elif not replicates.keys() >= set(self._inquiries):
            self.effect = self._without_figures(_NO_RANGE)
        else:
            self._attempt(partial(self._ranged, replicates, worth))

    def _attempt(self, work: Callable[[], PolicyEffect]) -> None:
        found = attempted(work, NO_FIGURE)
        self.effect = self._without_figures(found.note) if isinstance(found, Fault) else found

    def _point(self, worth: float) -> PolicyEffect:
        inquiries, workers, seed = self._inquiries, self._workers, self._settings.seed
        [found] = tried_in(inquiries, [(self._policy, self._format)], workers, 0.8 * worth)
        rest = iter(found)
        self._played = {each: list(islice(rest, len(each.situations))) for each in inquiries}
        regret = max((each.run.standing.regret for each in found if each.run), default=np.nan)
        if note := _why_no_price(found):
            workers.run([], 0.2 * worth)
            return replace(self._without_figures(note), regret=regret)
        changes = [change for each in inquiries for change in changes_in(each, self._policy)]
        today = [Played(each.before, each.before.game, each.before.observed) for each in found]
        tasks = [partial(_conditions, inquiries, found, changes, seed)]
        if not self._earlier:
            tasks.append(partial(_conditions, inquiries, today, [Change()] * len(today), seed))
        after, *others = workers.run(tasks, 0.2 * worth)
        before = others[0] if others else self._earlier[0].effect.today
        self._caveats = tuple(dict.fromkeys(_caveats(self._policy, inquiries, found, after)))
        return replace(
            self._bare, answer=self._answer(), today=before, conditions=after, regret=regret
        )

    def _ranged(self, replicates: Mapping[Inquiry, Replicates], worth: float) -> PolicyEffect:
        share = worth / len(self._inquiries)
        for inquiry, points in self._played.items():
            asked = inquiry, replicates[inquiry], self._policy, self._format, points
            known = {
                e._format: e._variants[inquiry] for e in self._earlier if inquiry in e._variants
            }
            self._variants[inquiry] = variants_of(*asked, known, self._workers, share)
        return replace(self.effect, answer=self._answer())

    def _answer(self) -> MarketForecast:
        effects = [
            Effect(
                inquiry,
                np.array([each.effect for each in own]),
                self._variants.get(inquiry),
                np.array([each.times_sold for each in own]),
                is_exact=all(each.run is each.before.observed for each in own),
            )
            for inquiry, own in self._played.items()
        ]
        return replace(self._as_asked(answer(effects, self._settings)), caveats=self._caveats)

    def _without_figures(self, note: str) -> PolicyEffect:
        markets = [each.market for each in self._inquiries]
        return replace(self._bare, answer=self._as_asked(without_figures(markets, note)))

    def _as_asked(self, found: MarketForecast) -> MarketForecast:
        bare = self._bare.answer
        return replace(
            found, security=bare.security, securities=bare.securities, other_format=self._format
        )


def _why_no_price(found: Sequence[Played]) -> str | None:
    if fault := next((each.fault for each in found if each.fault), None):
        return fault.note
    if not all(each.sells for each in found):
        return "Hardly anything would be sold, so there is no price to compare."
    if not all(each.has_price for each in found):
        return "The solver found no equilibrium under this policy, so there is no figure."
    return None


def _conditions(
    inquiries: Sequence[Inquiry], found: Sequence[Played], changes: Sequence[Change], seed: int
) -> Conditions:
    rows = np.array([_measures(*each, seed) for each in zip(found, changes, strict=True)])
    counts = [len(each.before.situation.bids.auctions) for each in found]
    uncovered, sold, _, concentration = np.average(rows, axis=0, weights=counts).tolist()
    proceeds = added(each.proceeds for each in inquiries)
    loss = float(tick_moneys(inquiries) @ rows[:, 2]) / proceeds.point_money
    return Conditions(uncovered, sold, loss, concentration)


def _measures(own: Played, change: Change, seed: int) -> Floats:
    """As `Conditions`, but with the loss in ticks for each unit."""
    assert own.run is not None
    free, totals = resized(own.before.game, change), own.run.standing.totals
    best = vickrey(free, VICKREY_PRICES).totals
    # What is left unsold is worth today's floor to the auctioneer.
    loss = best.worth - totals.worth - free.floor * (best.sold - totals.sold)
    offered = free.top - sum(float(claim.chances @ claim.shares) for claim in free.claims)
    uncovered, concentration = cover_and_concentration(own.game, own.run, seed)
    contested = 1 - own.before.situation.noncompetitive_share / own.times_sold
    loss = contested * max(loss, 0) / best.sold
    return np.array([uncovered, min(totals.sold / offered, 1), loss, concentration])


def _caveats(
    policy: Policy, inquiries: Sequence[Inquiry], found: Sequence[Played], after: Conditions
) -> Iterator[str]:
    for inquiry in inquiries:
        name = f"{inquiry.market.security}: " if len(inquiries) > 1 else ""
        yield from (name + text for text in strangeness(policy, inquiry.situations))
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
    if all(each.game is each.before.game for each in found):
        yield "These terms bind nobody: no bidder in the book would have to bid otherwise."


def _stops_beyond_the_book(own: Played) -> bool:
    assert own.run is not None
    seen, margin = own.before.situation.stop_outs, own.before.situation.width / 2
    return not seen.min() - margin <= own.run.standing.stop_out <= seen.max() + margin
