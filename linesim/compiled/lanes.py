"""Explicit SIMD vectors for Numba, for loops that LLVM does not vectorize. A *lane* is one element.

`load(array, row)` gives a row of an array as one vector, which supports +, −, *, & and the functions below. A
row has LANES numbers, or twice as many of 16 bits, unless the array's type comes from `row_type`. A plain
number is broadcast to every lane, so the same code also runs on scalars.

Arrays must be C-contiguous, and row numbers are not checked.
"""

import operator
from collections.abc import Callable
from typing import Any

import numpy as np
from llvmlite import ir
from numba import types
from numba.extending import intrinsic, lower_builtin, models, register_model, type_callable
from numpy.typing import DTypeLike

from linesim.compiled.cache import note_sources

note_sources(__name__)

LANES = 8
_INDEX = ir.IntType(32)


def lanes_for(bits: int) -> int:
    """The lanes in a row whose numbers have this many bits."""
    return max(LANES, 256 // bits)


def row_type(element: DTypeLike, width: int) -> np.dtype[Any]:
    """The dtype of an array whose rows are `width` lanes wide. A width of 1 gives plain scalar code."""
    return np.dtype([("lanes", element, (width,))])


class Lanes(types.Type):
    """The Numba type of a vector of `width` numbers."""

    def __init__(self, dtype: Any, width: int) -> None:
        self.dtype, self.width = dtype, width
        super().__init__(f"Lanes({dtype}, {width})")


@register_model(Lanes)
class _LanesModel(models.PrimitiveModel):
    def __init__(self, manager: Any, lanes: Lanes) -> None:
        super().__init__(
            manager, lanes, ir.VectorType(manager.lookup(lanes.dtype).get_value_type(), lanes.width)
        )


def _element_and_width(array: Any) -> tuple[Any, int]:
    if isinstance(array.dtype, types.Record):
        row = array.dtype.typeof("lanes")
        return row.dtype, row.nitems
    return array.dtype, getattr(array, "width", lanes_for(array.dtype.bitwidth))


def _row_of(array: Any) -> Any:
    element, width = _element_and_width(array)
    return Lanes(element, width) if width > 1 else element


def _start(context: Any, builder: Any, kind: Any, array: Any, item: Any) -> Any:
    """A pointer to the array's first item of this machine type."""
    data = context.make_array(kind)(context, builder, array).data if isinstance(kind, types.Array) else array
    return builder.bitcast(data, item.as_pointer())


def _address(context: Any, builder: Any, kind: Any, array: Any, row: Any) -> Any:
    return builder.gep(_start(context, builder, kind, array, context.get_value_type(_row_of(kind))), [row])


def _shuffle(builder: Any, first: Any, second: Any, picks: list[int]) -> Any:
    return builder.shuffle_vector(first, second, ir.Constant(ir.VectorType(_INDEX, len(picks)), picks))


def _as(context: Any, builder: Any, value: Any, kind: Any, wanted: Any) -> Any:
    """Cast a value to the type `wanted`, broadcasting a number if that is a vector."""
    if not isinstance(wanted, Lanes):
        return context.cast(builder, value, kind, wanted)
    if isinstance(kind, Lanes):
        return value
    empty = ir.Constant(context.get_value_type(wanted), ir.Undefined)
    single = builder.insert_element(empty, context.cast(builder, value, kind, wanted.dtype), _INDEX(0))
    return _shuffle(builder, single, single, [0] * wanted.width)


def _common(*kinds: Any) -> Any:
    """The lanes among these types, or else the widest number; None if they do not go together."""
    lanes = {kind for kind in kinds if isinstance(kind, Lanes)}
    if len(lanes) > 1 or not all(isinstance(kind, Lanes | types.Number) for kind in kinds):
        return None
    floating = any(isinstance(kind, types.Float) for kind in kinds)
    return lanes.pop() if lanes else types.float64 if floating else types.int64


def _is_float(kind: Any) -> bool:
    return isinstance(kind.dtype if isinstance(kind, Lanes) else kind, types.Float)


def _compare(builder: Any, kind: Any, sign: str, left: Any, right: Any) -> Any:
    return (builder.fcmp_ordered if _is_float(kind) else builder.icmp_signed)(sign, left, right)


@intrinsic
def width_of(typing: Any, array: Any) -> Any:
    """The lanes in one row of the array."""
    width = _element_and_width(array)[1]
    return types.intp(array), lambda context, *_: context.get_constant(types.intp, width)


@intrinsic
def numbers_of(typing: Any, array: Any) -> Any:
    """A pointer to the array's numbers, to index them singly."""
    element = _element_and_width(array)[0]

    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return _start(context, builder, array, arguments[0], context.get_value_type(element))

    return types.CPointer(element)(array), emit


@intrinsic
def load(typing: Any, array: Any, row: Any) -> Any:
    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        value = builder.load(_address(context, builder, array, *arguments), align=4)
        return _as(context, builder, value, _row_of(array), signature.return_type)

    return _common(_row_of(array))(array, types.intp), emit


@intrinsic
def store(typing: Any, array: Any, row: Any, value: Any) -> Any:
    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        lanes = _as(context, builder, arguments[2], value, _row_of(array))
        builder.store(lanes, _address(context, builder, array, *arguments[:2]), align=4)

    return types.void(array, types.intp, value), emit


@intrinsic
def store_columns(typing: Any, array: Any, row: Any, table: Any, picks: Any) -> Any:
    """`array[row + j][lane] = table[picks[lane], j]` for each j below LANES.

    Whole rows of the table are read and transposed in registers, which is several times as fast as a gather.
    """
    element, width = _element_and_width(array)

    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> None:
        chosen = context.make_array(picks)(context, builder, arguments[3])
        stride = builder.extract_value(chosen.strides, 0)
        first = builder.bitcast(chosen.data, ir.IntType(8).as_pointer())
        # Shuffles are quick within 128 bits, so the table is taken in squares that wide.
        side = 128 // element.bitwidth if width > 1 else 1
        rows = _start(context, builder, table, arguments[2], context.get_value_type(Lanes(element, side)))
        starts = []
        for lane in range(width):
            pick = builder.gep(first, [builder.mul(stride, stride.type(lane))])
            pick = builder.sext(builder.load(builder.bitcast(pick, chosen.data.type)), stride.type)
            starts.append(builder.gep(rows, [builder.mul(pick, pick.type(LANES // side))]))
        for square in range(LANES // side):
            parts = [builder.load(builder.gep(start, [_INDEX(square)]), align=1) for start in starts]
            for offset, column in enumerate(_transposed(builder, parts, side), square * side):
                at = builder.add(arguments[1], arguments[1].type(offset))
                builder.store(column, _address(context, builder, array, arguments[0], at), align=1)

    return types.void(array, types.intp, table, picks), emit


def _transposed(builder: Any, parts: list[Any], side: int) -> list[Any]:
    """Lay the squares side by side in `side` vectors, then interleave those until each is a column."""
    width, half = len(parts), side // 2
    if width == 1:
        return [builder.extract_element(parts[0], _INDEX(0))]

    def joined(vectors: list[Any]) -> Any:
        if len(vectors) == 1:
            return vectors[0]
        left, right = joined(vectors[: len(vectors) // 2]), joined(vectors[len(vectors) // 2 :])
        return _shuffle(builder, left, right, list(range(2 * left.type.count)))

    lower = [lane - lane % side + lane % side // 2 + lane % 2 * width for lane in range(width)]
    vectors = [joined(parts[row::side]) for row in range(side)]
    for _ in range(side.bit_length() - 1):
        vectors = [
            _shuffle(builder, vectors[row], vectors[row + half], [lane + shift for lane in lower])
            for row in range(half)
            for shift in (0, half)
        ]
    return vectors


@intrinsic
def filled(typing: Any, like: Any, number: Any) -> Any:
    """The number in every lane of a value like `like`, which is lanes or an array."""
    lanes = _common(_row_of(like))

    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return _as(context, builder, arguments[1], number, lanes)

    return lanes(like, number), emit


@intrinsic
def spread(typing: Any, lanes: Any, lane: Any) -> Any:
    """One lane's number in every lane."""

    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return _as(context, builder, builder.extract_element(*arguments), lanes.dtype, lanes)

    return lanes(lanes, types.int32), emit


@intrinsic
def if_above(typing: Any, left: Any, right: Any, then: Any, otherwise: Any) -> Any:
    """Lane by lane, `then` where left > right and `otherwise` elsewhere."""
    compared, chosen = _common(left, right), _common(then, otherwise)
    result = chosen if isinstance(chosen, Lanes) or not isinstance(compared, Lanes) else compared

    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        kinds = zip(arguments, signature.args, (compared, compared, result, result), strict=True)
        values = [_as(context, builder, *each) for each in kinds]
        return builder.select(_compare(builder, compared, ">", *values[:2]), *values[2:])

    return result(left, right, then, otherwise), emit


@intrinsic
def same(typing: Any, left: Any, right: Any) -> Any:
    """Whether all lanes are equal."""
    bits = ir.IntType(left.width)

    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        equal = _compare(builder, left, "==", *arguments)
        return builder.icmp_signed("==", builder.bitcast(equal, bits), bits(-1))

    return types.boolean(left, left), emit


@intrinsic
def as_floats(typing: Any, lanes: Any) -> Any:
    floats = Lanes(types.float64, lanes.width)

    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return builder.sitofp(arguments[0], context.get_value_type(floats))

    return floats(lanes), emit


def maximum(left: Any, right: Any) -> Any:
    """Lane by lane. Outside compiled code it takes arrays."""
    return np.maximum(left, right)


def minimum(left: Any, right: Any) -> Any:
    return np.minimum(left, right)


Combine = Callable[[Any, Any, Any, Any], Any]


def _arithmetic(name: str) -> Combine:
    def combine(builder: Any, kind: Any, left: Any, right: Any) -> Any:
        return getattr(builder, f"f{name}" if _is_float(kind) else name)(left, right)

    return combine


def _choice(sign: str) -> Combine:
    """The lane-wise maximum for `>`, or the minimum for `<`."""
    return lambda builder, kind, left, right: builder.select(
        _compare(builder, kind, sign, left, right), left, right
    )


def _define(function: Any, combine: Combine, on_numbers: bool) -> None:
    """Define `function` for a vector on either side, and with `on_numbers` for two plain numbers too."""

    def typer(left: Any, right: Any) -> Any:
        kind = _common(left, right)
        return kind if on_numbers or isinstance(kind, Lanes) else None

    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        kind = signature.return_type
        values = (_as(context, builder, *each, kind) for each in zip(arguments, signature.args, strict=True))
        return combine(builder, kind, *values)

    type_callable(function)(lambda context: typer)
    pairs = [(Lanes, Lanes), (Lanes, types.Number), (types.Number, Lanes)]
    if on_numbers:
        pairs.append((types.Number, types.Number))
    for pair in pairs:
        lower_builtin(function, *pair)(emit)


def _across_lanes(combine: Combine) -> Any:
    """A function that reduces a vector to one number with `combine`."""

    @intrinsic
    def function(typing: Any, lanes: Any) -> Any:
        def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
            vector, distance = arguments[0], lanes.width
            while distance := distance // 2:
                other = _shuffle(builder, vector, vector, [lane ^ distance for lane in range(lanes.width)])
                vector = combine(builder, lanes, vector, other)
            return builder.extract_element(vector, _INDEX(0))

        return lanes.dtype(lanes), emit

    return function


for _sign in (operator.add, operator.sub, operator.mul, operator.and_):
    _define(_sign, _arithmetic(_sign.__name__), on_numbers=False)
_define(maximum, _choice(">"), on_numbers=True)
_define(minimum, _choice("<"), on_numbers=True)
total = _across_lanes(_arithmetic("add"))
largest = _across_lanes(_choice(">"))
