"""Checks the paths that a function will write to. This comes before the work, so that none is wasted."""

import os
import re
from collections.abc import Iterable
from pathlib import Path
from typing import Any

from linesim.api.inputs import is_path
from linesim.common.errors import ScenarioError, argument, shown
from linesim.formats.staging import mend_for, try_writing
from linesim.scenario.scenario import Scenario


def path_of(value: Any, keyword: str) -> Path:
    if not isinstance(value, str | os.PathLike):
        raise ScenarioError(f"{shown(value)} is not a path", "Pass a str or a Path.", argument(keyword))
    return Path(value)


def optional_path(value: Any, keyword: str) -> Path | None:
    return None if value is None else path_of(value, keyword)


def default_folder(source: Any, scenario: Scenario | None = None) -> Path:
    """`plots/NAME`, named after the file, or else after the scenario."""
    name = Path(source).resolve().stem.removeprefix("example:") if is_path(source) else ""
    name = re.sub(r'[<>:"/\\|?*\x00-\x1f]', "-", name or (scenario.name if scenario else ""))
    return Path("plots") / (name.strip(". ") or "scenario")


def writable_folder(value: Any) -> Path | None:
    """`out` as a path, after a trial write in it or in its nearest parent that exists."""
    if (folder := optional_path(value, "out")) is None:
        return None
    try:
        nearest = next(path for path in (folder, *folder.resolve().parents) if path.exists())
        try_writing(nearest)
    except OSError as failure:
        problem = f"cannot write into this folder ({failure.strerror})"
        mend = mend_for(failure, f"Choose another with {argument('out', ...)}.")
        raise ScenarioError(problem, mend, str(folder)) from None
    return folder


def inputs_of(scenario: Scenario, read: list[Path]) -> list[Path]:
    """The files that were just `read`, and the scenario's sequence file even if that was read earlier."""
    origin = getattr(scenario.document.data, "places", {}).get("sequence")
    return [*read, Path(origin)] if isinstance(origin, str) and os.path.isfile(origin) else read  # noqa: PTH113


def check_not_input(out: Path | None, inputs: Iterable[Any], what: str, keyword: str = "out") -> None:
    """Refuse to write over one of the `inputs`. `what` is what the message calls that file."""
    if out and any(is_path(each) and out.resolve() == Path(each).resolve() for each in inputs):
        raise ScenarioError(f"this is {what}", f"Choose another name for {argument(keyword, ...)}.", str(out))
