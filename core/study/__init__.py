"""Settings go in, a study of a bid book comes out."""

from core.study._results import (
    AuctionResult,
    Comparison,
    Figure,
    StopOutChances,
    Study,
    Summary,
    ValueBands,
)
from core.study._run import run_study
from core.study._settings import Settings
from core.study._tables import result_tables

__all__ = [
    "AuctionResult",
    "Comparison",
    "Figure",
    "Settings",
    "StopOutChances",
    "Study",
    "Summary",
    "ValueBands",
    "result_tables",
    "run_study",
]
