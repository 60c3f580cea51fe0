"""Runs compiled work in slices on several threads."""

from collections import deque
from collections.abc import Callable, Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from typing import TypeVar

Part = TypeVar("Part")


def in_slices(work: Callable[[int, int], Part], count: int, size: int, jobs: int) -> Iterator[Part]:
    """`work(begin, end)` for each slice of `range(count)`, in order. Ctrl-C is seen between slices."""
    slices = ((begin, min(begin + size, count)) for begin in range(0, count, size))
    if jobs == 1 or count <= size:
        yield from (work(*bounds) for bounds in slices)
        return
    threads = ThreadPoolExecutor(jobs)
    try:
        under_way: deque[Future[Part]] = deque()
        for bounds in slices:
            under_way.append(threads.submit(work, *bounds))
            if len(under_way) > 2 * jobs:
                yield under_way.popleft().result()
        yield from (part.result() for part in under_way)
    finally:
        threads.shutdown(cancel_futures=True)
