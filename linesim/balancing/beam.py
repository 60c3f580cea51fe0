"""Probabilistic beam search for one cycle time, after Blum and Miralles (2011) and Borba and Ritt (2014).

Stations are filled from the first to the last. A partial line grows by one free worker and one maximal load,
which is a load that no task can be added to. The beam keeps the lines whose open tasks look cheapest for the
remaining workers. Maximal loads lose no solution, so a run that fails without dropping a line proves that the
cycle time is infeasible.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from linesim.balancing.integer_problem import Assignment, BalancingProblem
from linesim.balancing.station_loads import (
    OPEN,
    BeamHeap,
    BeamParameters,
    LoadConstraints,
    Workspace,
    extend_lines,
)
from linesim.common.arrays import Ints
from linesim.compiled.generator import new_generator


class BeamResult(NamedTuple):
    assignment: Assignment | None = None
    impossible: bool = False
    """Whether it is proved that no assignment keeps the cycle time."""


def beam_search(
    problem: BalancingProblem,
    cycle: int,
    width: int,
    parameters: BeamParameters,
    rng: np.random.Generator,
    should_stop: Callable[[], bool],
    proof_steps: int | None = None,
) -> BeamResult:
    """Look for an assignment within `cycle`, keeping `width` partial lines at each station.

    With `proof_steps`, the run gives up after that many steps, or as soon as it has to drop a line.
    """
    tasks, size = problem.tasks, problem.tasks + problem.stations
    constraints = _constraints(problem, cycle, parameters, rng)
    space, generator = _new_workspace(tasks), new_generator(rng)
    rows, steps, exhaustive = np.full((1, size), OPEN, dtype=np.int16), 0, True
    for station in range(problem.stations):
        seen = np.zeros((4 << width.bit_length(), 2), dtype=np.int64)
        beam = BeamHeap(np.empty((width, size), np.int16), np.full(width, np.inf), np.arange(width), seen)
        while len(rows):
            done, taken, all_tried = extend_lines(
                rows, station, constraints, parameters, beam, space, generator
            )
            rows, steps = rows[done:], steps + taken
            exhaustive = exhaustive and all_tried and beam.scores[0] == np.inf
            if should_stop() or (proof_steps is not None and (steps > proof_steps or not exhaustive)):
                return BeamResult()
        kept = np.flatnonzero(np.isfinite(beam.scores))
        if not len(kept):
            return BeamResult(impossible=exhaustive)
        rows = beam.rows[beam.slots[kept[np.argsort(beam.scores[kept], kind="stable")]]]
    return BeamResult(Assignment(rows[0, :tasks].astype(np.int64), np.argsort(rows[0, tasks:])))


def _constraints(
    problem: BalancingProblem, cycle: int, parameters: BeamParameters, rng: np.random.Generator
) -> LoadConstraints:
    relative_time, relative_tail = problem.fastest / cycle, problem.tail / problem.tail.max()
    noise = rng.lognormal(0, parameters.noise, problem.tasks)
    return LoadConstraints(
        cycle=cycle,
        times=problem.times,
        twin=problem.twin,
        by_speed=problem.by_speed,
        successors=problem.successors,
        zones=problem.zones,
        weight=(1 + parameters.time_weight * relative_time + parameters.tail_weight * relative_tail) * noise,
        priority_factor=1 + problem.alike * (rng.random() * relative_time + rng.random() * relative_tail),
        keys=rng.integers(2**63, size=problem.tasks + problem.stations),
    )


def _new_workspace(tasks: int) -> Workspace:
    def zeros_per_task() -> Ints:
        return np.zeros(tasks, dtype=np.int64)

    return Workspace(
        waiting=zeros_per_task(),
        quickest=np.zeros((tasks, 3), dtype=np.int64),
        least=zeros_per_task(),
        value=np.zeros(tasks),
        ready=zeros_per_task(),
        priority=np.zeros(tasks),
        decided=zeros_per_task(),
        path=zeros_per_task(),
        ready_before=zeros_per_task(),
    )
