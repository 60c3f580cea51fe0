"""Runs independent tasks on local processes or a Dask cluster. If one fails, the others go on."""

from collections.abc import Callable, Sequence
from typing import Any

from linesim.parallel.task import Failure, Outcomes

__all__ = ["Failure", "Outcomes", "run_tasks"]


def run_tasks(
    function: Callable[..., Any], tasks: Sequence[tuple[Any, ...]], *, jobs: int, scheduler: str | None = None
) -> Outcomes:
    """Yield `(index, function(*task))` for each task as it finishes, with a Failure in place of an error.

    Closing the generator ends the work. Other processes must be able to import the function by its name.
    """
    calls = [(function, task) for task in tasks]
    if scheduler is None:
        from linesim.parallel.processes import on_processes

        return on_processes(calls, jobs)
    from linesim.parallel.cluster import on_cluster

    return on_cluster(calls, scheduler)
