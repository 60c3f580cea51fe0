"""Each bound, with what it holds for. Where none holds, all that is known of a metric is 0."""

from itertools import chain

from linesim.common.frozen import derived
from linesim.common.registry import resolved
from linesim.scenario.metrics import POLICY_METRICS
from linesim.scenario.rule_measures import rule_parts
from linesim.scenario.scenario import Scenario


def lower_bound(scenario: Scenario, random_times: bool = False) -> tuple[float, ...]:
    """A value for each level of the objective that no feasible sequence can beat."""
    known = [name for name in scenario.objective.metrics if not (random_times and name in POLICY_METRICS)]
    return scenario.objective.values({name: metric_bound(scenario, name) for name in known})


@derived
def metric_bound(scenario: Scenario, metric: str) -> float:
    """On the nominal times."""
    claimed = chain(resolved(scenario.policy_facts.bounds), *rule_parts(scenario, "bounds"))
    bounds = (bound for bound in claimed if bound.metric == metric and bound.holds_for.covers(scenario))
    return max((bound.value(scenario) for bound in bounds), default=0.0)
