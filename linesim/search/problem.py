"""What every method works on: one way to score, one budget, and the best sequence so far."""

import math
import threading
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager, suppress
from functools import cached_property, partial

import numpy as np

from linesim.common.arguments import Progress
from linesim.common.arrays import Floats, Indices
from linesim.common.budget import Budget, Exhausted
from linesim.common.errors import InternalError
from linesim.common.numbers import rounded
from linesim.common.progress_text import ProgressText, with_sequence
from linesim.evaluator.batch.scores import is_batched, objective_values
from linesim.results.evaluation import StageResult, per_level
from linesim.scenario.breaches import rank_of
from linesim.scenario.metrics import CONSTRAINT_METRICS, METRICS, POLICY_METRICS
from linesim.scenario.rule_measures import is_constrained, sequence_metrics
from linesim.scenario.scenario import Scenario
from linesim.scenario.sequence import level_sequence
from linesim.search.parameters import SearchParameters
from linesim.search.scoring import LineScorer

RANK_RATIO = 1e6
"""Where a method needs one number, each level of the objective weighs this many times the next."""
TOLERANCE = 1e-11
"""A value that exceeds its bound by no more than this fraction is optimal."""
ROUNDING = 1e-9
"""Floating-point sums may put a true bound above a value by this fraction."""
SECONDS_BETWEEN_REPORTS = 0.1
OPERATIONS_PER_BATCH = 5_000_000


