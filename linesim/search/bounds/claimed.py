"""Combines the bounds that the policy and the rules claim. Where none holds, a metric's bound is 0."""

from linesim.common.errors import ScenarioError, shown, suggest
from linesim.common.frozen import derived
from linesim.common.registry import resolved
from linesim.scenario.metrics import METRICS, POLICY_METRICS
from linesim.scenario.policies import POLICIES, Policy
from linesim.scenario.rule_measures import rules_of
from linesim.scenario.rule_record import Rule
from linesim.scenario.scenario import Scenario
from linesim.search.bounds.bound import Bound


def lower_bound(scenario: Scenario, random_times: bool = False) -> tuple[float, ...]:
    """A value for each level of the objective that no feasible sequence can beat."""
    known = [name for name in scenario.objective.metrics if not (random_times and name in POLICY_METRICS)]
    return scenario.objective.values({name: metric_bound(scenario, name) for name in known})


@derived
def metric_bound(scenario: Scenario, metric: str) -> float:
    """On the nominal times."""
    owners: list[Policy | Rule] = [scenario.policy_facts, *rules_of(scenario)]
    claimed = [bound for owner in owners for bound in _checked(owner)]
    bounds = (bound for bound in claimed if bound.metric == metric and bound.holds_for.covers(scenario))
    return max((bound.value(scenario) for bound in bounds), default=0.0)


def _checked(owner: Policy | Rule) -> tuple[Bound, ...]:
    """Its bounds. A misspelt name in one is refused, since the bound would silently never apply."""
    bounds, place = resolved(owner.bounds), f"the bounds of {shown(owner.name)}"
    if not (isinstance(bounds, tuple | list) and all(isinstance(each, Bound) for each in bounds)):
        raise ScenarioError("they are no tuple of Bound", "Write them like (Bound(...),).", place)
    for bound in bounds:
        for names, known in (([bound.metric], METRICS), (bound.holds_for.policies or (), POLICIES)):
            for name in (name for name in names if name not in known):
                raise ScenarioError(f"{shown(name)} is unknown", suggest(name, known), place)
    return tuple(bounds)
