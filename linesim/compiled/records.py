"""Named tuples of numbers and arrays that C functions reach through one address.

This lets one compiled search call any mix of separately compiled terms, so compile time grows with the terms
in use and not with their combinations. Inside a kernel an array field is a bare pointer: it has no length,
takes flat indices, and costs no reference counting.
"""

from functools import cache
from typing import Any, get_args, get_type_hints

import numpy as np
from llvmlite import ir
from numba import from_dtype, types
from numba.extending import intrinsic
from numpy.typing import NDArray

from linesim.compiled.cache import note_sources

note_sources(__name__)

CACHE_LINE = 128


def aligned(array: NDArray[Any]) -> NDArray[Any]:
    """A copy on cache lines of its own, so that threads do not contend for them and no load straddles two."""
    room = np.zeros(array.nbytes + 2 * CACHE_LINE, dtype=np.uint8)
    start = -room.ctypes.data % CACHE_LINE
    copy = room[start : start + array.nbytes].view(array.dtype).reshape(array.shape)
    copy[...] = array
    return copy


@cache
def _elements(kind: type) -> list[np.dtype[Any] | None]:
    """Each field's element type, from its NDArray annotation; None for an int."""
    scalars = [None if hint is int else get_args(hint)[-1] for hint in get_type_hints(kind).values()]
    return [scalar and np.dtype((get_args(scalar) or [scalar])[0]) for scalar in scalars]


class Address(int):
    """An address that keeps the memory behind it alive, so that one record can point at another."""

    memory: object

    @classmethod
    def of(cls, address: int, memory: object) -> "Address":
        made = cls(address)
        made.memory = memory
        return made


class Record:
    """A named tuple in memory, one word per field.

    Use its `fields` from here on: arrays that own their data are moved to cache lines of their own. A
    view stays where it is, so that a kernel may read before its start.
    """

    def __init__(self, fields: Any) -> None:
        moved = (
            aligned(each) if isinstance(each, np.ndarray) and each.base is None else each for each in fields
        )
        kind: Any = type(fields)
        self.fields = kind(*moved)
        self._words = aligned(np.zeros(len(fields), dtype=np.int64))
        for index, (value, element) in enumerate(zip(self.fields, _elements(kind), strict=True)):
            if element is not None and not (value.dtype == element and value.flags.c_contiguous):
                raise TypeError(f"{fields._fields[index]} must be a contiguous array of {element}")
            self._words[index] = value if element is None else value.ctypes.data
        self.address: int = self._words.ctypes.data

    def kept(self) -> Address:
        """The record's address, which keeps the record alive for as long as it is held."""
        return Address.of(self.address, self)


@intrinsic
def unpack(typing: Any, address: Any, kind: Any) -> Any:
    """The fields of a Record, as the named tuple `kind`."""
    elements = _elements(kind.instance_class)
    fields = [types.int64 if each is None else types.CPointer(from_dtype(each)) for each in elements]
    record = types.BaseTuple.from_types(fields, kind.instance_class)

    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return builder.load(builder.inttoptr(arguments[0], context.get_value_type(record).as_pointer()))

    return record(types.int64, kind), emit


@intrinsic
def call(typing: Any, function: Any, state: Any, order: Any, move: Any, limit: Any) -> Any:
    """Call the C function at an address. It takes these four arguments and returns a float."""

    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        shape = ir.FunctionType(ir.DoubleType(), [argument.type for argument in arguments[1:]])
        return builder.call(builder.inttoptr(arguments[0], shape.as_pointer()), arguments[1:])

    return types.float64(types.int64, types.int64, order, move, types.float64), emit
