"""The projects that were last opened or saved."""

import json
from pathlib import Path

from gui.state.folders import preferences

_KEY, _MOST = "recent_projects", 8


def recent_projects() -> list[Path]:
    """Lists the paths without checking that they exist, which is slow on a network drive."""
    try:
        return [Path(each) for each in json.loads(str(preferences().value(_KEY, "[]")))]
    except (ValueError, TypeError):
        return []


def remember(path: Path) -> None:
    _keep([path, *(each for each in recent_projects() if each != path)])


def forget(path: Path | None = None) -> None:
    """Removes a project from the list or, without a path, all of them."""
    _keep([each for each in recent_projects() if path not in (None, each)])


def _keep(paths: list[Path]) -> None:
    preferences().setValue(_KEY, json.dumps([str(each) for each in paths[:_MOST]]))
