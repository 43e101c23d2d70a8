"""Which auctions are estimated, how, and which of them share a table of rivals."""

from collections.abc import Sequence
from dataclasses import dataclass, fields

from core.auction import Auction, BidBook, Clearing, clear
from core.errors import InputError
from core.rivals._beliefs import Beliefs, Model
from core.rivals._pooling import form_beliefs
from core.rivals._supply import with_reference_reserve
from core.study._notes import why_not_cleared, why_not_estimated
from core.study._results import AuctionResult
from core.study._settings import Settings
from core.values._methods import METHODS, MOVE_PRICE, MOVE_QUANTITY, method_for, methods_for

# These keep a cohort's table, and its replicates until it is done, small.
_MOST_CELLS_IN_COHORT = 60_000
_MOST_LEVELS_IN_COHORT = 256
FORMAT_NAMES = {"discriminatory": "pay-as-bid", "uniform": "uniform-price"}


@dataclass(frozen=True, eq=False, kw_only=True)
class Member:
    """An auction that is to be estimated."""

    as_read: Auction
    clearing: Clearing
    beliefs: Beliefs
    method: str


@dataclass(frozen=True, eq=False, kw_only=True)
class Plan:
    cohorts: list[list[Member]]
    left_out: list[AuctionResult]


def make_plan(book: BidBook, settings: Settings) -> Plan:
    model = Model(**{item.name: getattr(settings, item.name) for item in fields(Model)})
    left_out, admitted, refusals = [], [], {}
    for auction in book.auctions:
        if note := why_not_cleared(auction):
            left_out.append(AuctionResult(auction=auction, notes=(note,)))
        elif note := why_not_estimated(auction):
            left_out.append(_only_cleared(auction, note))
        else:
            try:
                admitted.append(_admitted(auction, model))
            except InputError as error:
                refusals[auction.name] = str(error)
    _check_method(admitted, settings)

    members, as_read = [], {auction.name: auction for auction in book.auctions}
    for name, beliefs in form_beliefs(admitted, model).items():
        if isinstance(beliefs, str):
            refusals[name] = beliefs
        else:
            auction = as_read[name]
            method = method_for(auction.format, settings.method)
            members.append(
                Member(as_read=auction, clearing=clear(auction), beliefs=beliefs, method=method)
            )
    if refusals and not members:
        raise InputError(next(iter(refusals.values())))
    left_out += [_only_cleared(as_read[name], note) for name, note in refusals.items()]
    return Plan(cohorts=_cohorts(members, settings.cells), left_out=left_out)


def methods_in_use(book: BidBook, asked: str | None) -> list[str]:
    formats = {auction.format for auction in book.auctions} - {None}
    return sorted({method_for(format, asked) for format in formats})


def suited_methods(auction: Auction) -> list[str]:
    return methods_for(auction.format)


def unused_by_methods(book: BidBook, settings: Settings) -> set[str]:
    """The settings that only other methods read."""
    readers = {"delta": MOVE_PRICE, "quantity_step": MOVE_QUANTITY, "ties": ("bounds",)}
    used = set(methods_in_use(book, settings.method))
    return {name for name, methods in readers.items() if used.isdisjoint(methods)}


def _only_cleared(auction: Auction, note: str) -> AuctionResult:
    return AuctionResult(auction=auction, clearing=clear(auction), notes=(note,))


def _admitted(auction: Auction, model: Model) -> Auction:
    if model.withdrawal == "reference":
        auction = with_reference_reserve(auction, model.withdrawal_band)
        if note := why_not_estimated(auction):
            raise InputError(f"Auction {auction.name}, within the band of its reference: {note}")
    return auction.admitted()


def _check_method(auctions: Sequence[Auction], settings: Settings) -> None:
    method, formats = settings.method, {auction.format for auction in auctions}
    if method and formats and formats.isdisjoint(suited := METHODS[method][1]):
        raise InputError(
            f"The method {method} is for {FORMAT_NAMES[suited[0]]} auctions, and there are none. "
            f"These methods suit the bids: {', '.join(methods_for(formats.pop()))}."
        )
    if method == "large-auction" and not has_random_supply(settings):
        raise InputError(
            "In the large-auction method the supply is all that is uncertain, so it must be "
            "random: forecast (supply_model=ar1), or withdrawn as in like auctions "
            "(withdrawal=resampled)."
        )
    if settings.uncertainty == "jackknife" and settings.engine == "simulation":
        raise InputError(
            "The jackknife would multiply the simulation's own noise by the size of the pool. Use "
            "the exact engine, or the bootstrap."
        )


def has_random_supply(settings: Settings) -> bool:
    return settings.supply_model == "ar1" or settings.withdrawal == "resampled"


def _cohorts(members: Sequence[Member], cells_in_step: int) -> list[list[Member]]:
    """Auctions with the same pool and views, so that one table serves them all."""
    cohorts: list[list[Member]] = []
    filling: dict[object, tuple[list[Member], set[int]]] = {}
    for member in members:
        beliefs, own = member.beliefs, set(member.beliefs.auction.level.tolist())
        key = beliefs.pool, frozenset(beliefs.views)
        cohort, levels = filling.get(key, ([], set()))
        cells = cells_in_step * sum(len(each.as_read.level) for each in (*cohort, member))
        if (
            not cohort
            or member.method == "revealed"  # Its time goes on each bidder, not on the table.
            or cells > _MOST_CELLS_IN_COHORT
            or len(levels | own) > _MOST_LEVELS_IN_COHORT
        ):
            cohort, levels = filling[key] = [], set()
            cohorts.append(cohort)
        cohort.append(member)
        levels |= own
    return cohorts
