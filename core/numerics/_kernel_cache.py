"""Tells numba where compiled kernels are kept, and when they are out of date."""

import hashlib
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import llvmlite
import numpy
from numba import config
from numba.core import caching

from core.machine.caches import kernel_folder, make_writable

_LANE_CODE = Path(__file__).with_name("_lane_code.py")


class _OwnLocator:
    """What Stopout changes in each of numba's ways of finding a cache folder."""

    _cache_path: str
    _lineno: int
    digest = ""
    """The `_digest` of the kernel that is being declared."""

    def ensure_cache_path(self) -> None:
        """Numba's own test of a folder never ends on Windows if writing is denied."""
        make_writable(Path(self._cache_path))

    def get_disambiguator(self) -> str:
        """Put the digest in file names, since numba misses a change to a callee elsewhere."""
        return f"{self._lineno}-{self.digest}"


class _Chosen(_OwnLocator, caching.UserProvidedCacheLocator):
    pass


class _BesideSource(_OwnLocator, caching.InTreeCacheLocator):
    pass


class _UserWide(_OwnLocator, caching.UserWideCacheLocator):
    pass


class _Frozen(_BesideSource):
    def ensure_cache_path(self) -> None:
        if (folder := kernel_folder()) is None:
            raise PermissionError
        own = self.get_suitable_cache_subpath(self._py_file)  # type: ignore[no-untyped-call]
        self._cache_path = str(folder / own)
        super().ensure_cache_path()

    def get_source_stamp(self) -> tuple[str, str]:
        """The libraries' versions. The folder's name vouches for the source.

        Numba's stamp is the executable, so the window and the command would undo each other's.
        """
        return numpy.__version__, llvmlite.__version__


@contextmanager
def own_locators(function: Callable[..., Any]) -> Iterator[None]:
    """Use these locators only while a kernel is declared, so that other code keeps numba's."""
    locators = [_Frozen] if getattr(sys, "frozen", False) else [_Chosen, _BesideSource, _UserWide]
    _OwnLocator.digest = _digest(function)
    settings: Any = config  # its names are made as it is imported
    before = settings.CACHE_LOCATOR_CLASSES
    settings.CACHE_LOCATOR_CLASSES = ",".join(f"{__name__}.{each.__name__}" for each in locators)
    try:
        yield
    finally:
        settings.CACHE_LOCATOR_CLASSES = before


def _digest(function: Callable[..., Any]) -> str:
    """A hash of a kernel's file, and of the constants and kernels that the file imports."""
    digest, names = hashlib.sha256(_LANE_CODE.read_bytes()), function.__globals__
    digest.update(Path(function.__code__.co_filename).read_bytes())
    elsewhere = {}
    for name, each in sorted(names.items()):
        if isinstance(each, int | float):
            digest.update(f"{name}={each!r}".encode())
        elif (callee := getattr(each, "py_func", None)) and callee.__globals__ is not names:
            elsewhere[callee.__module__] = callee
    digest.update("".join(map(_digest, elsewhere.values())).encode())
    return digest.hexdigest()[:10]
