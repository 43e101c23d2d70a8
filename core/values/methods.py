"""The list of estimators."""

from core.auction import Format
from core.auction.formats import format_named
from core.errors import InputError
from core.values._bounds import BOUNDS
from core.values._kang_puller import KANG_PULLER
from core.values._kang_puller_continuous import KANG_PULLER_CONTINUOUS
from core.values._kastl import KASTL
from core.values._large_auction import LARGE_AUCTION
from core.values._marginal import MARGINAL
from core.values._revealed import REVEALED
from core.values.estimator import Method

# The first method that suits a format is its default.
_LISTED = BOUNDS, MARGINAL, KASTL, KANG_PULLER, KANG_PULLER_CONTINUOUS, LARGE_AUCTION, REVEALED
METHODS = {each.name: each for each in _LISTED}


def methods_for(format: Format | None) -> list[Method]:
    return [each for each in METHODS.values() if each.suits(format)]


def method_for(format: Format | None, asked: str | None) -> Method:
    """Gives the method that was asked for if it suits the format, or else the format's default."""
    if asked is not None and METHODS[asked].suits(format):
        return METHODS[asked]
    if not (suited := methods_for(format)):
        raise InputError(
            f"No method estimates values in {format_named(format).adjective} auctions."
        )
    return suited[0]
