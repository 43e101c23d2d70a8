"""What the other format would raise once bidders adapt. Gains are the auctioneer's."""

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
    """A best estimate and the ends of its range, which are NaN until the range is made."""

    value: float = math.nan
    low: float = math.nan
    high: float = math.nan


def scaled(ranged: Ranged, factor: float) -> Ranged:
    value, low, high = (each * factor for each in ranged)
    return Ranged(value, high, low) if factor < 0 else Ranged(value, low, high)


def points_gained(auction: Auction, before: float, after: float, *, is_in_yield: bool) -> float:
    """Return the gain from one average price to another, in basis points of yield or of price."""
    scale, quoting = auction.scale, auction.scale.quoting
    if is_in_yield:
        return float(scale.rate(after) - scale.rate(before)) * quoting.points_of_gain
    return 1e4 * quoting.sign * (after - before) / (abs(before) or math.nan)


@dataclass(frozen=True, eq=False, kw_only=True)
class FormatForecast:
    """One format's equilibrium in a market. Without convergence only `regret` is a number.

    format: an auction format, or "vickrey".
    price_change, gain_bp: against the observed format's equilibrium, as a price and in bp.
    efficiency_loss: a fraction of the best allocation's worth; `efficiency_loss_bp` is in bp.
    bidder_surplus: in the mean auction, in the file's money; `bidder_surplus_bp` is in bp.
    regret: what best responses would still gain, as a share of bidders' surplus.
    """

    format: str
    price_change: float = math.nan
    gain_bp: float = math.nan
    efficiency_loss: float = math.nan
    efficiency_loss_bp: float = math.nan
    bidder_surplus: float = math.nan
    bidder_surplus_bp: float = math.nan
    regret: float = math.nan


@dataclass(frozen=True, eq=False, kw_only=True)
class GroupForecast:
    """What a group of bidders would gain under the other format.

    bidders: the mean number of its members who bid in an auction.
    award_share, other_award_share: its share of the awards under each of the two formats.
    surplus_change: the whole group's gain in the mean auction, in the file's money.
    """

    group: str
    bidders: float
    award_share: float
    other_award_share: float
    surplus_change: float


@dataclass(frozen=True, eq=False, kw_only=True)
class Interpretation:
    """One reading of the bids, and the `price_change` and `gain_bp` that follow from it.

    price_miss: the model's price under the observed format, less the book's.
    demand_miss, misfit: the miss in mean demand, and both misses joined, as shares of supply.
    weight, role: its weight in the best estimate, out of 1. The "chosen" reading has the most.
    view: the share of how bids differ that is a difference of view; at 0 bidders know the level.
    common_value: the share of the price level that is a common value.
    is_variant: whether it departs from the readings that vary only `view` and `common_value`.
    """

    label: str
    price_change: float
    gain_bp: float
    price_miss: float
    demand_miss: float
    role: Role
    view: float = math.nan
    common_value: float = math.nan
    weight: float = math.nan
    misfit: float = math.nan
    is_variant: bool = False

    @property
    def is_allowed(self) -> bool:
        """Whether the forecast's range spans this reading."""
        return self.role in ALLOWED


@dataclass(frozen=True, eq=False, kw_only=True)
class Outcomes:
    """The observed format in the book, or in the model, with auctions' price levels taken out.

    average_price, tail, cover, steps: means over auctions, with tails in price and steps per bid.
    demand: the mean aggregate demand at each of `prices`, in shares of supply.
    stop_outs, tails: one for each of the book's auctions, or of those drawn from the model.
    """

    average_price: float
    tail: float
    cover: float
    steps: float
    prices: Floats
    demand: Floats
    stop_outs: Floats
    tails: Floats

    __repr__ = short_repr


@dataclass(frozen=True, eq=False, kw_only=True)
class FittedValues:
    """One auction's fitted value curves, by bidder and point; NaN for a bidder with none.

    `low`, `middle` and `high` are the value's 5th, 50th and 95th percentiles, as prices.
    """

    quantities: Floats
    low: Floats
    middle: Floats
    high: Floats

    __repr__ = short_repr


@dataclass(frozen=True, eq=False, kw_only=True)
class MarketForecast:
    """The forecast for like auctions, or for the whole book. With no figures, `note` says why.

    Changes run from `format` to `other_format`, model against model, and gains are the
    auctioneer's. Each is a `Ranged`: a best estimate, with its range at the level `confidence`.

    security: the market's name, or its maturity if it has none; `None` for the whole book.
    securities: those that it is for, if others are sold in another format and have their own.
    observed_price, model_price: the average price under `format`, in the book and in the model.
    price_change: the change in the average price.
    gain_bp: in basis points of yield if `is_in_yield`, and otherwise of the price.
    gain_money, gain_in_all: the sum over `auctions`, in the file's units and in whole currency.
        With repo rates, sums in currency need the days of each loan.
    gain_a_year: in whole currency; NaN without dates. For several markets it is the sum of theirs.
    interest_saved_a_year: what a borrower saves on one year's issuance in each year of its life.
        Over that life it is worth `gain_a_year`, which for bills it therefore equals.
    years: the time that `auctions` stand for, or for several markets the longest; NaN if undated.
    break_even_bidders: for the whole book, how many more must bid in each auction for the other
        format to raise as much. It is negative if some may leave, and infinite if no number does.
    fit: how well the model reproduces the book; `None` without a model of its own.
    verdict, material_bp: which format is better, and the least gain that matters to that.
    evidence, caveats: what could narrow the range, and what a reader should know, in sentences.
    formats, groups, interpretations, book_outcomes, model_outcomes: the details of one market,
        which a whole book of several markets lacks.
    """

    security: str | None
    format: Format
    other_format: Format
    auctions: tuple[str, ...]
    observed_price: float = math.nan
    model_price: float = math.nan
    price_change: Ranged = field(default_factory=Ranged)
    gain_bp: Ranged = field(default_factory=Ranged)
    is_in_yield: bool = False
    gain_money: Ranged = field(default_factory=Ranged)
    gain_in_all: Ranged = field(default_factory=Ranged)
    gain_a_year: Ranged = field(default_factory=Ranged)
    interest_saved_a_year: Ranged = field(default_factory=Ranged)
    years: float = math.nan
    securities: tuple[str, ...] = ()
    confidence: float = USUAL
    break_even_bidders: float = math.nan
    fit: FitGrade | None = None
    verdict: ForecastVerdict = "undecided"
    material_bp: float = BaseSettings.material_bp
    evidence: Evidence = field(default_factory=Evidence)
    note: str | None = None
    caveats: tuple[str, ...] = ()
    formats: tuple[FormatForecast, ...] = ()
    groups: tuple[GroupForecast, ...] = ()
    interpretations: tuple[Interpretation, ...] = ()
    book_outcomes: Outcomes | None = None
    model_outcomes: Outcomes | None = None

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
    """The gain that the other period's spread to the reference shows over this period's."""
    note: str | None = None


