"""Writes several files as one transaction: either all of them replace the old ones, or none does."""

import errno
import os
import shutil
import stat
import sys
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager, suppress
from itertools import count
from pathlib import Path

from linesim.common.errors import ScenarioError, listed
from linesim.formats.hidden_files import HiddenFiles, remove

Writer = Callable[[Path], None]
CLOSE_IT = "Close it in other programs, or choose another place."
_MENDS = {
    errno.ENOSPC: "Free some space on the disk, or choose a place on another.",
    errno.EDQUOT: "Free some of your disk quota, or choose a place on another disk.",
}


class Blocked(Exception):
    """An existing file cannot be replaced, for example because another program has it open."""

    def __init__(self, path: Path, reason: str) -> None:
        super().__init__(path, reason)
        self.path, self.reason = path, reason


class Diverted(ScenarioError):
    """A file cannot be replaced, and the new ones are saved under other names."""

    places: list[Path]


class Staging:
    """Holds new files as drafts under hidden names, each beside the file that it is to replace.

    `swap` puts them in place. Any that are left at the end of the `with` block are deleted. If the
    process is killed, the next one that writes into the folder deletes them.
    """

    def __init__(self) -> None:
        self.drafts: dict[Path, Path] = {}
        """The draft for each target path."""
        self._folders: dict[Path, HiddenFiles] = {}

    def __enter__(self) -> "Staging":
        return self

    def __exit__(self, *failure: object) -> None:
        for draft in self.drafts.values():
            remove(draft)
        for hidden in self._folders.values():
            hidden.close()

    def _hidden(self, path: Path) -> Path:
        """A new hidden name beside the path. It keeps the suffix, by which writers choose their format."""
        if (folder := _real(path).parent) not in self._folders:
            folder.mkdir(parents=True, exist_ok=True)
            self._folders[folder] = HiddenFiles(folder)
        return self._folders[folder].new(path.suffix)

    @contextmanager
    def drafting(self, path: Path) -> Iterator[Path]:
        """Give the path at which to write the draft of `path`. It is kept only if the block succeeds."""
        if _is_stream(path):
            with _refusing(path):
                yield path  # a pipe or device cannot be swapped out
            return
        with _refusing(path):
            draft = self._hidden(path)
        try:
            with _refusing(path):
                yield draft
        except BaseException as failure:
            remove(draft)
            if isinstance(failure, ScenarioError) and failure.place == str(draft):
                raise ScenarioError(failure.problem, failure.mend, str(path)) from None
            raise
        self.drafts[path] = draft

    def write(self, path: Path, writer: Writer) -> None:
        with self.drafting(path) as draft:
            writer(draft)

    def swap(self, stale: Iterable[Path] = ()) -> None:
        """Put the drafts in place and remove the `stale` files. If this raises, nothing has changed."""
        leaving = [path for path in (*self.drafts, *stale) if os.path.exists(path)]  # noqa: PTH110
        for path in leaving:
            _check_replaceable(path)
        # All old files are moved away before any new one is moved in, so even a crash cannot mix them.
        # A single file is simply replaced, which is atomic.
        alone = len({*leaving, *self.drafts}) == len(self.drafts) == 1
        out = []
        for path in () if alone else leaving:
            with _raising_blocked(path):
                out.append((path, _real(path), self._hidden(path)))
        made: list[tuple[Path, Path]] = []
        try:
            for path, source, target in out + [(path, new, _real(path)) for path, new in self.drafts.items()]:
                made += [] if alone else [(source, target)]
                with _raising_blocked(path):
                    source.replace(target)
        except BaseException:
            for source, target in reversed(made):
                if not source.exists():
                    with suppress(OSError):
                        target.replace(source)
            raise
        for _, _, old in out:
            remove(old)

    def divert(self, place_of: Callable[[Path], Path]) -> list[Path]:
        """Move each draft to `place_of(target)` instead of its target, and return those paths."""
        places = []
        for path, draft in self.drafts.items():
            places.append(place_of(path))
            shutil.move(draft, places[-1])
        return places

    def swap_or_refuse(self) -> None:
        """`swap`. If a file is blocked, save all drafts under names like `a-new.csv`, and raise Diverted."""
        try:
            self.swap()
        except Blocked as blocked:
            problem = f"cannot write it ({blocked.reason})"
            try:
                places = self.divert(lambda path: free_name(path.with_suffix(""), path.suffix))
            except OSError as failure:
                raise ScenarioError(problem, mend_for(failure, CLOSE_IT), str(blocked.path)) from None
            error = Diverted(f"{problem}, so the output is in {listed(places)}", CLOSE_IT, str(blocked.path))
            error.places = places
            raise error from None


def write_together(files: Iterable[tuple[Path, Writer]]) -> None:
    """Write each file with its writer, and replace all of the old ones or none."""
    with Staging() as staging:
        for path, writer in files:
            staging.write(path, writer)
        staging.swap_or_refuse()


def free_name(stem: Path, suffix: str = "") -> Path:
    """The first of STEM-new, STEM-new-2 and so on that is not taken."""
    names = (f"{stem}-new-{number}{suffix}" if number > 1 else f"{stem}-new{suffix}" for number in count(1))
    return Path(next(name for name in names if not os.path.lexists(name)))


@contextmanager
def taking_turns(folder: Path) -> Iterator[None]:
    """Lock the folder against other linesim processes for the block, if the system can lock folders."""
    handle = None
    try:
        if sys.platform != "win32":
            import fcntl

            with suppress(OSError):
                fcntl.flock(handle := os.open(folder, os.O_RDONLY), fcntl.LOCK_EX)
        yield
    finally:
        if handle is not None:
            os.close(handle)


def try_writing(folder: Path) -> None:
    """Raises OSError if no file can be made there. On Windows, `tempfile` would go on trying other names."""
    HiddenFiles(folder).close()


def mend_for(failure: OSError, otherwise: str = "Choose another place.") -> str:
    """What the user can do about a failure to write."""
    return _MENDS.get(failure.errno or 0, otherwise)


@contextmanager
def _refusing(path: Path) -> Iterator[None]:
    try:
        yield
    except OSError as failure:
        raise ScenarioError(f"cannot write it ({_reason(failure)})", mend_for(failure), str(path)) from None


def _is_stream(path: Path) -> bool:
    """Whether the path is a pipe or a device."""
    try:
        mode = path.stat().st_mode  # a single call, since another run may be swapping the file
    except OSError:
        return False
    return not (stat.S_ISREG(mode) or stat.S_ISDIR(mode))


def _check_replaceable(path: Path) -> None:
    with _raising_blocked(path):
        if path.is_dir():
            raise Blocked(path, "it is a folder")
        if not path.stat().st_mode & (stat.S_IWUSR | stat.S_IWGRP | stat.S_IWOTH):
            raise Blocked(path, "it is read-only")
        # This changes nothing, and fails where Windows would not let go of the file.
        _real(path).replace(_real(path))


@contextmanager
def _raising_blocked(path: Path) -> Iterator[None]:
    try:
        yield
    except OSError as failure:
        raise Blocked(path, _reason(failure)) from None


def _reason(failure: OSError) -> str:
    return failure.strerror or str(failure)


def _real(path: Path) -> Path:
    return Path(os.path.realpath(path))
