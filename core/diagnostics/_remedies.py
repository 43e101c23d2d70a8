"""Advice that depends on what the book and the settings have already."""

from collections.abc import Sequence
from dataclasses import replace

from core.auction import Auction
from core.results.diagnostic import Diagnostic
from core.rivals.likeness import reference_level
from core.text.words import counted

ALLOWED_FOR = "These results already allow for {}, so nothing need be changed."


def asking_for_reference(found: Diagnostic, auctions: Sequence[Auction]) -> Diagnostic:
    """For a test that a level of prices which all bidders knew can fail."""
    lacking = [each.name for each in auctions if reference_level(each) is None]
    if not lacking:
        return found
    advice = "A reference price, such as the secondary market's, may explain it: import one."
    if any(each.terms.reference is not None for each in auctions):
        advice = (
            "The reference is used only if every auction has one near its bids. It is missing "
            f"or far off in {counted(len(lacking), 'auction')}, first in {lacking[0]}."
        )
    return replace(found, remedy=f"{found.remedy} {advice}")
