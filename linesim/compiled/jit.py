"""Decorators that compile with Numba: on first use, outside the time limit, and into the disk cache."""

import itertools
import os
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
from linesim.compiled.cache import DiskCache, note_sources

Function = TypeVar("Function", bound=Callable[..., Any])

_COMPILER = threading.RLock()


def _choose_own_names() -> None:
    """Numba names machine code by this counter, and a record type by another.

    If both had the same values in two processes, two kernels that those cache could get one name, and the
    wrong one could run.
    """
    FunctionIdentity._unique_ids = itertools.count(secrets.randbits(56))


_choose_own_names()
if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=_choose_own_names)
    # A child that was forked while another thread compiles would wait for that thread for ever.
    os.register_at_fork(
        before=_COMPILER.acquire, after_in_parent=_COMPILER.release, after_in_child=_COMPILER.release
    )


def kernel(function: Function) -> Function:
    """Compile on first use, release the GIL, and keep the machine code on disk."""
    note_sources(function.__module__)
    with _jit_enabled():
        dispatcher = numba.njit(function, nogil=True, error_model="numpy")
    dispatcher._cache = DiskCache(function)
    dispatcher.compile = _compiling()(dispatcher.compile)
    return cast(Function, dispatcher)


def inlined(function: Function) -> Function:
    """Compile a helper of a hot loop into its callers.

    It may not allocate, so its arrays need no reference counts.
    """
    note_sources(function.__module__)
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
    """Compile even under NUMBA_DISABLE_JIT, since SIMD vectors and pointers do not exist in plain Python.

    The lock also keeps threads from changing Numba's list of listeners while another reads it.
    """
    with _COMPILER:
        users_setting, numba.config.DISABLE_JIT = numba.config.DISABLE_JIT, 0
        try:
            yield
        finally:
            numba.config.DISABLE_JIT = users_setting