class Conditions(NamedTuple):
    """How a market works, besides its price."""

    uncovered: float = math.nan
    """The chance that bids fall short of the supply."""
    sold: float = math.nan
    """The share of the supply that is sold."""
    efficiency_loss_bp: float = math.nan
    """The loss against the best allocation, with no limit on awards and today's reserve."""
    concentration: float = math.nan
    """Herfindahl's index of awards."""


@dataclass(frozen=True, eq=False, kw_only=True)
class Sizing:
    """How a policy that changes the supply takes bids to respond, and two checks on its answer.

    response: the elasticity of bids to the announced size. It has a range if it is measured.
    is_set: whether the user gave that elasticity.
    assumed: the securities whose sizes varied too little, and whose bids are taken not to grow.
    fixed_gain_bp: the gain if no bids grew; for today's format only.
    book_gain_bp: the gain that auctions so much larger show in the book, with no model of bidding.
    """

    response: Ranged
    is_set: bool = False
    assumed: tuple[str, ...] = ()
    fixed_gain_bp: float = math.nan
    book_gain_bp: Ranged = field(default_factory=Ranged)


@dataclass(frozen=True, eq=False, kw_only=True)
class PolicyEffect:
    """One policy under one format, against today's format and terms.

    policy: the policy as it was typed, such as "supply_factor=1.25".
    answer: its `other_format` is the policy's. Money is the change in price on all that is sold.
    today, conditions: how the market works before the policy, and under it.
    regret: what best responses would still gain, as a share of bidders' surplus.
    sizing: how bids respond to a new supply. Results of earlier versions lack it, and fix bids.
    """

    policy: str
    answer: MarketForecast
    today: Conditions = field(default_factory=Conditions)
    conditions: Conditions = field(default_factory=Conditions)
    regret: float = math.nan
    sizing: Sizing | None = None

    __repr__ = short_repr


Lever = Literal["supply", "bidders"]


@dataclass(frozen=True, eq=False, kw_only=True)
class PolicyCurve:
    """The auctioneer's gain under one format, as the supply or the number of bidders changes.

    places: the mean supply of an auction, in the file's units, or the mean number who bid in one.
    gain_bp: the gain at each place; NaN where the solver found no equilibrium.
    fixed_gain_bp, book_gain_bp: as in `Sizing`, by place, and for today's format only. The first
        is `None` unless bids are taken to grow; the second has the estimate and its two ends.
    """

    lever: Lever
    format: Format
    places: Floats
    gain_bp: Floats
    fixed_gain_bp: Floats | None = None
    book_gain_bp: Floats | None = None

    __repr__ = short_repr


@dataclass(frozen=True, eq=False, kw_only=True)
class Forecast:
    """What the other format would raise, in the whole book and in each of its `markets`.

    whole: all securities together, each in the format in which it is now sold. If those formats
        differ, it is for the securities of one, and `alongside` has the others that have figures.
    backtests: for securities that were sold in both formats, the forecast beside what happened.
    values: the fitted value curves by auction, with a row for each of its `bidders`.
    has_range: whether the ranges have been made, or only the best estimates.
    policies: ordered by policy, by the format in use, and then by format with that one first.
    curves, levers: for `whole`, the gain by supply and by bidders, and the standard policies.
    version: that of the Stopout that made the forecast.
    """

    whole: MarketForecast
    markets: tuple[MarketForecast, ...]
    backtests: tuple[Backtest, ...] = ()
    values: Mapping[str, FittedValues] = field(default_factory=dict)
    has_range: bool = False
    policies: tuple[PolicyEffect, ...] = ()
    curves: tuple[PolicyCurve, ...] = ()
    alongside: tuple[MarketForecast, ...] = ()
    levers: tuple[PolicyEffect, ...] = ()
    version: str = __version__

    __repr__ = short_repr

    @property
    def wholes(self) -> tuple[MarketForecast, ...]:
        """One answer for each format in use: `whole`, and those `alongside` it."""
        return self.whole, *self.alongside

    def markets_in(self, whole: MarketForecast) -> list[MarketForecast]:
        """List the markets that one of the `wholes` adds up."""
        auctions = set(whole.auctions)
        return [each for each in self.markets if auctions.issuperset(each.auctions)]


def judged(forecast: Forecast, material_bp: float) -> Forecast:
    """Judge a forecast anew by another least gain that matters. No figure changes."""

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
