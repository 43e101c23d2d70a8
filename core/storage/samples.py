"""A bundled sample as a project, and the forecast that ships with it, in a project file's codec."""

from pathlib import Path
from typing import Any

from core import __version__
from core.importing import Recipe, read_bids
from core.project import Project, Scenario
from core.results.forecast import Forecast
from core.simulation import DESIGNS, sample_file
from core.storage._archive import Archive, pack
from core.storage._codec import Codec, json_bytes
from core.storage._project_format import FORMAT_VERSION, MANIFEST, fingerprint
from core.storage.atomic import write_file

# The samples' money is made up, and reads better with a name.
_CURRENCY = "EUR"
_FORECAST, _ARRAYS = "forecast.json", "arrays.bin"


def sample_project(name: str) -> Project:
    return Project(
        readings=(read_bids(sample_file(name), Recipe(currency=_CURRENCY)),),
        scenarios=(Scenario(settings=DESIGNS[name].settings),),
        title=f"{DESIGNS[name].title} (simulated)",
    )


def write_forecast(forecast: Forecast, project: Project, path: Path) -> None:
    codec = Codec()
    parts = {MANIFEST: _origin(project), _FORECAST: json_bytes(codec.write(forecast))}
    write_file(path, pack(path.name, parts | {_ARRAYS: codec.block}))


def read_forecast(project: Project, path: Path) -> Forecast | None:
    """Reads a shipped forecast, or gives `None` if it is of another version, bids or settings."""
    origin = _origin(project)
    try:
        archive = Archive(path.name, path.read_bytes())
        if archive.read(MANIFEST) != origin:
            return None
        return Codec(archive.read(_ARRAYS)).read(archive.parsed(archive.read(_FORECAST)), Forecast)
    # Each library has errors of its own for a damaged file, whose loss costs only time.
    except Exception:
        return None


def _origin(project: Project) -> bytes:
    """Lists all that a forecast is made from, so that a shipped one can be checked against it."""
    plain = Codec()
    origin: dict[str, Any] = {
        "format_version": FORMAT_VERSION,
        "saved_by": __version__,
        "files": [source.checksum for each in project.readings for source in each.sources],
        "recipes": [each.recipe.to_dict() for each in project.readings],
        "edits": plain.write(project.scenario.edits),
        "bids": fingerprint(project.book()),
        "settings": plain.write(project.scenario.settings),
    }
    return json_bytes(origin, indent=1)
