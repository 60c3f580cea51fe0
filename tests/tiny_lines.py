"""Bounds and proofs against enumeration, on seeded tiny lines of every policy, rule and geometry.

The search would score all sequences of such a line. Here it may not, so that its other proofs are tried.
"""

import math
from collections import Counter
from random import Random
from unittest.mock import patch

from random_scenarios import random_line
from small_scenarios import small_line, small_plant, with_halts, with_order_rules, with_rules

import linesim
from linesim.common.budget import Budget
from linesim.policies.shedding.dynamic_programming import solve
from linesim.scenario.policies import POLICIES
from linesim.scenario.sequence import level_sequence
from linesim.search import default
from linesim.search.bounds import lagrangian
from linesim.search.enumeration import all_sequences, count_sequences
from linesim.search.problem import Problem
from linesim.search.run_method import with_baseline

MOST_SEQUENCES = 130


def tiny_line(case):
    rng, policy = Random(case), list(POLICIES)[case % len(POLICIES)]
    while True:
        layout = "separate" if policy == "takeover" else rng.choice(["separate", "overlapping"])
        kind, own = rng.randrange(5), POLICIES[policy].metrics
        if kind == 0:
            mapping = with_order_rules(rng, small_plant(rng, policy, units=5, stations=3))
        elif kind == 1:
            mapping = small_plant(rng, policy, units=5, stations=rng.choice([2, 5]))
        elif kind == 2:
            mapping = with_rules(rng, small_line(rng, policy, layout))
            costs = [own[0], rng.choice(["purges", "spacing_excess", "hires", "mix_deviation"])]
            mapping["objective"] = rng.choice([costs, costs[::-1], dict.fromkeys(costs, 2.5), own[0]])
        else:
            mapping = random_line(rng, policy) | {"rules": {"keep_mix": rng.random() < 0.4}}
            mapping["objective"] = rng.choice([own[0], own[0], own[0], *own[:-1]])
        mapping = {"utility_workers": 1} | mapping
        try:
            scenario = with_baseline(
                linesim.load(with_halts(rng, mapping) if rng.random() < 0.3 else mapping)
            )
        except linesim.ScenarioError:
            continue
        if 2 <= count_sequences(level_sequence(scenario)) <= MOST_SEQUENCES:
            return scenario


def best_of(scenario):
    problem = Problem(scenario, Budget(None, None))
    rows = all_sequences(problem.start, scenario.rules.frozen)
    return min(map(tuple, problem.ranks(rows).tolist()))


def check(case):
    """What happened, to be added up. Raises AssertionError or InternalError at a false bound or proof."""
    scenario = tiny_line(case)
    broken, *best = best_of(scenario)
    method = "exact" if case % 25 == 0 else "default"
    parameters = {"skip": "short-annealing"} if method == "default" else {}
    # Every other time, there is so little room that the layers merge and cut, and lateness is rounded.
    cramped, without_layers = case // len(POLICIES) % 2, case // len(POLICIES) % 3 == 0
    rounds = () if without_layers else ((1, 1), (2, 2)) if cramped else solve.ROUNDS
    with (
        patch.object(default, "MOST_ENUMERATED_UNITS", 0),
        patch.object(solve, "ROUNDS", rounds),
        patch.object(lagrangian, "WORK_PER_EVALUATION", 1_000_000),
        patch.object(lagrangian, "LEVELS", (4,) if cramped else lagrangian.LEVELS),
    ):
        try:
            result = linesim.optimize(
                scenario, method=method, parameters=parameters, evaluations=6_000, jobs=1, seed=case
            )
        except linesim.ScenarioError:
            assert method == "exact"
            return Counter(refused=1)
    found, bound = (
        each if isinstance(each, list) else [each] for each in (result.objective, result.lower_bound)
    )
    assert broken or result.status != "infeasible", case
    if broken:
        assert not result.feasible, case
        return Counter({result.status: 1})
    differing = ((a, b) for a, b in zip(bound, best, strict=True) if not math.isclose(a, b, abs_tol=1e-9))
    least, value = next(differing, (0, 0))
    assert least <= value, (case, bound, best)
    assert result.status != "optimal" or all(map(math.isclose, found, best)), (case, found, best)
    return Counter({result.status: 1, "proved above 0": result.status == "optimal" and best[0] > 0})
