"""Which auctions are estimated, how, and which of them share a table of rivals."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

from core.auction import Auction, BidBook, clear
from core.auction.formats import format_named
from core.caveats.notes import why_no_method, why_not_cleared, why_not_estimated
from core.errors import InputError
from core.results.auction import AuctionResult
from core.rivals.layout import SPLIT_NODES
from core.rivals.likeness import worst_winning_level
from core.rivals.pooling import form_beliefs
from core.rivals.supply import with_reference_reserve
from core.study.settings import NEEDS, Settings
from core.values.estimator import Member, Method
from core.values.methods import METHODS, method_for, methods_for

# These keep a cohort's table, and its replicates until it is done, small.
_MOST_CELLS_IN_COHORT = 60_000
_MOST_LEVELS_IN_COHORT = 256
_MOST_OWN_ENTRIES_IN_COHORT = 3 * 2**20


@dataclass(frozen=True, eq=False, kw_only=True)
class StudyPlan:
    cohorts: list[list[Member]]
    left_out: list[AuctionResult]

    @property
    def members(self) -> list[Member]:
        return [member for cohort in self.cohorts for member in cohort]


def make_plan(
    book: BidBook, settings: Settings, check: Callable[[], None] = lambda: None
) -> StudyPlan:
    """Sorts the book's auctions into cohorts, and gives a note to each that cannot be estimated."""
    left_out, admitted, refusals = [], [], {}
    for auction in book.auctions:
        if note := why_not_cleared(auction):
            left_out.append(AuctionResult(auction=auction, notes=(note,)))
        elif note := why_not_estimated(auction) or why_no_method(auction):
            left_out.append(only_cleared(auction, note))
        else:
            try:
                admitted.append(_admitted(auction, settings))
            except InputError as error:
                refusals[auction.name] = str(error)
    _check_method(admitted, settings)
    if settings.value_cap is not None:
        _check_cap(admitted, settings.value_cap)

    members, as_read = [], {auction.name: auction for auction in book.auctions}
    for name, beliefs in form_beliefs(admitted, settings, check).items():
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
    left_out += [only_cleared(as_read[name], note) for name, note in refusals.items()]
    return StudyPlan(cohorts=_cohorts(members, settings), left_out=left_out)


def methods_in_use(book: BidBook, asked: str | None) -> list[Method]:
    formats = sorted({auction.format for auction in book.auctions if auction.format})
    used = (method_for(format, asked) for format in formats if methods_for(format))
    return list({method.name: method for method in used}.values())


def suited_methods(auction: Auction) -> list[str]:
    return [method.name for method in methods_for(auction.format)]


def unused_by_methods(book: BidBook, settings: Settings) -> set[str]:
    """Names the settings that only other methods read, apart from those in `idle_settings`."""
    read = {name for method in methods_in_use(book, settings.method) for name in method.reads}
    return {name for method in METHODS.values() for name in method.reads} - read - NEEDS.keys()


def only_cleared(auction: Auction, note: str) -> AuctionResult:
    return AuctionResult(auction=auction, clearing=clear(auction), notes=(note,))


def _admitted(auction: Auction, settings: Settings) -> Auction:
    if settings.withdrawal == "reference":
        auction = with_reference_reserve(auction, settings.withdrawal_band)
        if note := why_not_estimated(auction):
            raise InputError(f"Auction {auction.name}, within the band of its reference: {note}")
    return auction.admitted()


def _check_method(auctions: Sequence[Auction], settings: Settings) -> None:
    if method := METHODS.get(settings.method or ""):
        if auctions and not any(method.suits(auction.format) for auction in auctions):
            kinds = " or ".join(format.adjective for format in method.formats)
            raise InputError(
                f"The method {method.name} is for {kinds} auctions, and there are none. "
                f"These methods suit the bids: {', '.join(suited_methods(auctions[0]))}."
            )
        if method.needs_random_supply and not has_random_supply(settings):
            raise InputError(
                f"In the {method.name} method the supply is all that is uncertain, so it must be "
                "random: forecast (supply_model=ar1), or withdrawn as in like auctions "
                "(withdrawal=resampled)."
            )
    if settings.uncertainty == "jackknife" and settings.engine == "simulation":
        raise InputError(
            "The jackknife would multiply the simulation's own noise by the size of the pool. Use "
            "the exact engine, or the bootstrap."
        )


def _check_cap(auctions: Sequence[Auction], cap: float) -> None:
    for auction in auctions:
        scale = auction.scale
        price = float(scale.price(worst_winning_level(auction)))
        if (price - cap) * scale.quoting.sign > 1e-12 * abs(price):
            side = "below" if scale.quoting.side == "sale" else "above"
            raise InputError(
                f"The value cap of {cap:,.10g} is {side} every winning bid in auction "
                f"{auction.name}, the last of which had the price {price:,.10g}. Give a price "
                "beyond the winning bids, or leave the cap automatic."
            )


def has_random_supply(settings: Settings) -> bool:
    return settings.supply_model == "ar1" or settings.withdrawal == "resampled"


def _cohorts(members: Sequence[Member], settings: Settings) -> list[list[Member]]:
    """Groups auctions that have the same pool and views, so that one table serves each group.

    With affiliated values every bidder has a view of its own, but all mix the same fields.
    """
    mixes = settings.affiliation == "affiliated" and settings.engine == "exact"
    cohorts: list[list[Member]] = []
    filling: dict[object, tuple[list[Member], set[int], int, float]] = {}
    for member in members:
        beliefs, own = member.beliefs, set(member.beliefs.auction.level.tolist())
        key = beliefs.pool, mixes or frozenset(beliefs.views)
        cohort, levels, cells, entries = filling.get(key, ([], set(), 0, 0.0))
        own_cells = settings.cells * len(member.as_read.level)
        own_entries = _own_entries(member, cohort) if mixes else 0.0
        if (
            not cohort
            or member.method.is_slow  # Its time goes on each bidder, not on the table.
            or cells + own_cells > _MOST_CELLS_IN_COHORT
            or entries + own_entries > _MOST_OWN_ENTRIES_IN_COHORT
            or len(levels | own) > _MOST_LEVELS_IN_COHORT
        ):
            cohort, levels, cells, entries = [], set(), 0, 0.0
            cohorts.append(cohort)
        cohort.append(member)
        filling[key] = cohort, levels | own, cells + own_cells, entries + own_entries
    return cohorts


def _own_entries(member: Member, cohort: Sequence[Member]) -> float:
    """Estimates how many entries an auction that shares no row adds to a table and to its laws."""
    beliefs, auction = member.beliefs, member.beliefs.auction
    if member.method.rows_in_step is None:
        return _MOST_OWN_ENTRIES_IN_COHORT
    rows = member.method.rows_in_step * len(auction.level)
    if format_named(auction.format).stop_out_weight:
        rows += len(beliefs.views) * len(beliefs.pool.levels)
    is_new = all(each.beliefs.everyone != beliefs.everyone for each in cohort)
    laws = is_new * len(beliefs.everyone) * len(set(beliefs.groups))
    return SPLIT_NODES * (laws + rows * float(auction.cumulative_lots.mean()) / beliefs.base)
