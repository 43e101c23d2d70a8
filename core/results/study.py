"""What a study found for its auctions together."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from typing import Literal

import numpy as np

from core.auction.book import BidBook
from core.auction.formats import Format
from core.numerics.confidence import USUAL
from core.results.auction import AuctionResult, BidderOutcomes, Comparison
from core.results.diagnostic import Diagnostic
from core.results.equilibria import Equilibria
from core.results.estimate import Estimate, Limits
from core.results.forecast import Forecast
from core.results.table import ResultTable
from core.results.verdict import Verdict
from core.settings.base import BaseSettings
from core.text.reprs import short_repr


@dataclass(frozen=True, eq=False, kw_only=True)
class Summary:
    """The estimated auctions taken together."""

    revenue: float
    verdicts: Mapping[Verdict, int]
    comparison: Comparison
    pooling: str = ""
    """From which auctions rivals were drawn, in words."""

    __repr__ = short_repr


PeriodVerdict = Literal["discriminatory-higher", "uniform-higher", "inconclusive"]


@dataclass(frozen=True, eq=False, kw_only=True)
class Periods:
    """The pay-as-bid auctions against the uniform-price ones, each measured from the benchmark."""

    figures: Mapping[str, Estimate]
    """The ends of pay-as-bid's `advantage` and `advantage_bp`."""
    verdict: PeriodVerdict
    rests_on_cap: tuple[str, ...]
    interval_rests_on_cap: tuple[str, ...]
    limits: Limits = field(default_factory=dict)

    __repr__ = short_repr


@dataclass(frozen=True, eq=False, kw_only=True)
class Trial:
    """A study's headline under other settings. Ranges are fractions of revenue."""

    label: str
    changes: Mapping[str, object]
    verdict: Literal[Verdict, PeriodVerdict] | None = None
    """`None` until it is known, or if `note` says why the settings were refused."""
    estimates: tuple[float, float] = (np.nan, np.nan)
    interval: tuple[float, float] = (np.nan, np.nan)
    any_format_gain_max: float = np.nan
    rests_on_cap: tuple[bool, bool] = (False, False)
    """For each end of the estimates."""
    interval_rests_on_cap: tuple[bool, bool] = (False, False)
    verdicts: Mapping[Verdict, int] = field(default_factory=dict)
    """By auction, once there are intervals."""
    note: str | None = None


@dataclass(frozen=True, eq=False, kw_only=True)
class StudyResults:
    """All that the result tables are made from. `core.study.Study` adds the ways into them."""

    book: BidBook
    settings: BaseSettings
    results: tuple[AuctionResult, ...]
    summary: Summary | None
    by_format: Mapping[Format, Summary]
    periods: Periods | None
    """If both pay-as-bid and uniform-price auctions were estimated."""
    bidder_totals: BidderOutcomes | None
    group_totals: BidderOutcomes | None
    warnings: tuple[str, ...]
    sensitivity: tuple[Trial, ...] = ()
    """Filled by `with_sensitivity`; the study's own settings come first."""
    diagnostics: tuple[Diagnostic, ...] = ()
    """Filled by `with_diagnostics`."""
    equilibria: tuple[Equilibria, ...] = ()
    """Filled by `with_equilibria`, for the auctions that it is asked for."""
    forecast: Forecast | None = None
    """Filled by `with_forecast`."""

    @property
    def confidence(self) -> float:
        """The level of its ranges and verdicts."""
        return self.summary.comparison.confidence if self.summary else USUAL

    def __getitem__(self, name: str) -> AuctionResult:
        for result in self.results:
            if result.auction.name == name:
                return result
        raise KeyError(name)

    def __iter__(self) -> Iterator[str]:
        return (result.auction.name for result in self.results)

    def __len__(self) -> int:
        return len(self.results)


StudyTable = ResultTable[StudyResults]
