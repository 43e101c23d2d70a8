"""The weekly job's tables: each auction among its peers, and each dealer's record."""

from collections.abc import Iterator
from dataclasses import replace
from functools import partial

import numpy as np

from core.desk.changes import changes_in
from core.desk.issuance import issuance
from core.desk.peers import NOBODY, peer_places, standing_in
from core.desk.planning.plan import plans_of
from core.desk.record import record_of
from core.desk.scorecard import (
    ScorePeriod,
    Scores,
    compliance,
    obligations_in,
    periods_of,
    scorecards,
)
from core.results import units
from core.results.desk import estimated_causes, estimated_shading
from core.results.quantity import (
    AUCTION,
    AUCTION_COUNT,
    BIDDER,
    DATE,
    SECURITY,
    SUPPLY,
    TENOR,
    Quantity,
)
from core.results.study import StudyResults, StudyTable
from core.results.table import Row, date_cell, spaced
from core.results.tables.overview import OVERVIEW_AUCTIONS
from core.text.numbers import fixed

GAP = units.Unit()
"""The unit of gaps: basis points, or price if the book has no yields. See a row's `gap_unit`."""
_QUOTE = units.Unit(spell=partial(fixed, decimals=4))
GAP_UNIT = Quantity(
    "gap_unit",
    "Unit of gaps",
    units.TEXT,
    "That of spreads, tails and other distances in this row.",
    is_shown=False,
)
_PERIOD = Quantity("period", "Period", units.TEXT)
_PERIOD_RANK = Quantity("rank", "Rank", units.COUNT, "By the amount won in the period.")


def _by_name(*quantities: Quantity) -> dict[str, Quantity]:
    return {each.name: each for each in quantities}


QUOTES = _by_name(
    Quantity("stop_out_quote", "Stop-out", _QUOTE, "The last bid accepted.", qualifier="as quoted"),
    Quantity("average_quote", "Average", _QUOTE, "What winners pay.", qualifier="as quoted"),
)
YIELDS = _by_name(
    Quantity(
        "stop_out_yield", "Stop-out yield", _QUOTE, "That of the last bid accepted, in percent."
    ),
    Quantity("average_yield", "Average yield", _QUOTE, "That of what winners pay, in percent."),
)
MEASURES = (
    YIELDS
    | QUOTES
    | _by_name(
        Quantity(
            "spread",
            "Spread to the reference",
            GAP,
            "The average less the market's quote.",
            is_signed=True,
        ),
        Quantity(
            "closing_spread",
            "Spread to the close",
            GAP,
            "The average less the market's quote after the auction.",
            is_signed=True,
        ),
        Quantity("tail", "Tail", GAP, "The average winning bid's distance from the stop-out."),
        OVERVIEW_AUCTIONS["cover"],
        Quantity(
            "rationing",
            "Allotted at the margin",
            units.SHARE,
            "The share of the bids at the stop-out that was filled.",
        ),
        OVERVIEW_AUCTIONS["bidders"],
        replace(OVERVIEW_AUCTIONS["top_three_share"], label="Top three's share"),
        OVERVIEW_AUCTIONS["concentration"],
        SUPPLY,
    )
)
"""The figures by which an auction is ranked."""
TAKINGS = _by_name(
    Quantity(
        "premium",
        "Premium",
        units.CURRENCY,
        "What was paid above the reference. Below zero it is a concession.",
        is_signed=True,
    ),
    Quantity(
        "closing_gain",
        "Gain at the close",
        units.CURRENCY,
        "The winners', had they traded their awards at the market's close.",
        is_signed=True,
    ),
    Quantity(
        "option_entitlement",
        "Option",
        units.QUANTITY,
        "The most that could be bought after the auction, at its average price.",
    ),
    Quantity("option_taken", "Taken up", units.QUANTITY, "What was bought under the option."),
    Quantity(
        "option_value",
        "Option's worth",
        units.CURRENCY,
        "At the close: the entitlement, times how far the close stood above the average price.",
    ),
)
_OTHER_FIGURES = TAKINGS | _by_name(
    Quantity("sold", "Sold", units.QUANTITY, "In the auction itself, without the option."),
    Quantity("supply_min", "Least announced", units.QUANTITY),
    Quantity("supply_max", "Most announced", units.QUANTITY),
    Quantity(
        "place_in_range",
        "Place in the range",
        units.SHARE,
        "Of the amount sold: nothing at the bottom of the announced range, and all at its top.",
    ),
    Quantity("duration", "Duration", help="Modified, in years, at the stop-out."),
)
_AWARDED = Quantity("amount", "Amount", units.QUANTITY, "Awarded in auctions, without the option.")
SCORES = _by_name(
    Quantity("participation", "Participation", units.SHARE, "Of the period's auctions."),
    Quantity("bid_share", "Bid", units.SHARE, "Its competitive bids, over the period's supply."),
    Quantity("award_share", "Won", units.SHARE, "What those won, over the period's supply."),
    Quantity(
        "noncompetitive_share",
        "Non-competitive",
        units.SHARE,
        "What it was awarded besides, over the period's supply.",
    ),
    Quantity(
        "distance",
        "Distance",
        GAP,
        "Its mean bid less the stop-out, by amount.",
        is_signed=True,
    ),
    *Quantity("shading", "Shading", GAP, "How far its bids fell short of its values.").ends(),
)
_MEASURE = Quantity("measure", "Measure", units.text({n: q.label for n, q in SCORES.items()}))


