"""Two hard rules that no sequence keeps together, although each can be kept alone.

Each pair is solved on its own, with the models merged that its two rules cannot tell apart. Leaving out
the other rules only adds sequences, so a pair without any proves the whole scenario infeasible.
"""

import math
from collections import Counter, deque
from collections.abc import Hashable, Sequence
from contextlib import suppress
from importlib import import_module
from itertools import combinations, islice, product
from typing import Any

import numpy as np

from linesim.common.arrays import Indices
from linesim.common.budget import Budget, Exhausted
from linesim.scenario.altered import with_rules
from linesim.scenario.rule_record import RULES
from linesim.scenario.scenario import Scenario
from linesim.search.hard_rule import HardRule, hard_rules_of
from linesim.search.infeasible import fixed_units_words
from linesim.search.problem import Problem

SHARE_OF_TIME = 0.3
"""The share of the time left that the proof gets, while a search may still find a feasible sequence."""
LEAST_SECONDS = 0.4
"""Loading the solver takes about as long."""
# The solver's effort, counted as evaluations so that a run repeats. A million take about a second.
FIRST_TURN, WITHOUT_TIME_LIMIT, WITH_TIME_LIMIT = 100_000, 2_000_000, 20_000_000
BUILDING_EFFORT = 10_000
MOST_CHOICES = 100_000
"""Positions × merged models, beyond which a pair is not handed to the solver."""


def may_clash(problem: Problem) -> bool:
    """Whether no feasible sequence is known, and a pair of rules has yet to be tried."""
    if not problem.best_rank[0] or problem.clash_sought:
        return False
    return len(list(islice(hard_rules_of(problem.scenario), 2))) > 1


def prove_clash(problem: Problem, share: float = SHARE_OF_TIME) -> bool:
    """Whether a pair was found. Its sentence then leads the problem's proofs. It costs no evaluations."""
    problem.clash_sought = True
    if problem.budget.seconds_left < LEAST_SECONDS or problem.budget.cancelled:
        return False
    import_module("linesim.search.exact.solver")  # before the share is measured out
    seconds = problem.budget.seconds_left
    timed, effort = (None, WITHOUT_TIME_LIMIT) if math.isinf(seconds) else (share * seconds, WITH_TIME_LIMIT)
    sentence = clashing_pair(problem.scenario, problem.best, Budget(timed, effort, stop=problem.budget))
    if sentence:
        problem.prove_infeasible(sentence)
        problem.proofs.insert(0, problem.proofs.pop())
    return bool(sentence)


def clashing_pair(scenario: Scenario, sequence: Indices, budget: Budget) -> str:
    """The sentence that names two rules, or nothing. Those that the sequence keeps together need no trial."""
    from linesim.search.exact.walks import has_no_walk

    broken: list[HardRule] = []
    kept: list[HardRule] = []
    for rule in hard_rules_of(scenario):
        (broken if rule.is_broken(sequence) else kept).append(rule)
    pairs = [*combinations(broken, 2), *product(broken, kept)]
    for pair in pairs:
        if all(rule.automaton for rule in pair) and not budget.exhausted:
            budget.spend(BUILDING_EFFORT)
            if has_no_walk(_only(scenario, pair), budget):
                return _sentence(scenario, pair)
    # The pairs take turns of growing length, so that one difficult pair does not keep the others waiting.
    waiting = deque((pair, FIRST_TURN) for pair in pairs)
    while waiting and not budget.exhausted:
        pair, turn = waiting.popleft()
        budget.spend(BUILDING_EFFORT)
        clashes = _clashes(_only(scenario, pair), budget, turn if waiting else math.inf)
        if clashes:
            return _sentence(scenario, pair)
        if clashes is None:
            waiting.append((pair, 4 * turn))
    return ""


def _sentence(scenario: Scenario, pair: Sequence[HardRule]) -> str:
    first, second = sorted(rule.words for rule in pair)
    return f"Two rules clash: no sequence keeps both {first} and {second}{fixed_units_words(scenario)}."


def _only(scenario: Scenario, pair: Sequence[HardRule]) -> Scenario:
    """The same units, previous and frozen ones too, under these rules alone."""
    kinds = [
        tuple(item for rule in pair for item in rule.traits(model)) for model in range(len(scenario.models))
    ]
    originals = {kind: model for model, kind in enumerate(kinds)}
    names = {kind: f"m{number}" for number, kind in enumerate(originals)}
    demand: Counter[Hashable] = Counter()
    for kind, count in zip(kinds, scenario.demand.tolist(), strict=True):
        demand[kind] += count

    def renamed(models: Indices) -> list[str]:
        return [names[kinds[model]] for model in models.tolist()]

    models = [
        dict(kind)
        | {"name": name, "demand": demand[kind]}
        | {"options": list({value for key, value in kind if key == "options"})}
        for kind, name in names.items()
    ]
    rules: dict[str, Any] = {"previous": renamed(scenario.rules.previous), "frozen": scenario.rules.frozen}
    for key, value in (item for rule in pair for item in rule.keys.items()):
        rules[key] = rules.get(key, []) + value if isinstance(value, list) else value
    given = None if scenario.given is None else renamed(scenario.given)
    # A rule without a key would apply there too, to models that mean nothing to it.
    sources = [rule.source for rule in pair]
    own = frozenset(name for name, rule in RULES.items() if rule.hard_rules in sources)
    alone = with_rules(Scenario(models=models, rules=rules, sequence=given), registered=own)
    for rule in pair:
        if rule.adjust:
            alone = rule.adjust(alone, np.array(list(originals.values()), dtype=np.int32))
    return alone


def _clashes(scenario: Scenario, budget: Budget, turn: float) -> bool | None:
    """True if no sequence keeps the scenario's rules, and None if a longer turn might tell."""
    from ortools.sat.python import cp_model

    from linesim.search.exact.formulation import keep_constraints
    from linesim.search.exact.placement import Placement
    from linesim.search.exact.solver import run_solver

    if scenario.units * len(scenario.models) > MOST_CHOICES:
        return False
    trial = Problem(scenario, budget.part(most_evaluations=turn))
    with suppress(Exhausted):
        placement = Placement(scenario, lambda: trial.charge(0))
        keep_constraints(placement)
        if run_solver(placement, trial, linearization_level=2).status == cp_model.INFEASIBLE:
            return True
    return False if trial.best_rank[0] == 0 else None
