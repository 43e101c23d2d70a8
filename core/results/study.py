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

NOTHING_ESTIMATED = "No auction could be estimated."


@dataclass(frozen=True, eq=False, kw_only=True)
class Summary:
    """The estimated auctions taken together.

    revenue: what winners paid in all, in the file's units; in a procurement, the cost.
    verdicts: the number of auctions with each verdict.
    pooling: from which auctions rivals were drawn, in words.
    """

    revenue: float
    verdicts: Mapping[Verdict, int]
    comparison: Comparison
    pooling: str = ""

    __repr__ = short_repr


PeriodVerdict = Literal["discriminatory-higher", "uniform-higher", "inconclusive"]


@dataclass(frozen=True, eq=False, kw_only=True)
class Periods:
    """The pay-as-bid auctions against the uniform-price ones, each measured from the benchmark.

    `figures` has pay-as-bid's `advantage`, as a fraction, and `advantage_bp`, at each end of the
    band. The other fields are as in a `Comparison`.
    """

    figures: Mapping[str, Estimate]
    verdict: PeriodVerdict
    rests_on_cap: tuple[str, ...]
    interval_rests_on_cap: tuple[str, ...]
    limits: Limits = field(default_factory=dict)

    __repr__ = short_repr


@dataclass(frozen=True, eq=False, kw_only=True)
class Trial:
    """A study's headline under the settings in `changes`. Figures are fractions of revenue.

    verdict: `None` until it is known, or if `note` says why the settings were refused.
    estimates, interval: the headline at both ends of the band, without and with sampling error.
    rests_on_cap, interval_rests_on_cap: for each of those ends, whether the value cap moves it.
    any_format_gain_max: the most that any other format could add.
    verdicts: the number of auctions with each verdict, once there are intervals.
    """

    label: str
    changes: Mapping[str, object]
    verdict: Literal[Verdict, PeriodVerdict] | None = None
    estimates: tuple[float, float] = (np.nan, np.nan)
    interval: tuple[float, float] = (np.nan, np.nan)
    any_format_gain_max: float = np.nan
    rests_on_cap: tuple[bool, bool] = (False, False)
    interval_rests_on_cap: tuple[bool, bool] = (False, False)
    verdicts: Mapping[Verdict, int] = field(default_factory=dict)
    note: str | None = None


@dataclass(frozen=True, eq=False, kw_only=True)
class StudyResults:
    """All that the result tables are made from. `core.study.Study` adds the ways into them.

    results: one for each auction, also reached by indexing the study with the auction's name.
    summary, by_format: the estimated auctions together, and those of each format.
    periods: the two formats compared, if pay-as-bid and uniform-price auctions were both estimated.
    sensitivity, diagnostics, equilibria, forecast: empty until `with_sensitivity`, and so on, fills
        them. The first trial of `sensitivity` has the study's own settings.
    """

    book: BidBook
    settings: BaseSettings
    results: tuple[AuctionResult, ...]
    summary: Summary | None
    by_format: Mapping[Format, Summary]
    periods: Periods | None
    bidder_totals: BidderOutcomes | None
    group_totals: BidderOutcomes | None
    warnings: tuple[str, ...]
    sensitivity: tuple[Trial, ...] = ()
    diagnostics: tuple[Diagnostic, ...] = ()
    equilibria: tuple[Equilibria, ...] = ()
    forecast: Forecast | None = None

    @property
    def confidence(self) -> float:
        """The confidence level of the study's ranges and verdicts, such as 0.9."""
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
