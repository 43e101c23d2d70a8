"""Settings go in, a study of a bid book comes out."""

from core.auction_games.best_responses import BestResponse
from core.counterfactual.what_if import WhatIf, WhatIfOutcome, what_if
from core.results.auction import (
    AuctionResult,
    BidderOutcomes,
    Comparison,
    Points,
    Steps,
    StopOutChances,
    ValueBands,
)
from core.results.diagnostic import Diagnostic
from core.results.equilibria import Attempt, Equilibria, FormatOutcome
from core.results.estimate import Estimate
from core.results.forecast import Forecast, MarketForecast, PolicyEffect
from core.results.study import Periods, Summary, Trial
from core.results.tables import result_tables
from core.study._sensitivity import with_sensitivity
from core.study._study import Study
from core.study.additions import best_responses, with_diagnostics, with_equilibria
from core.study.forecasting import with_forecast, with_policies
from core.study.run import run_study
from core.study.settings import Settings

# Earlier names, which keep working.
Figure, Parties = Estimate, BidderOutcomes

__all__ = [
    "Attempt",
    "AuctionResult",
    "BestResponse",
    "BidderOutcomes",
    "Comparison",
    "Diagnostic",
    "Equilibria",
    "Estimate",
    "Figure",
    "Forecast",
    "FormatOutcome",
    "MarketForecast",
    "Parties",
    "Periods",
    "Points",
    "PolicyEffect",
    "Settings",
    "Steps",
    "StopOutChances",
    "Study",
    "Summary",
    "Trial",
    "ValueBands",
    "WhatIf",
    "WhatIfOutcome",
    "best_responses",
    "result_tables",
    "run_study",
    "what_if",
    "with_diagnostics",
    "with_equilibria",
    "with_forecast",
    "with_policies",
    "with_sensitivity",
]
