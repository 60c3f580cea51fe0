"""A result folder holds the files of one run, beside whatever its user keeps there."""

from collections.abc import Collection, Iterable, Iterator
from contextlib import contextmanager, suppress
from functools import partial
from pathlib import Path

from linesim.api.listener import alerted, wrote
from linesim.common.errors import ScenarioError, listed
from linesim.formats.result_file import write_result
from linesim.formats.staging import Blocked, Staging, Writer, free_name, taking_turns
from linesim.report.ours import PAGE, RESULT, has_our_content, has_our_name, of_a_comparison
from linesim.results.evaluation import Result


def write_folder(
    folder: Path,
    files: Iterable[tuple[str, Writer]],
    warnings: list[str],
    inputs: Collection[Path] = (),
    written: list[str] | None = None,
) -> None:
    """Replace our files in the folder, or else leave them all and write into a new one.

    `warnings` gets whatever the user must know of that, and `written` the paths.
    """
    with Staging() as staging:
        complete = False
        try:
            for name, writer in files:
                staging.write(folder / name, writer)
            complete = True
        finally:
            # Even after Ctrl-C or a fault in a plot, since the first files hold the sequence.
            if staging.drafts:
                paths = _place(staging, folder, inputs, complete, warnings)
                if written is not None:
                    written[:] = map(str, paths)
                wrote(paths, diverted=paths[0].parent != folder)


@contextmanager
def keeping(found: Result | None, folder: Path) -> Iterator[None]:
    """If the block fails or is interrupted, what the search has found is written all the same."""
    try:
        yield
    except BaseException:
        if found:
            with suppress(ScenarioError), Staging() as staging:
                staging.write(folder / RESULT, partial(write_result, evaluation=found))
                paths = _place(staging, folder, (), False, [])
                wrote(paths, diverted=paths[0].parent != folder)
        raise


def _place(
    staging: Staging, folder: Path, inputs: Collection[Path], complete: bool, warnings: list[str]
) -> list[Path]:
    names = {path.name for path in staging.drafts}
    try:
        with taking_turns(folder):
            earlier = _ours_in(folder, names)
            if complete or not earlier:
                left = [path for path in earlier if path.name not in names]
                kept = [path for path in left if not _supersedes(names, path.name) or _among(path, inputs)]
                staging.swap(path for path in left if path not in kept)
                if kept:
                    what = listed(path.name for path in kept)
                    warnings += alerted(f"{folder} still holds {what} of an earlier run.")
                return list(staging.drafts)
        cause = "Not all files were made"
    except Blocked as blocked:
        cause = f"{blocked.path} cannot be replaced ({blocked.reason})"
    with suppress(OSError):
        other = _new_folder(folder)
        paths = staging.divert(lambda path: other / path.name)
        warnings += alerted(f"{cause}, so {folder} is as it was, and this run's files are in {other}.")
        return paths
    raise ScenarioError(f"{cause}, and no other folder takes the files", "Choose another place.")


def _ours_in(folder: Path, coming: Collection[str]) -> list[Path]:
    """Raises Blocked if one of the user's files has a name that is needed."""
    ours = []
    try:
        named = sorted(path for path in folder.iterdir() if path.name in coming or has_our_name(path.name))
        for path in named:
            needed = path.name in coming
            if not path.is_file() or (path.is_symlink() and not needed):
                continue
            if has_our_content(path):
                ours.append(path)
            elif needed and path.stat().st_size:
                raise Blocked(path, "linesim did not write it, or it has been changed")
    except OSError as failure:
        raise Blocked(Path(failure.filename or folder), failure.strerror or str(failure)) from None
    return ours


def _supersedes(names: Collection[str], earlier: str) -> bool:
    """Only a new sequence takes the place of an old one with its plots."""
    return RESULT in names or (PAGE in names and of_a_comparison(earlier))


def _among(path: Path, inputs: Collection[Path]) -> bool:
    return any(each.exists() and path.samefile(each) for each in inputs)


def _new_folder(folder: Path) -> Path:
    """Beside the folder, or within it if that would lead out of the working directory or is forbidden."""
    if not Path.cwd().is_relative_to(folder.resolve()):
        with suppress(OSError):
            return _make(folder.resolve() if folder.name == ".." else folder)
    return _make(folder / "linesim")


def _make(stem: Path) -> Path:
    while True:
        with suppress(FileExistsError):  # another run was quicker
            (folder := free_name(stem)).mkdir()
            return folder
