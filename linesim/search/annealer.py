"""Annealing on several chains in step.

The chains meet after every slice of work, so a run that is limited by evaluations repeats exactly.
"""

from collections.abc import Callable, Sequence
from concurrent.futures import Executor

import numpy as np

from linesim.common.arrays import Indices
from linesim.common.budget import Budget
from linesim.compiled.lanes import LANES
from linesim.search.chain import Chain
from linesim.search.cooling import Ramp, Thermostat
from linesim.search.costs import Cost
from linesim.search.metropolis import NOISE
from linesim.search.moves import WORK
from linesim.search.problem import Problem
from linesim.search.roulette import adapt_roulette, rugged_shares, sliding_shares, usual_shares
from linesim.search.sliding.sliding_chain import SlidingChain
from linesim.search.terms.term import ScoredTerm

SLICE_WORK = 8_000_000
FEWEST_SLICES = 60
SLICES_PER_ADAPTATION = 8
MOST_UNITS_FOR_FAR_MOVES = 100
SHORTEST_STRETCH = 250
"""With so many positions for each, the chains work on one sequence, in stretches of their own."""
TROUBLE_WEIGHT = 30
"""How many times as many moves a position draws when a term sees trouble there."""
# The search works this many times as long between two exact scores as one of them takes.
OFFER_PATIENCE = 40
# Nanoseconds from which an exact score is a part of the time limit worth saving.
SLOW_SCORE = 100_000_000


