"""The machine code behind `core.numerics.lanes`, which says what each function does."""

import operator
from collections.abc import Callable
from typing import Any

from llvmlite import ir
from numba import extending, types
from numba.core import cgutils

from core.numerics.arrays import LANES, SINGLE_LANES

_FUSED = ("contract",)
_INDEX = ir.IntType(32)
_SINGLE_BIAS, _SINGLE_DIGITS = 127, 23
# These have no types that a checker can use.
_intrinsic: Callable[[Any], Callable[..., Any]] = extending.intrinsic
_extending: Any = extending
_cgutils: Any = cgutils


class _Lanes(types.Type):
    def __init__(self, parts: int, number: Any, vector: Any) -> None:
        self.parts, self.number, self.vector = parts, number, vector
        self.held_as = ir.ArrayType(vector, parts)
        super().__init__(f"Lanes{parts}{number}")


_REAL, _COMPLEX = (_Lanes(n, types.float64, ir.VectorType(ir.DoubleType(), LANES)) for n in (1, 2))
_SINGLE = _Lanes(1, types.float32, ir.VectorType(ir.FloatType(), SINGLE_LANES))
_REAL_OF = {each.number: each for each in (_REAL, _SINGLE)}
extending.register_model(_Lanes)(
    lambda manager, kind: _extending.models.PrimitiveModel(manager, kind, kind.held_as)
)


def _real_among(kinds: Any) -> _Lanes:
    return next((_REAL_OF[each.number] for each in kinds if isinstance(each, _Lanes)), _REAL)


def _parts(context: Any, builder: Any, kind: Any, value: Any, like: _Lanes) -> list[Any]:
    """A value's real vector, and any imaginary one. A plain number fills every lane."""
    count = kind.parts if isinstance(kind, _Lanes) else 2 * (kind == types.complex128)
    parts = [builder.extract_value(value, i) for i in range(count)]
    if isinstance(kind, _Lanes):
        return parts
    parts = parts or [context.cast(builder, value, kind, like.number)]
    firsts = ir.Constant(ir.VectorType(_INDEX, like.vector.count), None)
    alone = (builder.insert_element(like.vector(None), each, _INDEX(0)) for each in parts)
    return [builder.shuffle_vector(each, each, firsts) for each in alone]


