"""Which auctions sell indexed bonds, and by how much their face value has grown."""

from collections.abc import Mapping

from core.importing.findings import Log
from core.importing.recipe import Recipe
from core.importing.sheet import Percent, cell_text
from core.importing.terms.conventions import Conventions, Ruling
from core.importing.terms.facts import Facts, Stated
from core.importing.words.hints import says

_ROLE = "index_ratio"
# Some offices give the ratio per 100. No bond that is still sold has a true ratio this large.
_LEAST_PER_HUNDRED = 50


def index_ratios(
    conventions: Mapping[str, Conventions], facts: Facts, recipe: Recipe, log: Log
) -> dict[str, float]:
    """Return the ratio of each indexed auction. Files also mark a nominal bond by a ratio of 1."""
    stated = {name: facts.auctions[name] for name in conventions}
    ratios = {name: _ratio(own[_ROLE], log) for name, own in stated.items() if _ROLE in own}
    grown = {name for name, ratio in ratios.items() if ratio != 1}
    securities = {stated[n]["security"].value for n in grown if "security" in stated[n]}
    signs = {name: _sign(own, conventions[name], securities) for name, own in stated.items()}
    marked = {name: sign for name, sign in signs.items() if sign and sign.is_own}
    if not (marked or grown):
        if recipe.index_ratio:
            is_nominal = recipe.index_ratio == 1
            return {} if is_nominal else {n: recipe.index_ratio for n in stated if n not in ratios}
        marked = {name: sign for name, sign in signs.items() if sign and name not in ratios}
    for name, sign in marked.items():
        if name not in ratios and not recipe.index_ratio:
            message = (
                f"'{sign.name}' seems to be indexed, but auction {name} has no index ratio. Its "
                "money is that of the face value before indexation."
            )
            kind = "indexed bonds without a ratio"
            log.add(log.doubt, message, sign.place, role=_ROLE, option=_ROLE, kind=kind)
    if grown:
        message = "Indexed bonds' prices are read as real ones. Money includes the index ratio."
        log.add("note", message, role=_ROLE)
    return {name: ratios.get(name) or recipe.index_ratio or 1.0 for name in (*grown, *marked)}


def _sign(
    stated: Mapping[str, Stated], conventions: Conventions, indexed: set[str]
) -> Ruling | None:
    for own in (stated[role] for role in ("security", "tenor", "split") if role in stated):
        if own.value in indexed or says(own.value, "indexed"):
            return Ruling(own.value, own.place)
    return conventions.indexed


def _ratio(own: Stated, log: Log) -> float:
    if not isinstance(own.value, Percent) and own.value < _LEAST_PER_HUNDRED:
        return float(own.value)
    ratio = float(f"{own.value / 100:.15g}")
    if not isinstance(own.value, Percent):
        message = f"The index ratio {cell_text(own.value)} is read as one per 100: {ratio:g}."
        log.add("warning", message, own.place, role=_ROLE, kind="index ratios per 100")
    return ratio
