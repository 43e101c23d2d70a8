"""The auction format that a cell names."""

from typing import NamedTuple

from core.auction import FORMATS, Format, Side
from core.auction.formats import HYBRID, UNIFORM
from core.importing.words.vocabulary import concepts


class Named(NamedTuple):
    format: Format | None
    doubt: str | None = None
    """Why it may be another. With no format, the user must say."""


def format_in(text: str, side: Side) -> Named:
    found = {text.lower(), *concepts(text)}
    named = [name for name in FORMATS if name in found]
    # A name such as "hybrid of single and multiple prices" has the others in it.
    if HYBRID.name in named:
        return Named(HYBRID.name)
    if "banded" in found:
        return Named(None, "may mean prices in bands, which is none of the formats")
    if "modified" in found and named == [UNIFORM.name]:
        in_buy_backs = Named(None, "is hybrid in sales of debt, but a uniform price in buy-backs")
        return Named(HYBRID.name) if side == "sale" else in_buy_backs
    if "modified" in found and named:
        return Named(None, "does not say how the format is modified")
    if found & {"modified", "mixed"}:
        return Named(HYBRID.name, "is read as the hybrid (Spanish) format, but may mean another")
    return Named(named[0] if len(named) == 1 else None)
