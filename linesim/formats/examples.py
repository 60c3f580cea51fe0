"""Finds the example scenarios and task files that `example:NAME` refers to."""

import os
from pathlib import Path

from linesim.common.errors import ScenarioError, shown

PREFIX = "example:"
TASKS = "tasks/"


def examples(kind: str = "") -> dict[str, Path]:
    """The example scenarios by name, or the task files if `kind` is TASKS.

    An installed package holds them itself, and a checkout keeps them in scenarios/.
    """
    package = Path(__file__).parents[1]
    folder = package / "examples" if (package / "examples").is_dir() else package.parent / "scenarios"
    return {kind + path.stem: path for path in sorted(folder.glob(f"{kind}*.yaml"))}


def example(name: str) -> Path:
    """The file of the example with this name."""
    known = examples() | examples(TASKS)
    if (path := known.get(Path(name.strip().lower()).as_posix().removesuffix(".yaml"))) is None:
        raise ScenarioError(f"there is no example {shown(name)}", f"Use one of: {', '.join(known)}.")
    return path


def resolve(path: str | os.PathLike[str]) -> Path:
    """The file of `example:NAME`; any other path as it is."""
    text = os.fspath(path)
    return example(text.removeprefix(PREFIX)) if text.startswith(PREFIX) else Path(text)
