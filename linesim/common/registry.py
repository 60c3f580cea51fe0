"""Tables of what has been registered by name, and the loading of the plug-ins that fill them."""

import sys
import threading
from collections.abc import Iterator, Mapping
from importlib import import_module
from traceback import walk_stack, walk_tb
from typing import Any, TypeVar

from linesim.common.errors import PLUGINS, ScenarioError, shown

Entry = TypeVar("Entry")
ENTRY_POINT = "linesim.plugins"
_THIS_PROGRAM = "what this program has registered"


def resolved(part: Any) -> Any:
    """An optional part of a record. One that is given as `"module:name"` is imported only now.

    That is why reading a scenario imports neither Numba nor Matplotlib.
    """
    if not isinstance(part, str):
        return part
    module, _, name = part.partition(":")
    try:
        return getattr(import_module(module), name)
    except (ImportError, AttributeError) as failure:
        if module.startswith("linesim."):
            raise
        problem = f"the plug-in's part {part!r} cannot be loaded ({failure})"
        raise ScenarioError(problem, 'Name it as "package.module:name".') from failure


class Registry(Mapping[str, Entry]):
    """Records by name, in the order of registration: the built-in ones, then those of the plug-ins."""

    def __init__(self, noun: str, *built_in: str, first: Mapping[str, Entry] | None = None) -> None:
        """`built_in` names the modules that register linesim's own entries when they are imported."""
        self._noun, self._built_in = noun, built_in
        self._entries: dict[str, Entry] = dict(first or {})
        self._owners = dict.fromkeys(self._entries, "linesim")
        self._is_complete = False

    def check_free(self, name: object) -> None:
        """Raise ScenarioError unless an entry may be added under this name."""
        self._import_built_in()
        if not isinstance(name, str) or not name or name != name.strip():
            raise ScenarioError(f"{shown(name)} is not a name for a {self._noun}", "Give some text.")
        if name in self._entries:
            owner = f" by {self._owners[name]}" if self._owners[name] else ""
            problem = f"the {self._noun} name {shown(name)} is already taken{owner}"
            raise ScenarioError(problem, "Choose another.")

    def add(self, name: str, entry: Entry) -> None:
        self.check_free(name)
        owner = _plugins.loading or ("linesim" if _importing().startswith("linesim.") else "")
        self._entries[name], self._owners[name] = entry, owner
        if owner != "linesim":
            PLUGINS[owner or _THIS_PROGRAM] = None

    def is_built_in(self, name: str) -> bool:
        return self._owners[name] == "linesim"

    def without_plugins(self) -> Mapping[str, Entry]:
        """The entries, without the search for installed plug-ins, which `--help` cannot wait for."""
        self._import_built_in()
        return self._entries

    def _import_built_in(self) -> None:
        with _plugins.lock:
            owner, _plugins.loading = _plugins.loading, "linesim"
            try:
                for module in self._built_in:
                    import_module(module)
            finally:
                _plugins.loading = owner

    def _all(self) -> dict[str, Entry]:
        if not self._is_complete:
            with _plugins.lock:
                self._import_built_in()
                # While a module is still registering, it sees only what has been registered so far.
                if not _plugins.loading:
                    _plugins.load()
                    self._is_complete = True
        return self._entries

    def __getitem__(self, name: str) -> Entry:
        return self._all()[name]

    def __contains__(self, name: object) -> bool:
        return name in self._all()

    def __iter__(self) -> Iterator[str]:
        return iter(self._all())

    def __len__(self) -> int:
        return len(self._all())


class _Plugins:
    """The installed packages that name a module under the entry point."""

    def __init__(self) -> None:
        self.lock = threading.RLock()
        self.loading = ""
        """Whose module is being imported, in words."""
        self._is_loaded = False
        self._failure: ScenarioError | None = None

    def load(self) -> None:
        """Import each once. A failure is raised at every call, since that plug-in may be half registered."""
        if not self._is_loaded:
            from importlib.metadata import entry_points

            for entry in sorted(entry_points(group=ENTRY_POINT), key=lambda entry: entry.name):
                self._load(entry)
            self._is_loaded = True
        if self._failure:
            raise self._failure

    def _load(self, entry: Any) -> None:
        package = entry.dist.name if entry.dist else entry.module
        self.loading = plugin = f"the plug-in {entry.name!r} of the package {package}"
        try:
            entry.load()
        except Exception as failure:
            if isinstance(failure, ScenarioError):
                cause, mend = failure.problem, f"{failure.mend} Or uninstall that package."
            else:
                cause, mend = f"{type(failure).__name__}: {failure}", "Mend or uninstall that package."
            error = ScenarioError(f"{plugin} failed to load: {cause}", mend, raised_at(failure))
            error.__cause__ = failure
            self._failure = self._failure or error
        finally:
            self.loading = ""


_plugins = _Plugins()


def _importing() -> str:
    """The module whose top level is running. It tells a built-in one that was imported directly."""
    tops = (frame for frame, _ in walk_stack(sys._getframe()) if frame.f_code.co_name == "<module>")
    return next((frame.f_globals.get("__name__", "") for frame in tops), "")


def raised_at(failure: BaseException) -> str:
    """The last file and line outside linesim on the way to an exception: where a plug-in went wrong."""
    ours = ("linesim", "importlib")
    frames = walk_tb(failure.__traceback__)
    theirs = [
        (frame, line)
        for frame, line in frames
        if frame.f_globals.get("__name__", "").split(".")[0] not in ours
    ]
    return f"{theirs[-1][0].f_code.co_filename}, line {theirs[-1][1]}" if theirs else ""


def has_local_entries() -> bool:
    """Whether the running program has registered something itself, which a new process would not know."""
    return _THIS_PROGRAM in PLUGINS
