"""Which parts of a study each setting affects, so that the others are carried over."""

from dataclasses import replace
from enum import Flag, auto

from core.desk.scorecard import DESK_SETTINGS
from core.forecast.assumptions import ASSUMPTIONS
from core.policies.policy import parse_policy
from core.results.forecast import Forecast, judged
from core.study._study import Study
from core.study.settings import SPECS, Settings


class Part(Flag):
    NOTHING = 0
    ESTIMATES = auto()
    """This includes the sensitivity analysis and the equilibria, which are made from them."""
    FORECAST = auto()
    DIAGNOSTICS = auto()
    SIZES = auto()
    """These are the forecast's curves, and its policies that change the supply."""
    VERDICTS = auto()
    """These are the conclusions that are drawn from the forecast's figures."""


_USUAL = Part.ESTIMATES | Part.DIAGNOSTICS
_ALL = _USUAL | Part.FORECAST

# A setting that is not named affects the estimates, and through them the diagnostics.
_AFFECTED = {
    "bootstrap": _ALL,
    "confidence": _ALL,
    "max_steps": _ALL,
    "seed": _ALL,
    "material_bp": Part.VERDICTS,
    **{each.setting: Part.FORECAST for each in ASSUMPTIONS if each.setting},
    "size_response": Part.SIZES,
    "controls": Part.DIAGNOSTICS,
    "varying": Part.DIAGNOSTICS,
    "topup_share": Part.DIAGNOSTICS,
    "threads": Part.NOTHING,
    **dict.fromkeys(DESK_SETTINGS, Part.NOTHING),
}


def inputs_of(part: Part, settings: Settings) -> dict[str, object]:
    """Picks out what a part reads of the settings. Equal inputs give it equal figures."""
    read = {name: getattr(settings, name) for name in SPECS if part & _AFFECTED.get(name, _USUAL)}
    if part == Part.FORECAST:
        # It asks only whether ranges are wanted.
        read["bootstrap"] = settings.bootstrap > 0
    return read


def asked_settings(study: Study) -> Settings:
    """Gives the settings as the user gave them, before automatic choices were filled in."""
    return study._asked


def affected(old: Settings, new: Settings) -> Part:
    """Gives the parts that must be computed again when the settings change so."""
    parts = Part.NOTHING
    for part in Part:
        if inputs_of(part, old) != inputs_of(part, new):
            parts |= part
    return parts


def carried_over(study: Study, settings: Settings) -> Study | None:
    """Gives the study under new settings, less the parts that they void; `None` if that is all."""
    parts = affected(study._asked, settings)
    if Part.ESTIMATES in parts:
        return None
    # A run fills in the number of threads.
    wanted = replace(settings, threads=settings.threads or study._asked.threads)
    changes = {name: own for name, own in vars(wanted).items() if own != vars(study._asked)[name]}
    if not changes:
        return study
    return replace(
        study,
        settings=replace(study.settings, **changes),
        _asked=replace(study._asked, **changes),
        forecast=carried_forecast(study, settings),
        diagnostics=() if Part.DIAGNOSTICS in parts else study.diagnostics,
    )


def carried_forecast(study: Study, settings: Settings) -> Forecast | None:
    """Gives what still holds of the forecast. It needs no estimates, so it may outlive them."""
    parts = affected(study._asked, settings)
    if Part.FORECAST in parts or study.forecast is None:
        return None
    forecast = judged(study.forecast, settings.material_bp)
    return without_sizes(forecast) if Part.SIZES in parts else forecast


def without_sizes(forecast: Forecast) -> Forecast:
    policies, levers = (
        tuple(each for each in own if not parse_policy(each.policy).changes_supply)
        for own in (forecast.policies, forecast.levers)
    )
    return replace(forecast, policies=policies, levers=levers, curves=())
