"""Jobs per hour, from the cycle time and the stoppage. More is better, so it is no objective."""

from collections.abc import Mapping

from linesim.common.numbers import Metric, Metrics, rounded
from linesim.scenario.checked_scenario import CheckedScenario
from linesim.scenario.metrics import METRICS
from linesim.scenario.shift import seconds_per

JOBS_PER_HOUR = "jobs_per_hour"
_METRIC = Metric(JOBS_PER_HOUR, "Units built in an hour of working time")


def metric_named(name: str) -> Metric:
    """The record of any metric that a result can hold."""
    return METRICS[name] if name in METRICS or name != JOBS_PER_HOUR else _METRIC


def unit_seconds(scenario: CheckedScenario) -> float | None:
    """The seconds in the scenario's time unit, or None if it names none that is known."""
    seconds = seconds_per(scenario.time_unit) if scenario.time_unit else None
    return None if seconds is None else float(seconds)


def throughput(scenario: CheckedScenario, metrics: Mapping[str, float], warm_up: int = 0) -> Metrics:
    """`jobs_per_hour` at the stoppage in these metrics. It is empty without a cycle time in a known unit."""
    seconds = unit_seconds(scenario)
    if not (seconds and scenario.cycle_time) or JOBS_PER_HOUR in METRICS:  # A plug-in may have the name.
        return {}
    per_unit = float(scenario.cycle_time) + metrics.get("stoppage", 0) / (scenario.units - warm_up)
    return {JOBS_PER_HOUR: rounded(3600 / (per_unit * seconds), 12)} if per_unit > 0 else {}


def throughput_range(
    scenario: CheckedScenario, ranges: Mapping[str, list[float]], warm_up: int = 0
) -> dict[str, list[float]]:
    """The lowest and highest `jobs_per_hour` over the range of the stoppage."""
    high, low = (throughput(scenario, {"stoppage": end}, warm_up) for end in ranges.get("stoppage", (0, 0)))
    return {name: [low[name], high[name]] for name in high}
