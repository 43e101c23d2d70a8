"""Settings go in, a study of a bid book comes out."""

from core.diagnostics._diagnostic import Diagnostic
from core.study._equilibria import with_equilibria
from core.study._formats import Attempt, Equilibria, FormatOutcome
from core.study._responses import BestResponse, best_responses
from core.study._results import (
    AuctionResult,
    Comparison,
    Figure,
    Parties,
    Periods,
    Points,
    Steps,
    StopOutChances,
    Study,
    Summary,
    Trial,
    ValueBands,
)
from core.study._run import run_study, with_diagnostics
from core.study._sensitivity import with_sensitivity
from core.study._settings import Settings
from core.study._tables import result_tables
from core.study._what_if import WhatIf, WhatIfOutcome, what_if

__all__ = [
    "Attempt",
    "AuctionResult",
    "BestResponse",
    "Comparison",
    "Diagnostic",
    "Equilibria",
    "Figure",
    "FormatOutcome",
    "Parties",
    "Periods",
    "Points",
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
    "with_sensitivity",
]
