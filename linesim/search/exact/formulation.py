"""A scenario as an integer model: its constraints, and each level of its objective in whole numbers."""

import math
from collections.abc import Mapping
from fractions import Fraction
from typing import NamedTuple

from ortools.sat.python import cp_model

from linesim.common.errors import ScenarioError, listed
from linesim.common.registry import resolved
from linesim.scenario.breaches import inherited_misses
from linesim.scenario.metrics import POLICY_METRICS
from linesim.scenario.rule_measures import binding_rules, rule_parts, rules_of
from linesim.scenario.rule_record import Rule
from linesim.scenario.scenario import Scenario
from linesim.search.exact.model_stations import stations_of
from linesim.search.exact.placement import Amount, CostPart, Costs, Placement, RuleModel
from linesim.search.exact.policy_model import SINGLE_SEGMENT

MOST_VARIABLES = 500_000
MOST_TERMS = 10_000_000
# The solver reports its bound as a float, which is exact up to here.
LARGEST_OBJECTIVE = 2**53
USE_DEFAULT = "Use the default search, which also gives a lower bound"


class ObjectiveLevel(NamedTuple):
    """One level of the objective. `amount / scale` equals its value, or lies a rounding below it."""

    amount: Amount
    scale: Fraction


def formulate(placement: Placement) -> list[ObjectiveLevel]:
    """Add the scenario's policy and rules to the placement's model, and give the objective."""
    scenario = placement.scenario
    wanted = scenario.objective.metrics
    keep_constraints(placement)
    costs: Costs = {}
    if timed := [name for name in wanted if name in POLICY_METRICS]:
        of_policy = resolved(scenario.policy_facts.exact).costs(placement, timed)
        # A model that leaves out a metric must fail, or the metric would count as zero in the proof.
        costs |= {name: of_policy[name] for name in timed}
    for rule, name in _rule_costs(scenario):
        costs[name] = costs.get(name, []) + _model_of(rule).costs[name](placement)
    for rule, miss in inherited_misses(scenario).items():
        # The objective may name a constraint metric, which is then as large as its inherited miss.
        name = next(metric.name for metric in rule.metrics if metric.is_constraint)
        costs.setdefault(name, []).append(CostPart(Fraction(str(miss)), 1, 1))
    return [_in_whole_numbers(weights, costs) for weights in scenario.objective.levels]


def keep_constraints(placement: Placement) -> None:
    """Leave out the sequences that move a frozen unit, or break a rule that has a model."""
    if placement.scenario.rules.frozen:
        placement.model.add_bool_and(placement.literals_of(placement.scenario.frozen_head))
    for rule in binding_rules(placement.scenario):
        if keep := _model_of(rule).keep:
            keep(placement)


def _model_of(rule: Rule) -> RuleModel:
    return resolved(rule.exact) or RuleModel()


def _rule_costs(scenario: Scenario) -> list[tuple[Rule, str]]:
    """The objective's metrics that the scenario's rules bring, but for constraints."""
    wanted = scenario.objective.metrics
    return [(rule, name) for rule in rules_of(scenario) for name in rule.cost_metrics if name in wanted]


def unmodelled(scenario: Scenario) -> list[str]:
    """The scenario's policy, keys, rules and metrics that no exact model covers, in words."""
    model = resolved(scenario.policy_facts.exact)
    of_policy = model.holds_for if model else SINGLE_SEGMENT._replace(policies=())
    rules = [f"the rule {rule.name}" for rule in binding_rules(scenario) if not _model_of(rule).keep]
    costs = [
        f"the metric {name}" for rule, name in _rule_costs(scenario) if name not in _model_of(rule).costs
    ]
    return of_policy.lacks(scenario) + rules + costs


def check_supported(scenario: Scenario) -> None:
    if lacking := unmodelled(scenario):
        problem = f"the method exact has no model of {listed(lacking)}"
        raise ScenarioError(problem, "Use the default search.", "method")
    own, model = scenario.policy_facts.objective, resolved(scenario.policy_facts.exact)
    for name in scenario.objective.metrics:
        if name in POLICY_METRICS and not model.is_determined(scenario, name):
            problem = (
                f"under {scenario.policy}, {name} depends on which of the plans with the least {own} "
                "is taken, so the method exact cannot minimise it"
            )
            raise ScenarioError(
                problem, f"Take {name} out of the objective, or use the default search.", "method"
            )
    variables, terms = _size(scenario)
    if variables > MOST_VARIABLES or terms > MOST_TERMS:
        problem = (
            f"the exact model would have about {variables:,} variables and {terms:,} terms, "
            f"beyond the limits of {MOST_VARIABLES:,} and {MOST_TERMS:,}"
        )
        raise ScenarioError(problem, f"{USE_DEFAULT}, or plan fewer units at a time.", "method")


def _size(scenario: Scenario) -> tuple[int, int]:
    """Roughly, the model's variables and the terms in its constraints."""
    wanted = scenario.objective.metrics
    models = int((scenario.demand > 0).sum())
    stations = len(stations_of(scenario, every="idle" in wanted)) if {*wanted} & {*POLICY_METRICS} else 0
    per_station = resolved(scenario.policy_facts.exact).variables(scenario) if stations else 0
    of_rules = [model.size(scenario) for model in rule_parts(scenario, "exact")]
    variables = models + stations * per_station + sum(own for own, _ in of_rules)
    terms = 3 * variables + 3 * models * stations + sum(own for _, own in of_rules)
    return scenario.units * variables, scenario.units * terms


def _in_whole_numbers(weights: Mapping[str, float], costs: Costs) -> ObjectiveLevel:
    """Prices are scaled exactly where that fits, and otherwise rounded down, which keeps bounds valid."""
    parts: list[CostPart] = []
    for name, weight in weights.items():
        factor = Fraction(str(weight))
        parts += [part._replace(price=part.price * factor) for part in costs.get(name, ()) if part.price]
    prices = {part.price for part in parts}
    if not prices:
        return ObjectiveLevel(cp_model.LinearExpr.constant(0), Fraction(1))
    common = math.lcm(*(price.denominator for price in prices))
    scale = Fraction(common, math.gcd(*(int(price * common) for price in prices)))
    most = math.fsum(float(part.price) * max(part.most, 1) for part in parts)
    scale = min(scale, LARGEST_OBJECTIVE / Fraction(most))
    whole = {price: math.floor(price * scale) for price in prices}
    amounts = [part.amount for part in parts]
    return ObjectiveLevel(
        cp_model.LinearExpr.weighted_sum(amounts, [whole[part.price] for part in parts]), scale
    )
