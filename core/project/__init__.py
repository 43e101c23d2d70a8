"""Imported bids with the scenarios that are run on them."""

from core.project.decisions import AuctionDay, NextAuctions, ladder, plan
from core.project.project import Project, Scenario

__all__ = ["AuctionDay", "NextAuctions", "Project", "Scenario", "ladder", "plan"]
