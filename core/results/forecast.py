"""What the other format would raise once bidders adapt, in the file's units and way round."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Literal, NamedTuple

from core import __version__
from core.auction import Auction, Format
from core.numerics.arrays import Floats
from core.numerics.confidence import USUAL
from core.results.conclusion import Conclusion, Evidence, ForecastVerdict, conclusion_of, verdict_of
from core.settings.base import BaseSettings
from core.text.reprs import short_repr

FitGrade = Literal["good", "fair", "poor"]
Role = Literal["chosen", "in-range", "rejected", "not-converged"]
ALLOWED: tuple[Role, ...] = "chosen", "in-range"


class Ranged(NamedTuple):
    """A point and the ends of its range, which are NaN until the range is made."""

    value: float = math.nan
    low: float = math.nan
    high: float = math.nan


def scaled(ranged: Ranged, factor: float) -> Ranged:
    value, low, high = (each * factor for each in ranged)
    return Ranged(value, high, low) if factor < 0 else Ranged(value, low, high)


def points_gained(auction: Auction, before: float, after: float, *, is_in_yield: bool) -> float:
    """The auctioneer's basis points, of yield or of price, from one average price to another."""
    scale, quoting = auction.scale, auction.scale.quoting
    if is_in_yield:
        return float(scale.rate(after) - scale.rate(before)) * quoting.points_of_gain
    return 1e4 * quoting.sign * (after - before) / (abs(before) or math.nan)


@dataclass(frozen=True, eq=False, kw_only=True)
class FormatForecast:
    """One format's equilibrium in a market. Without convergence only `regret` is a number."""

    format: str
    """An auction format, or Vickrey's."""
    price_change: float = math.nan
    """Against the observed format, model against model."""
    gain_bp: float = math.nan
    efficiency_loss: float = math.nan
    """As a fraction of the best allocation's worth."""
    efficiency_loss_bp: float = math.nan
    bidder_surplus: float = math.nan
    """In money, in the file's units, for the mean auction."""
    bidder_surplus_bp: float = math.nan
    regret: float = math.nan


@dataclass(frozen=True, eq=False, kw_only=True)
class GroupForecast:
    """What a group of bidders would gain under the other format."""

    group: str
    bidders: float
    """The mean number who bid."""
    award_share: float
    other_award_share: float
    surplus_change: float
    """In money, in the file's units, for the whole group in the mean auction."""


@dataclass(frozen=True, eq=False, kw_only=True)
class Interpretation:
    """One reading of the bids, and the answer that follows from it."""

    label: str
    """In an economist's plain words."""
    price_change: float
    gain_bp: float
    price_miss: float
    """The model's price under the observed format, less the book's."""
    demand_miss: float
    """The gap between the mean demand curves, as a share of supply."""
    role: Role
    """The `chosen` one has the most weight."""
    view: float = math.nan
    """The share of how bids differ that is a difference of view; at 0 bidders know the level."""
    common_value: float = math.nan
    """The share of the level that is a common value."""
    weight: float = math.nan
    """In the best estimate. Those of a market add up to 1."""
    misfit: float = math.nan
    """Joins the misses in price and in demand, as a share of supply."""
    is_variant: bool = False
    """Whether it departs from the readings that vary only `view` and `common_value`."""

    @property
    def is_allowed(self) -> bool:
        """Whether the range spans it."""
        return self.role in ALLOWED


@dataclass(frozen=True, eq=False, kw_only=True)
class Outcomes:
    """The observed format as the book has it, or as the model does. Price levels are taken out."""

    average_price: float
    tail: float
    cover: float
    steps: float
    prices: Floats
    demand: Floats
    """The mean aggregate demand at `prices`, in shares of supply."""
    stop_outs: Floats
    """One an auction: the book's, or drawn from the model."""
    tails: Floats

    __repr__ = short_repr


@dataclass(frozen=True, eq=False, kw_only=True)
class FittedValues:
    """One auction's fitted value curves, by bidder and point; NaN for a bidder with none."""

    quantities: Floats
    low: Floats
    middle: Floats
    high: Floats
    """The 5th, 50th and 95th percentiles of the value, as prices."""

    __repr__ = short_repr


