"""The search for a replan: of the sequences that cost little more than the best, the nearest to the plan.

Annealing first repairs the plan, with displacement as one more cost. The default search goes on from there,
to learn how little a sequence can cost. Then annealing returns to the repaired plan. The price of
displacement falls while the sequence costs too much and rises while it does not, so the search settles at the
limit of the tolerance.
"""

import math
from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from linesim.common.arrays import Indices, Ints
from linesim.common.budget import Budget
from linesim.evaluator.one_sequence import can_evaluate
from linesim.scenario.copies import moves_ahead
from linesim.search.annealer import Annealer
from linesim.search.costs import Cost, costs_of, tiers_of
from linesim.search.default import can_enumerate, improve
from linesim.search.enumeration import all_sequences
from linesim.search.moves import WORK
from linesim.search.problem import ROUNDING, Problem
from linesim.search.runs import full_score_work, full_scoring
from linesim.search.terms.copy_positions import distance_term
from linesim.search.terms.term import ScoredTerm

Rank = tuple[float, ...]


class _Candidate(NamedTuple):
    displacement: int
    rank: Rank
    sequence: Indices


class Nearest(Problem):
    """A problem whose answer is not its best sequence, but the nearest that is good enough."""

    def __init__(self, problem: Problem, places: Ints, tolerance: float) -> None:
        """`places` are the plan's, as `CheckedRules.places` are the baseline's."""
        vars(self).update(vars(problem))
        self._places, self._factor = places, (1 + tolerance / 100) * (1 + ROUNDING)
        self._candidates: list[_Candidate] = []
        self._seeks_nearness = False

    @property
    def answer(self) -> tuple[Indices, Rank]:
        """Among equally near and good sequences the first, since it has come the least way from the plan."""
        tolerated = (each for each in self._candidates if self._tolerates(each.rank))
        first = min(tolerated, key=lambda each: (each.displacement, each.rank), default=None)
        return super().answer if first is None else (first.sequence, first.rank)

    @property
    def solved(self) -> bool:
        if not self._seeks_nearness:
            return super().solved
        sequence, rank = self.answer
        return not rank[0] and self._displacement(sequence) == 0

    def search(self) -> None:
        self.in_rounds(self._run_stages)

    def _run_stages(self) -> None:
        parameters = self.parameters
        if can_enumerate(self, self.budget):
            with self.stage("enumeration"):
                self._enumerate()
            return
        with self.stage("repair"):
            repaired = self._anneal(self.start, self.budget.part(parameters.repair_share), steers=False)
        is_long = self.scenario.units - self.scenario.rules.frozen >= parameters.long_replan_units
        scale = parameters.long_replan_temperature_scale if is_long else 1
        self._seeks_nearness = False
        improve(self, parameters.free_search_share, scale, wants_bound=False)
        with self.stage("least-displacement"):
            self._anneal(repaired, self.budget.part(sparing=2 * self.line_metrics.seconds), steers=True)

    def _enumerate(self) -> None:
        sequences = all_sequences(self.start, self.scenario.rules.frozen)
        for rows in np.array_split(sequences, len(sequences) // 200 + 1):
            if self.budget.exhausted:
                return
            for sequence, rank in zip(rows, self.ranks(rows).tolist(), strict=True):
                self._keep(sequence, tuple(rank))
            self.budget.spend(len(rows))
        self.settle()

    def _anneal(self, start: Indices, budget: Budget, steers: bool) -> Indices:
        """Anneal with displacement as one more cost. With `steers`, its price follows the tolerance."""
        self._seeks_nearness = True
        if self.solved or budget.exhausted:
            return start
        scenario, parameters, work = self.scenario, self.parameters, full_score_work(self)
        scoring = full_scoring(self, always=not (self.nominal and can_evaluate(scenario)))
        costs = costs_of(scenario, scoring, forced_share=0.5)
        step = min((cost.step for cost in costs), default=1.0)
        first_price = parameters.first_displacement_price
        hottest, coldest = parameters.least_replan_temperatures
        term = distance_term(scenario, self._places)
        term = replace(term, largest_gain=parameters.largest_displacement_gain)
        nearness = Cost(term, len(self.bound) - 1, first_price * step, 0)
        costs = [*(tiers_of(costs)[-1] if costs else ()), nearness]
        jobs = 1 if any(isinstance(cost.term, ScoredTerm) for cost in costs) else self.jobs
        with ThreadPoolExecutor(jobs) as pool:
            annealer = Annealer(self, costs, pool, jobs, work, step=step)
            first, unscored, steered, price = annealer.chains[0], 0, 0.0, first_price

            def steer() -> float:
                nonlocal unscored, steered, price
                unscored, share = unscored + first.state.move[WORK], budget.share
                if steers and unscored >= parameters.work_between_price_updates * work:
                    self._keep(first.sequence, rank := self.rank(first.sequence))
                    if self._tolerates(rank):
                        rate = parameters.price_rate
                    elif price <= first_price and share < parameters.slow_price_until:
                        rate = -parameters.slow_price_rate
                    else:
                        rate = -parameters.price_rate
                    price = min(
                        price * math.exp(rate * (share - steered)), parameters.highest_displacement_price
                    )
                    unscored, steered = 0, share
                    for chain in annealer.chains:
                        chain.state.weight[-1] = price * step
                return step * hottest * (coldest / hottest) ** share

            return annealer.anneal(start, budget, 1, steer)

    def _tolerates(self, rank: Sequence[float]) -> bool:
        broken, *least = self.best_rank
        pairs = zip(rank[1:], least, strict=False)
        return rank[0] <= broken and all(value <= best * self._factor for value, best in pairs)

    def _displacement(self, sequence: Indices) -> int:
        return int(np.abs(moves_ahead(self.scenario, sequence, self._places)).sum())

    def _keep(self, sequence: Indices, rank: Rank) -> bool:
        is_best = super()._keep(sequence, rank)
        # A new best may cost more at a later level, and tolerate more there. So only the first level filters.
        if rank[0] <= self.best_rank[0] and rank[1] <= self.best_rank[1] * self._factor:
            new = _Candidate(self._displacement(sequence), rank, sequence.astype(np.int32))
            if not any(_dominates(old, new) for old in self._candidates):
                self._candidates = [*(old for old in self._candidates if not _dominates(new, old)), new]
                if self.answer[0] is new.sequence:
                    self.budget.gained()
        return is_best


def _dominates(one: _Candidate, other: _Candidate) -> bool:
    """Whether `one` is at least as near, and at least as good at every level."""
    return one.displacement <= other.displacement and all(map(float.__le__, map(float, one.rank), other.rank))
