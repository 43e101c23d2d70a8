"""The diagnostics' tables. Their rows are computed once, and kept in each `Diagnostic`."""

from collections.abc import Iterator

from core.results import units
from core.results.quantity import AUCTION, AUCTION_COUNT, BID_COUNT, BIDDER, GROUP, Quantity
from core.results.study import StudyResults, StudyTable
from core.results.table import Row

P_VALUE = Quantity(
    "p_value", "p", units.P_VALUE, "The chance of so large a departure if there were in truth none."
)
STANDARD_ERROR = Quantity("standard_error", "Standard error")
CONFIDENCE = Quantity(
    "confidence",
    "Level",
    units.Unit(symbol="%", factor=100, spell="{:g}".format),
    "Of the intervals in this row.",
)
_SLOPE = Quantity("slope", "Slope")
_CASE = Quantity(
    "case",
    "Case",
    units.COUNT,
    "1 with no top-up bid, 2 with the allowance or more, and 3 with less.",
)
_OF_DIAGNOSTIC = (
    Quantity("title", "Title", units.TEXT),
    Quantity("outcome", "Outcome", units.TEXT),
    P_VALUE,
    Quantity("reading", "Reading", units.TEXT, "What the test found."),
    Quantity("remedy", "Remedy", units.TEXT, "What to change if it fails."),
)


def kept_table(name: str, title: str, *columns: Quantity, is_of_pairs: bool = False) -> StudyTable:
    """Declare a table whose rows the diagnostics have computed and kept."""
    return StudyTable(
        name=name,
        title=title,
        columns=columns,
        records=lambda study: (r for each in study.diagnostics for r in each.tables.get(name, ())),
        is_of_pairs=is_of_pairs,
    )


def _diagnostic_records(study: StudyResults) -> Iterator[Row]:
    for found in study.diagnostics:
        own = {each.name: getattr(found, each.name) for each in _OF_DIAGNOSTIC}
        yield {"diagnostic": found.name, **own}


DIAGNOSTICS = StudyTable(
    name="diagnostics",
    title="Diagnostics",
    columns=(Quantity("diagnostic", "Diagnostic", units.TEXT), *_OF_DIAGNOSTIC),
    records=_diagnostic_records,
)
TOPUP_COUNTS = kept_table(
    "topup_counts",
    "Top-up counts",
    _CASE,
    Quantity("bid", "Bid", units.TEXT),
    Quantity("tested_at", "Tested at", units.TEXT),
    Quantity("accept", "Accept", units.COUNT),
    Quantity("reject", "Reject", units.COUNT),
    Quantity("not_testable", "Not testable", units.COUNT),
)
TOPUP_CHOICES = kept_table(
    "topup",
    "Top-up",
    AUCTION,
    BIDDER,
    _CASE,
    Quantity("won", "Won"),
    Quantity("allowance", "Allowance"),
    Quantity("requested", "Requested"),
    Quantity("awarded", "Awarded"),
    Quantity("by_rule", "By rule"),
    Quantity("price", "Price", units.FINE_PRICE),
    Quantity("at_requested", "At requested", units.TEXT),
    Quantity("at_awarded", "At awarded", units.TEXT),
    Quantity("result", "Result", units.TEXT),
)
PAIRS = kept_table(
    "independence",
    "Independence",
    BIDDER,
    Quantity("other_bidder", "Other bidder", units.BIDDER_NAME),
    AUCTION_COUNT,
    Quantity(
        "correlation",
        "Correlation",
        help="It includes what all bidders share, and so is no sign that these two act together.",
    ),
    Quantity(
        "z", "Fisher's z", help="The correlation, on a scale that chance makes standard normal."
    ),
    P_VALUE,
    is_of_pairs=True,
)
RIVALS_RANKS = kept_table(
    "affiliation",
    "Affiliation",
    BIDDER,
    AUCTION_COUNT,
    Quantity(
        "rivals_when_high",
        "Rivals when high",
        units.SHARE,
        "Their mean percentile when it bids high.",
    ),
    Quantity(
        "rivals_when_low", "Rivals when low", units.SHARE, "Their mean percentile when it bids low."
    ),
    P_VALUE,
)
GROUP_SLOPES = kept_table("slopes", "Slopes", GROUP, BID_COUNT, _SLOPE, STANDARD_ERROR)
SIGNALS = kept_table(
    "signals",
    "Signals",
    AUCTION,
    BIDDER,
    GROUP,
    Quantity(
        "first_unit_value",
        "First unit's value",
        units.FINE_PRICE,
        "The bid's signal: the intercept of its values.",
    ),
    Quantity("from_auction_mean", "From auction's mean", units.PRICE_GAP),
)
WINNINGS_SLOPE = kept_table("winnings", "Winnings", BID_COUNT, _SLOPE, STANDARD_ERROR, P_VALUE)
ELASTICITIES = kept_table(
    "elasticity",
    "Elasticity",
    AUCTION,
    BIDDER,
    Quantity("award_share", "Share won", units.SHARE),
    Quantity(
        "price_move",
        "Price move",
        units.PRICE_GAP,
        "From half its award to one and a half times it.",
    ),
    Quantity("elasticity", "Elasticity", help="Of the supply left to the largest winner."),
    Quantity(
        "is_lower_limit",
        "Is a lower limit",
        units.YES_OR_NO,
        "Whether the supply is flat within a tick.",
    ),
)