class Problem:
    """One search's scenario, budget, best sequence and lower bound.

    A sequence's *rank* is the tuple by which sequences compare: its broken constraints, and then its value at
    each level of the objective.
    """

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
        parameters: SearchParameters | None = None,
    ) -> None:
        self.parameters = parameters or SearchParameters()
        self.scenario, self.budget, self.engine = scenario, budget, engine
        self.seed, self.jobs, self.replications = seed, jobs, replications
        self.rng = np.random.default_rng(seed)
        self.start: Indices = level_sequence(scenario) if scenario.given is None else scenario.given.copy()
        """The given sequence, or else a level one."""
        self.best: Indices = self.start
        self.best_rank: tuple[float, ...] = (np.inf,)
        """It is infinite until something is scored."""
        self.accepts_bounds = all(METRICS[name].allows_bounds for name in scenario.objective.metrics)
        """False if a metric claims no bound at all. Then only enumeration proves a sequence optimal."""
        least = 0.0 if self.accepts_bounds else -math.inf
        self.bound: tuple[float, ...] = (least,) * len(scenario.objective.levels)
        """No feasible sequence ranks below this."""
        self.proofs: list[str] = []
        """Why no sequence is feasible, once that is proved."""
        self.clash_sought = False
        """Whether the search for two rules that cannot both be kept has been made."""
        self.renews_patience = True
        """False for a stand-in that shares the budget of the real problem, since its gains are not real."""
        self.history: list[tuple[float, float]] = []
        self.stages: list[StageResult] = []
        self._stage: str | None = None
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
    def answer(self) -> tuple[Indices, tuple[float, ...]]:
        """The sequence that the search would return now, and its rank."""
        return self.best, self.best_rank

    @property
    def shown_bound(self) -> tuple[float, ...]:
        """The bound as results give it, with 0 where none is known."""
        return tuple(0.0 if math.isinf(value) else value for value in self.bound)

    def meets_bound(self, values: Sequence[float]) -> bool:
        return all(
            not _exceeds(value, bound, TOLERANCE) for value, bound in zip(values, self.bound, strict=True)
        )

    @property
    def solved(self) -> bool:
        """Whether the best sequence is feasible and proved optimal."""
        return self.best_rank[0] == 0 and self.open_level is None

    @property
    def open_level(self) -> int | None:
        """The first level of the objective at which the best sequence is above the bound."""
        for level, (value, bound) in enumerate(zip(self.best_rank[1:], self.bound, strict=False)):
            if _exceeds(value, bound, TOLERANCE):
                return level
        return None

    def rank(self, sequence: Indices) -> tuple[float, ...]:
        metrics = sequence_metrics(
            self.scenario, sequence, (*self.scenario.objective.metrics, *CONSTRAINT_METRICS)
        )
        if any(name in POLICY_METRICS for name in self.scenario.objective.metrics):
            metrics = self.line_metrics(sequence) | metrics
        return rank_of(self.scenario, metrics)

    def offer(self, sequence: Indices) -> bool:
        """Keep the sequence if it is the best yet. It counts no evaluation, and any thread may call it."""
        sequence = np.asarray(sequence, dtype=np.int32)
        return self._keep(sequence, self.rank(sequence))

    def score(self, sequence: Indices) -> float:
        return float(self.score_many(sequence[None, :])[0])

    def score_many(self, sequences: Indices) -> Floats:
        """Each row's cost: the objective, with its levels and broken constraints weighed into one number.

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
        """Record that no feasible sequence ranks below this: a value per level, in the user's units."""
        if self.accepts_bounds:
            self._raise_bound([max(0.0, value) for value in bound])

    def _raise_bound(self, bound: Sequence[float]) -> None:
        with self._lock:
            self.bound = max(self.bound, tuple(float(f"{value:.15g}") for value in bound))
            self._check_proofs()

    def prove_infeasible(self, reason: str) -> None:
        self.proofs.append(reason)
        self._check_proofs()

    def settle(self) -> None:
        """Record that every sequence that could be better has been scored, so the best is optimal."""
        if self.best_rank[0]:
            self.proofs = self.proofs or ["Every possible sequence breaks a rule."]
        elif not self.replications:  # The best cost on some draws is no bound for other draws.
            self._raise_bound(self.best_rank[1:])

    def in_rounds(self, search: Callable[[], object]) -> None:
        """Run a search that plans by its budget once for each of the budget's rounds."""
        whole = self.budget
        try:
            for self.budget in whole.rounds():
                with suppress(Exhausted):
                    search()
                if self.solved or self.proofs:
                    return
        finally:
            self.budget = whole

    @contextmanager
    def stage(self, name: str) -> Iterator[None]:
        """Add what the block takes and achieves to `stages`, also if it ends by an exception."""
        budget, bound = self.budget, self.shown_bound
        seconds, spent = budget.seconds, budget.spent
        before = self.rank(self.start) if math.isinf(self.best_rank[0]) else self.best_rank
        self._stage = name
        try:
            yield
        finally:
            self._stage = None
            after = before if math.isinf(self.best_rank[0]) else self.best_rank
            self.stages.append(
                StageResult(
                    name=name,
                    seconds=round(budget.seconds - seconds, 3),
                    evaluations=int(budget.spent - spent),
                    gain=_difference(before[1:], after[1:]),
                    bound_gain=_difference(self.shown_bound, bound),
                    feasible=not after[0],
                )
            )

    def report(self) -> None:
        """Call the `progress` function, unless it was called only a moment ago."""
        if self._progress and (now := self.budget.seconds) - self._reported >= SECONDS_BETWEEN_REPORTS:
            self._reported = now
            self._progress(self.budget.share, self._progress_text())

    def _progress_text(self) -> ProgressText:
        with self._lock:
            best, (sequence, (broken, *values)) = self.best_rank, self.answer
        costs = " / ".join(f"{value:,.10g}" for value in best[1:])
        text = ProgressText("nothing feasible yet" if best[0] else f"best {costs}")
        text.stage = self._stage
        if math.isinf(broken):
            return text
        text.objective, text.feasible = per_level(tuple(values)), not broken
        return with_sequence(text, partial(_named, self.scenario, sequence))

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
            ranks[:, 0] = [
                rank_of(self.scenario, sequence_metrics(self.scenario, sequence, CONSTRAINT_METRICS))[0]
                for sequence in sequences
            ]
        return ranks

    def _keep(self, sequence: Indices, rank: tuple[float, ...]) -> bool:
        with self._lock:
            if rank >= self.best_rank:
                return False
            self.best, self.best_rank = sequence.astype(np.int32), rank
            if self.renews_patience:
                self.budget.gained()
            self.line_metrics.keep(sequence)
            if rank[0] == 0:
                self.history.append((self.budget.seconds, rank[1]))
            self._check_proofs()
            return True

    def _check_proofs(self) -> None:
        """Raise InternalError if the best sequence contradicts the bound or a proof of infeasibility."""
        broken, *values = self.best_rank
        if broken:
            return
        if self.proofs:
            raise InternalError(
                f"A sequence keeps every rule, against the proof: {self.proofs[0].rstrip('.')}"
            )
        for value, bound in zip(values, self.bound, strict=True):
            if _exceeds(bound, value, ROUNDING):
                raise InternalError(
                    f"The lower bound {bound:.12g} is above the cost {value:.12g} of a sequence"
                )
            if _exceeds(value, bound, TOLERANCE):
                return


def _named(scenario: Scenario, sequence: Indices) -> tuple[list[str], list[str] | None]:
    return scenario.names(sequence), scenario.order_numbers(sequence)


def _exceeds(value: float, limit: float, fraction: float) -> bool:
    """Whether the value is above the limit by more than that fraction of the limit's size."""
    return value > limit * (1 + math.copysign(fraction, limit))


def _difference(first: Sequence[float], second: Sequence[float]) -> float | list[float]:
    """Level by level, rounded to hide the noise of floating-point subtraction."""
    return per_level(tuple(rounded(one - other, 12) for one, other in zip(first, second, strict=True)))
