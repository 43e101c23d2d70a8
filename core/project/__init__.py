"""Imported bids with the scenarios that are run on them."""

from core.project.project import Project, Scenario

__all__ = ["Project", "Scenario"]
