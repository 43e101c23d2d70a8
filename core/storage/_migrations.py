"""How a project of each earlier format becomes one of the next."""

import math
import re
from collections.abc import Callable
from dataclasses import replace
from typing import Any

from core.results.forecast import MarketForecast, scaled
from core.results.money import mean_currency_factor
from core.study import Study


def _with_grid_from_zero(name: str, tree: Any) -> Any:
    """Its results hold levels, so its bids must get the same ones again."""
    if name.endswith("/bids.json"):
        tree["quoting"]["_counts_from_zero"] = True
    return tree


def _with_money_and_no_names(study: Study) -> Study:
    """Format 2 worked money a year out when it was shown, and listed groups in one note."""
    if (forecast := study.forecast) is None:
        return study
    sold = [each.auction for each in study.results if each.clearing]

    def migrated(saved: MarketForecast) -> MarketForecast:
        names = set(saved.auctions)
        own = [each for each in sold if each.name in names]
        in_all = scaled(saved.gain_money, mean_currency_factor(own) if own else math.nan)
        return replace(
            saved,
            material_bp=study.settings.material_bp,
            gain_in_all=in_all,
            gain_a_year=scaled(in_all, 1 / (saved.years or math.nan)),
            note=saved.note and re.sub(r"(?s)(?<=no such group), only .*", ".", saved.note),
        )

    return replace(
        study,
        forecast=replace(
            forecast,
            version=study.version,
            whole=migrated(forecast.whole),
            markets=tuple(map(migrated, forecast.markets)),
            policies=tuple(replace(e, answer=migrated(e.answer)) for e in forecast.policies),
        ),
    )


PART_MIGRATIONS: dict[int, Callable[[str, Any], Any]] = {1: _with_grid_from_zero}
"""By version: from a part's name and its JSON, the JSON as the next version has it."""
STUDY_MIGRATIONS: dict[int, Callable[[Study], Study]] = {2: _with_money_and_no_names}
"""The same for what needs the bids, once a study has been read."""
