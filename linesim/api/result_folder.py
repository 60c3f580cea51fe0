"""Writes an output folder, which holds the files of one run beside whatever its user keeps there."""

import os
from collections.abc import Collection, Iterable, Iterator
from contextlib import contextmanager, suppress
from functools import partial
from pathlib import Path

from linesim.api.listener import alert, announce_files
from linesim.common.errors import ScenarioError, listed
from linesim.formats.staging import Blocked, Staging, Writer, free_name, mend_for, taking_turns
from linesim.report.folder import RESULT_FILE
from linesim.report.manifest import MANIFEST, ManifestEntry, entries_of, read_manifest, write_manifest
from linesim.report.without_manifest import recognised_entries
from linesim.results.evaluation import Result
from linesim.results.writers import write_result


def write_folder(
    folder: Path,
    files: Iterable[tuple[str, Writer]],
    warnings: list[str],
    inputs: Collection[Path] = (),
    written: list[str] | None = None,
    *,
    of_comparison: bool = False,
) -> None:
    """Replace linesim's earlier files in the folder, or else leave them all and write into a new folder.

    A new `result.json` removes all earlier files but the `inputs`, and a comparison removes those of the
    last comparison. `warnings` gets whatever the user must know of this, and `written` gets the new paths.
    """
    with Staging() as staging:
        complete = False
        try:
            for name, writer in files:
                staging.write(folder / name, writer)
            complete = True
        finally:
            # This holds even after Ctrl-C or a fault in a plot, since the first files have the sequence.
            if staging.drafts:
                paths = _put_in_place(staging, folder, warnings, inputs, complete, of_comparison)
                if written is not None:
                    written[:] = map(str, paths)
                announce_files(paths, diverted=paths[0].parent != folder)


@contextmanager
def saving_on_failure(found: Result | None, folder: Path) -> Iterator[None]:
    """If the block fails or is interrupted, what the search has found is written all the same."""
    try:
        yield
    except BaseException:
        if found:
            with suppress(ScenarioError), Staging() as staging:
                staging.write(folder / RESULT_FILE, partial(write_result, evaluation=found))
                paths = _put_in_place(staging, folder, [], (), complete=False, of_comparison=False)
                announce_files(paths, diverted=paths[0].parent != folder)
        raise


def _put_in_place(
    staging: Staging,
    folder: Path,
    warnings: list[str],
    inputs: Collection[Path],
    complete: bool,
    of_comparison: bool,
) -> list[Path]:
    """Move the staged files into the folder, or into a new one, and give their paths.

    A run that is not `complete` never replaces an earlier one.
    """
    paths = list(staging.drafts)
    new = entries_of({path.name: draft for path, draft in staging.drafts.items()}, of_comparison)
    try:
        with taking_turns(folder):
            earlier = _our_files(folder, needed=new)
            if complete or not earlier:
                kept = {}
                for name, entry in earlier.items():
                    outdated = RESULT_FILE in new or (of_comparison and entry.of_comparison)
                    if name not in new and (not outdated or _is_among(folder / name, inputs)):
                        kept[name] = entry
                _swap(staging, folder, kept | new, earlier)
                if kept:
                    warnings += alert(f"{folder} still holds {listed(kept)} of an earlier run.")
                return paths
        cause = "Not all files were made"
    except Blocked as blocked:
        cause = f"{blocked.path} cannot be replaced ({blocked.reason})"
    try:
        other = _new_folder(folder)
        staging.divert(lambda path: other / path.name)
    except OSError as failure:
        problem = f"{cause}, and no other folder takes the files ({failure.strerror})"
        raise ScenarioError(problem, mend_for(failure)) from None
    with suppress(OSError):
        write_manifest(other / MANIFEST, new)
    warnings += alert(f"{cause}, so {folder} is as it was, and this run's files are in {other}.")
    return [other / path.name for path in paths]


def _swap(staging: Staging, folder: Path, entries: dict[str, ManifestEntry], earlier: Iterable[str]) -> None:
    """Put the staged files in place with a manifest of `entries`, and remove the other `earlier` files."""
    stale = [folder / name for name in earlier if name not in entries]
    try:
        staging.write(folder / MANIFEST, partial(write_manifest, entries=entries))
    except ScenarioError:  # On a full disk the sequence matters more, and the folder goes without a manifest.
        stale.append(folder / MANIFEST)
    staging.swap(stale)


def _our_files(folder: Path, needed: Collection[str]) -> dict[str, ManifestEntry]:
    """The files in the folder that linesim wrote and nobody has changed.

    Raises Blocked if any other file has a name that is `needed`, unless it is empty.
    """
    try:
        entries = read_manifest(folder)
        # A link is followed only to write a new file through it, and never to remove one.
        files = [
            path
            for path in sorted(folder.iterdir())
            if os.path.isfile(path) and (path.name in needed or not path.is_symlink())  # noqa: PTH113
        ]
        if entries is None:
            entries = recognised_entries(files)
        ours = {}
        for path in files:
            if path.name in entries and entries[path.name].matches(path):
                ours[path.name] = entries[path.name]
            elif path.name in needed and path.stat().st_size:
                raise Blocked(path, "linesim did not write it, or it has been changed")
    except OSError as failure:
        raise Blocked(Path(failure.filename or folder), failure.strerror or str(failure)) from None
    return ours


def _is_among(path: Path, inputs: Collection[Path]) -> bool:
    return any(each.exists() and path.samefile(each) for each in inputs)


def _new_folder(folder: Path) -> Path:
    """Make a folder beside this one, or inside it if that is forbidden or outside the working directory."""
    if not Path.cwd().is_relative_to(folder.resolve()):
        with suppress(OSError):
            return _make_free_folder(folder.resolve() if folder.name == ".." else folder)
    return _make_free_folder(folder / "linesim")


def _make_free_folder(stem: Path) -> Path:
    while True:
        with suppress(FileExistsError):  # Another run has just taken this name.
            (folder := free_name(stem)).mkdir()
            return folder
