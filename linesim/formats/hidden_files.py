"""Hidden names for files that are not finished, and the removal of those that a killed run left behind.

A writer keeps a lock file open beside its hidden files. The system lets go of that when the process ends,
however it ends. Process numbers would not do, since several machines or containers may share a folder.
"""

import os
import sys
import uuid
from contextlib import suppress
from itertools import count
from pathlib import Path

_LOCKS = f".linesim-{'[0-9a-f]' * 12}.lock"


class HiddenFiles:
    """Gives names in one folder that other runs leave alone until `close`. Raises OSError if it cannot."""

    def __init__(self, folder: Path) -> None:
        for lock in folder.glob(_LOCKS):
            with suppress(OSError):
                _remove_if_abandoned(lock)
        self._numbers = count()
        while True:
            self._lock = folder / f".linesim-{uuid.uuid4().hex[:12]}.lock"
            self._file = self._lock.open("xb")
            if sys.platform != "win32":
                import fcntl

                with suppress(OSError):  # Where nothing can be locked, nothing is removed either.
                    fcntl.flock(self._file, fcntl.LOCK_EX)
            if self._lock.exists():
                break
            self._file.close()  # Another run saw it just before it was locked, and removed it.

    def new(self, suffix: str) -> Path:
        return self._lock.with_name(f"{self._lock.stem}-{next(self._numbers)}{suffix}")

    def close(self) -> None:
        self._file.close()
        remove(self._lock)


def remove(path: Path) -> None:
    with suppress(OSError):
        path.unlink()


def _remove_if_abandoned(lock: Path) -> None:
    """Remove the lock file and its hidden files. Raises OSError if their writer is alive."""
    if sys.platform == "win32":
        lock.unlink()  # Windows refuses while the file is open.
        _remove_files_of(lock)
    else:
        import fcntl

        with os.fdopen(os.open(lock, os.O_RDWR | os.O_NOFOLLOW), "wb") as file:
            fcntl.flock(file, fcntl.LOCK_EX | fcntl.LOCK_NB)
            _remove_files_of(lock)
            lock.unlink()


def _remove_files_of(lock: Path) -> None:
    for path in lock.parent.glob(f"{lock.stem}-*"):
        remove(path)
