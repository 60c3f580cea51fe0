"""The sequence that an improving method begins with."""

from linesim.common.arrays import Indices
from linesim.common.errors import ScenarioError
from linesim.methods import goal_chasing, pairing
from linesim.methods.neighbourhoods import shuffled
from linesim.scenario.rule_measures import constraints_of
from linesim.search.problem import Problem

CONSTRUCTIONS = {
    "goal-chasing": goal_chasing.build,
    "hc1": pairing.backward,
    "hc2": pairing.forward,
    "hc3": pairing.from_both_ends,
    "hc4": pairing.forward_on_overload,
}


def start_names(problem: Problem, wanted: str | None, *usual: str) -> tuple[str, ...]:
    """The paper's own starts, unless the user names one or the scenario has a sequence or constraints."""
    if wanted:
        return (wanted,)
    return ("given",) if problem.scenario.given is not None or constraints_of(problem.scenario) else usual


def start_sequence(problem: Problem, name: str) -> Indices:
    if name == "given":
        return problem.start.copy()
    if name == "random":
        return shuffled(problem.start, problem.scenario.rules.frozen, 1, problem.rng)[0]
    if problem.scenario.line is None:
        raise ScenarioError(f"{name} needs stations and times", "Use given or random.", "parameter start")
    return CONSTRUCTIONS[name](problem)


def single_start(problem: Problem, wanted: str | None, usual: str) -> Indices:
    return start_sequence(problem, start_names(problem, wanted, usual)[0])
