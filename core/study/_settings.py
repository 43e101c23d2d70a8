"""The one definition of the settings: their names, limits, defaults and help."""

import difflib
from collections.abc import Iterable
from dataclasses import dataclass

from core._options import AUTOMATIC, option, specs_of
from core.errors import InputError

# Names in the scripting interface whose features are not built, and the value that means "off".
_UNAVAILABLE = {
    "groups": "none",
    "ex_ante_draws": "0",
    "covariates": "",
    "potential_bidders": AUTOMATIC,
    "quantity_step": AUTOMATIC,
    "window": AUTOMATIC,
}


@dataclass(frozen=True, kw_only=True)
class Settings:
    """Every choice that a study depends on. `None` leaves a choice to Stopout."""

    method: str | None = option(
        None,
        "Method",
        "How values are recovered from bids.",
        choices={"bounds": "Bounds (Hortaçsu–McAdams)"},
    )
    pool: str = option(
        "own",
        "Rivals drawn from",
        "Whose bids stand for the rivals a bidder expected; pool only auctions that are alike.",
        choices={"own": "The same auction", "all": "All auctions"},
    )
    bootstrap: int = option(
        200,
        "Bootstrap replicates",
        "How often the bids are redrawn to measure sampling error; 0 gives no intervals.",
        kind=int,
        least=0,
        most=100_000,
    )
    delta: int | None = option(
        None,
        "Price deviation (ticks)",
        "The move in price that each bid is tested against; automatic is half the standard "
        "deviation of the stop-out.",
        kind=int,
        least=1,
        most=10**12,
    )
    ties: str = option(
        "split",
        "Ties",
        "Whether half of rivals' demand at the same price is served first, or all of it.",
        choices={"split": "Split", "lost": "Lost"},
        advanced=True,
    )
    cells: int = option(
        4,
        "Cells in a step",
        "Into how many equal parts each step of a bid is cut.",
        kind=int,
        least=1,
        most=100,
        advanced=True,
    )
    min_probability: float = option(
        1e-3,
        "Least change in chance",
        "A deviation that moves the chance of winning by less than this identifies nothing.",
        kind=float,
        least=1e-9,
        most=1,
        advanced=True,
    )
    value_cap: float | None = option(
        None,
        "Value cap",
        "The highest value allowed, or in a procurement the lowest cost; automatic is the best "
        "bid plus the range of bids.",
        kind=float,
        advanced=True,
    )
    engine: str = option(
        "exact",
        "Engine",
        "Compute the chances of winning exactly, or simulate them as the papers do.",
        choices={"exact": "Exact", "simulation": "Simulation"},
        advanced=True,
    )
    draws: int = option(
        1000,
        "Simulation draws",
        "How many sets of rivals the simulation engine draws.",
        kind=int,
        least=1,
        most=10**8,
        advanced=True,
    )
    seed: int = option(
        0,
        "Seed",
        "The same seed gives the same numbers on any number of threads.",
        kind=int,
        least=0,
        most=2**63,
        advanced=True,
    )
    threads: int | None = option(
        None,
        "Threads",
        "How many processor cores work at once; automatic uses all of them.",
        kind=int,
        least=1,
        most=256,
        advanced=True,
    )

    def __post_init__(self) -> None:
        for name, spec in SPECS.items():
            value = spec.checked(f"The setting {name}", getattr(self, name))
            object.__setattr__(self, name, value)


SPECS = specs_of(Settings)


def parse_settings(assignments: Iterable[str]) -> Settings:
    """Read KEY=VALUE pairs; the last for a key wins."""
    values = {}
    for assignment in assignments:
        name, equals, text = (part.strip() for part in assignment.partition("="))
        if not equals:
            raise InputError(f"A setting is written KEY=VALUE, not '{assignment}'.")
        if name in SPECS:
            values[name] = SPECS[name].parse(f"The setting {name}", text)
        elif name not in _UNAVAILABLE:
            near = difflib.get_close_matches(name, SPECS, n=1)
            hint = f"Did you mean {near[0]}?" if near else f"The settings are {', '.join(SPECS)}."
            raise InputError(f"There is no setting called '{name}'. {hint}")
        elif text.lower() != _UNAVAILABLE[name]:
            raise InputError(f"The setting {name}={text} is not available in this version.")
    return Settings(**values)
