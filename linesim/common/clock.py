"""A clock that stands still while Numba compiles, so that compiling never counts against a time limit."""

import time
from collections.abc import Iterator
from contextlib import contextmanager

# The total length of past pauses, and the start of the present one, if any. They are one tuple, so that
# another thread never reads one updated without the other.
_stood: tuple[float, float | None] = (0.0, None)


def now() -> float:
    """Seconds as by `time.perf_counter`, less the pauses."""
    lost, since = _stood
    return (time.perf_counter() if since is None else since) - lost


@contextmanager
def paused() -> Iterator[None]:
    """Stop the clock during the block. Blocks may be nested, but only one thread may pause at a time."""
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
