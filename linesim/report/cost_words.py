"""What a sequence costs, in words."""

from linesim.common.words import counted, figure, joined, plural
from linesim.engines.simulated_run import Run
from linesim.results.evaluation import Evaluation, Result
from linesim.scenario.line import Line
from linesim.scenario.metrics import METRICS
from linesim.scenario.scenario import Scenario
from linesim.scenario.scenario_words import measure

_AS_TIME = ("idle", "blocked", "starved")
"""Metrics whose names need the word "time" in a sentence."""


def headline_of(scenario: Scenario, scored: Evaluation) -> str:
    cost = ", ".join(
        _amount(scenario, name, scored.metrics.get(name, 0)) for name in scenario.objective.metrics
    )
    if _sole_metric(scenario) is None:
        cost = f"{figure(scored.objective)} ({cost})"
    basis = without_chance(scored) if isinstance(scored, Result) else ""
    if is_one_draw(scored):
        basis = "in one random run"
    elif replications_of(scored) > 1:
        basis = "on average"
    if not scored.feasible:
        return f"NOT FEASIBLE. This sequence breaks a rule, and costs {cost} {basis}".strip()
    return f"{basis.capitalize()}, this sequence costs {cost}" if basis else f"This sequence costs {cost}"


def metric_words(metric: str) -> str:
    return f"{metric} time" if metric in _AS_TIME else metric.replace("_", " ")


def _amount(scenario: Scenario, metric: str, value: float) -> str:
    """Such as "71 s of overload", "6 purges" or "17 in spacing excess"."""
    if noun := METRICS[metric].counts:
        return f"{figure(value)} {noun if value == 1 else plural(noun)}"
    has_unit = METRICS[metric].is_time and scenario.time_unit
    return f"{measure(scenario, metric, value)} {'of' if has_unit else 'in'} {metric_words(metric)}"


def cost_words(scenario: Scenario, values: tuple[float, ...] | list[float]) -> str:
    """Values of the objective, with the time unit where it is one time."""
    metric = _sole_metric(scenario)
    return measure(scenario, metric, values[0]) if metric else figure(list(values))


def percent_change(before: tuple[float, ...] | list[float], after: tuple[float, ...]) -> str:
    """Such as "77% less", at the first level that differs. Empty if that level was 0 before."""
    for level, (old, new) in enumerate(zip(before, after, strict=True), 1):
        if old != new:
            share = abs(new - old) / old if old else 0
            rounded = f"{share:.0%}" if 0.01 <= share <= 0.99 or share >= 1 else f"{share:.2%}"
            rounded = {"0.00%": "under 0.01%", "100.00%": "over 99.99%"}.get(rounded, rounded)
            where = f" at level {level}" if len(after) > 1 else ""
            return f"{rounded} {'less' if new < old else 'more'}{where}" if old else ""
    return "the same"


def _sole_metric(scenario: Scenario) -> str | None:
    """The objective's metric, if it has just one and that has no weight."""
    first = scenario.objective.metrics[0]
    return first if scenario.objective.levels == ({first: 1},) else None


def replications_of(scored: Evaluation) -> int:
    """How many runs the metrics are the means of; 0 if they are no means."""
    if isinstance(scored, Run):
        return scored.replications.count if scored.replications else 0
    return (scored.replications or 0) if isinstance(scored, Result) else 0


def is_one_draw(scored: Evaluation) -> bool:
    line, count = scored.scenario.line, replications_of(scored)
    return bool(line and line.is_random and (count == 1 or (not count and isinstance(scored, Run))))


def without_chance(result: Result) -> str:
    """Such as "on nominal times", where the search left randomness out. Otherwise it is empty."""
    line = result.scenario.line
    if line is None or result.replications:
        return ""
    parts = {"on nominal times": line.cv.any(), "without breakdowns": line.breakdown_chance.any()}
    return joined([words for words, applies in parts.items() if applies])


def random_words(line: Line) -> str:
    """What makes one run differ from another."""
    if not line.breakdown_chance.any():
        return "random times"
    return "random times and breakdowns" if line.cv.any() else "random breakdowns"


def warm_up_words(warm_up: int) -> list[str]:
    """A sentence that says what is left out, if anything is."""
    return [f"The line's metrics leave out a warm-up of {counted(warm_up, 'unit')}."] if warm_up else []
