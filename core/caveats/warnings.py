"""What a reader must be told about a study's settings before trusting its figures."""

from collections.abc import Sequence

import numpy as np

from core.auction import BidBook
from core.auction.formats import format_named
from core.auction.spelling import exclusions
from core.caveats.notes import WITHIN_A_TICK
from core.caveats.pools import pool_warnings
from core.results.auction import AuctionResult
from core.rivals.likeness import worst_winning_level
from core.settings.base import BaseSettings
from core.text.words import counted
from core.values.estimator import Member
from core.values.methods import METHODS

_MUCH_TIED = 0.05


def exclusion_warnings(book: BidBook) -> tuple[str, ...]:
    cleared = " The rest is cleared anew, so actual prices and revenue may not be the real ones."
    text = f"Left out by choice: {exclusions(book)}.{cleared if any(book.excluded[1:]) else ''}"
    return (text,) if any(book.excluded) else ()


def study_warnings(
    members: Sequence[Member],
    results: Sequence[AuctionResult],
    settings: BaseSettings,
    asked: str | None,
) -> tuple[str, ...]:
    """Gives the warnings on a study with some estimates. `asked` is the method in the settings."""
    warnings = list(pool_warnings(members, settings))
    others = {m.as_read.format: m.method for m in members if asked and m.method.name != asked}
    for format, method in others.items():
        warnings.append(
            f"The method {asked} does not suit the {format_named(format).adjective} "
            f"auctions, which are estimated by {method.name}."
        )
    if tied := sum(map(_ignores_common_ties, results)):
        warnings.append(
            f"The method {asked} ignores the rationing of ties, which are common in "
            f"{tied} of {len(members)} auctions. That biases the values. The usual method "
            "allows for it (method=auto)."
        )
    if any(member.method.has_one_value_a_step for member in members):
        warnings.append(
            f"The method {asked} takes each step to have one value, so its ranges hold "
            "only sampling error, and its verdicts are surer than the bids warrant. The usual "
            "method gives a band (method=auto)."
        )
    if narrow := sum(any(WITHIN_A_TICK in note for note in each.notes) for each in results):
        warnings.append(
            f"In {narrow} of {len(members)} auctions the verdict rests on {WITHIN_A_TICK}"
        )
    steps = np.concatenate([np.bincount(member.beliefs.auction.owner) for member in members])
    if longer := int(np.sum(steps > (settings.max_steps or np.inf))):
        warnings.append(
            f"The limit of {counted(settings.max_steps, 'step')} is broken by "
            f"{counted(longer, 'bid')}, with up to {steps.max()} steps. Such a bid is compared "
            "with others of as many steps. Lift the limit if the rules have none (max_steps=auto)."
        )
    return tuple(warnings)


def _ignores_common_ties(result: AuctionResult) -> bool:
    if not (result.values and METHODS[result.values.method].ignores_ties):
        return False
    auction = result.auction
    tied = auction.level == worst_winning_level(auction)
    is_much = auction.lots[tied].sum() > _MUCH_TIED * auction.competitive_supply_lots
    return bool(tied.sum() > 1 and is_much)
