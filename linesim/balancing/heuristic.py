"""Beam searches of growing width for ever shorter cycle times, with annealing between them."""

from collections.abc import Callable

import numpy as np

from linesim.balancing.anneal import anneal
from linesim.balancing.beam import beam_search
from linesim.balancing.bin_packing import weighings
from linesim.balancing.incumbent import Incumbent
from linesim.balancing.remember import Tastes, fill
from linesim.balancing.station_loads import Preferences

SMALL = 300
"""Tasks × stations up to which a proof is likely to be quick."""
REMEMBERING_STEPS = 5
GROWTH = 1.25
LARGEST_BEAM = 16_000_000
"""In numbers stored, which keeps each thread to about 100 MB."""
MOVES_PER_TASK = 300
ADVANCES_PER_PROOF = 5
PROOF_WIDTH = 20
EXHAUSTIVE = Preferences(caution=0.0, bulk=0.0, urgency=0.0, noise=0.0, tries=1, steps=100_000)


class Heuristic:
    """One thread's search. It never looks at a clock, so the same seed takes the same steps."""

    def __init__(self, record: Incumbent, rng: np.random.Generator, halt: Callable[[], bool]) -> None:
        self.record, self.problem, self.rng, self.halt = record, record.problem, rng, halt
        self.effort, self.advances, self.widest = 1.0, 0, LARGEST_BEAM / (self.problem.tasks + 64)
        self.kinds = int((self.problem.twin < 0).sum())
        self.stride = max(1, record.bound // 16)
        self._remembers = self.problem.alike and self.problem.tasks * self.problem.stations > SMALL

    def start(self) -> None:
        """Loosen the cycle time until a narrow beam succeeds, which scarce skills may prevent."""
        target, slack = self.record.bound - 1, 0.02
        while self.record.best is None and not self._done() and target < self.problem.longest_cycle:
            target, slack = min(int(target * (1 + slack)) + 1, self.problem.longest_cycle), 2 * slack
            self._beams(target)

    def advance(self) -> None:
        """Shorten the cycle time for as long as the present effort will do, and then raise the effort."""
        while not self._done():
            self._beams(target := max(self.record.bound, self.record.cycle - self.stride))
            if self.record.cycle > target:
                break
            self.stride = min(2 * self.stride, self.record.cycle)
        self.stride = max(1, self.stride // 4)
        if not self._done():
            self._anneal()
        self.advances += 1
        if self.advances % ADVANCES_PER_PROOF == 0:
            self._exhaust()
        self.effort = min(self.effort * GROWTH, self.widest)

    def _done(self) -> bool:
        return self.halt() or self.record.settled

    def _beams(self, target: int, proof_steps: int | None = None) -> bool:
        """One run from each end of the line, unless the target is met or refuted sooner, by any thread."""

        def decided() -> bool:
            return not self.record.bound <= target < self.record.cycle

        def halt() -> bool:
            return self.halt() or decided()

        for backward in self.rng.permutation(2):
            problem = self.problem.mirrored if backward else self.problem
            if proof_steps is None:
                preferences = self._preferences()
                width = max(1, round(self.effort * min(1, 60 / preferences.steps)))
            else:
                # One partial line is the smallest slice, so its workers share the steps.
                preferences = EXHAUSTIVE._replace(steps=EXHAUSTIVE.steps // self.kinds)
                width = int(min(PROOF_WIDTH * self.effort, self.widest))
            if self._remembers and (proof_steps or self.rng.random() < 0.5):
                weights, tastes = weighings(problem.fastest, max(1, target)), Tastes.drawn(self.rng)
                effort = REMEMBERING_STEPS * proof_steps if proof_steps else self.effort
                found, impossible, *_ = fill(
                    problem, weights, tastes, effort, self.rng, halt, bool(proof_steps)
                )
            else:
                found, impossible = beam_search(
                    problem, target, width, preferences, self.rng, halt, proof_steps
                )
            if found:
                self.record.offer(found.mirrored() if backward else found)
            if impossible:
                self.record.raise_bound(target + 1)
            if decided():
                return True
        return False

    def _exhaust(self) -> None:
        """Try to prove the record optimal by leaving nothing out, or else to raise its bound."""
        record = self.record
        steps = int(self.effort * self.problem.stations * (400 + 20 * self.kinds))
        while not self._done() and self._beams(record.cycle - 1, steps):
            pass
        while not self._done() and record.cycle - record.bound > 1:
            if not self._beams(record.bound + (record.cycle - record.bound) // 8, steps):
                break

    def _preferences(self) -> Preferences:
        uniform = self.rng.uniform
        if self._packs():
            bulk, urgency = self._spread(0.002, 0.3), self._spread(0.002, 0.3)
            steps = int(self._spread(30, 100 + 4 * min(self.effort, 500)))
            return Preferences(uniform(0, 0.5), bulk, urgency, self._spread(0.0002, 0.02), 2, steps)
        steps = int(self._spread(8, 40))
        return Preferences(uniform(0.15, 0.6), 0.0, uniform(0, 4), uniform(0, 0.25), 2, steps)

    def _anneal(self) -> None:
        if (start := self.record.best) is None:
            return
        cycle = self.problem.cycle(start)
        if self._packs():
            heat, thrift = self._spread(0.001, 0.1), self.rng.uniform(0, 0.2)
        else:
            heat, thrift = self.rng.uniform(0.2, 0.7), self.rng.uniform(0.03, 0.2)
        moves = int(self.effort * MOVES_PER_TASK * self.problem.tasks)
        if found := anneal(self.problem, start, cycle - 1, moves, heat, thrift, self.rng, self._done):
            self.record.offer(found)

    def _packs(self) -> bool:
        """Whether this run is for filling stations to the brim, or for matching tasks to skills.

        The first matters more, the nearer the line comes to doing every task at its fastest.
        """
        pace = self.problem.fastest.sum() / (self.problem.stations * self.record.cycle)
        return self.problem.alike or self.rng.random() < pace**4 / 2

    def _spread(self, low: float, high: float) -> float:
        return float(low * (high / low) ** self.rng.random())
