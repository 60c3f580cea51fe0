"""Probabilistic beam search for one cycle time, after Blum and Miralles (2011) and Borba and Ritt (2014).

Stations are filled from the first to the last. A partial line grows by one free worker and one load to which
no task could be added. Those partial lines survive whose remaining tasks look cheapest for the remaining
workers. Filling a station never harms the later ones, so a run that fails with nothing dropped is a proof.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from linesim.balancing.integer_problem import Assignment, BalancingProblem
from linesim.balancing.station_loads import OPEN, BeamHeap, LoadConstraints, Preferences, Workspace, grow
from linesim.common.arrays import Ints
from linesim.compiled.generator import new_generator


class Finding(NamedTuple):
    assignment: Assignment | None = None
    impossible: bool = False
    """Whether it is proved that no assignment keeps the cycle time."""


def beam_search(
    problem: BalancingProblem,
    cycle: int,
    width: int,
    preferences: Preferences,
    rng: np.random.Generator,
    halt: Callable[[], bool],
    proof_steps: int | None = None,
) -> Finding:
    """With `proof_steps`, the run gives up after that many steps, or as soon as it has to drop anything."""
    tasks, size = problem.tasks, problem.tasks + problem.stations
    rules, space, generator = (
        _rules(problem, cycle, preferences, rng),
        _new_workspace(tasks),
        new_generator(rng),
    )
    rows, steps, lossless = np.full((1, size), OPEN, dtype=np.int16), 0, True
    for station in range(problem.stations):
        seen = np.zeros((4 << width.bit_length(), 2), dtype=np.int64)
        beam = BeamHeap(np.empty((width, size), np.int16), np.full(width, np.inf), np.arange(width), seen)
        while len(rows):
            done, taken, all_tried = grow(rows, station, rules, preferences, beam, space, generator)
            rows, steps = rows[done:], steps + taken
            lossless = lossless and all_tried and beam.scores[0] == np.inf
            if halt() or (proof_steps is not None and (steps > proof_steps or not lossless)):
                return Finding()
        kept = np.flatnonzero(np.isfinite(beam.scores))
        if not len(kept):
            return Finding(impossible=lossless)
        rows = beam.rows[beam.slots[kept[np.argsort(beam.scores[kept], kind="stable")]]]
    return Finding(Assignment(rows[0, :tasks].astype(np.int64), np.argsort(rows[0, tasks:])))


def _rules(
    problem: BalancingProblem, cycle: int, preferences: Preferences, rng: np.random.Generator
) -> LoadConstraints:
    bulk, urgency = problem.fastest / cycle, problem.tail / problem.tail.max()
    noise = rng.lognormal(0, preferences.noise, problem.tasks)
    return LoadConstraints(
        cycle=cycle,
        times=problem.times,
        twin=problem.twin,
        by_speed=problem.by_speed,
        successors=problem.successors,
        zones=problem.zones,
        weight=(1 + preferences.bulk * bulk + preferences.urgency * urgency) * noise,
        priority_factor=1 + problem.alike * (rng.random() * bulk + rng.random() * urgency),
        keys=rng.integers(2**63, size=problem.tasks + problem.stations),
    )


def _new_workspace(tasks: int) -> Workspace:
    def whole() -> Ints:
        return np.zeros(tasks, dtype=np.int64)

    return Workspace(
        waiting=whole(),
        quickest=np.zeros((tasks, 3), dtype=np.int64),
        least=whole(),
        value=np.zeros(tasks),
        ready=whole(),
        priority=np.zeros(tasks),
        decided=whole(),
        path=whole(),
        ready_before=whole(),
    )
