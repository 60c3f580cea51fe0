"""How functions are compiled: on first use, off the clock, and into a disk cache that can be trusted."""

import itertools
import secrets
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any, TypeVar, cast

import numba
from numba.core.bytecode import FunctionIdentity
from numba.core.ccallback import CFunc
from numba.core.sigutils import normalize_signature

from linesim.common import clock
from linesim.compiled.cache import DiskCache

Function = TypeVar("Function", bound=Callable[..., Any])

_COMPILER = threading.RLock()

# Numba names machine code by this counter, and a row type by another. Were both to start alike in each
# process, two kernels that different processes have cached could bear one name, and one be run for the other.
FunctionIdentity._unique_ids = itertools.count(secrets.randbits(56))


def kernel(function: Function) -> Function:
    """Compile on first use, release the GIL, and keep the machine code on disk."""
    with _jit_enabled():
        dispatcher = numba.njit(function, nogil=True, error_model="numpy")
    dispatcher._cache = DiskCache(function)
    dispatcher.compile = _compiling()(dispatcher.compile)
    return cast(Function, dispatcher)


def inlined(function: Function) -> Function:
    """A part of a hot loop. It may not allocate, so its arrays need no reference counts."""
    with _jit_enabled():
        return cast(Function, numba.njit(function, forceinline=True, error_model="numpy", _nrt=False))


def c_function(function: Callable[..., Any], signature: str) -> Any:
    """Compile now, to a C function that other kernels call by its address. It may not allocate."""
    with _compiling():
        compiled = CFunc(
            function, normalize_signature(signature), {}, {"error_model": "numpy", "_nrt": False}
        )
        compiled._cache = DiskCache(function)
        compiled.compile()
    return compiled


@contextmanager
def _compiling() -> Iterator[None]:
    with _jit_enabled(), clock.paused():
        yield


@contextmanager
def _jit_enabled() -> Iterator[None]:
    """NUMBA_DISABLE_JIT is for the user's own functions: lanes and pointers have no form in plain Python.

    The lock also keeps threads from changing Numba's list of listeners while another walks it.
    """
    with _COMPILER:
        users_setting, numba.config.DISABLE_JIT = numba.config.DISABLE_JIT, 0
        try:
            yield
        finally:
            numba.config.DISABLE_JIT = users_setting
