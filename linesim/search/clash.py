"""Two hard rules that no sequence keeps together, although each can be kept alone.

Each pair is solved on its own, with the models merged that its two rules cannot tell apart. Leaving out
the other rules only adds sequences, so a pair without any proves the whole scenario infeasible.
"""

import math
from collections import Counter, deque
from collections.abc import Hashable, Iterable, Iterator, Sequence
from contextlib import suppress
from importlib import import_module
from itertools import combinations
from typing import Any, NamedTuple

import numpy as np

from linesim.common.arrays import Indices
from linesim.common.budget import Budget, Exhausted
from linesim.common.errors import shown
from linesim.rules.baseline import MAX_AHEAD
from linesim.rules.changeovers import banned, changes_at
from linesim.rules.paint import BATCH_LIMIT, forced_change_after
from linesim.rules.positions import DUE, KEEP_MIX, as_one
from linesim.rules.spacing import window_excess
from linesim.scenario.altered import with_rules
from linesim.scenario.scenario import Scenario
from linesim.search.problem import Problem

SHARE_OF_TIME = 0.3
"""Of what is left, while a search may still find a feasible sequence."""
LEAST_SECONDS = 0.4
"""Loading the solver takes about as long."""
# In evaluations of the solver's repeatable clock, where a million is about a second.
FIRST_TURN, WITHOUT_TIME_LIMIT, WITH_TIME_LIMIT = 100_000, 2_000_000, 20_000_000
BUILDING = 10_000
MOST_CHOICES = 100_000


class _HardRule(NamedTuple):
    words: str
    keys: dict[str, Any]
    """Its part of a scenario's `rules`."""
    traits: Sequence[Iterable[tuple[str, Hashable]]]
    """Per model, the keys that the rule looks at; `options` comes once for each."""
    broken: bool
    looks_back: bool = False
    """Whether the last few units decide what may come next, at any position."""


def may_clash(problem: Problem) -> bool:
    """Whether no feasible sequence is known, and a pair of rules has yet to be tried."""
    if not problem.best_rank[0] or problem.clash_sought:
        return False
    scenario, rules = problem.scenario, problem.scenario.rules
    others = (forced_change_after(scenario), rules.keep_mix, rules.bounds_positions, _limits_moves(scenario))
    return len(rules.of_kind("hard")) + len(banned(scenario)) + sum(map(bool, others)) > 1


def _limits_moves(scenario: Scenario) -> bool:
    return scenario.rules.max_ahead is not None and scenario.rules.places is not None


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

    rules = sorted(_hard_rules(scenario, sequence), key=lambda rule: not rule.broken)
    pairs = sorted(
        (pair for pair in combinations(rules, 2) if pair[0].broken), key=lambda pair: not pair[1].broken
    )
    for pair in pairs:
        if all(rule.looks_back for rule in pair) and not budget.exhausted:
            budget.spend(BUILDING)
            if has_no_walk(_only(scenario, pair), budget):
                return _sentence(scenario, pair)
    # Turns that grow, so that one hard pair does not keep the others waiting.
    waiting = deque((pair, FIRST_TURN) for pair in pairs)
    while waiting and not budget.exhausted:
        pair, turn = waiting.popleft()
        budget.spend(BUILDING)
        clashes = _clashes(_only(scenario, pair), budget, turn if waiting else math.inf)
        if clashes:
            return _sentence(scenario, pair)
        if clashes is None:
            waiting.append((pair, 4 * turn))
    return ""


def _sentence(scenario: Scenario, pair: Sequence[_HardRule]) -> str:
    counts = {"previous": len(scenario.rules.previous), "frozen": scenario.rules.frozen}
    fixed = " and ".join(word for word, count in counts.items() if count)
    given = f", given the {fixed} units" if fixed else ""
    first, second = sorted(rule.words for rule in pair)
    return f"Two rules clash: no sequence keeps both {first} and {second}{given}."


def _hard_rules(scenario: Scenario, sequence: Indices) -> Iterator[_HardRule]:
    rules = scenario.rules
    for index, rule in enumerate(rules.of_kind("hard")):
        option = f"o{index}"
        yield _HardRule(
            f"the hard rule of at most {rule.at_most} {shown(rule.option)} in {rule.span}",
            {"spacing": [{"option": option, "at_most": rule.at_most, "in": rule.span, "kind": "hard"}]},
            [[("options", option)] * has for has in rule.has.tolist()],
            bool(window_excess(rule, rules.previous, sequence).any()),
            looks_back=True,
        )
    if rules.paint and (limit := forced_change_after(scenario)):
        yield _HardRule(
            f"the paint batch limit of {limit}",
            {"paint": {"batch_limit": limit, "carry_over": rules.paint.carry_over}},
            [[("color", f"c{color}")] for color in scenario.color_index.tolist()],
            any(BATCH_LIMIT.measure(scenario, sequence)),
            looks_back=True,
        )
    if rules.keep_mix:
        yield _HardRule(
            "the even mix (keep_mix)",
            {"keep_mix": True},
            [[("name", group)] for group in rules.mix_of.tolist()],
            any(KEEP_MIX.measure(scenario, sequence)),
        )
    if rules.bounds_positions:
        ends = zip(rules.earliest.tolist(), rules.latest.tolist(), strict=True)
        yield _HardRule(
            "the earliest and latest positions",
            {},
            [[("earliest", first), ("latest", max(first, last))] for first, last in ends],
            any(DUE.measure(scenario, sequence)),
        )
    for index, ban in enumerate(banned(scenario)):
        before, after = f"from{index}", f"to{index}"
        sides = zip(ban.before.tolist(), ban.after.tolist(), strict=True)
        yield _HardRule(
            f"the banned changeover from {ban.wording}",
            {"changeovers": [{"from": before, "to": after}]},
            [[("options", before)] * first + [("options", after)] * second for first, second in sides],
            bool(changes_at(ban, rules.previous, sequence).any()),
        )
    if _limits_moves(scenario):
        yield _HardRule(
            f"the limit of {rules.max_ahead} positions forward (max_ahead)",
            {"max_ahead": rules.max_ahead},
            [[("name", model)] for model in range(len(scenario.models))],
            any(MAX_AHEAD.measure(scenario, sequence)),
        )


def _only(scenario: Scenario, pair: Sequence[_HardRule]) -> Scenario:
    """The same units, previous and frozen ones too, under these rules alone."""
    looks = zip(*(rule.traits for rule in pair), strict=True)
    kinds = [tuple(item for traits in each for item in traits) for each in looks]
    names = {kind: f"m{number}" for number, kind in enumerate(dict.fromkeys(kinds))}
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
    rules = pair[0].keys | pair[1].keys
    for key in ("spacing", "changeovers"):
        rules[key] = [each for rule in pair for each in rule.keys.get(key, ())]
    rules |= {"previous": renamed(scenario.rules.previous), "frozen": scenario.rules.frozen}
    given = {} if scenario.given is None else {"sequence": renamed(scenario.given)}
    keys: dict[str, Any] = {"models": models, "rules": rules, "objective": "mix_deviation", **given}
    # The other rule may tell apart models that count as one in the mix. Under max_ahead, none is merged.
    groups = dict(zip(kinds, scenario.rules.mix_of.tolist(), strict=True)).values()
    merged = as_one(np.array(list(groups))) if "keep_mix" in rules else None
    places = scenario.rules.places if "max_ahead" in rules else None
    return with_rules(Scenario(**keys), merged=merged, places=places)


def _clashes(scenario: Scenario, budget: Budget, turn: float) -> bool | None:
    """True is a proof. None if a longer turn might tell."""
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
