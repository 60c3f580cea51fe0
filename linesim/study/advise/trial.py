"""One trial: a search on the changed line, starting from the best sequence of the unchanged line."""

import math
from contextlib import suppress
from typing import NamedTuple

from linesim.common.arguments import Progress, Stop
from linesim.common.arrays import Floats, Indices
from linesim.common.budget import Budget, Exhausted
from linesim.common.errors import ScenarioError
from linesim.evaluator.one_sequence import can_evaluate
from linesim.scenario.document import Document
from linesim.scenario.scenario import Scenario, build
from linesim.search.bounds.claimed import lower_bound
from linesim.search.default import improve
from linesim.search.problem import TOLERANCE, Problem
from linesim.study.advise.changes import Change, applied
from linesim.study.advise.judge import Judge

Rank = tuple[float, ...]
"""A sequence's broken constraints, then its value at each level of the objective. Lower is better."""


class Found(NamedTuple):
    """A search's best sequence, with its rank and a lower bound for each level."""

    sequence: Indices
    rank: Rank
    bound: tuple[float, ...]
    samples: Floats | None = None
    """What the judge gave it, where one is needed."""

    @property
    def proved(self) -> bool:
        pairs = zip(self.rank[1:], self.bound, strict=True)
        return not self.rank[0] and all(value <= least * (1 + TOLERANCE) for value, least in pairs)


class Trial(NamedTuple):
    change: Change | None
    """None searches the unchanged line again, which shows what searching alone still gains."""
    start: Found
    seed: int
    evaluations: int | None
    patience: float | None = None
    judge: Judge = Judge()


class Tried(NamedTuple):
    found: Found
    unchanged: Rank
    """The rank of the same sequence on the unchanged line."""


def run_trial(
    scenario: Scenario,
    trial: Trial,
    seconds: float,
    stop: Stop | None = None,
    jobs: int = 1,
    progress: Progress | None = None,
) -> Tried | str:
    """The trial's result, or a text that says why the line does not allow the change."""
    budget = Budget(None if math.isinf(seconds) else seconds, trial.evaluations, stop, trial.patience)
    try:
        changed = applied(scenario, trial.change) if trial.change else scenario
    except ScenarioError as refusal:
        return refusal.problem
    problem = _problem(changed, budget, trial.judge, trial.seed, jobs, progress)
    problem.start = trial.start.sequence.copy()
    problem.offer(problem.start)
    with suppress(Exhausted):
        if not budget.exhausted:
            problem.raise_bound(lower_bound(changed, random_times=bool(problem.replications)))
        # If the first search found no proof, this shorter one will not either. It then starts at a low
        # temperature, since it would have no time to recover from a high one.
        is_easy = trial.start.proved
        scale = 1 if is_easy else problem.parameters.polishing_temperature_scale
        problem.in_rounds(lambda: improve(problem, temperature_scale=scale, wants_bound=is_easy))
    samples = trial.judge.samples(changed, problem.best) if trial.change else None
    found = Found(problem.best, problem.rank(problem.best), problem.shown_bound, samples)
    return Tried(found, search_rank(scenario, found.sequence, trial.judge))


def run_remote_trial(document: Document, trial: Trial, seconds: float) -> Tried | str:
    """`run_trial` on a cluster. The scenario's keys are far smaller to send than its times for every
    order.
    """
    return run_trial(build(document), trial, seconds)


def search_rank(scenario: Scenario, sequence: Indices, judge: Judge) -> Rank:
    """The rank as the searches see it."""
    return _problem(scenario, Budget(None, None), judge).rank(sequence)


def _problem(
    scenario: Scenario,
    budget: Budget,
    judge: Judge,
    seed: int = 0,
    jobs: int = 1,
    progress: Progress | None = None,
) -> Problem:
    return Problem(
        scenario,
        budget,
        engine="evaluator" if can_evaluate(scenario) else "simulator",
        seed=judge.search_seed(seed),
        jobs=jobs,
        replications=judge.search_draws,
        progress=progress,
    )
