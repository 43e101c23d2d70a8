"""Writes values as JSON, with their arrays in one block of bytes, and reads them back.

The type annotations of the code, never the file, decide what is built from it.
"""

import datetime
import json
import math
from collections.abc import Callable
from typing import Any, TypeVar, get_args, get_origin

import cattrs
import numpy as np
from cattrs.cols import is_namedtuple, namedtuple_structure_factory

from core.auction import Auction, BidBook
from core.numerics.arrays import Floats
from core.study import Settings

_T = TypeVar("_T")
_NOT_FINITE = ("nan", "inf", "-inf")
_NUMBER = "number"
_DTYPES = ("<f8", "<f4", "<i8", "|i1", "|b1")


class Codec:
    """Converts values to and from JSON trees, whose arrays are offsets into the `block`.

    Auctions are written as their names, and read back as the auctions of the `book`.
    """

    def __init__(self, block: bytes = b"", book: BidBook | None = None) -> None:
        # NumPy's copy, like `bytes.join`, lets other threads run meanwhile.
        self._given = np.frombuffer(block, np.uint8).copy()
        self._pieces: list[bytes] = []
        self._size = 0
        self._written: dict[int, tuple[Any, Any]] = {}
        auctions = {auction.name: auction for auction in book.auctions} if book else {}
        self._converter = converter = cattrs.Converter(
            forbid_extra_keys=True, detailed_validation=False
        )
        converter.register_structure_hook_factory(
            is_namedtuple, lambda kind: namedtuple_structure_factory(kind, converter)
        )
        # These are registered by class, since cattrs' own lenient hooks would beat a predicate.
        for kind in (str, int, bool, float):
            converter.register_unstructure_hook(kind, _from_float if kind is float else _plain)
            converter.register_structure_hook(kind, _to_float if kind is float else _exactly)
        hooks: list[tuple[Callable[[Any], bool], Callable[[Any], Any], Callable[..., Any]]] = [
            (_is(Any, object), _from_any, _to_any),
            (_is(datetime.date), str, lambda text, _: datetime.date.fromisoformat(text)),
            (_is(Auction), lambda auction: auction.name, lambda name, _: auctions[name]),
            (_is(BidBook), lambda _: "bids", lambda *_: book),
            (_is(Settings), vars, lambda values, _: Settings(**values)),
            (lambda kind: get_origin(kind) is frozenset, sorted, _to_names),
            (_is_array, self._from_array, self._to_array),
        ]
        for applies, write, read in hooks:
            converter.register_unstructure_hook_func(applies, write)
            converter.register_structure_hook_func(applies, read)

    @property
    def block(self) -> bytes:
        """The bytes of all the arrays that have been written."""
        return b"".join(self._pieces)

    def write(self, value: object) -> Any:
        return self._converter.unstructure(value)

    def read(self, tree: Any, kind: type[_T]) -> _T:
        return self._converter.structure(tree, kind)

    def _from_array(self, array: Any) -> Any:
        if id(array) not in self._written:
            entry: dict[str, Any] = {"shape": list(array.shape), "offset": self._size}
            numbers = array
            if array.dtype.kind == "U":
                words, numbers = np.unique(array, return_inverse=True)
                entry["words"] = words.tolist()
            own = numbers.dtype.newbyteorder("<").str
            entry["type"] = own if own in _DTYPES else "<i8"
            self._pieces.append(np.ascontiguousarray(numbers, dtype=entry["type"]).tobytes())
            self._size += len(self._pieces[-1])
            # Holding the array keeps its id from being used again.
            self._written[id(array)] = array, entry
        return self._written[id(array)][1]

    def _to_array(self, entry: dict[str, Any], kind: Any) -> Any:
        """Reads an array as a view of the block, so that a file cannot claim more memory."""
        if entry["type"] not in _DTYPES or min(entry["shape"], default=0) < 0:
            raise ValueError("an unknown kind of array")
        count = math.prod(entry["shape"])
        array = np.frombuffer(self._given.data, entry["type"], count, entry["offset"])
        array = array.reshape(entry["shape"])
        if _element(kind) is np.str_:
            if max(map(len, entry["words"]), default=0) > 32:
                raise ValueError("an unknown status")
            return np.array(entry["words"], dtype=np.str_)[array]
        return array.astype(_element(kind), casting="safe", copy=False)


def json_bytes(tree: object, indent: int | None = None) -> bytes:
    """Encodes JSON in ASCII, since a file's name may hold bytes that are no text."""
    return json.dumps(tree, allow_nan=False, indent=indent).encode()


def _is(*kinds: object) -> Callable[[Any], bool]:
    return lambda kind: any(kind is each for each in kinds)


def _is_array(kind: Any) -> bool:
    return get_origin(kind) is get_origin(Floats) or get_origin(kind) is np.ndarray


def _element(kind: Any) -> Any:
    last = get_args(kind)[-1]
    return get_args(last)[0] if get_origin(last) is np.dtype else last


def _plain(value: Any) -> Any:
    return value.item() if isinstance(value, np.generic) else value


def _exactly(value: Any, kind: type) -> Any:
    if type(value) is not kind:
        raise TypeError(f"{type(value).__name__} where {kind.__name__} belongs")
    return value


def _from_float(value: float) -> float | str:
    return float(value) if math.isfinite(value) else str(float(value))


def _to_float(value: Any, _: type) -> float:
    return float(value)


def _from_any(value: Any) -> Any:
    value = _plain(value)
    is_odd = isinstance(value, float) and not math.isfinite(value)
    return {_NUMBER: str(value)} if is_odd else value


def _to_any(value: Any, _: type) -> Any:
    if isinstance(value, dict) and value.get(_NUMBER) in _NOT_FINITE:
        return float(value[_NUMBER])
    if isinstance(value, dict | list):
        raise TypeError("a list where one value belongs")
    return value


def _to_names(names: Any, _: type) -> frozenset[str]:
    return frozenset(_exactly(name, str) for name in names)
