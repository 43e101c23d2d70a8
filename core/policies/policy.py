"""A policy: changes to an auction's terms, and how they are written."""

import difflib
import re
from dataclasses import dataclass
from typing import Any

from core.errors import InputError
from core.settings.options import option, specs_of, with_help


@with_help
@dataclass(frozen=True, kw_only=True)
class Policy:
    """A change to the auctions' terms. A term that is `None` stays as it is."""

    supply_factor: float | None = option(
        None,
        "Supply, as a multiple",
        "1.25 sells a quarter more in each auction.",
        kind=float,
        least=0.1,
        most=10,
    )
    extra_supply: float | None = option(
        None,
        "More supply, as an amount",
        "In each auction, in the file's units; a negative amount sells less.",
        kind=float,
    )
    extra_bidders: int | None = option(
        None,
        "More bidders",
        "They are like those who bid now, and come as often; a negative number takes some away.",
        kind=int,
        least=-1000,
        most=1000,
    )
    group: str | None = option(
        None, "Of the group", "Whom they are like; without it, the bidders as a whole."
    )
    reserve: float | None = option(
        None, "Reserve", "The worst bid that is accepted, quoted as the bids are.", kind=float
    )
    reserve_spread: float | None = option(
        None,
        "Reserve, as a spread",
        "How much worse than the reference a bid may be, quoted as the bids are.",
        kind=float,
    )
    award_limit: float | None = option(
        None,
        "Award limit",
        "The most that one bidder may win, as a share of the supply, such as 0.35.",
        kind=float,
        least=0.001,
        most=1,
    )
    max_steps: int | None = option(None, "Most steps", "In one bid.", kind=int, least=1, most=1000)
    security: str | None = option(
        None, "Security", "The one that the policy is for; without it, the whole book."
    )
    size_response: float | None = None
    """The elasticity of bids to the size comes from the settings; `None` has it measured."""

    @property
    def changes_supply(self) -> bool:
        return bool(self.extra_supply) or self.supply_factor not in (None, 1)

    def __post_init__(self) -> None:
        for name, spec in POLICY_SPECS.items():
            value = spec.checked(f"A policy's {name}", getattr(self, name))
            object.__setattr__(self, name, value)
        for one, other in (("supply_factor", "extra_supply"), ("reserve", "reserve_spread")):
            if None not in (getattr(self, one), getattr(self, other)):
                raise InputError(f"A policy has {one} or {other}, and not both.")
        if self.group is not None and not self.extra_bidders:
            raise InputError("A policy's group says whom new bidders are like, but it adds none.")


POLICY_SPECS = specs_of(Policy)
_NAMES = "group", "security"


def parse_policy(text: str) -> Policy:
    """Reads NAME=VALUE pairs that are joined by commas. An award limit may be a percentage."""
    values: dict[str, Any] = {}
    # A group's or a security's name may hold a comma.
    for pair in re.split(r",(?=\s*\w+\s*=)", text):
        name, equals, word = (part.strip() for part in pair.partition("="))
        if not (equals and word):
            raise InputError(f"A policy is written NAME=VALUE, not '{pair.strip()}'.")
        if name not in POLICY_SPECS:
            near = difflib.get_close_matches(name, POLICY_SPECS, n=1)
            hint = f"Did you mean {near[0]}?" if near else f"They are {', '.join(POLICY_SPECS)}."
            raise InputError(f"A policy has no '{name}'. {hint}")
        if name in values:
            raise InputError(f"The policy gives {name} twice.")
        if name == "award_limit" and re.fullmatch(r"\d+(\.\d+)?\s*%", word):
            word = f"{float(word[:-1]) / 100:.12g}"
        spec = POLICY_SPECS[name]
        values[name] = word if name in _NAMES else spec.parse(f"A policy's {name}", word)
    if all(value is None for name, value in values.items() if name not in _NAMES):
        raise InputError("The policy changes nothing.")
    return Policy(**values)


def policy_text(policy: Policy) -> str:
    pairs = ((name, own) for name in POLICY_SPECS if (own := getattr(policy, name)) is not None)
    return ",".join(f"{name}={v if name in _NAMES else f'{v:.12g}'}" for name, v in pairs)
