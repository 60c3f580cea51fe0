"""Prepares a scenario for its policy's batch kernel, and chooses the width and type of the lanes."""

from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import NDArray

from linesim.common.arrays import Indices, Ints
from linesim.common.frozen import derived
from linesim.common.registry import resolved
from linesim.compiled.lanes import LANES, row_type
from linesim.evaluator.batch.packing import Kernel
from linesim.evaluator.batch.sources import Sequences
from linesim.scenario.line import Line
from linesim.scenario.metrics import METRICS
from linesim.scenario.scenario import Scenario

WIDTH, SHORT_WIDTH = 32, 64
"""How many sequences or replications are evaluated side by side; more if 16 bits are enough."""
FEWEST_FOR_LANES = 4
NOT_COUNTED = np.zeros(0, dtype=np.int64)
NOT_DRAWN = np.zeros(0, dtype=np.uint64)


class BatchEvaluator:
    """Runs one scenario's batch kernel on sequences or replications."""

    def __init__(self, scenario: Scenario, kernel: Kernel) -> None:
        self.line = line = scenario.checked_line
        timetable, units = line.timetable, scenario.units
        self._kernel, self._units, self.metrics = kernel, units, scenario.policy_facts.metrics
        self._columns = [kernel.columns.index(name) for name in self.metrics]
        self.scales = np.array([line.scale if METRICS[name].is_time else 1.0 for name in self.metrics], float)
        self.operations = units * len(line.stations)
        self.times = np.stack([line.times, line.utility_times])
        self._way_back = units * float((timetable.stride * timetable.cycle - timetable.slack).sum())
        work = float(scenario.demand @ self.times.max(axis=0).sum(axis=1, dtype=float))
        self.ticks = self.ticks_for(work)
        self.most = (work + self._way_back + float(line.outages[:, 2].sum())) * int(line.workers.max())
        """An upper limit on any sequence's stoppage or overload, in ticks."""
        self.width = WIDTH if kernel.in_lanes else 1
        self.is_short = kernel.latest is not None and kernel.latest(scenario.demand) < 2**15
        """Whether 16 bits are enough for the first metric."""
        self._layouts: dict[tuple[type, int], tuple[NDArray[Any], NDArray[Any]]] = {}

    def ticks_for(self, work: float) -> type:
        """The narrowest integer type that holds every time, even if the line halted for all of `work`."""
        timetable = self.line.timetable
        latest = (
            (self._units + timetable.ring) * timetable.cycle
            + float(timetable.deadline.max())
            + self._way_back
            + work
        )
        # Segments may all wait at once, and breakdowns have no limit.
        latest = (latest + float(timetable.outages[:, 2].sum())) * (len(timetable.buffers) + 1)
        latest += float(timetable.buffers[:, 1].max(initial=0)) * timetable.cycle
        fits = latest < 2**31 and self._kernel.in_lanes and not self.line.breakdown_chance.any()
        return np.int32 if fits else np.int64

    def _layout(self, ticks: type, width: int) -> tuple[NDArray[Any], NDArray[Any]]:
        """The times in blocks of LANES stations, and an empty array whose type gives the lanes."""
        if (ticks, width) not in self._layouts:
            padded = np.pad(self.times, ((0, 0), (0, 0), (0, -self.times.shape[2] % LANES)))
            blocks = padded.reshape(*self.times.shape[:2], -1, LANES).swapaxes(1, 2)
            self._layouts[ticks, width] = blocks.astype(ticks, order="C"), np.empty(0, row_type(ticks, width))
        return self._layouts[ticks, width]

    def of_sequences(self, sequences: Indices, metrics: int) -> NDArray[Any]:
        """A row of totals in ticks for each sequence: the first metric if `metrics` is 1, or else all."""
        count = len(sequences)
        width = 1 if count < FEWEST_FOR_LANES else self.width
        ticks = self.ticks
        if self.is_short and metrics == 1 < width:
            ticks, width = np.int16, SHORT_WIDTH if count >= SHORT_WIDTH else width
        if count % width:
            sequences = sequences.take(np.arange(count + -count % width), axis=0, mode="clip")
        blocks, lanes = self._layout(ticks, width)
        return self.totals(Sequences(blocks, sequences, NOT_DRAWN), lanes, count, metrics > 1)

    def totals(
        self, source: Any, lanes: Any, count: int, detailed: bool = True, troubled: Ints = NOT_COUNTED
    ) -> NDArray[Any]:
        """A row of totals in ticks for each of the source's first `count` sequences or replications."""
        shape = count, len(self._kernel.columns) if detailed else 1
        totals: NDArray[Any] = np.empty(shape, dtype=self._kernel.totals)
        self._kernel.run(source, lanes, totals, troubled)
        return totals[:, self._columns] if detailed else totals


def batch_kernel(scenario: Scenario) -> Callable[[Line, int], Kernel] | None:
    """The function that makes the policy's kernel, or None if there is none for this line."""
    policy = scenario.policy_facts
    if scenario.line is None or (policy.planned and scenario.line.timetable.coupled):
        return None
    return resolved(policy.batch)


@derived
def batch_evaluator(scenario: Scenario) -> BatchEvaluator | None:
    make = batch_kernel(scenario)
    return BatchEvaluator(scenario, make(scenario.checked_line, scenario.units)) if make else None


def slice_size(operations: int, most: int, width: int = WIDTH) -> int:
    """How many sequences have about `most` operations in all, as a multiple of `width`."""
    return max(1, most // (operations * width)) * width