@dataclass(frozen=True, eq=False, kw_only=True)
class MarketForecast:
    """For like auctions, or for the whole book. With no figures, `note` says what is needed."""

    security: str | None
    """`None` for the whole book. Unnamed securities are called by their maturity."""
    format: Format
    other_format: Format
    auctions: tuple[str, ...]
    observed_price: float = math.nan
    model_price: float = math.nan
    price_change: Ranged = field(default_factory=Ranged)
    """The other format less the observed one, model against model."""
    gain_bp: Ranged = field(default_factory=Ranged)
    """The auctioneer's, in basis points of yield if `is_in_yield`, and otherwise of the price."""
    is_in_yield: bool = False
    gain_money: Ranged = field(default_factory=Ranged)
    """The auctioneer's, summed over `auctions`, in the file's units."""
    gain_in_all: Ranged = field(default_factory=Ranged)
    """The same in whole units of the currency. For repo rates it needs the days of each loan."""
    gain_a_year: Ranged = field(default_factory=Ranged)
    """The same for a year; NaN without dates. For several markets it is the sum of theirs."""
    interest_saved_a_year: Ranged = field(default_factory=Ranged)
    """On one year's issuance, in each year of its life. Only a borrower's yields have it.

    Over that life it is worth `gain_a_year`, which for bills it therefore equals.
    """
    years: float = math.nan
    """The time that `auctions` stand for, or for several markets the longest; NaN without dates."""
    securities: tuple[str, ...] = ()
    """Those that it is for, where others are now sold in another format and have their own."""
    confidence: float = USUAL
    """Of the ranges."""
    break_even_bidders: float = math.nan
    """For the whole book: how many more must bid in each auction for the other format to raise
    as much.

    It is negative if that format could lose some, and infinite if no number that was tried does.
    """
    fit: FitGrade | None = None
    verdict: ForecastVerdict = "undecided"
    material_bp: float = BaseSettings.material_bp
    """The least gain that matters."""
    evidence: Evidence = field(default_factory=Evidence)
    note: str | None = None
    caveats: tuple[str, ...] = ()
    """What a reader of the figures should know about this market, a sentence each."""
    formats: tuple[FormatForecast, ...] = ()
    groups: tuple[GroupForecast, ...] = ()
    interpretations: tuple[Interpretation, ...] = ()
    book_outcomes: Outcomes | None = None
    model_outcomes: Outcomes | None = None
    """These last five are of markets, not of a whole book that has several."""

    __repr__ = short_repr

    @property
    def conclusion(self) -> Conclusion:
        """What follows for the choice of format. Nothing does from a model that fits poorly."""
        return (
            "cannot-tell" if self.fit == "poor" else conclusion_of(self.gain_bp, self.material_bp)
        )


@dataclass(frozen=True, eq=False, kw_only=True)
class Backtest:
    """A security sold under both formats: one period's forecast beside what the other brought."""

    security: str | None
    format: Format
    other_format: Format
    forecast_bp: Ranged
    happened_bp: Ranged
    """The auctioneer's gain from the other period's spread to the reference over this one's."""
    note: str | None = None


class Conditions(NamedTuple):
    """How a market works, besides its price."""

    uncovered: float = math.nan
    """The chance that bids fall short of the supply."""
    sold: float = math.nan
    """The share of the supply."""
    efficiency_loss_bp: float = math.nan
    """Against the best allocation of that supply, with no limit on awards and today's reserve."""
    concentration: float = math.nan
    """Herfindahl's index of awards."""


@dataclass(frozen=True, eq=False, kw_only=True)
class Sizing:
    """What a policy that changes the supply takes bids to do, and what stands beside its answer."""

    response: Ranged
    """The elasticity of bids to the announced size. It has a range if it is measured."""
    is_set: bool = False
    """Whether the user gave it."""
    assumed: tuple[str, ...] = ()
    """The securities whose sizes varied too little, and whose bids are taken not to grow."""
    fixed_gain_bp: float = math.nan
    """The answer if no bids grew; for today's format only."""
    book_gain_bp: Ranged = field(default_factory=Ranged)
    """How auctions so much larger have cleared in the book, with no model of bidding."""


