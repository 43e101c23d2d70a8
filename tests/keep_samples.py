"""Writes the forecasts that ship with the samples: `python -m tests.keep_samples`."""

from core.progress import Monitor
from core.simulation import DESIGNS
from core.storage.samples import sample_project, write_forecast
from core.study.forecaster import Forecaster
from resources import sample_forecast_path


def whole_forecast(project):
    """All that the Answer page shows."""
    forecaster, monitor = Forecaster(project.book(), project.scenario.settings), Monitor()
    return forecaster.with_levers(forecaster.forecast(monitor), monitor)


if __name__ == "__main__":
    for name in DESIGNS:
        project, path = sample_project(name), sample_forecast_path(name)
        write_forecast(whole_forecast(project), project, path)
        print(f"{path.name}: {path.stat().st_size // 1000} KB")
