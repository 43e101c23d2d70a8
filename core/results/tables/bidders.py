"""What each bidder and group got, and what truthful bidding would change."""

from collections.abc import Iterator

from core.results.auction import BidderOutcomes
from core.results.incidence import (
    AWARD,
    EXPECTED_AWARD,
    EXPECTED_PAYMENT,
    PAYMENT,
    REGRET,
    RESAMPLED,
    SHADING,
    SUMMED,
)
from core.results.quantity import AUCTION, BID_COUNT, BIDDER, GROUP, RESTS_ON_CAP, Quantity
from core.results.study import StudyResults, StudyTable
from core.results.table import Row, spaced

_INTERVALS = [column for each in RESAMPLED for column in each.with_interval()]
_TOTALS = (*SUMMED, BID_COUNT, *_INTERVALS, RESTS_ON_CAP)


def bidder_records(outcomes: BidderOutcomes | None, kind: Quantity) -> Iterator[Row]:
    """Yield a row for each bidder or group; `kind` is the column `BIDDER` or `GROUP`."""
    if outcomes:
        columns = {name: column.tolist() for name, column in outcomes.columns.items()}
        for place, name in enumerate(outcomes.names):
            capped = (key for key, flags in outcomes.rests_on_cap.items() if flags[place])
            yield {
                kind.name: name,
                "group": outcomes.groups[place] or None,
                **{key: column[place] for key, column in columns.items()},
                "rests_on_cap": spaced(capped),
            }


def _award_records(study: StudyResults) -> Iterator[Row]:
    for result in study.results:
        if clearing := result.clearing:
            bidders = result.auction.bidders
            yield from AWARDS.of_columns(
                auction=[result.auction.name] * len(bidders),
                bidder=bidders,
                quantity=clearing.awards,
                payment=clearing.payments,
            )


def _bid_records(study: StudyResults) -> Iterator[Row]:
    for result in study.results:
        for record in bidder_records(result.bidders, BIDDER):
            yield {"auction": result.auction.name, **record}


AWARDS: StudyTable = StudyTable(
    name="awards", title="Awards", columns=(AUCTION, BIDDER, AWARD, PAYMENT), records=_award_records
)
BIDDERS = StudyTable(
    name="bidders",
    title="Bidders by auction",
    columns=(
        *(AUCTION, BIDDER, GROUP, AWARD, PAYMENT, EXPECTED_AWARD, EXPECTED_PAYMENT),
        *(*_INTERVALS, *SHADING.values(), REGRET, RESTS_ON_CAP),
    ),
    records=_bid_records,
)
BIDDER_TOTALS = StudyTable(
    name="bidder_totals",
    title="Totals by bidder",
    columns=(BIDDER, GROUP, *_TOTALS),
    records=lambda study: bidder_records(study.bidder_totals, BIDDER),
)
GROUP_TOTALS = StudyTable(
    name="group_totals",
    title="Totals by group",
    columns=(GROUP, *_TOTALS),
    records=lambda study: bidder_records(study.group_totals, GROUP),
)
