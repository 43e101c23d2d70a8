"""The forecast: the answer, each format, who gains, and how far the model can be trusted."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import replace

from core.auction.book import BidBook
from core.auction.formats import FORMATS
from core.results import units
from core.results.equilibria import VICKREY, mechanism_label
from core.results.forecast import Forecast, MarketForecast, Ranged, scaled
from core.results.quantity import (
    AUCTION_COUNT,
    FORMAT,
    GROUP,
    NOTE,
    SECURITY,
    VERDICT,
    Quantity,
    with_ends,
)
from core.results.study import StudyResults, StudyTable
from core.results.table import Row, spaced
from core.results.tables.equilibria import EQUILIBRIA
from core.text.words import listed

_VERDICTS = {
    "other-better": "Other format better",
    "observed-better": "Present format better",
    "about-equal": "About equal",
    "undecided": "Undecided",
}
_CONCLUSIONS = {
    "worth-changing": "Worth changing",
    "small-gain": "Sure gain, but small",
    "too-little": "Too small to matter",
    "small-loss": "Sure cost, but small",
    "not-worth-changing": "Not worth changing",
    "cannot-tell": "Cannot be told",
}
_FORMAT_NAMES = units.text({name: mechanism_label(name) for name in (*FORMATS, VICKREY)})
_FORMAT = replace(FORMAT, unit=_FORMAT_NAMES)
_OBSERVED_FORMAT = Quantity(
    "observed_format",
    "Observed",
    _FORMAT_NAMES,
    "The format in which the bids were made.",
    is_shown=False,
)
_OTHER_FORMAT = Quantity("other_format", "Other format", _FORMAT_NAMES, "The one that is forecast.")
_MARKET = replace(SECURITY, is_shown=False), _OBSERVED_FORMAT
_PRICE_CHANGE = Quantity(
    "price_change",
    "Price change",
    units.PRICE_GAP,
    "Against the observed format, model against model.",
    is_signed=True,
)
GAIN_BP = Quantity(
    "gain_bp", "Gain", units.BASIS_POINTS, "The auctioneer's, from switching.", is_signed=True
)
_GAIN_A_YEAR = Quantity(
    "gain_a_year",
    "Gain a year",
    units.MONEY,
    "The auctioneer's, from switching, in whole units of the currency.",
    is_signed=True,
)
_CHANGE_A_YEAR = Quantity(
    "money_change_a_year",
    "Change in revenue a year",
    units.MONEY,
    "From switching, in whole units of the currency.",
    label_in_procurement="Change in cost a year",
    is_signed=True,
)
INTEREST_CHANGE = Quantity(
    "interest_change_a_year",
    "Change in interest a year",
    units.MONEY,
    "What one year's issuance would cost more in each year of its life, in whole currency units.",
    is_signed=True,
)
_EXPECTED = replace(GAIN_BP, name="forecast_bp", label="Forecast gain")
_HAPPENED = replace(GAIN_BP, name="happened_bp", label="What happened")
_MEASURES = {"average_price": "Average price", "tail": "Tail", "cover": "Cover", "steps": "Steps"}


def ranged_columns(quantity: Quantity, found: Ranged) -> Row:
    return {each.name: own for each, own in zip(with_ends(quantity), found, strict=True)}


def answers(forecast: Forecast) -> tuple[MarketForecast, ...]:
    """List the forecast for the whole book, and then for each market if there are several.

    A further format in use has a total of its own only where that adds up several markets.
    """
    if len(forecast.markets) == 1:
        return (forecast.whole,)
    totals = (each for each in forecast.alongside if len(each.securities) > 1)
    return forecast.whole, *totals, *forecast.markets


def answer_columns(market: MarketForecast, book: BidBook) -> Row:
    """The cells that a row of the forecast shares with a row of the policies."""
    return {
        "security": market.security,
        "auctions": len(market.auctions),
        **ranged_columns(_PRICE_CHANGE, market.price_change),
        **ranged_columns(GAIN_BP, market.gain_bp),
        "bp_of": "yield" if market.is_in_yield else "price",
        "currency": book.quoting.currency,
        **ranged_columns(INTEREST_CHANGE, scaled(market.interest_saved_a_year, -1)),
        "fit": market.fit,
    }


def answer_records(forecast: Forecast | None, book: BidBook) -> Iterator[Row]:
    for market in answers(forecast) if forecast else ():
        a_year, is_named = market.gain_a_year, bool(market.securities)
        scope = f"This is for {listed(market.securities)}, and not for all securities." * is_named
        yield answer_columns(market, book) | {
            "format": market.format,
            "other_format": market.other_format,
            "observed_price": market.observed_price,
            "model_price": market.model_price,
            **ranged_columns(_CHANGE_A_YEAR, scaled(a_year, book.quoting.sign)),
            **ranged_columns(_GAIN_A_YEAR, a_year),
            "break_even_bidders": market.break_even_bidders,
            "verdict": market.verdict,
            "conclusion": market.conclusion,
            "note": spaced(filter(None, (market.note, scope, *market.caveats))),
        }


def _by_market(
    records: Callable[[MarketForecast], Iterable[Row]],
) -> Callable[[StudyResults], Iterator[Row]]:
    def of_study(study: StudyResults) -> Iterator[Row]:
        for market in study.forecast.markets if study.forecast else ():
            for record in records(market):
                yield {"security": market.security, "observed_format": market.format, **record}

    return of_study


def interpretation_records(market: MarketForecast) -> list[Row]:
    return [
        {name: cell for name, cell in vars(each).items() if name != "is_variant"}
        for each in market.interpretations
    ]


def _fit_records(market: MarketForecast) -> Iterator[Row]:
    if (book := market.book_outcomes) and (model := market.model_outcomes):
        for name in _MEASURES:
            yield {"measure": name, "book": getattr(book, name), "model": getattr(model, name)}


def backtest_records(forecast: Forecast | None) -> Iterator[Row]:
    for each in forecast.backtests if forecast else ():
        yield {
            "security": each.security,
            "format": each.format,
            "other_format": each.other_format,
            **ranged_columns(_EXPECTED, each.forecast_bp),
            **ranged_columns(_HAPPENED, each.happened_bp),
            "note": each.note,
        }


FORECAST = StudyTable(
    name="forecast",
    title="The forecast",
    columns=(
        *(SECURITY, _FORMAT, _OTHER_FORMAT, AUCTION_COUNT),
        Quantity(
            "observed_price", "Observed price", units.FINE_PRICE, "The average paid in the book."
        ),
        Quantity(
            "model_price",
            "Model's price",
            units.FINE_PRICE,
            "The average paid in the model, under the observed format.",
        ),
        *with_ends(_PRICE_CHANGE),
        *with_ends(GAIN_BP),
        Quantity(
            "bp_of",
            "Basis points of",
            units.TEXT,
            "Of yield where the maturity is known, and otherwise of the price.",
        ),
        Quantity("currency", "Currency", units.TEXT),
        *with_ends(_CHANGE_A_YEAR),
        *with_ends(_GAIN_A_YEAR),
        *with_ends(INTEREST_CHANGE),
        Quantity(
            "break_even_bidders",
            "Break-even",
            units.MEAN_COUNT,
            "How many more must bid in each auction for the other format to raise as much.",
        ),
        Quantity(
            "fit", "Fit", units.TEXT, "How well the model reproduces the book: good, fair or poor."
        ),
        replace(VERDICT, unit=units.text(_VERDICTS), is_shown=False),
        Quantity(
            "conclusion",
            "What follows",
            units.text(_CONCLUSIONS),
            "For the choice of format, from the sign and the size of the gain.",
        ),
        NOTE,
    ),
    records=lambda study: answer_records(study.forecast, study.book),
)
FORECAST_FORMATS = StudyTable(
    name="forecast_formats",
    title="Each format",
    columns=(
        *(*_MARKET, _FORMAT, replace(_PRICE_CHANGE, is_shown=False), GAIN_BP),
        Quantity(
            "efficiency_loss",
            "Efficiency loss",
            units.SHARE,
            "What the best allocation would add, as a share of its worth.",
            is_shown=False,
        ),
        Quantity(
            "efficiency_loss_bp",
            "Efficiency loss",
            units.BASIS_POINTS,
            "What the best allocation would add.",
        ),
        Quantity(
            "bidder_surplus",
            "Bidders' surplus",
            units.MONEY,
            "What bidders keep, in the mean auction.",
            is_shown=False,
        ),
        Quantity(
            "bidder_surplus_bp",
            "Bidders' surplus",
            units.BASIS_POINTS,
            "What awards are worth to bidders, less what they pay.",
        ),
        replace(
            EQUILIBRIA["regret"],
            help="What best responses would still gain, as a share of bidders' surplus.",
        ),
    ),
    records=_by_market(lambda market: map(vars, market.formats)),
)
FORECAST_GROUPS = StudyTable(
    name="forecast_groups",
    title="Who gains",
    columns=(
        *(*_MARKET, GROUP),
        Quantity("bidders", "Bidders", units.MEAN_COUNT, "The mean number who bid."),
        Quantity("award_share", "Wins now", units.SHARE, "Its share of the awards."),
        Quantity(
            "other_award_share",
            "Would win",
            units.SHARE,
            "Its share of the awards under the other format.",
        ),
        Quantity(
            "surplus_change",
            "Gain in the mean auction",
            units.MONEY,
            "The change in the whole group's surplus.",
            is_signed=True,
        ),
    ),
    records=_by_market(lambda market: map(vars, market.groups)),
)
FORECAST_FIT = StudyTable(
    name="forecast_fit",
    title="The model beside the book",
    columns=(
        *_MARKET,
        Quantity("measure", "Mean", units.text(_MEASURES)),
        Quantity("book", "Book", help="As the bids had it."),
        Quantity("model", "Model", help="In the model's equilibrium under the same format."),
    ),
    records=_by_market(_fit_records),
)
_ROLES = {
    "chosen": "Most weight",
    "in-range": "In the range",
    "rejected": "Rejected",
    "not-converged": "Not converged",
}
FORECAST_READINGS = StudyTable(
    name="forecast_readings",
    title="The answer under each reading of the bids",
    columns=(
        *(*_MARKET, Quantity("label", "Reading", units.TEXT, "One way to explain the bids.")),
        *(replace(_PRICE_CHANGE, is_shown=False), GAIN_BP),
        Quantity(
            "price_miss", "Miss in price", units.PRICE_GAP, "Model less book.", is_signed=True
        ),
        Quantity("demand_miss", "Miss in demand", units.SHARE, "As a share of the supply."),
        Quantity(
            "role",
            "Standing",
            units.text(_ROLES),
            "Whether the best estimate or the range rests on this reading.",
        ),
        Quantity(
            "view",
            "View",
            units.SHARE,
            "The share of how bids differ that is view, not taste. At 0, bidders know the level.",
        ),
        Quantity(
            "common_value",
            "Common value",
            units.SHARE,
            "The share of the level that is common to all: the strength of the winner's curse.",
        ),
        Quantity("weight", "Weight", units.SHARE, "In the best estimate."),
        Quantity(
            "misfit",
            "Misfit",
            units.SHARE,
            "The misses in price and in demand together, as a share of the supply.",
        ),
    ),
    records=_by_market(interpretation_records),
)
FORECAST_BACKTESTS = StudyTable(
    name="forecast_backtests",
    title="Each period forecast from the other",
    columns=(
        *(SECURITY, replace(_FORMAT, label="From"), replace(_OTHER_FORMAT, label="To")),
        *(*with_ends(_EXPECTED), *with_ends(_HAPPENED), NOTE),
    ),
    records=lambda study: backtest_records(study.forecast),
)
