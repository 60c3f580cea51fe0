"""Of the sequences that cost little more than the best, the one that stays nearest to a plan.

Annealing mends the plan, with displacement as one more cost. A free search from there learns how little a
sequence can cost. Then the mending goes on: the price of displacement falls while the sequence costs too much
and rises while it does not, so the search settles on the edge of what is tolerated.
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
from linesim.search.costs import Cost, Scoring, costs_of, tiers_of
from linesim.search.default import every_sequence, search
from linesim.search.moves import WORK
from linesim.search.problem import ROUNDING, Problem
from linesim.search.runs import whole_work
from linesim.search.terms.copy_positions import distance_term
from linesim.search.terms.term import ScoredTerm

MENDING_SHARE, FREE_SHARE = 0.25, 0.35
"""Each of what is left of the budget."""
# From this many free units on, the free search has no time to cool from full heat.
LONG_SEQUENCE, LONG_SEQUENCE_HEAT = 300, 0.3
# As shares of a typical rise in the cost. Most climbs are tiny ones in displacement, which would make the
# thermostat quench a long sequence.
COLDEST_AT_FIRST, COLDEST_AT_LAST = 0.18, 0.08
FIRST_PRICE, DEAREST = 0.005, 10.0
"""Of a move by one position."""
# The change in the price's logarithm over a whole budget. What a low price lets drift apart comes back only
# slowly, so it falls gently below the first price, until time runs short.
BRISK, GENTLE, LATE = 25.0, 2.0, 0.8
HOPE = 100
"""Positions that one move is taken to win back at most."""
# The search works this many times as long between two exact scores as one of them takes.
PATIENCE = 8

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
        self._nearing = False

    @property
    def answer(self) -> Indices:
        """The first of equals, since it has come the least way from the plan."""
        tolerated = (each for each in self._candidates if self._tolerates(each.rank))
        first = min(tolerated, key=lambda each: (each.displacement, each.rank), default=None)
        return self.best if first is None else first.sequence

    @property
    def solved(self) -> bool:
        return self._displacement(self.answer) == 0 if self._nearing else super().solved

    def search(self) -> None:
        if (sequences := every_sequence(self, self.budget)) is not None:
            self._list(sequences)
            return
        mended = self._anneal(self.start, self.budget.part(MENDING_SHARE), steers=False)
        is_long = self.scenario.units - self.scenario.rules.frozen >= LONG_SEQUENCE
        self._nearing = False
        search(self, FREE_SHARE, LONG_SEQUENCE_HEAT if is_long else 1, wants_bound=False)
        self._anneal(mended, self.budget.part(sparing=2 * self.line_metrics.seconds), steers=True)

    def _list(self, sequences: Indices) -> None:
        for rows in np.array_split(sequences, len(sequences) // 200 + 1):
            if self.budget.exhausted:
                return
            for sequence, rank in zip(rows, self.ranks(rows).tolist(), strict=True):
                self._keep(sequence, tuple(rank))
            self.budget.spend(len(rows))
        self.settle()

    def _anneal(self, start: Indices, budget: Budget, steers: bool) -> Indices:
        self._nearing = True
        if self.solved or budget.exhausted:
            return start
        scenario, work = self.scenario, whole_work(self)
        always = not (self.nominal and can_evaluate(scenario))
        costs = costs_of(scenario, Scoring(self.line_metrics, work, always), forced_share=0.5)
        step = min((cost.step for cost in costs), default=1.0)
        term = replace(distance_term(scenario, self._places), largest_gain=HOPE)
        nearness = Cost(term, len(self.bound) - 1, FIRST_PRICE * step, 0)
        costs = [*(tiers_of(costs)[-1] if costs else ()), nearness]
        jobs = 1 if any(isinstance(cost.term, ScoredTerm) for cost in costs) else self.jobs
        with ThreadPoolExecutor(jobs) as pool:
            annealer = Annealer(self, costs, pool, jobs, work, step=step)
            first, unscored, steered, price = annealer.chains[0], 0, 0.0, FIRST_PRICE

            def steer() -> float:
                nonlocal unscored, steered, price
                unscored, share = unscored + first.state.move[WORK], budget.share
                if steers and unscored >= PATIENCE * work:
                    self._keep(first.sequence, rank := self.rank(first.sequence))
                    gentle = price <= FIRST_PRICE and share < LATE
                    rate = BRISK if self._tolerates(rank) else -GENTLE if gentle else -BRISK
                    price = min(price * math.exp(rate * (share - steered)), DEAREST)
                    unscored, steered = 0, share
                    for chain in annealer.chains:
                        chain.state.weight[-1] = price * step
                return step * COLDEST_AT_FIRST * (COLDEST_AT_LAST / COLDEST_AT_FIRST) ** share

            return annealer.anneal(start, budget, 1, steer)

    def _tolerates(self, rank: Sequence[float]) -> bool:
        broken, *least = self.best_rank
        pairs = zip(rank[1:], least, strict=False)
        return rank[0] <= broken and all(value <= best * self._factor for value, best in pairs)

    def _displacement(self, sequence: Indices) -> int:
        return int(np.abs(moves_ahead(self.scenario, sequence, self._places)).sum())

    def _keep(self, sequence: Indices, rank: Rank) -> bool:
        is_best = super()._keep(sequence, rank)
        # With ranked levels, a better best can tolerate more at a later level. So only the first rules out.
        if rank[0] <= self.best_rank[0] and rank[1] <= self.best_rank[1] * self._factor:
            new = _Candidate(self._displacement(sequence), rank, sequence.astype(np.int32))
            if not any(_beats(old, new) for old in self._candidates):
                self._candidates = [*(old for old in self._candidates if not _beats(new, old)), new]
        return is_best


def _beats(one: _Candidate, other: _Candidate) -> bool:
    return one.displacement <= other.displacement and all(map(float.__le__, map(float, one.rank), other.rank))
