"""Each pair of dealers that the screen for bidding alike has tested."""

from collections.abc import Iterator
from dataclasses import replace
from functools import partial

from core.desk.alike import Alike, alike_in
from core.results import units
from core.results.quantity import AUCTION_COUNT, BIDDER, Quantity
from core.results.study import StudyTable
from core.results.table import Row
from core.text.numbers import fixed


def pair_records(found: Alike) -> Iterator[Row]:
    for pair in found.pairs:
        yield {
            "bidder": found.dealers[pair.first],
            "other": found.dealers[pair.second],
            "flagged": pair.ring is not None,
            "ring": None if pair.ring is None else pair.ring + 1,
            "auctions": pair.auctions,
            "likeness": pair.likeness,
            "p_value": pair.p_value,
            "q_value": pair.q_value,
        }


ALIKE_PAIRS = StudyTable(
    name="alike_pairs",
    title="Bidding alike",
    columns=(
        BIDDER,
        Quantity("other", "Other bidder", units.BIDDER_NAME),
        Quantity(
            "flagged",
            "Flagged",
            units.YES_OR_NO,
            "Whether the pair stands out. That is a reason to look, not evidence of collusion.",
        ),
        Quantity("ring", "Ring", units.COUNT, "Flagged pairs that share a dealer share a number."),
        replace(AUCTION_COUNT, help="Those in which both bid."),
        Quantity(
            "likeness",
            "Likeness",
            units.Unit(spell=partial(fixed, decimals=2)),
            "How their bids move together, beside the others': 0 not at all, and near 1 as one.",
        ),
        Quantity("p_value", "p-value", units.P_VALUE, "For this pair, as if it were the only one."),
        Quantity(
            "q_value",
            "q-value",
            units.P_VALUE,
            "If pairs this alike are flagged, the share of flags that may be due to chance.",
        ),
    ),
    records=lambda study: pair_records(alike_in(study.book)),
    is_of_pairs=True,
)
