"""Auctions and a model of rivals become each auction's beliefs."""

from collections.abc import Callable, Mapping, Sequence
from fractions import Fraction
from itertools import compress

import numpy as np

from core.auction import Auction
from core.errors import InputError
from core.numerics.arrays import Floats, Ints
from core.rivals._blocks import AuctionBlock, BlockFinder
from core.rivals._views import Census, bid_summaries, nearness
from core.rivals.beliefs import Beliefs, View
from core.rivals.groups import bidder_groups, group_numbers, groups_in_pool, in_order_of_bids
from core.rivals.likeness import like_auctions
from core.rivals.pool import ALWAYS, FEWEST_TO_REDRAW, Pool, PoolEntry, make_pool
from core.rivals.supply import Supply, expected_supply
from core.settings.base import BaseSettings

UNITS_IN_AUCTION = 2**24


def form_beliefs(
    auctions: Sequence[Auction], settings: BaseSettings, check: Callable[[], None] = lambda: None
) -> dict[str, Beliefs | str]:
    """Each auction's beliefs, by name. All need one tick, some supply, and no rejected steps.

    An auction whose supply the model cannot describe gets the reason in place of beliefs.
    """
    is_alone = settings.pool == "own" or (settings.pool == "auto" and len(auctions) == 1)
    _check(settings, is_alone=is_alone)
    groups = bidder_groups(auctions, settings.groups) if auctions else {}
    first_unit = {each.name: place * UNITS_IN_AUCTION for place, each in enumerate(auctions)}
    beliefs: dict[str, Beliefs | str] = {}
    for like in like_auctions(auctions, settings):
        try:
            supply = expected_supply(like, settings)
        except InputError as error:
            beliefs |= {each.name: str(error) for each in like}
            continue
        units = np.array([first_unit[each.name] for each in like])
        for block in BlockFinder(like, supply.bases, groups, settings, check):
            own = groups_in_pool(block.auctions, groups, settings.groups)
            beliefs |= _Pooled(block, settings, own).beliefs(supply, units, check)
    return beliefs


def _effective(weights: Floats) -> float:
    """How many auctions of equal weight would give as much."""
    return float(weights.sum() ** 2 / np.sum(weights**2))


def _check(settings: BaseSettings, *, is_alone: bool) -> None:
    if settings.participation == "random" and settings.potential_bidders is not None:
        raise InputError(
            "A random number of bidders (participation=random) and a number of potential bidders "
            "are two accounts of the same uncertainty. Choose one."
        )
    if is_alone and settings.participation == "random":
        raise InputError(
            "A random number of bidders (participation=random) is learnt from several auctions, "
            "so rivals cannot be drawn from the same auction alone (pool=own)."
        )
    if is_alone and settings.affiliation == "affiliated":
        raise InputError(
            "Affiliated values are learnt from how bids move together across auctions, so rivals "
            "cannot be drawn from the same auction alone (pool=own)."
        )
    if settings.affiliation == "affiliated" and settings.centre == "stop-out":
        raise InputError(
            "Centring on the stop-out removes the common movement in bids that affiliated values "
            "are meant to capture."
        )


