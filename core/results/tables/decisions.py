"""The tables of an office's two decisions: how much to announce, and how much to sell."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace

import numpy as np

from core.auction import Auction
from core.desk.ladder import Decision, Ladder, place_to_decide
from core.desk.planning.plan import STOP_OUT, TenorPlan, plans_of
from core.desk.record import record_of
from core.numerics.arrays import Floats
from core.results import quantity, units
from core.results.quantity import AUCTION, AVERAGE_PRICE, BIDDER, DATE, REVENUE, SECURITY, Quantity
from core.results.study import StudyResults, StudyTable
from core.results.table import Row, date_cell
from core.results.tables.desk import GAP, GAP_UNIT, MEASURES, QUOTES, TAKINGS, YIELDS

_AMOUNT = Quantity("amount", "Amount", units.QUANTITY, "To be sold, with non-competitive bids.")
_PRICES = quantity.STOP_OUT, AVERAGE_PRICE, *YIELDS.values(), *QUOTES.values()
_OUTCOMES = MEASURES["tail"], MEASURES["spread"], MEASURES["cover"]
_SIZE = replace(_AMOUNT, label="Size", help="As announced: the top of the range, if there is one.")
_FORETOLD = (
    Quantity("measure", "Measure", units.TEXT, "The cover, the tail, and the spread or stop-out."),
    Quantity("median", "Likely", help="In the auction report's units. A stop-out is as quoted."),
    Quantity("low", "Low", help="The lower end of the 90% range."),
    Quantity("high", "High", help="The upper end of the 90% range."),
)
_TENOR = replace(SECURITY, help="The tenor.")


def ladder_records(ladder: Ladder) -> list[Row]:
    rungs, (least, most) = ladder.rungs, ladder.announced
    return LADDER.of_columns(
        auction=[ladder.auction.name] * len(rungs.amount),
        **rungs._asdict(),
        in_range=ladder.is_in_range if np.isfinite([least, most]).any() else [None] * len(rungs[0]),
        gap_unit=[ladder.record.gauge.unit] * len(rungs.amount),
    )


def cut_off_records(ladder: Ladder, decisions: Iterable[Decision]) -> Iterator[Row]:
    for each in decisions:
        clearing, last = each.clearing, ladder.last_part(each)
        names = *YIELDS, *QUOTES, "tail", "spread", "cover", "rationing", "premium", "sold"
        yield {
            "auction": each.auction.name,
            "amount": each.amount,
            "stop_out": clearing.stop_out,
            "average_price": clearing.average_price,
            "revenue": clearing.revenue,
            **{name: each.figures[name] for name in names},
            "last_part": last and last.amount,
            "last_part_gap": last and last.worse_than_rest,
            "last_part_cost": last and last.cost,
            "gap_unit": ladder.record.gauge.unit,
        }


def allotment_records(decisions: Iterable[Decision]) -> Iterator[Row]:
    for each in decisions:
        auction, awards = each.auction, each.clearing.awards
        count, bond = len(auction.bidders), auction.terms.bond
        indexed = awards * (auction.terms.index_ratio or 1.0)
        lots = np.bincount(auction.owner, auction.lots, count) + auction.noncompetitive_lots
        yield from ALLOTMENTS.of_columns(
            auction=[auction.name] * count,
            amount=[each.amount] * count,
            bidder=auction.bidders,
            bid=auction.quantity(lots),
            quantity=awards,
            payment=each.clearing.payments,
            accrued_interest=indexed * (bond.accrued_interest / 100 if bond else np.nan),
        )


def plan_records(asked: Iterable[tuple[TenorPlan, float]]) -> Iterator[Row]:
    for plan, size in asked:
        outlook = plan.next_at([size])
        for name, foretold in outlook.measures.items():
            if np.isfinite(foretold.median[0]):
                latest = plan.record.auctions[plan.past[-1]]
                yield {
                    "security": plan.tenor,
                    "amount": size,
                    **_foretold(plan, name, latest, np.array(foretold)[:, 0]),
                    "uncovered": float(outlook.uncovered[0]),
                    **dict(zip(("held", "foretold"), plan.held(name), strict=True)),
                    "gap_unit": plan.record.gauge.unit,
                }


def backtest_records(plans: Sequence[TenorPlan]) -> list[Row]:
    found: list[tuple[int, Row]] = []
    for plan in plans:
        for name, foretold in plan.backtest.measures.items():
            actual, ends = plan.actual(name), np.array(foretold)
            stated = plan.record.figures["stop_out_quote" if name == STOP_OUT else name]
            for row in np.flatnonzero(np.isfinite(actual + foretold.median)).tolist():
                auction = plan.record.auctions[place := int(plan.places[row])]
                record = {
                    "auction": auction.name,
                    "date": date_cell(auction),
                    "security": plan.tenor,
                    "amount": float(plan.backtest.sizes[row]),
                    **_foretold(plan, name, auction, ends[:, row]),
                    "actual": float(stated[place]),
                }
                found.append((place, record))
    return [record for _, record in sorted(found, key=lambda each: each[0])]


def _foretold(plan: TenorPlan, measure: str, like: Auction, ends: Floats) -> Row:
    """Return a measure's foretold cells. A stop-out's yield is priced as in the auction `like`."""
    quoted = plan.record.gauge.quotes(like, ends).round(10) if measure == STOP_OUT else ends
    median, *others = quoted.tolist()
    return {"measure": measure, "median": median, "low": min(others), "high": max(others)}


def _ladders(study: StudyResults) -> list[Ladder]:
    """Return the latest auction's ladder, or none if its format is not known."""
    place = place_to_decide(record := record_of(study.book))
    return [Ladder(record, place)] if record.auctions[place].format else []


