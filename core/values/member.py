"""An auction with all that its estimation starts from."""

from dataclasses import dataclass

from core.auction import Auction
from core.auction.clearing import Clearing
from core.rivals.beliefs import Beliefs
from core.values.estimator import Method


@dataclass(frozen=True, eq=False, kw_only=True)
class Member:
    """An auction that is to be estimated."""

    as_read: Auction
    clearing: Clearing
    beliefs: Beliefs
    method: Method