class _Pooled:
    """Auctions whose bids go into one pool."""

    def __init__(
        self, block: AuctionBlock, settings: BaseSettings, groups: Mapping[str, tuple[str, ...]]
    ) -> None:
        self._block, auctions = block, block.auctions
        self._auctions, self._settings, self._labels = auctions, settings, groups
        self._group = group_numbers(auctions, groups)
        count = 1 + np.concatenate(self._group).max()
        self._present = np.array([np.bincount(own, minlength=count) for own in self._group])
        self._counts = self._with_absent()

    def beliefs(self, supply: Supply, units: Ints, check: Callable[[], None]) -> dict[str, Beliefs]:
        """Each auction's beliefs, by name. `supply` and `units` cover all like auctions."""
        places, kernel = self._block.places, self._block.kernel
        auctions, settings, bases = self._auctions, self._settings, supply.bases[places]
        is_affiliated = settings.affiliation == "affiliated"
        strata = self._counts.size if is_affiliated else self._counts.shape[1]
        shock_strata = tuple(range(strata, strata + len(supply.shocks)))
        entries = [
            self._entry(own, bases[own], units[place], own * is_affiliated)
            for own, place in enumerate(places)
        ]
        for stratum, shock in zip(shock_strata, supply.shocks, strict=True):
            count, unit = len(units), units + UNITS_IN_AUCTION - 1 - (stratum - strata)
            steps = np.arange(count), np.full(count, ALWAYS), np.zeros(count), shock.shares
            entries.append(PoolEntry(np.full(count, stratum), unit, *steps, shock.lot_share))
        shared = make_pool([each.name for each in auctions], entries, supply.top)
        census = Census(settings=settings, counts=self._counts, shock_strata=shock_strata)
        summaries = bid_summaries(auctions, bases) if is_affiliated else []
        sizes = self._counts.sum(axis=1)
        effective = len(auctions) if kernel is None else np.median(list(map(_effective, kernel)))
        # With affiliated values each auction is a stratum, whose weight no redraw can change.
        if effective >= FEWEST_TO_REDRAW and not is_affiliated:
            urn = np.maximum(shared.stratum - strata + 1, 0)
            shared = shared.clustered(urn, shared.unit // UNITS_IN_AUCTION)

        beliefs, weighted = {}, dict[bytes, Pool]()
        for own, auction in enumerate(auctions):
            check()
            pool, weights = shared, np.ones(len(auctions))
            if kernel is not None:
                weights = kernel[own]
                shocks = np.ones(shared.size - sizes.sum())
                weight = np.concatenate([np.repeat(weights / sizes, sizes), shocks])
                pool = weighted.get(weights.tobytes()) or shared.weighted(weight)
                weighted[weights.tobytes()] = pool
            views = self._views(own, census, weights, summaries)
            distinct = list(dict.fromkeys(views))
            view_of = np.zeros(len(auction.bidders), dtype=np.int64)
            view_of[auction.competitors] = [distinct.index(view) for view in views]
            beliefs[auction.name] = Beliefs(
                auction=auction,
                pool=pool,
                base=float(bases[own]),
                views=tuple(distinct),
                view_of=view_of,
                everyone=census.view(own, None, weights),
                shock_strata=shock_strata,
                groups=self._labels[auction.name],
                sources=tuple(compress(shared.names, weights > 0)),
                pooled_bids=int(sizes[weights > 0].sum()),
                effective_auctions=_effective(weights),
                is_alike=self._block.is_alike,
                parted_by=self._block.parted_by,
            )
        return beliefs

    def _views(
        self, own: int, census: Census, weights: Floats, summaries: Sequence[Floats]
    ) -> list[View]:
        """The view of each competitor in the auction at place `own`."""
        groups = self._group[own].tolist()
        if not summaries:
            # A bidder is likelier to find itself in an auction that many like it attend.
            by_group = {g: census.view(own, g, weights * self._counts[:, g]) for g in set(groups)}
            return [by_group[group] for group in groups]
        every, count = np.concatenate(summaries), len(summaries)
        auction = np.repeat(np.arange(count), list(map(len, summaries)))
        is_of = {g: np.concatenate(self._group) == g for g in set(groups)}
        alike = {g: (every[bids], auction[bids]) for g, bids in is_of.items()}
        return [
            census.view(own, group, weights * nearness(summary, *alike[group], count))
            for group, summary in zip(groups, summaries[own], strict=True)
        ]

    def _entry(self, own: int, base: float, first_unit: int, shelf: int) -> PoolEntry:
        auction, groups = self._auctions[own], self._counts.shape[1]
        absent = np.repeat(np.arange(groups), self._counts[own] - self._present[own])
        stratum = shelf * groups + np.concatenate([self._group[own], absent])
        is_whole = self._settings.supply_model != "ar1"
        place = np.arange(len(stratum))
        place[: len(auction.competitors)] = np.argsort(in_order_of_bids(auction))
        return PoolEntry(
            stratum=stratum,
            unit=first_unit + place,
            bid=np.searchsorted(auction.competitors, auction.owner),
            level=auction.level,
            before=(auction.cumulative_lots - auction.lots) / base,
            after=auction.cumulative_lots / base,
            lot_share=Fraction(int(np.gcd.reduce(auction.lots)), int(base)) if is_whole else None,
        )

    def _with_absent(self) -> Ints:
        """By auction and group, the number of bidders, made up to any `potential_bidders`."""
        potential, present = self._settings.potential_bidders, self._present
        if potential is None:
            return present
        fullest = int(present.sum(axis=1).argmax())
        if potential < present[fullest].sum():
            raise InputError(
                f"Auction {self._auctions[fullest].name} has {present[fullest].sum()} bidders, "
                f"which is more than potential_bidders={potential}."
            )
        most = present.max(axis=0)
        further = max(potential - int(most.sum()), 0)
        extra = np.diff(np.rint(further * most.cumsum() / most.sum()), prepend=0)
        return np.tile(most + extra.astype(np.int64), (len(present), 1))
