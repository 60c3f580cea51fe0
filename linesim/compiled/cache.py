"""Machine code on disk, in place of Numba's own cache.

That one lives beside the source, misses edits in other files, and shares an index between processes. Here
each compiled function is one file, named after all that went into it, written whole or not at all, and
checked on reading. Whatever goes wrong with it, the function is compiled again.
"""

import hashlib
import os
import pickle
import sys
import uuid
from collections.abc import Callable, Iterator
from contextlib import suppress
from functools import cache
from pathlib import Path
from types import CodeType, ModuleType
from typing import Any

import llvmlite
import numba
import numpy as np
from numba.core.caching import NullCache
from numba.core.compiler import CompileResult
from numba.core.dispatcher import Dispatcher
from numba.core.serialize import dumps
from platformdirs import user_cache_path

_DIGEST_BYTES = hashlib.sha256().digest_size
_VERSIONED = {*sys.stdlib_module_names, "numba", "llvmlite", "numpy"}
"""The packages whose versions are part of the file's name, so that their source need not be."""
_CONSTANT = int | float | str | bytes | np.generic
_sources: dict[str, tuple[object, bytes]] = {}
"""Each module's source as it was imported, with its `__spec__`, which a reload replaces."""
_noted: dict[str, object] = {}
"""The `__spec__` of each module that `note_sources` has seen."""


class DiskCache(NullCache):
    def __init__(self, function: Callable[..., Any]) -> None:
        self._function = function

    def load_overload(self, signature: Any, context: Any) -> Any:
        context.refresh()
        try:
            content = self._path(signature, context.codegen()).read_bytes()
        except (OSError, RuntimeError):
            return None
        digest, payload = content[:_DIGEST_BYTES], content[_DIGEST_BYTES:]
        if hashlib.sha256(payload).digest() != digest:
            return None
        return CompileResult._rebuild(context, *pickle.loads(payload))

    def save_overload(self, signature: Any, compiled: Any) -> None:
        if compiled.library.has_dynamic_globals:  # it holds addresses of this process
            return
        payload = dumps(compiled._reduce())
        with suppress(OSError, RuntimeError):
            path = self._path(signature, compiled.codegen)
            path.parent.mkdir(parents=True, exist_ok=True)
            scratch = path.with_name(f"{uuid.uuid4().hex}.part")
            try:
                scratch.write_bytes(hashlib.sha256(payload).digest() + payload)
                scratch.replace(path)
            finally:
                scratch.unlink(missing_ok=True)

    def _path(self, signature: Any, codegen: Any) -> Path:
        """Raises RuntimeError or OSError if the function cannot be cached, or the user has no home folder."""
        if self._function.__closure__:
            raise RuntimeError("the values that a closure compiles in are not part of its source")
        module, name = self._function.__module__, self._function.__qualname__
        versions = sys.version, numba.__version__, llvmlite.__version__, np.__version__
        settings = numba.config.OPT, numba.config.BOUNDSCHECK
        arguments = [_described(each) for each in getattr(signature, "args", signature)]
        code = fingerprint(module), list(_frozen_in(self._function.__code__))
        key = code, name, arguments, codegen.magic_tuple(), versions, settings
        chosen = os.environ.get("LINESIM_CACHE_DIR") or os.environ.get("NUMBA_CACHE_DIR")
        root = Path(chosen) if chosen else user_cache_path("linesim", appauthor=False)
        return root / module / f"{name}-{hashlib.sha256(repr(key).encode()).hexdigest()[:24]}"


def _described(kind: Any) -> Any:
    """A Numba type in a form that is the same in every process."""
    if isinstance(kind, numba.types.BaseNamedTuple):
        return repr(kind.instance_class), kind.fields, [_described(each) for each in kind.types]
    return str(kind)


def note_sources(module: str) -> None:
    """Read the sources behind the module's kernels. Call it while the module is being imported.

    By the time that a kernel is compiled, an upgrade may have put other code into those files.
    """
    spec = getattr(sys.modules.get(module), "__spec__", None)
    if module not in _noted or _noted[module] is not spec:
        _noted[module] = spec
        with suppress(OSError):
            _sources_behind(module)


def fingerprint(module: str) -> str:
    """A hash of all that the module's kernels can compile in, from linesim or from a plug-in's modules."""
    digest = hashlib.sha256()
    for name, source in _sources_behind(module).items():
        digest.update(source)
        for key, value in sorted(vars(sys.modules[name]).items()):
            is_private_variable = key.startswith("_") and key.islower() and not isinstance(value, Dispatcher)
            if not is_private_variable and (parts := b"".join(_frozen_in(value))):
                digest.update(key.encode() + parts)
    return digest.hexdigest()


def _sources_behind(module: str) -> dict[str, bytes]:
    """The source of the module, and of each one that its kernels can reach into."""
    sources, waiting = {module: _source(module)}, [module]
    packages = {"linesim", _package_of(module)}
    while waiting:
        name = waiting.pop()
        # Another library is entered only as far as its modules compile something.
        if _package_of(name) in packages or _compiles(sources[name]):
            for _, value in sorted(vars(sys.modules[name]).items()):
                if (home := _code_home(value)) and home not in sources:
                    sources[home] = _source(home)
                    waiting.append(home)
    return sources


def _source(name: str) -> bytes:
    """Raises OSError for code that is in no file, such as a notebook's, whose edits could not be seen."""
    module = sys.modules.get(name)
    if file := getattr(module, "__file__", None):
        spec = getattr(module, "__spec__", None)
        if name not in _sources or _sources[name][0] is not spec:
            _sources[name] = spec, Path(file).read_bytes()
        return _sources[name][1]
    if name == "__main__" or module is None:
        raise OSError(f"{name} has no source file")
    return b""


@cache
def _compiles(source: bytes) -> bool:
    """Whether a module's source suggests that it defines compiled code."""
    return any(word in source for word in (b"numba", b"linesim.compiled", b"linesim.extend"))


def _package_of(module: str) -> str:
    return module.partition(".")[0]


def _frozen_in(value: Any) -> Iterator[bytes]:
    """The parts of a global value that Numba would compile in: constants, and the code of other kernels.

    That code is taken from memory, since its file may have changed before linesim was imported.
    """
    if isinstance(value, _CONSTANT):
        yield repr(value).encode()
    elif isinstance(value, np.ndarray) and not value.dtype.hasobject:
        yield repr((value.dtype, value.shape)).encode() + value.tobytes()
    elif isinstance(value, tuple):
        for item in value:
            yield from _frozen_in(item)
    elif isinstance(value, type) and issubclass(value, tuple):
        yield repr(getattr(value, "_fields", ())).encode()
    elif isinstance(value, Dispatcher):
        yield from _frozen_in(value.py_func.__code__)
    elif isinstance(value, CodeType):
        yield from _frozen_in((value.co_code, value.co_names, value.co_consts))


def _code_home(value: Any) -> str | None:
    """The module that holds this value's code, if compiled code can reach into it."""
    is_module = isinstance(value, ModuleType)
    home = value.__name__ if is_module else getattr(value, "__module__", None)
    # `linesim` itself only passes names on, and which it has loaded differs from run to run.
    if not isinstance(home, str) or home not in sys.modules or home == "linesim":
        return None
    if _package_of(home) in _VERSIONED:
        return None
    return home if is_module or isinstance(value, Dispatcher) or _compiles(_source(home)) else None
