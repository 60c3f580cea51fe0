"""Every metric by name: those of the policies, and those that the rules bring."""

from linesim.rules.table import RULES
from linesim.scenario.policies import LINE_METRICS

_OF_RULES = sorted((metric for rule in RULES for metric in rule.metrics), key=lambda each: each.is_constraint)

METRICS = {metric.name: metric for metric in (*LINE_METRICS, *_OF_RULES)}
POLICY_METRICS = tuple(metric.name for metric in LINE_METRICS)
CONSTRAINT_METRICS = tuple(name for name, metric in METRICS.items() if metric.is_constraint)
