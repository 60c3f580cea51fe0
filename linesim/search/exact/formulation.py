"""A scenario as an integer model: its constraints, and each level of its objective in whole numbers."""

import math
from collections.abc import Callable, Mapping
from fractions import Fraction
from typing import NamedTuple

from ortools.sat.python import cp_model

from linesim.common.errors import ScenarioError, listed
from linesim.common.registry import resolved
from linesim.rules.hires import slots_of
from linesim.rules.table import constraints_of, rules_of
from linesim.scenario.metrics import POLICY_METRICS
from linesim.scenario.scenario import Scenario
from linesim.search.exact import changeovers, leveling, positions, spacing
from linesim.search.exact.model_stations import stations_of
from linesim.search.exact.paint import paint_batches
from linesim.search.exact.placement import Amount, Cost, Costs, Placement
from linesim.search.exact.policy_model import SINGLE_SEGMENT
from linesim.search.scope import ANY, Scope

CONSTRAINT_MODELS: dict[str, Callable[[Placement], object]] = {
    "frozen": positions.keep_frozen,
    "earliest and latest": positions.keep_due_positions,
    "keep_mix": positions.keep_mix,
    "keep_mix: models": positions.keep_mix,
    "max_ahead": positions.keep_max_ahead,
    "banned changeovers": changeovers.keep_bans,
    "hard spacing": spacing.keep_hard_rules,
    "batch_limit": paint_batches,
}
COST_MODELS: dict[str, Callable[[Placement], list[Cost]]] = {
    "load_deviation": leveling.load_deviation,
    "mix_deviation": leveling.mix_deviation,
    "usage_deviation": leveling.usage_deviation,
    "displacement": positions.displacement,
    "changeover_cost": changeovers.cost,
    "spacing_excess": spacing.excess,
    "spacing_windows": spacing.broken_windows,
    "hires": spacing.hires,
    "purges": paint_batches,
}
HOLDS_FOR = Scope(ANY, ANY, CONSTRAINT_MODELS)
MOST_VARIABLES = 500_000
MOST_TERMS = 10_000_000
# The solver reports its bound as a float, which is exact up to here.
LARGEST_OBJECTIVE = 2**53
USE_DEFAULT = "Use the default search, which also gives a lower bound"


class Level(NamedTuple):
    """One level of the objective. `amount / scale` equals its value, or lies a rounding below it."""

    amount: Amount
    scale: Fraction


def formulate(placement: Placement) -> list[Level]:
    """Add the scenario's policy and rules to the placement's model, and give the objective."""
    scenario = placement.scenario
    wanted = scenario.objective.metrics
    keep_constraints(placement)
    costs: Costs = {}
    if timed := [name for name in wanted if name in POLICY_METRICS]:
        of_policy = resolved(scenario.policy_facts.exact).costs(placement, timed)
        # A model that leaves out a metric must fail, or the metric would count as zero in the proof.
        costs |= {name: of_policy[name] for name in timed}
    costs |= {name: COST_MODELS[name](placement) for name in _rule_costs(scenario)}
    return [_in_whole_numbers(weights, costs) for weights in scenario.objective.levels]


def keep_constraints(placement: Placement) -> None:
    for name, keep in CONSTRAINT_MODELS.items():
        if name in constraints_of(placement.scenario):
            keep(placement)


def _rule_costs(scenario: Scenario) -> list[str]:
    """The objective's metrics that the scenario's rules bring, but for constraints, which are 0."""
    costs = (
        metric.name for rule in rules_of(scenario) for metric in rule.metrics if not metric.is_constraint
    )
    return [name for name in costs if name in scenario.objective.metrics]


def unmodelled(scenario: Scenario) -> list[str]:
    """The policy, keys and rules of the scenario that no exact model covers, in words."""
    model = resolved(scenario.policy_facts.exact)
    of_policy = model.holds_for if model else SINGLE_SEGMENT._replace(policies=())
    return of_policy.lacks(scenario) + HOLDS_FOR.lacks(scenario)


def check_supported(scenario: Scenario) -> None:
    costs = [f"the metric {name}" for name in _rule_costs(scenario) if name not in COST_MODELS]
    if lacking := unmodelled(scenario) + costs:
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
    wanted, rules, line = scenario.objective.metrics, scenario.rules, scenario.line
    models = int((scenario.demand > 0).sum())
    stations = len(stations_of(scenario, every="idle" in wanted)) if {*wanted} & {*POLICY_METRICS} else 0
    per_station = resolved(scenario.policy_facts.exact).variables(scenario) if stations else 0
    loads = len(line.stations) if line and "load_deviation" in wanted else 0
    counts = rules.keep_mix + 3 * ("mix_deviation" in wanted) + 2 * (rules.places is not None)
    others = len(rules.spacing) + len(rules.level) + len(rules.changeovers)
    colors = len(set(scenario.colors)) if rules.paint else 0
    variables = models * (1 + counts) + stations * per_station + 4 * (loads + others) + 2 * colors
    spans = sum(min(rule.span, scenario.units if rule.kind == "flexible" else 30) for rule in rules.spacing)
    spans += sum(len(stint) for stint in slots_of(rules.of_kind("flexible"), scenario.units).stints)
    batch = min(rules.paint.batch_limit or 0, scenario.units) if rules.paint else 0
    terms = 3 * variables + models * (3 * stations + loads + others) + 2 * spans + colors * batch
    return scenario.units * variables, scenario.units * terms


def _in_whole_numbers(weights: Mapping[str, float], costs: Costs) -> Level:
    """Prices are scaled exactly where that fits, and otherwise rounded down, which keeps bounds valid."""
    parts: list[Cost] = []
    for name, weight in weights.items():
        factor = Fraction(str(weight))
        parts += [part._replace(price=part.price * factor) for part in costs.get(name, ()) if part.price]
    prices = {part.price for part in parts}
    if not prices:
        return Level(cp_model.LinearExpr.constant(0), Fraction(1))
    common = math.lcm(*(price.denominator for price in prices))
    scale = Fraction(common, math.gcd(*(int(price * common) for price in prices)))
    most = math.fsum(float(part.price) * max(part.most, 1) for part in parts)
    scale = min(scale, LARGEST_OBJECTIVE / Fraction(most))
    whole = {price: math.floor(price * scale) for price in prices}
    amounts = [part.amount for part in parts]
    return Level(cp_model.LinearExpr.weighted_sum(amounts, [whole[part.price] for part in parts]), scale)