def _decisions(ladder: Ladder) -> list[Decision]:
    return list(map(ladder.at, ladder.amounts_in_question))


def _plans(study: StudyResults) -> list[TenorPlan]:
    return plans_of(record_of(study.book), study.settings.size_response).called(None)


LADDER: StudyTable = StudyTable(
    name="ladder",
    title="The latest auction at each cut-off",
    columns=(
        *(AUCTION, *_PRICES),
        replace(_AMOUNT, help="Sold if all bids down to this price are filled."),
        *_OUTCOMES,
        Quantity(
            "in_range",
            "In the range",
            units.YES_OR_NO,
            "Whether it is the stop-out for some amount that was announced.",
        ),
        GAP_UNIT,
    ),
    records=lambda study: [row for each in _ladders(study) for row in ladder_records(each)],
)
CUT_OFFS = StudyTable(
    name="cut_offs",
    title="The latest auction at the amounts in question",
    columns=(
        *(AUCTION, _AMOUNT, quantity.SOLD, *_PRICES, MEASURES["rationing"], *_OUTCOMES),
        *(REVENUE, TAKINGS["premium"]),
        Quantity(
            "last_part",
            "Last part",
            units.QUANTITY,
            "What lies above the least that was announced, or else the last tenth.",
        ),
        Quantity("last_part_gap", "Last part's gap", GAP, "How much worse it fares than the rest."),
        Quantity("last_part_cost", "Last part's cost", units.CURRENCY, "That gap, in money."),
        GAP_UNIT,
    ),
    records=lambda study: [r for e in _ladders(study) for r in cut_off_records(e, _decisions(e))],
)
ALLOTMENTS: StudyTable = StudyTable(
    name="allotments",
    title="Allotments in the latest auction",
    columns=(
        *(AUCTION, _AMOUNT, BIDDER),
        Quantity("bid", "Bid", units.QUANTITY, "All that it asked for."),
        Quantity("quantity", "Allotted", units.QUANTITY, "With its non-competitive bid."),
        Quantity("payment", "Payment", units.MONEY, "Without accrued interest."),
        Quantity("accrued_interest", "Accrued interest", units.MONEY, "On a bond, at settlement."),
    ),
    records=lambda study: [r for e in _ladders(study) for r in allotment_records(_decisions(e))],
)
PLAN = StudyTable(
    name="plan",
    title="The next auction",
    columns=(
        *(_TENOR, _SIZE, *_FORETOLD),
        Quantity("uncovered", "Uncovered", units.SHARE, "The chance of bids short of the size."),
        Quantity("held", "Held", units.COUNT, "How many past results lay within their ranges."),
        Quantity("foretold", "Foretold", units.COUNT, "How many past results had a range."),
        GAP_UNIT,
    ),
    records=lambda study: plan_records((each, each.latest_size) for each in _plans(study)),
)
PLAN_BACKTEST = StudyTable(
    name="plan_backtest",
    title="Past auctions, as foretold from earlier ones",
    columns=(AUCTION, DATE, _TENOR, _SIZE, *_FORETOLD, Quantity("actual", "Actual")),
    records=lambda study: backtest_records(_plans(study)),
)
