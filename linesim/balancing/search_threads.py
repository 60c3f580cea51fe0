"""Runs searches on threads, while the calling thread reports progress and handles Ctrl-C."""

from collections.abc import Callable, Sequence
from concurrent.futures import FIRST_EXCEPTION, ThreadPoolExecutor, wait

from linesim.common.budget import Budget

POLL_SECONDS = 0.02


def run_watched(
    searches: Sequence[Callable[[], None]],
    budget: Budget,
    poll: Callable[[], None],
    stop_all: Callable[[], None],
) -> None:
    """Run each search on its own thread, and call `poll` at intervals until all have returned.

    `stop_all` must make them return soon. It is always called at the end, also after an error.
    """
    with ThreadPoolExecutor(len(searches)) as pool:
        running = set(map(pool.submit, searches))
        try:
            while running:
                with budget.heeding_ctrl_c():
                    ended, running = wait(running, POLL_SECONDS, FIRST_EXCEPTION)
                    for thread in ended:
                        thread.result()
                    poll()
        finally:
            stop_all()
