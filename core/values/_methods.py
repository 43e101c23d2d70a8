"""The estimators by name, and the formats that each suits."""

from collections.abc import Callable

from core.auction import FORMATS, Format
from core.rivals._layout import Requests
from core.values._bounds import BoundsEstimator
from core.values._estimator import Estimator, Task
from core.values._kang_puller import KangPullerEstimator
from core.values._kastl import KastlEstimator
from core.values._large_auction import LargeAuctionEstimator
from core.values._marginal import MarginalEstimator
from core.values._revealed import RevealedEstimator

# The first that suits a format is its default.
METHODS: dict[str, tuple[Callable[[Task, Requests], Estimator], tuple[Format, ...]]] = {
    "bounds": (BoundsEstimator, ("discriminatory",)),
    "marginal": (MarginalEstimator, FORMATS),
    "kastl": (KastlEstimator, ("uniform",)),
    "kang-puller": (KangPullerEstimator, FORMATS),
    "large-auction": (LargeAuctionEstimator, ("discriminatory",)),
    "revealed": (RevealedEstimator, FORMATS),
}
IGNORE_TIES = ("kastl", "kang-puller")
ONE_VALUE_A_STEP = ("kang-puller", "large-auction")
MOVE_PRICE = ("bounds", "large-auction")
MOVE_QUANTITY = ("marginal", "kastl")


def methods_for(format: Format | None) -> list[str]:
    return [name for name, (_, formats) in METHODS.items() if format in formats]


def method_for(format: Format | None, asked: str | None) -> str:
    suited = methods_for(format)
    return asked if asked is not None and asked in suited else suited[0]
