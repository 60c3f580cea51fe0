"""A clock that stands still while Numba compiles, so that compiling never counts against a time limit."""

import time
from collections.abc import Iterator
from contextlib import contextmanager

# How long it has stood still, and since when it does so now. One tuple, so that any thread reads a true pair.
_stood: tuple[float, float | None] = (0.0, None)


def now() -> float:
    lost, since = _stood
    return (time.perf_counter() if since is None else since) - lost


@contextmanager
def paused() -> Iterator[None]:
    """For one thread at a time, which may nest it."""
    global _stood
    lost, since = _stood
    began = time.perf_counter()
    try:
        if since is None:
            _stood = lost, began
        yield
    finally:
        if since is None:
            _stood = lost + time.perf_counter() - began, None
