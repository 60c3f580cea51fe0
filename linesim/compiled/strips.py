"""Unaligned SIMD vectors of 16-bit numbers. A *strip* is WIDTH neighbours from anywhere in an array.

They use the arithmetic of `lanes.py`, which wraps around on overflow. Indexes are not checked.
"""

from typing import Any

from llvmlite import ir
from numba import types
from numba.extending import intrinsic

from linesim.compiled.cache import note_sources
from linesim.compiled.lanes import Lanes

note_sources(__name__)

WIDTH = 32
_STRIP = Lanes(types.int16, WIDTH)


def _vector_at(context: Any, builder: Any, pointer: Any, index: Any) -> Any:
    return builder.bitcast(builder.gep(pointer, [index]), context.get_value_type(_STRIP).as_pointer())


@intrinsic
def strip(typing: Any, pointer: Any, index: Any) -> Any:
    """Load the strip that starts at `pointer[index]`."""

    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return builder.load(_vector_at(context, builder, *arguments), align=2)

    return _STRIP(pointer, types.intp), emit


@intrinsic
def put_strip(typing: Any, pointer: Any, index: Any, lanes: Any) -> Any:
    """Store a strip from `pointer[index]` on."""

    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        builder.store(arguments[2], _vector_at(context, builder, *arguments[:2]), align=2)

    return types.void(pointer, types.intp, _STRIP), emit


@intrinsic
def backwards(typing: Any, lanes: Any) -> Any:
    """The strip with its lanes reversed."""

    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        picks = ir.Constant(ir.VectorType(ir.IntType(32), WIDTH), list(reversed(range(WIDTH))))
        return builder.shuffle_vector(arguments[0], arguments[0], picks)

    return _STRIP(_STRIP), emit


@intrinsic
def lanes_above(typing: Any, left: Any, right: Any) -> Any:
    """A bit for each lane, set where left > right. The first lane is the lowest bit."""

    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        above = builder.icmp_signed(">", *arguments)
        return builder.zext(builder.bitcast(above, ir.IntType(WIDTH)), ir.IntType(64))

    return types.int64(_STRIP, _STRIP), emit


@intrinsic
def first_lane(typing: Any, bits: Any) -> Any:
    """The index of the lowest bit that is set."""

    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return builder.cttz(arguments[0], ir.IntType(1)(0))

    return types.int64(types.int64), emit
