"""The backward and forward passes over all layers, in slices that share the cores and keep to the budget.

`kernels.py` says what heads and tails are.
"""

import math
from collections.abc import Callable, Iterator
from concurrent.futures import Executor
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from linesim.common.arrays import Indices, Int32s, Ints
from linesim.common.budget import Budget
from linesim.policies.shedding.dynamic_programming.graph import Layers
from linesim.policies.shedding.dynamic_programming.kernels import step_back, step_on
from linesim.policies.shedding.dynamic_programming.relaxation import Relaxation
from linesim.policies.shedding.paths import NEVER

MOST_BYTES = 120 * 2**20
"""The memory for the tails. The heads and their origins may take as much again."""
SLICE_WORK, LEAST_PARALLEL_WORK = 20_000_000, 30_000
"""The work of a slice, and the least work that is split among threads, in comparisons of two vectors."""
VECTORS_PER_EVALUATION = 4
NOISE = 1e-12


class GiveUp(Exception):
    """Time or memory is running out."""


class Tails(NamedTuple):
    """The tails of one layer."""

    starts: Ints
    """Where each node's vectors begin, as (nodes + 1) × groups."""
    vectors: NDArray[Any]


class Outcome(NamedTuple):
    bound: float
    """No sequence costs less in the relaxation."""
    value: float
    """The cost of `sequence` in the relaxation."""
    sequence: Indices | None
    """The best sequence of the pass, if any is below the upper bound."""


class Passes:
    def __init__(
        self, layers: Layers, budget: Budget, pool: Executor, jobs: int, report: Callable[[], None]
    ) -> None:
        self._layers, self.budget, self._pool, self._jobs, self._report = layers, budget, pool, jobs, report

    def backward(self, relaxation: Relaxation, cap: int) -> list[Tails]:
        """The tails of every layer, at most `cap` for each node and group."""
        groups, row = len(relaxation.price), relaxation.backward.dtype
        cap = max(1, min(cap, MOST_BYTES // (self._layers.nodes * groups * row.itemsize)))
        last = np.zeros(groups, row)
        last["lanes"][:, 1:] = NEVER
        tails = [Tails(np.add.outer([0, 1], np.arange(groups)), last)]
        for position, successors in reversed(list(enumerate(self._layers.successors))):
            matrices = relaxation.backward[int(position == len(self._layers.successors) - 1)]
            fronts = [
                self._front(successors, matrices[:, g].copy(), tails[-1], g, cap) for g in range(groups)
            ]
            offsets = np.cumsum([0, *(len(vectors) for _, vectors in fronts)])[:-1]
            starts = np.column_stack([starts for starts, _ in fronts]) + offsets
            tails.append(Tails(starts, np.concatenate([vectors for _, vectors in fronts])))
        return tails[::-1]

    def forward(self, relaxation: Relaxation, tails: list[Tails], upper_bound: float, width: int) -> Outcome:
        """A beam search with `width` heads per node. If it cuts off none, its bound is the least cost."""
        price, layers = relaxation.price, self._layers
        starts, heads = np.arange(2), np.zeros(len(price), relaxation.forward.dtype)
        trail, held, bound = list[Int32s](), 0, upper_bound
        for position, predecessors in enumerate(layers.predecessors):
            matrices = relaxation.forward[int(position == len(layers.predecessors) - 1)]
            sizes = _candidates(predecessors, starts)
            held += 4 * starts[-1]
            if held + 2 * np.minimum(sizes, width).sum() * len(price) * heads.itemsize > MOST_BYTES:
                raise GiveUp

            def part(
                nodes: slice, given: Any = (predecessors, matrices, starts, heads, tails[position + 1], sizes)
            ) -> Any:
                return _heads(nodes, price, upper_bound * (1 - NOISE), width, *given)

            counts, kept, origins, cuts = zip(
                *self._sliced(part, sizes * len(price), width + 64), strict=True
            )
            starts, heads, bound = _starts(counts), np.concatenate(kept), min(bound, *cuts)
            trail.append(np.concatenate(origins))
            if not len(heads):
                return Outcome(bound, math.inf, None)
        values, columns = heads["lanes"][:, 0].reshape(-1, len(price)) @ price, []
        value, head = float(values.min()), int(values.argmin())
        for step in reversed(trail):
            head, column = divmod(int(step[head]), len(layers.models))
            columns.append(column)
        return Outcome(min(bound, value), value, layers.models[columns[::-1]].astype(np.int32))

    def _front(
        self, successors: Int32s, matrices: Any, after: Tails, group: int, cap: int
    ) -> tuple[Ints, Any]:
        starts = after.starts[:, group].copy()
        sizes = _candidates(successors, starts)

        def part(nodes: slice) -> Any:
            grown, kept = (
                np.empty(size, matrices.dtype)
                for size in (sizes[nodes].max(), np.minimum(sizes[nodes], cap).sum())
            )
            counts = np.empty(len(sizes[nodes]), dtype=np.int64)
            step_back(successors[nodes], matrices, starts, after.vectors, cap, grown, kept, counts)
            return counts, kept[: counts.sum()]

        counts, kept = zip(*self._sliced(part, sizes, cap), strict=True)
        return _starts(counts), np.concatenate(kept)

    def _sliced(self, part: Callable[[slice], Any], sizes: Ints, most_kept: int) -> Iterator[Any]:
        """Call `part` on slices of the nodes. `sizes` counts the candidate vectors of each node."""
        work = np.cumsum(sizes * (8 + np.minimum(sizes, most_kept)))
        count = (
            1
            if work[-1] < LEAST_PARALLEL_WORK
            else self._jobs * math.ceil(work[-1] / SLICE_WORK / self._jobs)
        )
        cuts = np.unique(
            np.r_[0, np.searchsorted(work, work[-1] * np.arange(1, count) / count), len(sizes)]
        ).tolist()
        slices = list(map(slice, cuts, cuts[1:]))
        for at in range(0, len(slices), self._jobs):
            if self.budget.exhausted:
                raise GiveUp
            others = [self._pool.submit(part, nodes) for nodes in slices[at + 1 : at + self._jobs]]
            yield part(slices[at])
            yield from (other.result() for other in others)
            self._report()
        self.budget.spend(int(min(sizes.sum() // VECTORS_PER_EVALUATION, self.budget.evaluations_left)))


def _heads(
    nodes: slice,
    price: Any,
    upper_bound: float,
    width: int,
    predecessors: Int32s,
    matrices: Any,
    starts: Ints,
    heads: Any,
    tails: Tails,
    sizes: Ints,
) -> tuple[Ints, Any, Int32s, float]:
    groups, room = len(price), int(np.minimum(sizes[nodes], width).sum())
    grown, kept = (np.empty(size * groups, heads.dtype) for size in (sizes[nodes].max(), room))
    origins, counts = np.empty(room, dtype=np.int32), np.empty(len(sizes[nodes]), dtype=np.int64)
    ahead = tails.starts[nodes.start :], tails.vectors
    cut = step_on(
        predecessors[nodes],
        matrices,
        price,
        starts,
        heads,
        *ahead,
        upper_bound,
        width,
        grown,
        kept,
        origins,
        counts,
    )
    return counts, kept[: counts.sum() * groups], origins[: counts.sum()], cut


def _candidates(neighbours: Int32s, starts: Ints) -> Ints:
    """Per node, how many vectors its neighbours have."""
    return np.append(np.diff(starts), 0)[neighbours].sum(axis=1)


def _starts(counts: Any) -> Ints:
    return np.cumsum(np.concatenate([[0], *counts]))
