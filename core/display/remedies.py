"""A check on the results, and the one thing that a user can do about it."""

from collections.abc import Mapping
from types import MappingProxyType
from typing import Literal, NamedTuple

Page = Literal[
    "fit",
    "policies",
    "issuance",
    "diagnostics",
    "sensitivity",
    "benchmarks",
    "import",
    "add-auctions",
    "edits",
    "run-again",
]


class Remedy(NamedTuple):
    """A button that either changes settings, or leads to a page or a command."""

    label: str
    changes: Mapping[str, object] = MappingProxyType({})
    page: Page | None = None
    topic: str = ""
    """What to show on that page: the name of a diagnostic, or of an auction."""


class Check(NamedTuple):
    """One thing that a reader should know of the results, whether a caution or a reassurance."""

    is_reassuring: bool
    text: str
    remedy: Remedy | None = None
    is_serious: bool = False
    """Whether no figure should be quoted without this check."""
    subject: str = "Answer"
    """The part of the results that the check bears on."""

    @property
    def mark(self) -> str:
        return "●" if self.is_reassuring else "■" if self.is_serious else "▲"

    @property
    def standing(self) -> str:
        return "Passed" if self.is_reassuring else "Serious" if self.is_serious else "Caution"


REVIEW_IMPORT = Remedy("Review the Import…", page="import")
ADD_AUCTIONS = Remedy("Add Auctions…", page="add-auctions")
