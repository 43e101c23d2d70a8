"""What each policy would do under each format, and the gain as a lever is moved."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from core.auction.book import BidBook
from core.results import units
from core.results.forecast import PolicyEffect, scaled
from core.results.quantity import AUCTION_COUNT, NOTE, SECURITY, Quantity, with_ends
from core.results.study import StudyResults, StudyTable
from core.results.table import Row, spaced
from core.results.tables.forecast import (
    FORECAST,
    FORECAST_FORMATS,
    GAIN_BP,
    INTEREST_CHANGE,
    answer_columns,
    ranged_columns,
)
from core.results.tables.overview import OVERVIEW_AUCTIONS

_SHARE = replace(units.SHARE, spell=units.MEAN_COUNT.spell)
SOLD_SHARE = Quantity("sold_share", "Sold", _SHARE, "Of the supply.")
CONDITIONS = (
    Quantity("uncovered", "Uncovered", _SHARE, "The chance that bids fall short of the supply."),
    SOLD_SHARE,
    FORECAST_FORMATS["efficiency_loss_bp"],
    OVERVIEW_AUCTIONS["concentration"],
)
_TODAY = [replace(each, name=f"{each.name}_today", qualifier="today") for each in CONDITIONS]
_PRICE_CHANGE = replace(FORECAST["price_change"], help="Against today's format and terms.")
_GAIN_BP = replace(GAIN_BP, help="The auctioneer's, against today's format and terms.")
_COST_A_YEAR = Quantity(
    "cost_change_a_year",
    "Change in cost a year",
    units.MONEY,
    "What the change in price costs the auctioneer on all that is then sold.",
    is_signed=True,
)
_RESPONSE = Quantity(
    "size_response",
    "Size response",
    help="The elasticity of bids to the announced size, where the policy changes the supply.",
)
_FIXED_GAIN = replace(
    GAIN_BP,
    name="fixed_gain_bp",
    label="Gain with bids fixed",
    help="If bids did not grow with the size.",
)
_BOOK_GAIN = replace(
    GAIN_BP,
    name="book_gain_bp",
    label="Gain in the book",
    help="How auctions of such a size have cleared in the book, with no model of bidding.",
)


def _policy_records(effects: Sequence[PolicyEffect], book: BidBook) -> Iterator[Row]:
    for effect in effects:
        answer = effect.answer
        row = answer_columns(answer, book) | {
            "policy": effect.policy,
            "observed_format": answer.format,
            "format": answer.other_format,
            **ranged_columns(_COST_A_YEAR, scaled(answer.gain_a_year, -1)),
            **{each.name: own for each, own in zip(CONDITIONS, effect.conditions, strict=True)},
            **{each.name: own for each, own in zip(_TODAY, effect.today, strict=True)},
            "regret": effect.regret,
            "note": spaced(filter(None, (answer.note, *answer.caveats))),
        }
        if sizing := effect.sizing:
            row |= ranged_columns(_RESPONSE, sizing.response)
            row |= ranged_columns(_BOOK_GAIN, sizing.book_gain_bp)
            row["fixed_gain_bp"] = sizing.fixed_gain_bp
        yield row


def _curve_records(study: StudyResults) -> Iterator[Row]:
    for curve in study.forecast.curves if study.forecast else ():
        count = len(curve.places)
        columns = {"place": curve.places, "gain_bp": curve.gain_bp}
        if curve.fixed_gain_bp is not None:
            columns["fixed_gain_bp"] = curve.fixed_gain_bp
        if curve.book_gain_bp is not None:
            names = (each.name for each in with_ends(_BOOK_GAIN))
            columns |= dict(zip(names, curve.book_gain_bp.T, strict=True))
        yield from POLICY_CURVES.of_columns(
            lever=[curve.lever] * count, format=[curve.format] * count, **columns
        )


POLICIES = StudyTable(
    name="policies",
    title="Policies",
    columns=(
        Quantity("policy", "Policy", units.TEXT, "As it was typed."),
        *(SECURITY, FORECAST_FORMATS["observed_format"], FORECAST["format"], AUCTION_COUNT),
        *(*with_ends(_PRICE_CHANGE), *with_ends(_GAIN_BP), FORECAST["bp_of"], FORECAST["currency"]),
        *(*with_ends(_COST_A_YEAR), *with_ends(INTEREST_CHANGE), *CONDITIONS, *_TODAY),
        *(*with_ends(_RESPONSE), _FIXED_GAIN, *with_ends(_BOOK_GAIN)),
        *(FORECAST_FORMATS["regret"], FORECAST["fit"], NOTE),
    ),
    records=lambda study: _policy_records(
        study.forecast.policies if study.forecast else (), study.book
    ),
)
LEVERS = replace(
    POLICIES,
    name="levers",
    title="Other levers",
    records=lambda study: _policy_records(
        study.forecast.levers if study.forecast else (), study.book
    ),
)
POLICY_CURVES: StudyTable = StudyTable(
    name="policy_curves",
    title="The gain by supply and by bidders",
    columns=(
        Quantity("lever", "Lever", units.TEXT, "What is varied: the supply or the bidders."),
        FORECAST["format"],
        Quantity("place", "At", help="The mean supply of an auction, or number of bidders."),
        *(_GAIN_BP, _FIXED_GAIN, *with_ends(_BOOK_GAIN)),
    ),
    records=_curve_records,
)
