"""A fault in one part of a forecast becomes that part's note, and the rest of the run goes on."""

from collections.abc import Callable
from typing import NamedTuple, TypeVar

from core.errors import Cancelled, NotEstimated

_T = TypeVar("_T")
UNEXPECTED = "Stopout ran into an unexpected error"


class PartFault(NamedTuple):
    note: str


def attempted(work: Callable[[], _T], lost: str) -> _T | PartFault:
    """The work's result, or a fault whose note ends in what is `lost`: "there is no forecast"."""
    try:
        return work()
    except Cancelled:
        raise
    except NotEstimated as error:
        return PartFault(f"{error} So {lost}.")
    except Exception as error:
        return PartFault(f"{UNEXPECTED} ({type(error).__name__}: {error}), so {lost}.")
