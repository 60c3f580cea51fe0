"""What every method works on: one way to score, one budget, and the best sequence so far."""

import threading
from collections.abc import Sequence
from functools import cached_property

import numpy as np

from linesim.common.arguments import Progress
from linesim.common.arrays import Floats, Indices
from linesim.common.budget import Budget, Exhausted
from linesim.common.errors import InternalError
from linesim.evaluator.batch.scores import is_batched, objective_values
from linesim.scenario.metrics import CONSTRAINT_METRICS, POLICY_METRICS
from linesim.scenario.rule_measures import is_constrained, sequence_metrics
from linesim.scenario.scenario import Scenario
from linesim.scenario.sequence import level_sequence
from linesim.search.scoring import LineScorer

# Where a method needs one number, each rank of the objective outweighs the next by this.
RANK_RATIO = 1e6
TOLERANCE = 1e-11
"""A value within this share above its bound is optimal."""
ROUNDING = 1e-9
"""By this share, floating-point sums may put a true bound above a value."""
SECONDS_BETWEEN_REPORTS = 0.1
OPERATIONS_PER_BATCH = 5_000_000


class Problem:
    def __init__(
        self,
        scenario: Scenario,
        budget: Budget,
        *,
        engine: str = "evaluator",
        seed: int = 0,
        jobs: int = 1,
        replications: int | None = None,
        progress: Progress | None = None,
    ) -> None:
        self.scenario, self.budget, self.engine = scenario, budget, engine
        self.seed, self.jobs, self.replications = seed, jobs, replications
        self.rng = np.random.default_rng(seed)
        self.start: Indices = level_sequence(scenario) if scenario.given is None else scenario.given.copy()
        """The given sequence, or else a level one."""
        self.best: Indices = self.start
        self.best_rank: tuple[float, ...] = (np.inf,)
        """Broken constraints, then each level of the objective. Infinite until something is scored."""
        self.bound: tuple[float, ...] = (0.0,) * len(scenario.objective.levels)
        self.proofs: list[str] = []
        """Why no sequence is feasible, once that is proved."""
        self.clash_sought = False
        self.history: list[tuple[float, float]] = []
        self.line_metrics = LineScorer(scenario, budget, engine, replications, seed)
        self._progress, self._reported = progress, 0.0
        self._lock = threading.Lock()
        self._constrained = is_constrained(scenario)

    @property
    def nominal(self) -> bool:
        """Whether scores are the evaluator's, on the nominal times."""
        return self.engine == "evaluator" and not self.replications

    @cached_property
    def scores_in_batches(self) -> bool:
        """Whether a batch of sequences is scored much faster than each alone."""
        scenario = self.scenario
        return self.nominal and not self._constrained and is_batched(scenario, scenario.objective.metrics)

    @property
    def answer(self) -> Indices:
        return self.best

    def meets_bound(self, values: Sequence[float]) -> bool:
        return all(value <= bound * (1 + TOLERANCE) for value, bound in zip(values, self.bound, strict=True))

    @property
    def solved(self) -> bool:
        return self.best_rank[0] == 0 and self.open_level is None

    @property
    def open_level(self) -> int | None:
        """The first level of the objective at which the best sequence is above the bound."""
        for level, (value, bound) in enumerate(zip(self.best_rank[1:], self.bound, strict=False)):
            if value > bound * (1 + TOLERANCE):
                return level
        return None

    def rank(self, sequence: Indices) -> tuple[float, ...]:
        metrics = sequence_metrics(
            self.scenario, sequence, (*self.scenario.objective.metrics, *CONSTRAINT_METRICS)
        )
        if any(name in POLICY_METRICS for name in self.scenario.objective.metrics):
            metrics = self.line_metrics(sequence) | metrics
        return self.scenario.objective.rank(metrics)

    def offer(self, sequence: Indices) -> bool:
        """Keep the sequence if it is the best yet. This is free of charge, and safe from any thread."""
        sequence = np.asarray(sequence, dtype=np.int32)
        return self._keep(sequence, self.rank(sequence))

    def score(self, sequence: Indices) -> float:
        return float(self.score_many(sequence[None, :])[0])

    def score_many(self, sequences: Indices) -> Floats:
        """Each row's cost: the objective, with ranks and broken constraints weighed into one number.

        Rows count as evaluations and the best is kept. Raises Exhausted once the budget cannot pay for all.
        """
        line = self.scenario.line
        operations = self.scenario.units * (len(line.stations) if line else 1)
        batch = max(1, OPERATIONS_PER_BATCH // operations) if self.scores_in_batches else 1
        costs, done = np.empty(len(sequences)), 0
        while done < len(sequences):
            self.charge(0)
            rows = sequences[done : done + int(min(batch, max(1, self.budget.evaluations_left)))]
            ranks = self.ranks(np.ascontiguousarray(rows, dtype=np.int32))
            self.budget.spend(len(rows))
            best = np.lexsort(ranks.T[::-1])[0] if len(rows) > 1 else 0
            self._keep(rows[best], tuple(ranks[best].tolist()))
            costs[done : done + len(rows)] = ranks @ self._rank_weights
            done += len(rows)
        return costs

    def charge(self, evaluations: int) -> None:
        """Count work that a method did on its own. Raises Exhausted if the search should end."""
        self.budget.spend(evaluations)
        self.report()
        if self.budget.exhausted or self.solved:
            raise Exhausted

    def raise_bound(self, bound: Sequence[float]) -> None:
        """No feasible sequence ranks below this: a value per level, in the user's units."""
        with self._lock:
            self.bound = max(self.bound, tuple(float(f"{max(0.0, value):.15g}") for value in bound))
            self._check_proofs()

    def prove_infeasible(self, reason: str) -> None:
        self.proofs.append(reason)
        self._check_proofs()

    def settle(self) -> None:
        """Every sequence that could be better has been scored, so the best is the bound."""
        if self.best_rank[0]:
            self.proofs = self.proofs or ["Every possible sequence breaks a rule."]
        elif not self.replications:  # the best on some draws bounds nothing on others
            self.raise_bound(self.best_rank[1:])

    def report(self) -> None:
        if self._progress and (now := self.budget.seconds) - self._reported >= SECONDS_BETWEEN_REPORTS:
            self._reported = now
            best = " / ".join(f"{value:,.10g}" for value in self.best_rank[1:])
            self._progress(self.budget.share, "nothing feasible yet" if self.best_rank[0] else f"best {best}")

    @cached_property
    def _rank_weights(self) -> Floats:
        return RANK_RATIO ** np.arange(len(self.bound), -1, -1.0)

    def ranks(self, sequences: Indices) -> Floats:
        """As `rank`, with a row for each sequence."""
        if not self.nominal:
            return np.array([self.rank(sequence) for sequence in sequences])
        ranks = np.zeros((len(sequences), 1 + len(self.bound)))
        ranks[:, 1:] = objective_values(self.scenario, sequences)
        if self._constrained:
            rank = self.scenario.objective.rank
            ranks[:, 0] = [
                rank(sequence_metrics(self.scenario, sequence, CONSTRAINT_METRICS))[0]
                for sequence in sequences
            ]
        return ranks

    def _keep(self, sequence: Indices, rank: tuple[float, ...]) -> bool:
        with self._lock:
            if rank >= self.best_rank:
                return False
            self.best, self.best_rank = sequence.astype(np.int32), rank
            self.line_metrics.keep(sequence)
            if rank[0] == 0:
                self.history.append((self.budget.seconds, rank[1]))
            self._check_proofs()
            return True

    def _check_proofs(self) -> None:
        """A sequence in hand is a fact, so whatever contradicts it is wrong."""
        broken, *values = self.best_rank
        if broken:
            return
        if self.proofs:
            raise InternalError(
                f"A sequence keeps every rule, against the proof: {self.proofs[0].rstrip('.')}"
            )
        for value, bound in zip(values, self.bound, strict=True):
            if bound > value * (1 + ROUNDING):
                raise InternalError(
                    f"The lower bound {bound:.12g} is above the cost {value:.12g} of a sequence"
                )
            if value > bound * (1 + TOLERANCE):
                return
