"""Every metric by name: those of the policies, and those that the rules bring."""

from linesim.common.numbers import Metric
from linesim.common.registry import Registry
from linesim.scenario.policies import LINE_METRICS
from linesim.scenario.rule_keys import BUILT_IN_RULES

POLICY_METRICS = tuple(metric.name for metric in LINE_METRICS)
"""The metrics that the two engines measure on the line. Each policy reports some of them."""
METRICS = Registry("metric", BUILT_IN_RULES, first={metric.name: metric for metric in LINE_METRICS})
CONSTRAINT_METRICS: Registry[Metric] = Registry("metric", BUILT_IN_RULES)
"""Those of `METRICS` that must be zero in a feasible sequence."""
