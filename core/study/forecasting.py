"""A study's forecast and policies."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace

from core.policies.asking import check_policy
from core.progress import Monitor
from core.results.forecast import Forecast
from core.study._study import Study
from core.study.forecaster import Forecaster


def with_forecast(
    study: Study,
    *,
    policies: str | Iterable[str] = (),
    monitor: Monitor | None = None,
    on_point: Callable[[Forecast], None] | None = None,
    levers: bool = False,
) -> Study:
    """Gives the study with its `forecast` of what the other format raises once bidders adapt.

    `on_point` gets the forecast before its ranges. With `bootstrap=0` there are none. Giving
    `policies` here is quicker than `with_policies` afterwards, which must fit the bids again.
    `levers` adds those that a memo sets beside the format, as `forecast.levers`.
    """
    texts, bare = _checked(policies, study), replace(study, forecast=None)
    return completed(bare, texts, monitor or Monitor(), on_point, levers=levers)


def with_policies(
    study: Study, policies: str | Iterable[str], *, monitor: Monitor | None = None
) -> Study:
    """Gives the study with the effects of just these policies, each written as for `--policy`.

    They are in `forecast.policies`, and the curves of supply and bidders in `forecast.curves`.
    """
    return completed(study, _checked(policies, study), monitor or Monitor())


def completed(
    study: Study,
    policies: Sequence[str],
    monitor: Monitor,
    on_point: Callable[[Forecast], None] | None = None,
    *,
    levers: bool = False,
    is_brief: bool = False,
) -> Study:
    """Adds what the study lacks of its forecast and these policies. A senseless policy gets a note.

    Levers that were begun are finished, even if none are asked for. A brief forecast has no curves.
    """
    forecaster = Forecaster(study.book, study.settings)
    found = study.forecast or forecaster.forecast(monitor, on_point, is_brief=is_brief)
    with_curves = bool(policies) and not is_brief
    found = forecaster.with_policies(found, policies, monitor, with_curves=with_curves)
    found = forecaster.with_levers(found, monitor) if levers or found.levers else found
    return study if found is study.forecast else replace(study, forecast=found)


def _checked(policies: str | Iterable[str], study: Study) -> list[str]:
    texts = list(dict.fromkeys([policies] if isinstance(policies, str) else policies))
    for text in texts:
        check_policy(text, study.book)
    return texts