class Annealer:
    def __init__(
        self,
        problem: Problem,
        costs: Sequence[Cost],
        pool: Executor,
        jobs: int,
        offer_work: int,
        step: float | None = None,
        slides: bool = False,
    ) -> None:
        """`offer_work` is about the nanoseconds that it takes to score a sequence exactly.

        `step` is the rise in cost that the temperature is scaled to; by default the least of a term.
        `slides` asks for sliding chains, which only costs that pass `can_slide` may have.
        """
        self.problem, self._pool = problem, pool
        self._exact = all(cost.term.exact for cost in costs)
        seeds = problem.rng.integers(2**62, size=jobs).tolist()
        scenario, step = problem.scenario, step or min(cost.step for cost in costs)
        kind = SlidingChain if slides else Chain
        self.chains = [kind(scenario, costs, problem.best, seed) for seed in seeds]
        self._cooling = Ramp(costs, step) if slides else Thermostat(costs, step, scenario.units)
        rugged = (
            all(cost.term.needs_restarts for cost in costs) and scenario.units <= MOST_UNITS_FOR_FAR_MOVES
        )
        self._time_shares = sliding_shares if slides else rugged_shares if rugged else usual_shares
        self._offer_work = offer_work
        # A chain that scores whole sequences has only just scored its best, which is still remembered.
        scores_whole = any(isinstance(cost.term, ScoredTerm) for cost in costs)
        self._patience = 0 if scores_whole else OFFER_PATIENCE * offer_work
        self._ranks = np.array([cost.level + 1 for cost in costs])
        self._weights = np.array([cost.term.weight for cost in costs])
        free = scenario.units - scenario.rules.frozen
        # Sliding chains live on long moves, and stall in a stretch that is only a few windows long.
        stretch = max(SHORTEST_STRETCH, 2 * self.chains[0].apart) * (4 if slides else 1)
        self._shares_one = all(cost.term.local for cost in costs) and free >= jobs * stretch and jobs > 1

    def anneal(
        self, start: Indices, budget: Budget, heat: float, steer: Callable[[], float] | None = None
    ) -> Indices:
        """Cool over the budget, offer what the chains find, and return the best.

        `heat` scales the climbs. `steer` is called after every slice, and gives the least temperature.
        """
        for chain in self.chains:
            chain.restart(start)
        cooling = self._cooling
        cooling.begin(heat)
        work = int(min(SLICE_WORK, 1e9 * budget.time_limit / FEWEST_SLICES)) + 1
        slices = unoffered_work = 0
        offered = self._began_at = self._leader().state.best_value.copy()
        try:
            while not (budget.exhausted or self.problem.solved or self.at_floor):
                progress = budget.share
                cooling.follow(progress, *self._slice(cooling.temperature, budget, work))
                slices += 1
                if steer:
                    cooling.temperature = max(cooling.temperature, steer())
                unoffered_work += self.chains[0].state.move[WORK]
                leader = self._leader()
                due = unoffered_work > self._patience or self._meets_bound(leader)
                if due and (leader.state.best_value != offered).any():
                    self.problem.offer(leader.best)
                    unoffered_work, offered = 0, leader.state.best_value.copy()
                if slices % SLICES_PER_ADAPTATION == 0:
                    adapt_roulette([chain.state for chain in self.chains], self._time_shares)
                    self.problem.report()
        finally:
            only_leader = self._exact or self._offer_work > SLOW_SCORE
            for chain in [self._leader()] if only_leader else self.chains:
                self.problem.offer(chain.best)
        # Of equals the latest, so that the next tier does not start from the same one in every run.
        leader = self._leader()
        return leader.sequence if (leader.state.value == leader.state.best_value).all() else leader.best

    @property
    def gained(self) -> bool:
        """Whether the last run beat its start."""
        state = self._leader().state
        return bool((state.best_value - self._began_at) @ state.weight < -NOISE * state.weight.min())

    @property
    def at_floor(self) -> bool:
        return any(chain.at_floor for chain in self.chains)

    def _meets_bound(self, chain: Chain) -> bool:
        rank = np.bincount(self._ranks, self._weights * chain.state.best_value, 1 + len(self.problem.bound))
        return self._exact and bool((rank <= np.array([0, *self.problem.bound]) * (1 + NOISE)).all())

    def _leader(self) -> Chain:
        reference = self.chains[0].state
        return min(
            self.chains, key=lambda chain: (chain.state.best_value - reference.best_value) @ reference.weight
        )

    def _deal_stretches(self) -> list[int]:
        """The borders shift from slice to slice, so that a unit can travel the whole sequence.

        Each chain gets about as much trouble to mend.
        """
        scenario, count = self.problem.scenario, len(self.chains)
        shares = np.arange(count + 1) + np.r_[0, self.problem.rng.uniform(-0.4, 0.4, count - 1), 0]
        frozen, units = scenario.rules.frozen, scenario.units
        troubled = self.chains[0].state.trouble.reshape(-1, LANES)[frozen:units].any(axis=1)
        effort = np.r_[0, np.cumsum(1 + TROUBLE_WEIGHT * troubled)]
        cuts = frozen + np.searchsorted(effort, shares / count * effort[-1])
        apart = self.chains[0].apart
        room = 2 * apart * np.arange(count + 1)
        cuts = (np.minimum(np.maximum.accumulate(cuts - room), units - room[-1]) + room).tolist()
        for chain, begin, end in zip(self.chains, cuts, cuts[1:], strict=False):
            chain.confine(begin, end - apart * (end < scenario.units))
        return cuts

    def _slice(self, temperature: float, budget: Budget, work: int) -> tuple[int, int]:
        total = int(min(budget.evaluations_left, budget.evaluations / FEWEST_SLICES + 1, 2**40))
        shares = [(total + index) // len(self.chains) for index in range(len(self.chains))][::-1]
        cuts = self._deal_stretches() if self._shares_one else None
        others = [
            self._pool.submit(chain.sweep, temperature, share, work)
            for chain, share in zip(self.chains[1:], shares[1:], strict=True)
        ]
        try:
            counts = [self.chains[0].sweep(temperature, shares[0], work)]
        finally:
            rest = [other.result() for other in others]
        if cuts:
            parts = zip(self.chains, [0, *cuts[1:-1]], cuts[1:], strict=True)
            merged = np.concatenate([chain.sequence[begin:end] for chain, begin, end in parts])
            for chain in self.chains:
                chain.jump(merged)
        priced, climbs = map(sum, zip(*counts, *rest, strict=True))
        self.problem.budget.spend(max(1, priced))
        return priced, climbs
