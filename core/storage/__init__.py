"""Results and recipes as files."""

from core.storage._export import export_results, results_document

__all__ = ["export_results", "results_document"]
