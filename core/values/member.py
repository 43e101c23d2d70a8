"""An auction as a member of a cohort."""

from dataclasses import dataclass

from core.auction import Auction
from core.auction.clearing import Clearing
from core.rivals.beliefs import Beliefs
from core.values.estimator import Method


@dataclass(frozen=True, eq=False, kw_only=True)
class Member:
    """An auction to be estimated, with its outcome, its bidders' beliefs and its method."""

    as_read: Auction
    clearing: Clearing
    beliefs: Beliefs
    method: Method
