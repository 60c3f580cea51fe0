"""Lay a precedence graph out in columns, so that every link runs to the right and few of them cross.

This is Sugiyama's layered drawing: layers, dummy points on long links, and barycentre sweeps.
"""

import math
from collections import Counter
from collections.abc import Iterable, Sequence
from graphlib import TopologicalSorter
from itertools import accumulate, pairwise
from statistics import fmean
from typing import NamedTuple

SWEEPS = 12
LINK_HEIGHT = 0.3
"""The height that a link takes where it passes through a column. A task takes 1."""
Link = tuple[int, int]


class GraphLayout(NamedTuple):
    column: list[int]
    height: list[float]
    """Both have an entry per point: first the tasks, then the points at which links pass through columns."""
    routes: list[list[int]]
    """The points of each link."""


def direct_links(tasks: int, links: Iterable[Link]) -> list[Link]:
    """The transitive reduction: the links without those that follow from others."""
    before, above, direct = _predecessors(tasks, links), [0] * tasks, []
    for task in TopologicalSorter(dict(enumerate(before))).static_order():
        for earlier in before[task]:
            above[task] |= above[earlier]
        direct += [(earlier, task) for earlier in before[task] if not above[task] >> earlier & 1]
        above[task] |= sum(1 << earlier for earlier in set(before[task]))
    return sorted(direct)


def lay_out(station_of: Sequence[int], links: Sequence[Link], lanes: bool) -> GraphLayout:
    """Place the tasks. With `lanes`, a long link gets room in each column, and so passes behind no task."""
    tasks = len(station_of)
    column, routes = _columns(station_of, links), []
    for earlier, later in links:
        between = range(column[earlier] + 1, column[later]) if lanes else range(0)
        routes.append([earlier, *range(len(column), len(column) + len(between)), later])
        column += between
    steps = [step for route in routes for step in pairwise(route)]
    left, right = _predecessors(len(column), steps), _predecessors(len(column), ((b, a) for a, b in steps))
    stacks: list[list[int]] = [[] for _ in range(max(column) + 1)]
    for point, at in enumerate(column):
        stacks[at].append(point)
    height = [0.0] * len(column)
    both = [a + b for a, b in zip(left, right, strict=True)]
    for sweep, near in enumerate([left, right] * (SWEEPS // 2) + [left] + [both] * SWEEPS):
        for stack in stacks[:: -1 if sweep % 2 else 1]:
            wanted = {point: fmean([height[n] for n in near[point]] or [height[point]]) for point in stack}
            stack.sort(key=wanted.__getitem__)
            sizes = [1 if point < tasks else LINK_HEIGHT for point in stack]
            for point, found in zip(stack, _spread([wanted[point] for point in stack], sizes), strict=True):
                height[point] = found
    top = min(height)
    return GraphLayout(column, [each - top for each in height], routes)


def _predecessors(points: int, links: Iterable[Link]) -> list[list[int]]:
    before: list[list[int]] = [[] for _ in range(points)]
    for earlier, later in links:
        before[later].append(earlier)
    return before


def _columns(station_of: Sequence[int], links: Sequence[Link]) -> list[int]:
    """Each task's column: as far left as its links and the column's room allow, early stations first."""
    tasks = len(station_of)
    before, after = _predecessors(tasks, links), _predecessors(tasks, ((b, a) for a, b in links))
    order = sorted(TopologicalSorter(dict(enumerate(before))).static_order(), key=station_of.__getitem__)
    column, filled, room = [0] * tasks, Counter[int](), max(5, math.ceil(1.2 * math.sqrt(tasks)))
    for task in order:
        column[task] = max((column[earlier] + 1 for earlier in before[task]), default=0)
        while filled[column[task]] >= room:
            column[task] += 1
        filled[column[task]] += 1
    # Moving a task up to its successors shortens more links than it lengthens.
    for task in (task for task in reversed(order) if len(after[task]) > len(before[task])):
        filled[column[task]] -= 1
        free = range(column[task], min(column[later] for later in after[task]))
        column[task] = max(at for at in free if filled[at] < room)
        filled[column[task]] += 1
    rank = {at: number for number, at in enumerate(sorted(set(column)))}
    return [rank[at] for at in column]


def _spread(wanted: list[float], sizes: list[float]) -> list[float]:
    """The heights nearest to `wanted` that keep their order and do not overlap (pool adjacent violators)."""
    offsets = [end - size / 2 for end, size in zip(accumulate(sizes), sizes, strict=True)]
    blocks: list[tuple[float, int]] = []
    for height, offset in zip(wanted, offsets, strict=True):
        total, count = height - offset, 1
        while blocks and blocks[-1][0] / blocks[-1][1] > total / count:
            more, others = blocks.pop()
            total, count = total + more, count + others
        blocks.append((total, count))
    starts = (total / count for total, count in blocks for _ in range(count))
    return [start + offset for start, offset in zip(starts, offsets, strict=True)]
