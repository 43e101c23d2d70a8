"""An office's two decisions: how much to sell on the day, and what size to announce next."""

from collections.abc import Callable, Iterable
from dataclasses import replace
from numbers import Real
from typing import TYPE_CHECKING, Any, NamedTuple

from core.auction import BidBook
from core.auction.amounts import AMOUNT_SPEC
from core.desk.ladder import Decision, Ladder, place_to_decide
from core.desk.planning.plan import TenorPlan, plans_of
from core.desk.record import record_of
from core.errors import InputError
from core.project.coding import Coder
from core.project.project import Project
from core.results.table import ResultTable, Row
from core.results.tables import decisions as tables
from core.study import Settings
from core.text.words import counted

if TYPE_CHECKING:
    import pandas as pd


class _Tables:
    def __init__(self, records: dict[ResultTable[Any], Callable[[Any], Iterable[Row]]]) -> None:
        self._tables = {each.name: replace(each, records=own) for each, own in records.items()}

    @property
    def table_names(self) -> tuple[str, ...]:
        """The names that `table` accepts."""
        return tuple(self._tables)

    def table(self, name: str) -> "pd.DataFrame":
        """Gives the named table as a DataFrame, which has its columns even if it has no rows."""
        if name not in self._tables:
            known = ", ".join(self._tables)
            raise InputError(f"There is no table called '{name}'. They are {known}.")
        return self._tables[name].frame(None)

    def tables(self) -> dict[str, list[Row]]:
        """Gives every table by name, as a list of rows. A missing number is `None`."""
        return {name: each.rows(None) for name, each in self._tables.items()}


class DecidedDay(NamedTuple):
    """An auction's ladder, with a decision for each amount that was asked about."""

    ladder: Ladder
    decisions: list[Decision]
    settings: Settings


class AuctionDay(_Tables):
    """The result of `ladder`, with the tables `ladder`, `cut_offs` and `allotments`."""

    def __init__(self, ladder: Ladder, amounts: Iterable[float], settings: Settings) -> None:
        decisions = list(map(ladder.at, dict.fromkeys(amounts) or ladder.amounts_in_question))
        self._day = DecidedDay(ladder, decisions, settings)
        super().__init__(
            {
                tables.LADDER: lambda _: tables.ladder_records(ladder),
                tables.CUT_OFFS: lambda _: tables.cut_off_records(ladder, decisions),
                tables.ALLOTMENTS: lambda _: tables.allotment_records(decisions),
            }
        )

    def __repr__(self) -> str:
        prices = counted(len(self._day.ladder.rungs.amount), "price")
        return f"<AuctionDay {self._day.ladder.auction.name}: {prices}>"


class NextAuctions(_Tables):
    """The result of `plan`, with the tables `plan` and `plan_backtest`."""

    def __init__(
        self, book: BidBook, security: str | None, amount: float | None, settings: Settings
    ) -> None:
        plans = plans_of(record_of(book), settings.size_response).called(security)
        self._asked = [(each, amount or each.latest_size) for each in plans]
        self.notes = tuple(filter(None, (each.why_not(size) for each, size in self._asked)))
        """A sentence for each tenor that has no plan, which says why."""
        super().__init__(
            {
                tables.PLAN: lambda _: tables.plan_records(self._asked),
                tables.PLAN_BACKTEST: lambda _: tables.backtest_records(plans),
            }
        )

    def __repr__(self) -> str:
        return f"<NextAuctions: {counted(len(self._asked) - len(self.notes), 'tenor')}>"


def decided_day(found: AuctionDay) -> DecidedDay:
    return found._day


def sized_plans(found: NextAuctions) -> list[tuple[TenorPlan, float]]:
    """Gives each tenor's plan, with the size that it was asked about."""
    return found._asked


def ladder(
    bids: BidBook | Project,
    auction: str | None = None,
    amounts: float | Iterable[float] = (),
    *,
    settings: Settings | None = None,
) -> AuctionDay:
    """Finds what each cut-off would sell in an auction, by default the latest, and to whom.

    Without `amounts`, allotments are for the amount sold, or else for the ends of the range.
    """
    book, settings = _book_and_settings(bids, settings)
    given: Iterable[Any] = [amounts] if isinstance(amounts, Real | str) else amounts  # type: ignore[assignment]
    checked = [replace(AMOUNT_SPEC, optional=False).checked("An amount", each) for each in given]
    record = record_of(book)
    return AuctionDay(Ladder(record, place_to_decide(record, auction)), checked, settings)


def plan(
    bids: BidBook | Project,
    security: str | None = None,
    amount: float | None = None,
    *,
    settings: Settings | None = None,
) -> NextAuctions:
    """Foretells the next auction's cover, tail and spread, and says how such ranges have held.

    By default it plans each tenor at its latest size. If that was a range, the size is its top.
    """
    book, settings = _book_and_settings(bids, settings)
    return NextAuctions(book, security, AMOUNT_SPEC.checked("The amount", amount), settings)


def _book_and_settings(
    bids: BidBook | Project, settings: Settings | None
) -> tuple[BidBook, Settings]:
    if isinstance(bids, Project):
        return Coder.of(bids).book(bids.book()), settings or bids.scenario.settings
    if not isinstance(bids, BidBook):
        raise TypeError(f"bids must be a BidBook or a Project, not {type(bids).__name__}.")
    return bids, settings or Settings()
