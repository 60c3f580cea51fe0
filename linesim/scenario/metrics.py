"""Every metric by name: those of the policies, and those that the rules bring."""

from linesim.common.numbers import Metric
from linesim.rules.table import RULES

_OF_POLICIES = (
    Metric("stoppage", "Time that the line stands still", is_time=True),
    Metric("stops", "Times that the line stops", counts="stop"),
    Metric("overload", "Work that the stations' workers shed", is_time=True),
    Metric("utility_time", "Time that utility workers spend", is_time=True),
    Metric("takeovers", "Operations taken over", counts="takeover"),
    Metric("idle", "Time that workers wait", is_time=True),
    Metric("blocked", "Time that segments wait for room in a buffer", is_time=True),
    Metric("starved", "Time that segments wait for a unit from a buffer", is_time=True),
    Metric("downtime", "Time that outages last", is_time=True),
)
_OF_RULES = sorted((metric for rule in RULES for metric in rule.metrics), key=lambda each: each.is_constraint)

METRICS = {metric.name: metric for metric in (*_OF_POLICIES, *_OF_RULES)}
POLICY_METRICS = tuple(metric.name for metric in _OF_POLICIES)
CONSTRAINT_METRICS = tuple(name for name, metric in METRICS.items() if metric.is_constraint)
