"""Simulated annealing with one Markov chain for each job.

The chains wait for each other after every slice of work, so a run limited by evaluations repeats exactly.
"""

from collections.abc import Callable, Sequence
from concurrent.futures import Executor

import numpy as np

from linesim.common.arrays import Indices
from linesim.common.budget import Budget
from linesim.compiled.lanes import LANES
from linesim.scenario.breaches import inherited_misses
from linesim.search.chain import Chain
from linesim.search.cooling import AdaptiveCooling, GeometricCooling
from linesim.search.costs import Cost
from linesim.search.metropolis import NOISE
from linesim.search.moves import WORK
from linesim.search.problem import Problem
from linesim.search.roulette import adapt_roulette, far_move_shares, sliding_shares, usual_shares
from linesim.search.sliding.sliding_chain import SlidingChain
from linesim.search.terms.term import ScoredTerm


class Annealer:
    """The chains for one list of costs. It can make any number of runs."""

    def __init__(
        self,
        problem: Problem,
        costs: Sequence[Cost],
        pool: Executor,
        jobs: int,
        score_work: int,
        step: float | None = None,
        slides: bool = False,
    ) -> None:
        """`score_work` is about the nanoseconds that it takes to score a sequence exactly.

        `step` is the rise in cost that the temperature is scaled to; by default the least step of a term.
        `slides` asks for sliding chains, which only costs that pass `can_slide` may have.
        """
        self.problem, self._pool, parameters = problem, pool, problem.parameters
        self._exact = all(cost.term.exact for cost in costs)
        seeds = problem.rng.integers(2**62, size=jobs).tolist()
        scenario, step = problem.scenario, step or min(cost.step for cost in costs)
        kind = SlidingChain if slides else Chain
        self.chains = [kind(scenario, costs, problem.best, seed) for seed in seeds]
        self._cooling: AdaptiveCooling | GeometricCooling
        if slides:
            self._cooling, self._time_shares = GeometricCooling(costs, step, parameters), sliding_shares
        else:
            self._cooling = AdaptiveCooling(costs, step, scenario.units, parameters)
            is_short = scenario.units <= parameters.most_units_for_far_moves
            moves_far = is_short and all(cost.term.needs_restarts for cost in costs)
            self._time_shares = far_move_shares if moves_far else usual_shares
        self._score_work = score_work
        # A chain that scores moves in full has only just scored its best, so offering that costs nothing.
        scores_in_full = any(isinstance(cost.term, ScoredTerm) for cost in costs)
        self._work_between_offers = 0 if scores_in_full else parameters.work_between_scores * score_work
        self._ranks = np.array([cost.level + 1 for cost in costs])
        self._weights = np.array([cost.term.weight for cost in costs])
        free = scenario.units - scenario.rules.frozen
        # Sliding chains depend on long moves, and stall in a stretch that is only a few windows long.
        stretch = max(parameters.shortest_stretch, 2 * self.chains[0].apart) * (4 if slides else 1)
        self._shares_sequence = all(cost.term.local for cost in costs) and free >= jobs * stretch and jobs > 1

    def anneal(
        self,
        start: Indices,
        budget: Budget,
        temperature_scale: float,
        steer: Callable[[], float] | None = None,
    ) -> Indices:
        """Cool over the budget, offer what the chains find, and return the best.

        `steer` is called after every slice, and gives the least temperature for the next one.
        """
        parameters = self.problem.parameters
        for chain in self.chains:
            chain.restart(start)
        cooling = self._cooling
        cooling.begin(temperature_scale)
        work = int(min(parameters.slice_work, 1e9 * budget.time_limit / parameters.fewest_slices)) + 1
        slices = unoffered_work = 0
        offered = self._began_at = self._leader().state.best_value.copy()
        try:
            while not (budget.exhausted or self.problem.solved or self.at_floor):
                progress = budget.share
                cooling.update(progress, *self._slice(cooling.temperature, budget, work))
                slices += 1
                if steer:
                    cooling.temperature = max(cooling.temperature, steer())
                unoffered_work += self.chains[0].state.move[WORK]
                leader = self._leader()
                due = unoffered_work > self._work_between_offers or self._meets_bound(leader)
                if due and (leader.state.best_value != offered).any():
                    self.problem.offer(leader.best)
                    unoffered_work, offered = 0, leader.state.best_value.copy()
                if slices % parameters.slices_per_adaptation == 0:
                    adapt_roulette([chain.state for chain in self.chains], self._time_shares)
                    self.problem.report()
        finally:
            only_leader = self._exact or self._score_work > parameters.slow_score_work
            for chain in [self._leader()] if only_leader else self.chains:
                self.problem.offer(chain.best)
        # Among equally good sequences take the latest, so that the next tier gets a new start in each run.
        leader = self._leader()
        return leader.sequence if (leader.state.value == leader.state.best_value).all() else leader.best

    @property
    def gained(self) -> bool:
        """Whether the last run beat its start."""
        state = self._leader().state
        return bool((state.best_value - self._began_at) @ state.weight < -NOISE * state.weight.min())

    @property
    def at_floor(self) -> bool:
        """Whether some chain has brought every term down to its lower bound."""
        return any(chain.at_floor for chain in self.chains)

    def _meets_bound(self, chain: Chain) -> bool:
        rank = np.bincount(self._ranks, self._weights * chain.state.best_value, 1 + len(self.problem.bound))
        least = np.array([sum(inherited_misses(self.problem.scenario).values()), *self.problem.bound])
        return self._exact and bool((rank <= least * (1 + NOISE)).all())

    def _leader(self) -> Chain:
        """The chain with the best sequence."""
        reference = self.chains[0].state
        return min(
            self.chains, key=lambda chain: (chain.state.best_value - reference.best_value) @ reference.weight
        )

    def _assign_stretches(self) -> list[int]:
        """Confine each chain to a stretch with a like number of costly positions, and give the borders.

        The borders shift from slice to slice, so that a unit can travel the whole sequence.
        """
        scenario, count = self.problem.scenario, len(self.chains)
        shares = np.arange(count + 1) + np.r_[0, self.problem.rng.uniform(-0.4, 0.4, count - 1), 0]
        frozen, units = scenario.rules.frozen, scenario.units
        costly = self.chains[0].state.trouble.reshape(-1, LANES)[frozen:units].any(axis=1)
        effort = np.r_[0, np.cumsum(1 + self.problem.parameters.costly_position_weight * costly)]
        cuts = frozen + np.searchsorted(effort, shares / count * effort[-1])
        apart = self.chains[0].apart
        room = 2 * apart * np.arange(count + 1)
        cuts = (np.minimum(np.maximum.accumulate(cuts - room), units - room[-1]) + room).tolist()
        for chain, begin, end in zip(self.chains, cuts, cuts[1:], strict=False):
            chain.confine(begin, end - apart * (end < scenario.units))
        return cuts

    def _slice(self, temperature: float, budget: Budget, work: int) -> tuple[int, int]:
        """Let every chain work for one slice. Gives how many moves were priced, and how many went uphill."""
        most = budget.evaluations / self.problem.parameters.fewest_slices + 1
        total = int(min(budget.evaluations_left, most, 2**40))
        shares = [(total + index) // len(self.chains) for index in range(len(self.chains))][::-1]
        cuts = self._assign_stretches() if self._shares_sequence else None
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
        priced, uphill = map(sum, zip(*counts, *rest, strict=True))
        self.problem.budget.spend(max(1, priced))
        return priced, uphill
