"""Which estimates of an earlier study hold for other bids.

An auction's result depends on its own bids, its pool and the settings, and in its last digits on
the auctions that share its table of rivals. So a cohort is taken over whole, or not at all.
"""

import hashlib
import marshal
from collections.abc import Mapping, Sequence
from dataclasses import fields, is_dataclass
from typing import NamedTuple

import numpy as np

from core import __version__
from core.auction import BidBook
from core.counterfactual.subtotal import TOTALLED
from core.progress import Monitor
from core.rivals.beliefs import Beliefs
from core.rivals.pool import Pool
from core.study._study import Study
from core.study.parts import Part, inputs_of
from core.study.plan import make_plan
from core.study.settings import Settings
from core.values.estimator import Member

# A bid's number in the whole book and the reason for a pool change no figure.
# `cohort_keys` reads the views itself.
_SKIPPED_FIELDS = ("unit", "parted_by", "views")
# Values of these types have their digests cached, since the same few fill most of a book.
_PLAIN = {str, int, float, type(None)}


class Reuse(NamedTuple):
    """Sorts the names of a new book's estimated auctions by whether earlier estimates hold."""

    kept: tuple[str, ...]
    own_bids_differ: tuple[str, ...]
    """These auctions are new, or their bids have changed."""
    repooled: tuple[str, ...]
    """These auctions have the same bids, but the pools of their rivals have changed."""
    not_stored: tuple[str, ...]
    """These auctions are unchanged, but the study did not keep what its totals need of them."""
    is_whole: bool = False
    """Whether the bids are the same, so that the forecast and the diagnostics stand too."""


def cohort_keys(
    cohorts: Sequence[Sequence[Member]], settings: Settings, monitor: Monitor
) -> list[str]:
    """Gives each cohort a digest of all that its results depend on."""
    digest = _Digest()
    common = __version__, TOTALLED, inputs_of(Part.ESTIMATES, settings)

    def of_member(member: Member) -> bytes:
        monitor.check()
        # With affiliated values the views hold millions of numbers, which are quicker as one text.
        views = repr(member.beliefs.views)
        return digest((member.as_read, member.beliefs, views))

    return [digest((common, list(map(of_member, own)))).hex() for own in cohorts]


def is_same_book(old: BidBook, new: BidBook) -> bool:
    digest = _Digest()
    return digest(old) == digest(new)


def reuse_of(study: Study, book: BidBook, monitor: Monitor) -> Reuse:
    """Says what `run_study` would take over from this study for this book, at the same settings."""
    if is_same_book(study.book, book):
        estimated = tuple(each.auction.name for each in study.results if each.values)
        return Reuse(estimated, (), (), (), is_whole=True)
    settings, digest = study._asked, _Digest()
    old, new = (make_plan(each, settings, monitor.check).cohorts for each in (study.book, book))
    old_keys = set(cohort_keys(old, settings, monitor))
    old_bids = set(map(digest, study.book.auctions))
    stored = dict(study._subtotals)
    kept, differ, repooled, not_stored = [], [], [], []
    for cohort, key in zip(new, cohort_keys(new, settings, monitor), strict=True):
        for auction in (member.as_read for member in cohort):
            if key in stored:
                kept.append(auction.name)
            elif key in old_keys:
                not_stored.append(auction.name)
            elif digest(auction) in old_bids:
                repooled.append(auction.name)
            else:
                differ.append(auction.name)
    return Reuse(tuple(kept), tuple(differ), tuple(repooled), tuple(not_stored))


class _Digest:
    """Hashes a value's contents. What many auctions share, such as a pool, is read only once."""

    def __init__(self) -> None:
        self._known: dict[int, tuple[object, bytes]] = {}
        self._plain: dict[object, bytes] = {}

    def __call__(self, value: object) -> bytes:
        if type(value) in _PLAIN:
            if (found := self._plain.get(value)) is None:
                found = self._plain[value] = hashlib.sha256(self._contents(value)).digest()
            return found
        if not is_dataclass(value):
            return hashlib.sha256(self._contents(value)).digest()
        if id(value) not in self._known:
            idle = _SKIPPED_FIELDS if isinstance(value, Pool | Beliefs) else ()
            parts = [getattr(value, each.name) for each in fields(value) if each.name not in idle]
            if isinstance(value, Beliefs):
                # Its tuples are long, and hold only plain numbers and names.
                parts = [marshal.dumps(own, 2) if type(own) is tuple else own for own in parts]
            # Holding the value keeps its id from being used again.
            self._known[id(value)] = value, self(parts)
        return self._known[id(value)][1]

    def _contents(self, value: object) -> bytes:
        if isinstance(value, np.ndarray):
            return f"{value.dtype.str}{value.shape}".encode() + value.tobytes()
        if isinstance(value, bytes):
            return value
        if isinstance(value, Mapping):
            return self._contents(sorted(value.items()))
        if isinstance(value, list | tuple):
            return b"[" + b"".join(map(self, value))
        plain = value.item() if isinstance(value, np.generic) else value
        # A project that is opened again has a plain float where the import had 5, or a percentage.
        if isinstance(plain, float):
            plain = int(plain) if plain.is_integer() else float(plain)
        return ascii(plain).encode()