def _lowered(compute: Callable[..., Any]) -> Callable[..., Any]:
    """Make numba's lowering from `compute`, which takes the builder and the arguments' parts."""

    def lower(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        like = _real_among([*signature.args, signature.return_type])
        pairs = zip(signature.args, values, strict=True)
        found = compute(builder, *(_parts(context, builder, *each, like) for each in pairs))
        return _joined(builder, found) if isinstance(found, list) else found

    return lower


def _joined(builder: Any, parts: list[Any]) -> Any:
    value = ir.ArrayType(parts[0].type, len(parts))(None)
    for place, part in enumerate(parts):
        value = builder.insert_value(value, part, place)
    return value


def _sum(builder: Any, left: list[Any], right: list[Any]) -> list[Any]:
    return [builder.fadd(a, b, flags=_FUSED) for a, b in zip(left, right, strict=True)]


def _difference(builder: Any, left: list[Any], right: list[Any]) -> list[Any]:
    return [builder.fsub(a, b, flags=_FUSED) for a, b in zip(left, right, strict=True)]


def _product(builder: Any, left: list[Any], right: list[Any]) -> list[Any]:
    by_real, *rest = ([builder.fmul(a, b, flags=_FUSED) for a in left] for b in right)
    return _difference(builder, by_real, _turned(builder, rest[0])) if rest else by_real


def _quotient(builder: Any, left: list[Any], right: list[Any]) -> list[Any]:
    [divisor] = right
    return [builder.fdiv(each, divisor) for each in left]


def _larger(builder: Any, left: list[Any], right: list[Any]) -> list[Any]:
    return _chosen(builder, left, right, right, left)


def _chosen(builder: Any, *parts: list[Any]) -> list[Any]:
    (a,), (b,), (c,), (d,) = parts
    return [builder.select(builder.fcmp_ordered("<", a, b), c, d)]


def _turned(builder: Any, parts: list[Any]) -> list[Any]:
    return [parts[1], builder.fneg(parts[0])]


def _is_at_least(builder: Any, parts: list[Any], square: list[Any]) -> Any:
    squares = [builder.fmul(each, each, flags=_FUSED) for each in parts]
    both = _sum(builder, squares[:1], squares[1:]) if squares[1:] else squares
    return builder.fcmp_ordered(">=", both[0], square[0])


def _folded(join: Callable[..., list[Any]]) -> Callable[..., Any]:
    """The lowering that joins a vector's halves until one number is left."""

    def compute(builder: Any, parts: list[Any]) -> Any:
        [vector] = parts
        while half := vector.type.count // 2:
            places = (ir.VectorType(_INDEX, half)(list(range(i, i + half))) for i in (0, half))
            [vector] = join(builder, *([builder.shuffle_vector(vector, vector, p)] for p in places))
        return builder.extract_element(vector, _INDEX(0))

    return _lowered(compute)


def _result_type(_: Any) -> Callable[[Any, Any], Any]:
    return lambda left, _: left if isinstance(left, _Lanes) else None


for _operator, _compute in (
    (operator.add, _sum),
    (operator.sub, _difference),
    (operator.mul, _product),
    (operator.truediv, _quotient),
):
    extending.type_callable(_operator)(_result_type)
    for _right in (_Lanes, types.Float, types.complex128):
        _extending.lower_builtin(_operator, _Lanes, _right)(_lowered(_compute))


def _address(context: Any, builder: Any, signature: Any, values: Any, size: int) -> Any:
    """The address of an array's entry at a place, where each entry is `size` numbers."""
    assert signature.args[0].layout == "C"
    array = context.make_array(signature.args[0])(context, builder, values[0])
    place = context.cast(builder, values[1], signature.args[1], types.intp)
    if context.enable_boundscheck:
        _cgutils.do_boundscheck(
            context, builder, place, builder.sdiv(array.nitems, place.type(size))
        )
    return builder.gep(array.data, [builder.mul(place, place.type(size))])


def _addresses(context: Any, builder: Any, signature: Any, values: Any, kind: _Lanes) -> list[Any]:
    assert signature.args[0].dtype == kind.number
    first = _address(context, builder, signature, values, kind.parts * kind.vector.count)
    first = builder.bitcast(first, kind.vector.as_pointer())
    return [builder.gep(first, [_INDEX(part)]) for part in range(kind.parts)]


def _load(context: Any, builder: Any, signature: Any, values: Any) -> Any:
    addresses = _addresses(context, builder, signature, values, kind := signature.return_type)
    return _joined(builder, [builder.load(each, align=4, typ=kind.vector) for each in addresses])


@_intrinsic
def real_at(_: Any, array: Any, place: Any) -> Any:
    return _REAL_OF[array.dtype](array, place), _load


@_intrinsic
def complex_at(_: Any, array: Any, place: Any) -> Any:
    return _COMPLEX(array, place), _load


@_intrinsic
def number_at(_: Any, array: Any, place: Any) -> Any:
    def lower(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        return builder.load(_address(context, builder, signature, values, 1))

    return array.dtype(array, place), lower


@_intrinsic
def put(_: Any, array: Any, place: Any, lanes: Any) -> Any:
    def lower(context: Any, builder: Any, signature: Any, values: Any) -> None:
        for part, address in enumerate(_addresses(context, builder, signature, values, lanes)):
            builder.store(builder.extract_value(values[2], part), address, align=4)

    return types.none(array, place, lanes), lower


@_intrinsic
def filled(_: Any, number: Any) -> Any:
    kind = _REAL_OF.get(number, _REAL)
    return kind(kind.number), _lowered(lambda _, parts: parts)


@_intrinsic
def total(_: Any, lanes: Any) -> Any:
    return lanes.number(lanes), _folded(_sum)


@_intrinsic
def largest(_: Any, lanes: Any) -> Any:
    return lanes.number(lanes), _folded(_larger)


@_intrinsic
def rounded(_: Any, lanes: Any) -> Any:
    def compute(builder: Any, parts: list[Any]) -> list[Any]:
        name = f"llvm.rint.v{lanes.vector.count}f{lanes.number.bitwidth}"
        shape = ir.FunctionType(lanes.vector, [lanes.vector])
        return [builder.call(_cgutils.get_or_insert_function(builder.module, shape, name), parts)]

    return lanes(lanes), _lowered(compute)


@_intrinsic
def power_of_two(_: Any, lanes: Any) -> Any:
    def compute(builder: Any, parts: list[Any]) -> list[Any]:
        whole = ir.VectorType(_INDEX, lanes.vector.count)
        biased = builder.add(builder.fptosi(parts[0], whole), whole(_SINGLE_BIAS))
        return [builder.bitcast(builder.shl(biased, whole(_SINGLE_DIGITS)), lanes.vector)]

    return _SINGLE(_SINGLE), _lowered(compute)


@_intrinsic
def conjugate(_: Any, lanes: Any) -> Any:
    return lanes(lanes), _lowered(lambda builder, parts: [parts[0], builder.fneg(parts[1])])


@_intrinsic
def turned(_: Any, lanes: Any) -> Any:
    return lanes(lanes), _lowered(_turned)


@_intrinsic
def unless_below(_: Any, lanes: Any, square: Any) -> Any:
    def compute(builder: Any, parts: list[Any], least: list[Any]) -> list[Any]:
        counts = _is_at_least(builder, parts, least)
        return [builder.select(counts, each, lanes.vector(None)) for each in parts]

    return lanes(lanes, square), _lowered(compute)


@_intrinsic
def if_below(_: Any, left: Any, right: Any, then: Any, otherwise: Any) -> Any:
    kinds = left, right, then, otherwise
    return _real_among(kinds)(*kinds), _lowered(_chosen)


@_intrinsic
def all_below(_: Any, lanes: Any, square: Any) -> Any:
    def compute(builder: Any, parts: list[Any], least: list[Any]) -> Any:
        bits = builder.bitcast(_is_at_least(builder, parts, least), ir.IntType(lanes.vector.count))
        return builder.icmp_unsigned("==", bits, bits.type(0))

    return types.boolean(lanes, square), _lowered(compute)
