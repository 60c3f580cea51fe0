"""The objectives to compare, each under its own policy."""

from collections.abc import Sequence
from dataclasses import dataclass

from linesim.common.errors import ScenarioError, argument, shown, suggest
from linesim.scenario.metrics import CONSTRAINT_METRICS, METRICS, POLICY_METRICS
from linesim.scenario.policies import POLICIES, home_policy
from linesim.scenario.rule_record import RULES
from linesim.scenario.scenario import Scenario, revise
from linesim.search.run_method import with_baseline

DEFAULT_OBJECTIVES = ("stoppage", "overload", "load_deviation")


@dataclass(frozen=True, eq=False)
class ComparedObjective:
    name: str
    metric: str
    scenario: Scenario
    """With the metric as its objective, under the policy that measures it."""

    @property
    def policy(self) -> str | None:
        return self.scenario.policy if self.metric in POLICY_METRICS else None


def objectives_of(
    scenario: Scenario, asked: Sequence[str] | None
) -> tuple[list[ComparedObjective], dict[str, str]]:
    """The objectives that fit the line, with the one that counts first, and why each other was skipped."""
    wanted = list(
        dict.fromkeys(_metric_and_policy(scenario, word) for word in asked or _default_objectives(scenario))
    )
    metrics = [metric for metric, _ in wanted]
    objectives, skipped = [], {}
    for metric, policy in wanted:
        name = f"{metric}@{policy}" if metrics.count(metric) > 1 else metric
        try:
            objectives.append(ComparedObjective(name, metric, _scenario_measuring(scenario, metric, policy)))
        except ScenarioError as error:
            skipped[name] = error.problem
    if len(objectives) < 2:
        reasons = "".join(f"; {name} is skipped, as {reason}" for name, reason in skipped.items())
        mend = "Name at least two that fit, like stoppage,overload or purges,mix_deviation."
        raise ScenarioError(f"there are not two objectives to compare{reasons}", mend, argument("objectives"))
    return objectives, skipped


def _default_objectives(scenario: Scenario) -> list[str]:
    own = [name for name in scenario.objective.metrics if name not in CONSTRAINT_METRICS]
    return [*own, *DEFAULT_OBJECTIVES] if scenario.line else [*own, "mix_deviation"]


def _metric_and_policy(scenario: Scenario, word: str) -> tuple[str, str]:
    """Parse `metric`, `policy` or `metric@policy`, and fill in the missing part."""
    choices = [*(name for name in METRICS if name not in CONSTRAINT_METRICS), *POLICIES]
    metric, _, policy = (part.strip() for part in word.partition("@"))
    if metric in POLICIES and not policy:
        return POLICIES[metric].objective, metric
    if metric not in choices or metric in POLICIES:
        raise ScenarioError(
            f"{shown(word)} is not an objective", suggest(metric, choices), argument("objectives")
        )
    if policy and policy not in POLICIES:
        raise ScenarioError(
            f"there is no policy {shown(policy)}", suggest(policy, POLICIES), argument("objectives")
        )
    own = scenario.policy
    if metric not in POLICY_METRICS:
        return metric, own
    # Under a pool of utility workers, overload is only the work that they take on, which is zero if there
    # are none. That is useless as a surrogate, so it is measured under its own policy.
    uses_home_policy = POLICIES[own].pooled and metric == "overload"
    return metric, policy or (
        own if metric in POLICIES[own].may_report and not uses_home_policy else home_policy(metric)
    )


def _scenario_measuring(scenario: Scenario, metric: str, policy: str) -> Scenario:
    """The scenario with this policy and objective. Raises ScenarioError if it cannot measure that."""
    for rule in RULES.values():
        if METRICS[metric] in rule.metrics and not (rule.implicit or rule.is_given(scenario)):
            raise ScenarioError(f"the scenario has no {rule.name}")
    return with_baseline(revise(scenario, policy=policy, objective=metric))
