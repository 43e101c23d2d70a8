"""What each policy would do under each format, and the gain as a lever is moved."""

from collections.abc import Iterator
from dataclasses import replace

from core.auction.book import BidBook
from core.results import units
from core.results.forecast import Conditions, PolicyEffect, scaled
from core.results.quantity import AUCTION_COUNT, NOTE, SECURITY, Quantity, with_ends
from core.results.study import StudyResults, StudyTable
from core.results.table import Row, spaced
from core.results.tables.forecast import (
    FORECAST,
    FORECAST_FORMATS,
    GAIN_BP,
    ranged_columns,
)

_SHARE = replace(units.SHARE, spell=units.MEAN_COUNT.spell)
SOLD_SHARE = Quantity("sold_share", "Sold", _SHARE, "Of the supply.")
CONDITIONS = (
    Quantity("uncovered", "Uncovered", _SHARE, "The chance that bids fall short of the supply."),
    SOLD_SHARE,
    FORECAST_FORMATS["efficiency_loss_bp"],
    Quantity("concentration", "Concentration", help="Herfindahl's index of awards, from 0 to 1."),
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


def condition_columns(conditions: Conditions) -> Row:
    return {each.name: own for each, own in zip(CONDITIONS, conditions, strict=True)}


def _policy_record(effect: PolicyEffect, book: BidBook) -> Row:
    answer = effect.answer
    return {
        "policy": effect.policy,
        "security": answer.security,
        "observed_format": answer.format,
        "format": answer.other_format,
        "auctions": len(answer.auctions),
        **ranged_columns(_PRICE_CHANGE, answer.price_change),
        **ranged_columns(_GAIN_BP, answer.gain_bp),
        "bp_of": "yield" if answer.is_in_yield else "price",
        "currency": book.quoting.currency,
        **ranged_columns(_COST_A_YEAR, scaled(answer.gain_a_year, -1)),
        **condition_columns(effect.conditions),
        **{each.name: own for each, own in zip(_TODAY, effect.today, strict=True)},
        "regret": effect.regret,
        "fit": answer.fit,
        "note": spaced(filter(None, (answer.note, *answer.caveats))),
    }


def _policy_records(study: StudyResults) -> Iterator[Row]:
    for effect in study.forecast.policies if study.forecast else ():
        yield _policy_record(effect, study.book)


def _curve_records(study: StudyResults) -> Iterator[Row]:
    for curve in study.forecast.curves if study.forecast else ():
        for place, gain in zip(curve.places.tolist(), curve.gain_bp.tolist(), strict=True):
            yield {"lever": curve.lever, "format": curve.format, "place": place, "gain_bp": gain}


POLICIES = StudyTable(
    name="policies",
    title="Policies",
    columns=(
        *(
            Quantity("policy", "Policy", units.TEXT, "As it was typed."),
            SECURITY,
            FORECAST_FORMATS["observed_format"],
            FORECAST["format"],
            AUCTION_COUNT,
        ),
        *(*with_ends(_PRICE_CHANGE), *with_ends(_GAIN_BP), FORECAST["bp_of"], FORECAST["currency"]),
        *(*with_ends(_COST_A_YEAR), *CONDITIONS, *_TODAY),
        *(FORECAST_FORMATS["regret"], FORECAST["fit"], NOTE),
    ),
    records=_policy_records,
)
POLICY_CURVES = StudyTable(
    name="policy_curves",
    title="The gain by supply and by bidders",
    columns=(
        Quantity("lever", "Lever", units.TEXT, "What is varied: the supply or the bidders."),
        FORECAST["format"],
        Quantity("place", "At", help="The mean supply of an auction, or number of bidders."),
        _GAIN_BP,
    ),
    records=_curve_records,
)
