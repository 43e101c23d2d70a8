"""The estimates of values, by cell and by step. Columns are named as the fields that hold them."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from core.numerics.arrays import Ints
from core.results import units
from core.results.auction import AuctionResult
from core.results.estimate import ENDS
from core.results.quantity import AUCTION, BIDDER, Quantity
from core.results.study import StudyResults, StudyTable
from core.results.table import Row

_STEP = Quantity("step", "Step", units.COUNT, "Its place in the bid, from the best price.")
_STATUS = Quantity(
    "status",
    "Status",
    units.TEXT,
    "Ok if the bids identify it, filled if a rule does, capped if the bids set no limit, "
    "and crossed if the estimates disagree.",
)
_PLACE = (
    Quantity("start", "From", units.QUANTITY, "The bidder's quantity at which this part begins."),
    Quantity("end", "To", units.QUANTITY, "The bidder's quantity at which it ends."),
    Quantity("bid", "Bid", units.PRICE, label_as_yield="Bid"),
)
_VALUE = Quantity(
    "value",
    "Value",
    units.FINE_PRICE,
    "What one more unit is worth to the bidder, or costs it.",
    label_in_procurement="Cost",
    label_as_yield="Value",
)
_BAND = [replace(_VALUE, name=end, qualifier=end, range_name="") for end in ENDS]
_RAW = "Before values are made to fall with quantity."
_OF_CELLS = (
    *_PLACE,
    *Quantity("raw", "Raw", units.FINE_PRICE, _RAW, label_as_yield="Raw").ends(),
    *_BAND,
    _STATUS,
    Quantity("won", "Won", units.QUANTITY, "Of this part of the step."),
    *(each for end in _BAND for each in end.with_interval()[1:]),
)
_OF_STEPS = (
    *_PLACE,
    Quantity(
        "win_chance",
        "Chance of winning",
        replace(units.SHARE, spell=units.MEAN_COUNT.spell),
        "The expected share of the step that is won.",
    ),
    Quantity(
        "expected_price",
        "Expected stop-out",
        units.FINE_PRICE,
        "If this is the last step that the stop-out reaches.",
        label_as_yield="Expected stop-out",
    ),
)
_OF_POINTS = (
    Quantity("quantity", "At", units.QUANTITY, "The quantity at which the value is estimated."),
    Quantity("raw_value", "Raw", units.FINE_PRICE, _RAW, label_as_yield="Raw"),
    _VALUE,
    _STATUS,
    *_VALUE.with_interval()[1:],
    Quantity(
        "continuous_value",
        "If continuous",
        units.FINE_PRICE,
        "The same shading, added to the bid.",
        label_as_yield="If continuous",
    ),
)


def _records(
    table: StudyTable,
    result: AuctionResult,
    owners: Ints,
    source: object,
    columns: Sequence[Quantity],
    **more: Ints,
) -> list[Row]:
    return table.of_columns(
        getattr(source, "percentiles", None),
        auction=[result.auction.name] * len(owners),
        bidder=[result.auction.bidders[owner] for owner in owners.tolist()],
        **more,
        **{each.name: getattr(source, each.name) for each in columns},
    )


def _cell_records(study: StudyResults) -> Iterator[Row]:
    for result in study.results:
        if values := result.values:
            yield from _records(CELLS, result, values.owner, values, _OF_CELLS)


def _step_records(study: StudyResults) -> Iterator[Row]:
    for result in study.results:
        if steps := result.steps:
            yield from _records(STEPS, result, steps.owner, steps, _OF_STEPS, step=steps.number)


def _point_records(study: StudyResults) -> Iterator[Row]:
    for result in study.results:
        if (steps := result.steps) and (points := result.points):
            yield from _records(POINTS, result, steps.owner, points, _OF_POINTS, step=steps.number)


CELLS: StudyTable = StudyTable(
    name="cells", title="Cells", columns=(AUCTION, BIDDER, *_OF_CELLS), records=_cell_records
)
STEPS: StudyTable = StudyTable(
    name="steps", title="Steps", columns=(AUCTION, BIDDER, _STEP, *_OF_STEPS), records=_step_records
)
POINTS: StudyTable = StudyTable(
    name="points",
    title="Point estimates",
    columns=(AUCTION, BIDDER, _STEP, *_OF_POINTS),
    records=_point_records,
)
