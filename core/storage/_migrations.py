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
    """Keeps format 1's price grid, since its saved results hold levels on that grid."""
    if name.endswith("/bids.json"):
        tree["quoting"]["_counts_from_zero"] = True
    return tree


def _with_money_and_no_names(study: Study) -> Study:
    """Adds the money a year that format 2 did not save, and cuts groups' names from a note."""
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
"""For a format version, a function from a part's name and JSON to the next version's JSON."""
STUDY_MIGRATIONS: dict[int, Callable[[Study], Study]] = {2: _with_money_and_no_names}
"""For a format version, a function that updates a study once it has been read with its bids."""
