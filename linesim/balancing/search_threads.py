"""Searches side by side, while the calling thread watches them and heeds Ctrl-C."""

from collections.abc import Callable, Sequence
from concurrent.futures import FIRST_EXCEPTION, ThreadPoolExecutor, wait

from linesim.common.budget import Budget

SECONDS_BETWEEN_LOOKS = 0.02


def run_watched(
    searches: Sequence[Callable[[], None]], budget: Budget, look: Callable[[], None], end: Callable[[], None]
) -> None:
    """`end` must make them all return soon. It is called in any case."""
    with ThreadPoolExecutor(len(searches)) as pool:
        running = set(map(pool.submit, searches))
        try:
            while running:
                with budget.heeding_ctrl_c():
                    ended, running = wait(running, SECONDS_BETWEEN_LOOKS, FIRST_EXCEPTION)
                    for thread in ended:
                        thread.result()
                    look()
        finally:
            end()
