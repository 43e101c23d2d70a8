"""Settings go in, a study of a bid book comes out."""

from core.diagnostics._diagnostic import Diagnostic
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

__all__ = [
    "AuctionResult",
    "Comparison",
    "Diagnostic",
    "Figure",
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
    "result_tables",
    "run_study",
    "with_diagnostics",
    "with_sensitivity",
]
