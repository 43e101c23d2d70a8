"""Saves and opens projects, and exports their results."""

from core.storage.auction_report import export_auction_report, export_statement
from core.storage.decisions import export_decision
from core.storage.export import export_memo, export_project, export_results, results_document
from core.storage.project_file import open_project, save_project

__all__ = [
    "export_auction_report",
    "export_decision",
    "export_memo",
    "export_project",
    "export_results",
    "export_statement",
    "open_project",
    "results_document",
    "save_project",
]