@dataclass(frozen=True, eq=False, kw_only=True)
class PolicyEffect:
    """One policy under one format, against today's format and terms."""

    policy: str
    """As it was typed."""
    answer: MarketForecast
    """Its `other_format` is the policy's. Money is the change in price on all that is then sold."""
    today: Conditions = field(default_factory=Conditions)
    conditions: Conditions = field(default_factory=Conditions)
    regret: float = math.nan
    sizing: Sizing | None = None
    """If it changes the supply. Results of earlier versions have none, and hold bids fixed."""

    __repr__ = short_repr


Lever = Literal["supply", "bidders"]


@dataclass(frozen=True, eq=False, kw_only=True)
class PolicyCurve:
    """The auctioneer's gain under one format, as the supply or the number of bidders changes."""

    lever: Lever
    format: Format
    places: Floats
    """The mean supply of an auction, in the file's units; or the mean number who bid in one."""
    gain_bp: Floats
    """NaN where the solver found no equilibrium."""
    fixed_gain_bp: Floats | None = None
    """The same if bids did not grow with the size, where they are taken to."""
    book_gain_bp: Floats | None = None
    """By place, `Sizing.book_gain_bp` with its two ends. Both are for today's format only."""

    __repr__ = short_repr


@dataclass(frozen=True, eq=False, kw_only=True)
class Forecast:
    """The answer for the whole book, and for each market in it."""

    whole: MarketForecast
    """All securities together, each in the format in which it is now sold.

    If those formats differ, it is for the securities of one, and `alongside` has the others.
    """
    markets: tuple[MarketForecast, ...]
    """At least one."""
    backtests: tuple[Backtest, ...] = ()
    values: Mapping[str, FittedValues] = field(default_factory=dict)
    """By auction, with a row for each of its `bidders`."""
    has_range: bool = False
    policies: tuple[PolicyEffect, ...] = ()
    """By policy, by the format that is in use, and then by format with that one first."""
    curves: tuple[PolicyCurve, ...] = ()
    """For the securities of `whole`."""
    alongside: tuple[MarketForecast, ...] = ()
    """As `whole`, for each further format that is in use and has a forecast."""
    levers: tuple[PolicyEffect, ...] = ()
    """Standard policies under today's format, for the securities of `whole`, if asked for."""
    version: str = __version__
    """Of the Stopout that made it."""

    __repr__ = short_repr

    @property
    def wholes(self) -> tuple[MarketForecast, ...]:
        """`whole`, and those `alongside` it."""
        return self.whole, *self.alongside

    def markets_in(self, whole: MarketForecast) -> list[MarketForecast]:
        """Those whose auctions one of the `wholes` is for."""
        auctions = set(whole.auctions)
        return [each for each in self.markets if auctions.issuperset(each.auctions)]


def judged(forecast: Forecast, material_bp: float) -> Forecast:
    """With another least gain that matters, which changes no figure."""

    def market(own: MarketForecast) -> MarketForecast:
        return replace(own, material_bp=material_bp, verdict=verdict_of(own.gain_bp, material_bp))

    def effects(own: tuple[PolicyEffect, ...]) -> tuple[PolicyEffect, ...]:
        return tuple(replace(each, answer=market(each.answer)) for each in own)

    answers = *forecast.wholes, *(each.answer for each in (*forecast.policies, *forecast.levers))
    if all(e.material_bp == material_bp or math.isnan(e.gain_bp.value) for e in answers):
        return forecast
    return replace(
        forecast,
        whole=market(forecast.whole),
        alongside=tuple(map(market, forecast.alongside)),
        markets=tuple(map(market, forecast.markets)),
        policies=effects(forecast.policies),
        levers=effects(forecast.levers),
    )