def _report_records(study: StudyResults) -> list[Row]:
    record = record_of(study.book)
    peers = peer_places(record, study.settings.peers)
    standings = {name: standing_in(record, name, peers) for name in MEASURES}
    unusual = np.transpose([each.is_unusual for each in standings.values()])
    causes = estimated_causes(record, peers, study.results)
    plans = plans_of(record, study.settings.size_response)
    return AUCTION_REPORT.of_columns(
        auction=[each.name for each in record.auctions],
        date=[date_cell(each) for each in record.auctions],
        security=[each.terms.security or each.tenor for each in record.auctions],
        tenor=record.tenors,
        **{name: record.figures[name] for name in _OTHER_FIGURES},
        peers=np.sum(peers != NOBODY, axis=1),
        gap_unit=[record.gauge.unit] * len(peers),
        **{name: own.value for name, own in standings.items()}
        | {"bidders": _whole(record.figures["bidders"].tolist())},
        **{f"{name}_rank": _whole(own.rank.tolist()) for name, own in standings.items()},
        **{f"{name}_median": own.median for name, own in standings.items()},
        unusual=[spaced(np.array(list(MEASURES))[row]) for row in unusual],
        unexpected=[spaced(plans.unexpected_in(place)) for place in range(len(peers))],
        shortfall=causes.shortfall,
        extra_shading_low=causes.shading_low,
        extra_shading_high=causes.shading_high,
        cause=causes.cause,
    )


def _issuance_records(study: StudyResults) -> Iterator[Row]:
    record = record_of(study.book)
    periods = periods_of(record, study.settings.scorecard_period)
    for period, tenor, figures in issuance(record, periods):
        yield {"period": period, "tenor": tenor, "gap_unit": record.gauge.unit, **figures}


def _scored(
    study: StudyResults, tenor: str | None = None
) -> Iterator[tuple[ScorePeriod, list[str], Scores]]:
    record = record_of(study.book)
    shading = estimated_shading(record, study.results)
    for period, scores in scorecards(record, study.settings, shading, tenor):
        yield period, [record.dealers[each] for each in scores.dealers.tolist()], scores


def _score_records_by_tenor(study: StudyResults) -> Iterator[Row]:
    """Yield each tenor's scorecard, unless the book has only one tenor."""
    tenors = record_of(study.book).tenor_names
    for tenor in tenors if len(tenors) > 1 else ():
        yield from ({"tenor": tenor, **row} for row in _score_records(study, tenor))


def _score_records(study: StudyResults, tenor: str | None = None) -> Iterator[Row]:
    for period, names, scores in _scored(study, tenor):
        columns = {name: own.tolist() for name, own in scores.columns.items()}
        counts = {n: _whole(own) for n, own in columns.items() if SCORECARD[n].unit is units.COUNT}
        yield from SCORECARD.of_columns(
            period=[period.name] * len(names),
            bidder=names,
            gap_unit=[record_of(study.book).gauge.unit] * len(names),
            **columns | counts,
        )


def _obligation_records(study: StudyResults) -> Iterator[Row]:
    for period, names, scores in _scored(study) if obligations_in(study.settings) else ():
        for score, least, is_met in compliance(scores, study.settings):
            yield from OBLIGATIONS.of_columns(
                period=[period.name] * len(names),
                bidder=names,
                measure=[score] * len(names),
                least=[least] * len(names),
                reached=scores.columns[score],
                met=is_met,
            )


