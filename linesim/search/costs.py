"""From an objective and its constraints to weighted terms, grouped into tiers by order of magnitude."""

from collections.abc import Callable, Mapping
from dataclasses import replace
from typing import NamedTuple

from linesim.common.arrays import Indices
from linesim.common.budget import Budget
from linesim.common.numbers import Metrics
from linesim.scenario.metrics import METRICS, POLICY_METRICS
from linesim.scenario.scenario import Scenario
from linesim.search.bounds.claimed import metric_bound
from linesim.search.terms.policy_terms import fits_memory, incremental_metrics, policy_terms
from linesim.search.terms.rule_terms import constraint_terms, rule_terms
from linesim.search.terms.term import Bounded, ScoredTerm, Term, typical_step

STEP_RATIO = 1e6
"""A typical step of one level of the objective weighs as much as this many steps of the next."""
TIER_RATIO = 40.0
"""Terms whose weighted steps differ by more than this factor are annealed one after the other."""
NO_FLOOR = -1e30
"""The floor of a term without a lower bound. No value reaches it, so such a term never ends a run."""
LARGEST_UNBOUNDED_GAIN = 1e4
"""One move is assumed to gain at most this many steps on such a term, so higher levels can refuse early."""


class Scoring(NamedTuple):
    """A function that gives the policy's metrics of a whole sequence, and about its nanoseconds per call."""

    metrics: Callable[[Indices], Metrics]
    work: int
    always: bool
    """Whether to use it also where an incremental term exists."""


class Cost(NamedTuple):
    """A term with its place in the objective."""

    term: Term | ScoredTerm
    level: int
    """Its level of the objective, from 0; −1 for a constraint."""
    weight: float
    """The term's own weight, times that of its level."""
    floor: float
    """A lower bound on the term's value."""

    @property
    def step(self) -> float:
        return self.weight * self.term.step


SEQUENCED = frozenset(POLICY_METRICS) - {"downtime"}
"""The policies' metrics that a sequence can change."""
Surrogate = Callable[[Mapping[str, float]], list[Term]]
"""From the weights of some of the policy's metrics to terms that stand in for them."""


def costs_of(
    scenario: Scenario,
    scoring: Scoring | Surrogate,
    *,
    forced_share: float = 0,
    tabling: Budget | None = None,
) -> list[Cost]:
    """The costs of the constraints and of each level of the objective, the heaviest first.

    `forced_share` and `tabling` choose among the surrogates for coupled stations; see `policy_terms`.
    """
    levels = [
        [*rule_terms(scenario, weights), *_line_terms(scenario, weights, scoring, forced_share, tabling)]
        for weights in scenario.objective.levels
    ]
    for level, weights in enumerate(scenario.objective.levels):
        if not all(METRICS[name].allows_bounds for name in weights):
            levels[level] = [(_with_limited_gain(term), NO_FLOOR) for term, _ in levels[level]]
    costs: list[Cost] = []
    for level, terms in reversed(list(enumerate([list(constraint_terms(scenario)), *levels], -1))):
        lower = max((cost.step for cost in costs), default=None)
        least = min((term.weight * term.step for term, _ in terms), default=1)
        rank_weight = 1.0 if lower is None else STEP_RATIO * lower / least
        costs = [Cost(term, level, term.weight * rank_weight, bound) for term, bound in terms] + costs
    return costs


def _with_limited_gain(term: Term | ScoredTerm) -> Term | ScoredTerm:
    return replace(term, largest_gain=min(term.largest_gain, LARGEST_UNBOUNDED_GAIN * term.step))


def tiers_of(costs: list[Cost]) -> list[list[Cost]]:
    """Ever longer lists of costs: each adds the next lighter terms that are of like size.

    Within a list, the terms that are quick and likely to refuse a move come first.
    """
    steps = sorted({cost.step for cost in costs}, reverse=True)
    lowest = [step for step, below in zip(steps, [*steps[1:], 0], strict=False) if step > TIER_RATIO * below]

    def place(cost: Cost) -> tuple[bool, bool, int]:
        return (
            isinstance(cost.term, ScoredTerm),
            cost.term.seldom_refuses,
            sum(cost.step < step for step in lowest),
        )

    return [sorted((cost for cost in costs if cost.step >= step), key=place) for step in lowest]


def _line_terms(
    scenario: Scenario,
    weights: Mapping[str, float],
    scoring: Scoring | Surrogate,
    forced_share: float,
    tabling: Budget | None,
) -> Bounded:
    """The terms for the policy's metrics among `weights`."""
    if (line := scenario.line) is None:
        return
    if not isinstance(scoring, Scoring):
        own = {name: weight for name, weight in weights.items() if name in SEQUENCED}
        yield from ((replace(term, exact=False), 0) for term in (scoring(own) if own else ()))
        return
    incremental = () if scoring.always or not fits_memory(scenario) else incremental_metrics(scenario)
    priced = {name: weight for name, weight in weights.items() if name in incremental}
    terms = policy_terms(scenario, priced, forced_share, tabling=tabling)
    if terms:
        # The bound is on their sum, so it can serve as a floor only for a term that stands alone.
        bound = sum(weight * metric_bound(scenario, name) for name, weight in priced.items())
        yield from ((term, bound / term.weight if len(terms) == 1 and term.exact else 0) for term in terms)
    if rest := {name: weights[name] for name in POLICY_METRICS if name in weights and name not in priced}:

        def score(sequence: Indices) -> float:
            metrics = scoring.metrics(sequence)
            return sum(weight * metrics[name] for name, weight in rest.items())

        time = typical_step(line.times, scenario.demand) / line.scale
        step = sum(weight * (time if METRICS[name].is_time else 1) for name, weight in rest.items())
        yield ScoredTerm(score, scoring.work, step), 0
