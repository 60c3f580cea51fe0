"""From a line and its number of units to each policy's kernel."""

from functools import partial

import numpy as np

from linesim.common.arrays import Ints
from linesim.evaluator.batch import kernels, segments
from linesim.evaluator.batch.packing import Kernel, on_packed, packed
from linesim.scenario.line import Line


def stop_kernel(line: Line, units: int) -> Kernel:
    if not line.is_plain:
        return segments.stop_kernel(line, units)
    made = on_packed(kernels.stop, packed(line, units, halts=True), "stoppage", "stops", "idle")
    return made._replace(latest=partial(_latest_end, line))


def _latest_end(line: Line, demand: Ints) -> float:
    """An end is a sum along a chain of operations, none of which comes twice.

    Each adds its time, less the slack, lead or window that leads on to the next.
    """
    timetable = line.timetable
    allowed = np.array([timetable.slack, timetable.lead, timetable.window])
    overruns = np.maximum(line.times - allowed.min(axis=0), 0).sum(axis=1, dtype=float)
    return float(demand @ overruns + allowed.max())


def forced_kernel(line: Line, units: int) -> Kernel:
    return on_packed(kernels.forced, packed(line, units, halts=False), "overload", "idle")


def takeover_kernel(line: Line, units: int) -> Kernel:
    columns = "takeovers", "overload", "utility_time", "idle"
    return on_packed(kernels.takeover, packed(line, units, halts=False), *columns)
