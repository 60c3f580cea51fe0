"""Runs independent tasks on local processes or a Dask cluster. If one fails, the others go on."""

from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor, as_completed
from typing import Any

from linesim.common.registry import has_local_entries
from linesim.parallel.task import Call, Failure, Outcomes, attempt

__all__ = ["Failure", "Outcomes", "run_tasks"]


def run_tasks(
    function: Callable[..., Any], tasks: Sequence[tuple[Any, ...]], *, jobs: int, scheduler: str | None = None
) -> Outcomes:
    """Yield `(index, function(*task))` for each task as it finishes, with a Failure in place of an error.

    Closing the generator ends the work. Other processes must be able to import the function by its name.
    They know only installed plug-ins, so threads take their place once a script has registered something.
    """
    calls = [(function, task) for task in tasks]
    if scheduler is None and has_local_entries():
        return _on_threads(calls, jobs)
    if scheduler is None:
        from linesim.parallel.processes import on_processes

        return on_processes(calls, jobs)
    from linesim.parallel.cluster import on_cluster

    return on_cluster(calls, scheduler)


def _on_threads(calls: Sequence[Call], jobs: int) -> Outcomes:
    threads = ThreadPoolExecutor(jobs)
    try:
        indices = {threads.submit(attempt, call): index for index, call in enumerate(calls)}
        yield from ((indices[task], task.result()) for task in as_completed(indices))
    finally:
        threads.shutdown(wait=False, cancel_futures=True)
