"""The game that an auction's bidders faced, with the pool's estimated values as its types."""

from collections.abc import Iterator, Mapping
from fractions import Fraction

import numpy as np
from numpy.typing import ArrayLike

from core.equilibrium.game import Claim, Curve, Game
from core.errors import InputError
from core.numerics.arrays import Floats, Ints
from core.results.auction import ValueBands
from core.results.study import StudyResults
from core.rivals.beliefs import Beliefs
from core.rivals.pooling import UNITS_IN_AUCTION
from core.settings.base import BaseSettings
from core.values.estimator import Member


class Games:
    """Makes an auction's game at each end of the band. `members` are all estimated auctions."""

    def __init__(
        self,
        study: StudyResults,
        members: Mapping[str, Member],
        auction: str,
        settings: BaseSettings,
    ) -> None:
        if settings.affiliation == "affiliated":
            raise InputError(
                "An equilibrium is computed for independent values only, and this study takes "
                "them to be affiliated (affiliation=affiliated)."
            )
        self.member, self._study, self._settings = members[auction], study, settings
        beliefs = self.member.beliefs
        self._sources = [members[name] for name in beliefs.sources]
        bids = np.flatnonzero(~np.isin(beliefs.pool.stratum, beliefs.shock_strata))
        first = np.flatnonzero(np.diff(beliefs.pool.unit[bids] // UNITS_IN_AUCTION)) + 1
        self._bids = np.split(bids, first)
        """Each source's places in the pool: its competitors, and then absent bidders."""

    @property
    def observed_price(self) -> float:
        """The pooled auctions' mean average price, signed and centred as this one's prices are."""
        prices = [
            self._centred(m.beliefs, m.clearing.average_price * m.as_read.scale.quoting.sign)
            for m in self._sources
        ]
        pool, is_kernel = self.member.beliefs.pool, self._settings.pool == "kernel"
        weights = [pool.weight[own].sum() if is_kernel else 1.0 for own in self._bids]
        return float(np.average(prices, weights=weights))

    @property
    def is_capped(self) -> bool:
        return any("capped" in self._values(source).status for source in self._sources)

    def at(self, end: str) -> Game:
        """The game with values at the `low` or `high` end of their bands."""
        beliefs = self.member.beliefs
        pool, auction, chances = beliefs.pool, beliefs.auction, beliefs.pool.chances()[0]
        claims = [
            Claim(stratum, pool.after[steps], chances[pool.bid[steps]])
            for stratum in beliefs.shock_strata
            for steps in [pool.stratum[pool.bid] == stratum]
        ]
        own_lot = Fraction(int(np.gcd.reduce(auction.lots)), round(beliefs.base))
        return Game(
            curves=[
                curve
                for source, bids in zip(self._sources, self._bids, strict=True)
                for curve in self._curves(source, pool.stratum[bids], chances[bids], end)
            ],
            everyone=beliefs.everyone,
            scale=auction.scale,
            floor=beliefs.floor,
            origin=self.observed_price,
            lot=pool.lot_share or own_lot,
            most_steps=self._settings.max_steps,
            claims=claims,
            top=pool.top,
            is_whole=pool.lot_share is not None,
        )

    def _values(self, source: Member) -> ValueBands:
        values = self._study[source.as_read.name].values
        assert values is not None
        return values

    def _curves(self, source: Member, strata: Ints, chances: Floats, end: str) -> Iterator[Curve]:
        bands, auction = self._values(source), source.beliefs.auction
        values = self._centred(source.beliefs, getattr(bands, end) * auction.scale.quoting.sign)
        ends = bands.end / auction.quantity(source.beliefs.base)
        cuts = np.flatnonzero(np.diff(bands.owner)) + 1
        parts = strata.tolist(), chances.tolist(), np.split(ends, cuts), np.split(values, cuts)
        return map(Curve, *parts)

    def _centred(self, source: Beliefs, prices: ArrayLike) -> Floats:
        levels = source.auction.scale.level_of(prices, source.auction.level.max())
        return self.member.beliefs.auction.scale.signed_price(levels)
