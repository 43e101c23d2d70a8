"""Which of a security's auctions go into one pool."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from typing import NamedTuple

import numpy as np

from core.auction import Auction
from core.numerics.arrays import Bools, Floats, Ints
from core.numerics.on_demand import special
from core.rivals._alike import pool_likeness
from core.rivals._centring import centred
from core.rivals.groups import group_numbers
from core.rivals.likeness import FEWEST_TO_TEST, kernel_weights
from core.settings.base import BaseSettings

# An auction this many standard errors from the rest is odd, if few others are.
_ODD, _MOST_ODD = 3.5, 0.15
_TELLING = 0.05


class AuctionBlock(NamedTuple):
    """Auctions whose bids go into one pool, with their prices centred."""

    places: Ints
    """Where the auctions stand in the list of like auctions."""
    auctions: Sequence[Auction]
    kernel: Floats | None = None
    is_alike: bool = True
    parted_by: tuple[str, ...] = ()
    """What set these auctions apart from the others, if the pool was chosen automatically."""


class BlockFinder:
    """Cuts like auctions, in order of time, into pools. `bases` are their expected supplies."""

    def __init__(
        self,
        auctions: Sequence[Auction],
        bases: Floats,
        groups: Mapping[str, tuple[str, ...]],
        settings: BaseSettings,
        check: Callable[[], None],
    ) -> None:
        self._check = check
        self._auctions, self._bases, self._settings = auctions, bases, settings
        self._groups = group_numbers(auctions, groups)

    def __iter__(self) -> Iterator[AuctionBlock]:
        settings, places = self._settings, np.arange(len(self._auctions))
        if settings.pool == "auto" and not _needs_several(settings):
            return iter(self._chosen(places, ()))
        size = {"own": 1, "window": settings.window}.get(settings.pool, len(places))
        return (self._tested(own)[0] for own in np.split(places, places[size::size]))

    def _tested(self, places: Ints) -> tuple[AuctionBlock, Floats]:
        """The auctions as one block, and the `scores` of its test of likeness."""
        block, scores = self._tested_with(places, has_moved=False)
        if block.is_alike or self._settings.centre != "level":
            return block, scores
        return self._tested_with(places, has_moved=True)

    def _tested_with(self, places: Ints, *, has_moved: bool) -> tuple[AuctionBlock, Floats]:
        self._check()
        settings = self._settings
        auctions = centred([self._auctions[i] for i in places], settings, has_moved=has_moved)
        is_weighted = settings.pool == "kernel"
        kernel = kernel_weights(auctions, settings, with_supply=True) if is_weighted else None
        # With affiliated values, auctions are meant to differ.
        if len(places) == 1 or settings.affiliation == "affiliated":
            return AuctionBlock(places, auctions, kernel), np.zeros((len(places), 1))
        groups = [self._groups[place] for place in places]
        found = pool_likeness(auctions, self._bases[places], groups, kernel)
        return AuctionBlock(places, auctions, kernel, found.is_alike), found.scores

    def _chosen(self, places: Ints, parted_by: tuple[str, ...]) -> list[AuctionBlock]:
        """Split the auctions until each part is alike. The rest are left unpooled."""
        if len(places) >= FEWEST_TO_TEST:
            block, scores = self._tested(places)
            if block.is_alike:
                return [block._replace(parted_by=parted_by)]
            if parting := self._parting(places, scores):
                name, is_above = parting
                names = tuple(dict.fromkeys((*parted_by, name)))
                below, above = places[~is_above], places[is_above]
                return self._chosen(below, names) + self._chosen(above, names)
            is_odd = np.abs(scores - np.median(scores, axis=0)).max(axis=1) > _ODD
            if 0 < is_odd.mean() <= _MOST_ODD or is_odd.sum() == 1:
                return self._chosen(places[~is_odd], parted_by) + self._alone(places[is_odd])
        return self._alone(places)

    def _alone(self, places: Ints) -> list[AuctionBlock]:
        return [AuctionBlock(np.array([place]), [self._auctions[place]]) for place in places]

    def _parting(self, places: Ints, scores: Floats) -> tuple[str, Bools] | None:
        """The cut, in something that bidders knew, that best explains how the auctions differ."""
        count, gaps, cuts = len(places), scores - scores.mean(axis=0), []
        for name, values in self._known(places).items():
            order = np.argsort(values, kind="stable")
            if len(below := np.flatnonzero(np.diff(values[order]) > 0) + 1):
                # the sum of squares that a cut explains = (the sum below it)² n / (below × above)
                sums = np.cumsum(gaps[order], axis=0)[below - 1]
                explained = np.round(np.sum(sums**2, axis=1) * count / (below * (count - below)), 9)
                left = max(np.sum(gaps**2) - explained.max(), 1e-9) / (count - 2)
                # Bonferroni: the best of many cuts explains more by chance.
                by_chance = len(below) * special.fdtrc(1, count - 2, explained.max() / left)
                cuts.append((by_chance, name, values >= values[order][below[explained.argmax()]]))
        by_chance, name, is_above = min(cuts, key=lambda cut: cut[0])
        return (name, is_above) if by_chance < _TELLING else None

    def _known(self, places: Ints) -> dict[str, Floats]:
        auctions = [self._auctions[place] for place in places]
        supply = [a.quantity(base) for a, base in zip(auctions, self._bases[places], strict=True)]
        known = {"supply": supply, "attendance": [len(each.competitors) for each in auctions]}
        for name in sorted(set.intersection(*(set(a.terms.covariates) for a in auctions))):
            known.setdefault(name, [each.terms.covariates[name] for each in auctions])
        known["time"] = places.tolist()
        return {name: np.array(values, dtype=np.float64) for name, values in known.items()}


def _needs_several(settings: BaseSettings) -> bool:
    """Whether the model of rivals is learnt from how auctions differ, so that all are pooled."""
    return settings.participation == "random" or settings.affiliation == "affiliated"
