"""A study: its results, and the settings that gave them."""

from dataclasses import dataclass

from core import __version__
from core.results.study import StudyResults
from core.study.settings import Settings


@dataclass(frozen=True, eq=False, kw_only=True)
class Study(StudyResults):
    settings: Settings
    """With automatic choices filled in, where they are the same for every auction."""
    _asked: Settings
    version: str = __version__
    """Of the Stopout that computed it."""
