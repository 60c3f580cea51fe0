"""Immutable values, and a cache for what is computed from them."""

from collections.abc import Callable, Iterator, Mapping
from functools import wraps
from typing import Any, TypeVar, cast

import numpy as np

Key = TypeVar("Key")
Value = TypeVar("Value")
Function = TypeVar("Function", bound=Callable[..., Any])


class FrozenMapping(Mapping[Key, Value]):
    """A read-only mapping. Unlike MappingProxyType, it can be pickled for other processes."""

    def __init__(self, items: Mapping[Key, Value]) -> None:
        self._items = dict(items)

    def __getitem__(self, key: Key) -> Value:
        return self._items[key]

    def __iter__(self) -> Iterator[Key]:
        return iter(self._items)

    def __len__(self) -> int:
        return len(self._items)

    def __hash__(self) -> int:
        return hash(frozenset(self._items.items()))

    def __repr__(self) -> str:
        return repr(self._items)


def read_only(value: Value) -> Value:
    if isinstance(value, np.ndarray):
        value.flags.writeable = False
    return value


class Frozen:
    """The base of a frozen dataclass whose arrays are read-only too, also after pickling or copying."""

    def __post_init__(self) -> None:
        for value in vars(self).values():
            read_only(value)

    def __getstate__(self) -> dict[str, Any]:
        return {name: vars(self)[name] for name in type(self).__dataclass_fields__}  # type: ignore[attr-defined]

    def __setstate__(self, state: Mapping[str, Any]) -> None:
        vars(self).update(state)
        self.__post_init__()


def memo_of(owner: Frozen) -> dict[Any, Any]:
    """The cache of values computed from the owner. It lives as long as the owner, and is not pickled."""
    return vars(owner).setdefault("_memo", {})


def derived(function: Function) -> Function:
    """Cache a function's results on its first argument, a Frozen value. The others must be hashable."""

    @wraps(function)
    def remembered(owner: Frozen, *arguments: Any) -> Any:
        memo, key = memo_of(owner), (function, *arguments)
        if key not in memo:
            memo[key] = function(owner, *arguments)
        return memo[key]

    return cast(Function, remembered)
