"""How `linesim compare` writes its figures and their intervals."""

from linesim.common.numbers import rounded
from linesim.common.words import counted, figure
from linesim.engines.statistics import Estimate
from linesim.scenario.scenario import Scenario
from linesim.scenario.scenario_words import measure, titled
from linesim.study.compare.paired import OBJECTIVE, TIME_PER_UNIT, PairedResult


def basis(replications: int | None) -> str:
    """What the figures rest on: replications, or the nominal times."""
    return f"Means of {counted(replications, 'replication')}" if replications else "On the nominal times"


def pairing(replications: int | None) -> str:
    """The note under a table that explains its intervals."""
    if replications == 1:
        return "One replication gives no intervals."
    return (
        "In brackets: 95% intervals. Differences are taken within each replication." if replications else ""
    )


def metric_title(outcome: PairedResult, metric: str) -> str:
    return metric if metric in (OBJECTIVE, TIME_PER_UNIT) else titled(outcome.scenario, metric)


def _rounded(value: float, digits: int) -> float:
    return round(value) if abs(value) >= 10**digits else rounded(value, digits)


def rough(value: float, digits: int = 6) -> str:
    """A figure with this many significant digits. Digits before the decimal point are all kept."""
    return figure(_rounded(value, digits))


def amount(scenario: Scenario, metric: str, value: float, digits: int = 6) -> str:
    """As `rough`, with the metric's unit."""
    if metric in (OBJECTIVE, TIME_PER_UNIT):
        return rough(value, digits)
    return measure(scenario, metric, _rounded(value, digits))


def interval_words(low: float, high: float) -> str:
    """Such as " (95% interval 11 to 14)", or nothing if it has no width."""
    return f" (95% interval {rough(low, 4)} to {rough(high, 4)})" if low != high else ""


def with_interval(estimate: Estimate, plus: str = "") -> str:
    """Such as "12.5 (11 to 14)". `plus` goes before each positive figure."""

    def signed(value: float, digits: int) -> str:
        return (plus if value > 0 else "") + rough(value, digits)

    if estimate.low == estimate.high:
        return signed(estimate.mean, 6)
    return f"{signed(estimate.mean, 4)} ({signed(estimate.low, 4)} to {signed(estimate.high, 4)})"