def _change_records(study: StudyResults) -> Iterator[Row]:
    record = record_of(study.book)
    for change in changes_in(record):
        yield {
            "bidder": record.dealers[change.dealer],
            "measure": change.behaviour,
            "date": date_cell(record.auctions[change.auction]),
            "auction": record.auctions[change.auction].name,
            "before": change.before,
            "after": change.after,
            "gap_unit": record.gauge.unit if SCORES[change.behaviour].unit is GAP else None,
            "p_value": change.p_value,
        }


def _whole(counts: list[float]) -> list[int | None]:
    return [None if np.isnan(each) else int(each) for each in counts]


def _ranked(measure: Quantity) -> tuple[Quantity, ...]:
    middle = units.MEAN_COUNT if measure.unit is units.COUNT else measure.unit
    return (
        measure,
        Quantity(
            f"{measure.name}_rank",
            measure.label,
            units.COUNT,
            "Among its peers; 1 is the highest.",
            qualifier="rank",
        ),
        Quantity(f"{measure.name}_median", measure.label, middle, qualifier="peers' median"),
    )


AUCTION_REPORT: StudyTable = StudyTable(
    name="auction_report",
    title="Auctions among their peers",
    columns=(
        *(AUCTION, DATE, SECURITY, TENOR),
        Quantity("peers", "Peers", units.COUNT, "The earlier auctions with which it is compared."),
        GAP_UNIT,
        *(column for each in MEASURES.values() for column in _ranked(each)),
        *_OTHER_FIGURES.values(),
        Quantity(
            "unusual", "Unusual", units.TEXT, "The measures in which it stands out from its peers."
        ),
        Quantity(
            "unexpected",
            "Unexpected",
            units.TEXT,
            "The measures that lay outside the 90% ranges foretold for it.",
        ),
        Quantity("shortfall", "Shortfall", GAP, "How much worse the stop-out was than usual."),
        *Quantity("extra_shading", "Extra shading", GAP, "Its part of the shortfall.").ends(),
        Quantity("cause", "Cause", units.TEXT, "What explains the shortfall."),
    ),
    records=_report_records,
)
SCORECARD: StudyTable = StudyTable(
    name="scorecard",
    title="Dealer scorecard",
    columns=(
        *(_PERIOD, BIDDER, _PERIOD_RANK),
        Quantity("auctions", "Auctions", units.COUNT, "Those in which it made a competitive bid."),
        *SCORES.values(),
        Quantity(
            "auctions_short",
            "Auctions short",
            units.COUNT,
            "Single auctions in which it bid for less than the least bid, or not at all.",
        ),
        GAP_UNIT,
        Quantity("previous_rank", "Before", units.COUNT, "Its rank in the period before."),
        replace(_AWARDED, label="Awarded"),
        replace(MEASURES["spread"], label="Spread", help="What it paid less the reference."),
        *TAKINGS.values(),
    ),
    records=_score_records,
)
SCORECARD_BY_TENOR: StudyTable = StudyTable(
    name="scorecard_by_tenor",
    title="Dealer scorecard by tenor",
    columns=(TENOR, *SCORECARD.columns),
    records=_score_records_by_tenor,
)
ISSUANCE: StudyTable = StudyTable(
    name="issuance",
    title="Issuance by tenor",
    columns=(
        *(_PERIOD, TENOR, AUCTION_COUNT, _AWARDED),
        replace(YIELDS["average_yield"], help="In percent, weighted by amount."),
        replace(MEASURES["cover"], help="All competitive bids, over all the supply left for them."),
        replace(MEASURES["spread"], label="Spread", help="To the reference, weighted by amount."),
        *(MEASURES["closing_spread"], MEASURES["tail"], *TAKINGS.values(), GAP_UNIT),
    ),
    records=_issuance_records,
)
OBLIGATIONS: StudyTable = StudyTable(
    name="obligations",
    title="Dealers' obligations",
    columns=(
        *(_PERIOD, BIDDER, _MEASURE),
        Quantity("least", "Least", units.SHARE),
        Quantity("reached", "Reached", units.SHARE),
        Quantity("met", "Met", units.YES_OR_NO),
    ),
    records=_obligation_records,
)
BEHAVIOUR_CHANGES = StudyTable(
    name="behaviour_changes",
    title="Marked changes in dealers' behaviour",
    columns=(
        *(BIDDER, _MEASURE, DATE, AUCTION),
        Quantity("before", "Before", help="The measure's usual level before the change."),
        Quantity("after", "After", help="Its usual level since."),
        GAP_UNIT,
        Quantity("p_value", "p-value", units.P_VALUE),
    ),
    records=_change_records,
)
