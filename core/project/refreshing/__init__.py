"""Brings a project up to date from later copies of its bid files."""

from core.project.refreshing._changes import Change
from core.project.refreshing.plan import Refresh, apply_refresh, plan_refresh

__all__ = ["Change", "Refresh", "apply_refresh", "plan_refresh"]
