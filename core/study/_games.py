"""The game that an auction's bidders faced, with the pool's estimated values as its types."""

from collections.abc import Iterator
from fractions import Fraction

import numpy as np
from numpy.typing import ArrayLike

from core._arrays import Floats, Ints
from core.counterfactual._game import Claim, Curve, Game
from core.errors import InputError
from core.rivals._beliefs import Beliefs
from core.rivals._pooling import UNITS_IN_AUCTION
from core.study._plan import Member, make_plan
from core.study._results import Study, ValueBands


def estimated_members(study: Study, auction: str) -> dict[str, Member]:
    """All of them by name, if this auction is one."""
    if auction not in (result.auction.name for result in study.results):
        raise InputError(f"There is no auction called '{auction}'.")
    if study[auction].values is None:
        raise InputError(f"Auction {auction} has no values. {' '.join(study[auction].notes)}")
    cohorts = make_plan(study.book, study._asked).cohorts
    return {member.as_read.name: member for cohort in cohorts for member in cohort}


class Games:
    def __init__(self, study: Study, auction: str) -> None:
        if study.settings.affiliation == "affiliated":
            raise InputError(
                "An equilibrium is computed for independent values only, and this study takes "
                "them to be affiliated (affiliation=affiliated)."
            )
        members = estimated_members(study, auction)
        self.member, self._study = members[auction], study
        beliefs = self.member.beliefs
        self._sources = [members[name] for name in beliefs.sources]
        bids = np.flatnonzero(~np.isin(beliefs.pool.urn, beliefs.shock_urns))
        first = np.flatnonzero(np.diff(beliefs.pool.unit[bids] // UNITS_IN_AUCTION)) + 1
        self._bids = np.split(bids, first)
        """By source, its places in the pool: its competitors, and then absent bidders."""

    @property
    def observed_price(self) -> float:
        """The pooled auctions' mean average price, signed and centred as this one's prices are."""
        prices = [
            self._centred(m.beliefs, m.clearing.average_price * m.as_read.scale.quoting.sign)
            for m in self._sources
        ]
        pool, is_kernel = self.member.beliefs.pool, self._study.settings.pool == "kernel"
        weights = [pool.weight[own].sum() if is_kernel else 1.0 for own in self._bids]
        return float(np.average(prices, weights=weights))

    @property
    def is_capped(self) -> bool:
        return any("capped" in self._values(source).status for source in self._sources)

    def at(self, end: str) -> Game:
        """With values at the `low` or `high` end of their bands."""
        beliefs = self.member.beliefs
        pool, auction, chances = beliefs.pool, beliefs.auction, beliefs.pool.chances()[0]
        claims = [
            Claim(urn, pool.after[steps], chances[pool.bid[steps]])
            for urn in beliefs.shock_urns
            for steps in [pool.urn[pool.bid] == urn]
        ]
        own_lot = Fraction(int(np.gcd.reduce(auction.lots)), round(beliefs.base))
        return Game(
            curves=[
                curve
                for source, bids in zip(self._sources, self._bids, strict=True)
                for curve in self._curves(source, pool.urn[bids], chances[bids], end)
            ],
            everyone=beliefs.everyone,
            scale=auction.scale,
            floor=beliefs.floor,
            origin=self.observed_price,
            lot=pool.lot_share or own_lot,
            most_steps=self._study.settings.max_steps,
            claims=claims,
            top=pool.top,
            is_whole=pool.lot_share is not None,
        )

    def _values(self, source: Member) -> ValueBands:
        values = self._study[source.as_read.name].values
        assert values is not None
        return values

    def _curves(self, source: Member, urns: Ints, chances: Floats, end: str) -> Iterator[Curve]:
        bands, auction = self._values(source), source.beliefs.auction
        values = self._centred(source.beliefs, getattr(bands, end) * auction.scale.quoting.sign)
        ends = bands.end / auction.quantity(source.beliefs.base)
        cuts = np.flatnonzero(np.diff(bands.owner)) + 1
        parts = urns.tolist(), chances.tolist(), np.split(ends, cuts), np.split(values, cuts)
        return map(Curve, *parts)

    def _centred(self, source: Beliefs, prices: ArrayLike) -> Floats:
        levels = source.auction.scale.level_of(prices, source.auction.level.max())
        return self.member.beliefs.auction.scale.signed_price(levels)
