"""The heuristic for the shortest cycle time: ever wider beam searches, with annealing between them."""

from collections.abc import Callable

import numpy as np

from linesim.balancing.anneal import anneal
from linesim.balancing.beam import beam_search
from linesim.balancing.bin_packing import packing_bounds
from linesim.balancing.branch_bound_remember import PassParameters, fill_stations
from linesim.balancing.incumbent import Incumbent
from linesim.balancing.station_loads import BeamParameters

SMALL_PROBLEM = 300
"""Tasks × stations up to which a proof is likely to be quick."""
REMEMBER_STEP_FACTOR = 5
"""In a proof, branch, bound and remember may take this many steps for each one of the beam search."""
EFFORT_GROWTH = 1.25
LARGEST_BEAM = 16_000_000
"""In numbers stored, which keeps each thread to about 100 MB."""
MOVES_PER_TASK = 300
ADVANCES_PER_PROOF = 5
PROOF_WIDTH = 20
"""The beam's width in a proof, per unit of effort."""
EXHAUSTIVE = BeamParameters(
    fallback_weight=0.0, time_weight=0.0, tail_weight=0.0, noise=0.0, tries=1, steps=100_000
)
"""Parameters under which the beam search tries to enumerate every load."""


class Heuristic:
    """One thread's search. It never looks at a clock, so the same seed takes the same steps."""

    def __init__(
        self, incumbent: Incumbent, rng: np.random.Generator, should_stop: Callable[[], bool]
    ) -> None:
        self.incumbent, self.problem = incumbent, incumbent.problem
        self.rng, self.should_stop = rng, should_stop
        self.effort, self.advances, self.widest = 1.0, 0, LARGEST_BEAM / (self.problem.tasks + 64)
        self.distinct_workers = int((self.problem.twin < 0).sum())
        self.stride = max(1, incumbent.bound // 16)
        """How far below the best cycle time the next target lies."""
        self.uses_remember = self.problem.alike and self.problem.tasks * self.problem.stations > SMALL_PROBLEM
        """Whether branch, bound and remember shares the work with the beam search."""

    def start(self) -> None:
        """Find a first assignment, by raising the cycle time until a narrow beam succeeds.

        This may fail if few workers are able to do some tasks.
        """
        target, slack = self.incumbent.bound - 1, 0.02
        while self.incumbent.best is None and not self._done() and target < self.problem.longest_cycle:
            target, slack = min(int(target * (1 + slack)) + 1, self.problem.longest_cycle), 2 * slack
            self._try_cycle(target)

    def advance(self) -> None:
        """Shorten the cycle time for as long as the present effort will do, and then raise the effort."""
        while not self._done():
            self._try_cycle(target := max(self.incumbent.bound, self.incumbent.cycle - self.stride))
            if self.incumbent.cycle > target:
                break
            self.stride = min(2 * self.stride, self.incumbent.cycle)
        self.stride = max(1, self.stride // 4)
        if not self._done():
            self._anneal()
        self.advances += 1
        if self.advances % ADVANCES_PER_PROOF == 0:
            self._try_proof()
        self.effort = min(self.effort * EFFORT_GROWTH, self.widest)

    def _done(self) -> bool:
        return self.should_stop() or self.incumbent.settled

    def _try_cycle(self, target: int, proof_steps: int | None = None) -> bool:
        """Search for the cycle time `target` from each end of the line.

        Returns whether any thread has reached it or proved it infeasible.
        """

        def decided() -> bool:
            return not self.incumbent.bound <= target < self.incumbent.cycle

        def should_stop() -> bool:
            return self.should_stop() or decided()

        for backward in self.rng.permutation(2):
            problem = self.problem.mirrored if backward else self.problem
            if proof_steps is None:
                parameters = self._draw_parameters()
                width = max(1, round(self.effort * min(1, 60 / parameters.steps)))
            else:
                # A kernel call cannot stop within a partial line, so the line's workers share the steps.
                parameters = EXHAUSTIVE._replace(steps=EXHAUSTIVE.steps // self.distinct_workers)
                width = int(min(PROOF_WIDTH * self.effort, self.widest))
            if self.uses_remember and (proof_steps or self.rng.random() < 0.5):
                weights = packing_bounds(problem.fastest, max(1, target))
                pass_parameters = PassParameters.drawn(self.rng)
                effort = REMEMBER_STEP_FACTOR * proof_steps if proof_steps else self.effort
                found, impossible, *_ = fill_stations(
                    problem, weights, pass_parameters, effort, self.rng, should_stop, bool(proof_steps)
                )
            else:
                found, impossible = beam_search(
                    problem, target, width, parameters, self.rng, should_stop, proof_steps
                )
            if found:
                self.incumbent.offer(found.mirrored() if backward else found)
            if impossible:
                self.incumbent.raise_bound(target + 1)
            if decided():
                return True
        return False

    def _try_proof(self) -> None:
        """Search exhaustively, to prove the incumbent optimal or else to raise the lower bound."""
        incumbent = self.incumbent
        steps = int(self.effort * self.problem.stations * (400 + 20 * self.distinct_workers))
        while not self._done() and self._try_cycle(incumbent.cycle - 1, steps):
            pass
        while not self._done() and incumbent.cycle - incumbent.bound > 1:
            if not self._try_cycle(incumbent.bound + (incumbent.cycle - incumbent.bound) // 8, steps):
                break

    def _draw_parameters(self) -> BeamParameters:
        uniform = self.rng.uniform
        if self._favours_packing():
            time_weight, tail_weight = self._log_uniform(0.002, 0.3), self._log_uniform(0.002, 0.3)
            steps = int(self._log_uniform(30, 100 + 4 * min(self.effort, 500)))
            return BeamParameters(
                uniform(0, 0.5), time_weight, tail_weight, self._log_uniform(0.0002, 0.02), 2, steps
            )
        steps = int(self._log_uniform(8, 40))
        return BeamParameters(uniform(0.15, 0.6), 0.0, uniform(0, 4), uniform(0, 0.25), 2, steps)

    def _anneal(self) -> None:
        if (start := self.incumbent.best) is None:
            return
        cycle = self.problem.cycle(start)
        if self._favours_packing():
            temperature, work_weight = self._log_uniform(0.001, 0.1), self.rng.uniform(0, 0.2)
        else:
            temperature, work_weight = self.rng.uniform(0.2, 0.7), self.rng.uniform(0.03, 0.2)
        moves = int(self.effort * MOVES_PER_TASK * self.problem.tasks)
        if found := anneal(
            self.problem, start, cycle - 1, moves, temperature, work_weight, self.rng, self._done
        ):
            self.incumbent.offer(found)

    def _favours_packing(self) -> bool:
        """Choose at random whether a run aims at full stations, or at giving tasks to fast workers.

        Full stations are likelier the closer the line is to doing every task at its fastest time.
        """
        efficiency = self.problem.fastest.sum() / (self.problem.stations * self.incumbent.cycle)
        return self.problem.alike or self.rng.random() < efficiency**4 / 2

    def _log_uniform(self, low: float, high: float) -> float:
        return float(low * (high / low) ** self.rng.random())
