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
    """It changes settings, or else leads to a page or a command."""

    label: str
    """As on a button."""
    changes: Mapping[str, object] = MappingProxyType({})
    page: Page | None = None
    topic: str = ""
    """On the page of diagnostics, the name of one."""


class Check(NamedTuple):
    is_reassuring: bool
    text: str
    remedy: Remedy | None = None
    is_serious: bool = False
    """Whether a figure should not be quoted without it."""
    subject: str = "Answer"
    """What it bears on."""

    @property
    def mark(self) -> str:
        return "●" if self.is_reassuring else "■" if self.is_serious else "▲"

    @property
    def standing(self) -> str:
        return "Passed" if self.is_reassuring else "Serious" if self.is_serious else "Caution"


REVIEW_IMPORT = Remedy("Review the Import…", page="import")
ADD_AUCTIONS = Remedy("Add Auctions…", page="add-auctions")
