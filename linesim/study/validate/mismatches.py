"""The checks that compare the evaluator with the simulator. Each describes the mismatches that it finds."""

from collections.abc import Iterator, Mapping
from math import isclose

import numpy as np

from linesim.common.arrays import Indices
from linesim.common.numbers import Metrics
from linesim.common.registry import resolved
from linesim.engines.replicate import replicate
from linesim.engines.single import workload_of
from linesim.evaluator.batch.replications import replicating_evaluator
from linesim.evaluator.batch.scores import metric_values
from linesim.evaluator.one_sequence import can_evaluate, timing_of
from linesim.results.trace import ticks_of
from linesim.results.trace_ticks import Ticks
from linesim.scenario.line import Line
from linesim.scenario.policies import POLICIES
from linesim.scenario.scenario import Scenario
from linesim.simulator.engine import Simulation
from linesim.simulator.workload import PlanError, Workload
from linesim.study.validate import recount
from linesim.study.validate.laws import broken_laws

REPLICATIONS = 5
"""Compared draw for draw on each sequence of a line that is random."""
MOST_PLANNED_OPERATIONS = 20_000
"""Larger plans are not checked, since the simplex method slows down faster than the program grows."""

CHECKS = {
    "operations": "Start, end and shed work of every operation",
    "metrics": "Every metric, one sequence at a time and in a batch",
    "plans": "Plans against a plain linear program",
    "draws": "Replications, draw for draw",
    "work": "Each unit's tasks against the conditions as written",
    "rules": "The rules' metrics against a plain count",
    "no_helpers": "A line without its utility workers against one that only stops",
    "conservation": "Every unit leaves, work and stints add up, no stint is early or in two places",
    "buffers": "No unit is lost or overtakes in a buffer, and none is below zero or over capacity",
    "outages": "Outages and breakdowns halt their own segment for as long as they last",
    "teams": "Utility workers stay in their zones, and come after their response time",
}


def checks_for(scenario: Scenario) -> list[str]:
    """Those of `CHECKS` that can be made on this scenario."""
    line = scenario.line
    if line is None:
        return []
    written = ["work"] if scenario.work else []
    if recount.has_rules_to_recount(scenario):
        written.append("rules")
    alone = ["no_helpers"] if scenario.policy_facts.without_help else []
    laws = ["conservation"]
    if line.capacity.any():
        laws.append("buffers")
    if "downtime" in scenario.policy_facts.metrics:
        laws.append("outages")
    if scenario.teams and line.teams:
        laws.append("teams")
    if not can_evaluate(scenario):
        return [*written, *alone, *laws]
    fits = scenario.units * len(line.stations) <= MOST_PLANNED_OPERATIONS
    plans = ["plans"] if scenario.policy_facts.least_cost and fits else []
    draws = ["draws"] if line.is_random and replicating_evaluator(scenario) else []
    return ["operations", "metrics", *plans, *draws, *written, *alone, *laws]


def mismatches(scenario: Scenario, sequence: Indices, seed: int) -> list[str]:
    """Make every check that `checks_for` names."""
    try:
        return list(_mismatches(scenario, sequence, seed))
    except PlanError as failure:
        return [f"the plan fails in the simulator: {failure.args[0]}"]


def _mismatches(scenario: Scenario, sequence: Indices, seed: int) -> Iterator[str]:
    line, checks = scenario.line, checks_for(scenario)
    assert line is not None
    if "work" in checks:
        yield from recount.against_written_work(scenario, sequence)
    if "rules" in checks:
        yield from recount.against_written_rules(scenario, sequence)
    nominal = workload_of(scenario, sequence)
    drawn = [workload_of(scenario, sequence, seed, 0)] if line.is_random else []
    for workload in (nominal, *drawn):
        ticks, metrics = simulated(workload)
        yield from broken_laws(workload, ticks, metrics)
        if "no_helpers" in checks:
            alone = simulated(workload._replace(teams=()))
            faults = against_evaluator(
                scenario, workload._replace(policy=scenario.policy_facts.without_help), *alone
            )
            yield from (f"without utility workers, {text}" for text in faults)
        if "operations" in checks and workload is nominal:
            yield from against_evaluator(scenario, workload, ticks, metrics)
            batch = metric_values(scenario, sequence[None], metrics)
            yield from _unequal({name: batch[name][0] for name in metrics}, metrics, "evaluate_many")
            if "plans" in checks:
                yield from _against_program(line, sequence, scenario.policy, metrics)
        elif "draws" in checks:
            yield from against_evaluator(scenario, workload, ticks, metrics)
            yield from _draw_for_draw(scenario, line, sequence, seed)


def simulated(workload: Workload) -> tuple[Ticks, Metrics]:
    simulation = Simulation(workload).run()
    return ticks_of(simulation.trace()), simulation.metrics()


def against_evaluator(
    scenario: Scenario, workload: Workload, ticks: Ticks, metrics: Metrics
) -> Iterator[str]:
    """The first operation that differs in each respect, then those of `metrics` that differ."""
    line = workload.line
    if recurrence := resolved(POLICIES[workload.policy].recurrence):
        timing = recurrence(
            line.timetable._replace(outages=workload.outages), workload.times, workload.utility_times
        )
    else:
        timing = timing_of(scenario, workload.sequence)
    for name in ("start", "end", "shed"):
        evaluated, seen = getattr(timing, name), getattr(ticks, name)
        differing = np.argwhere(evaluated != seen)
        for unit, station in differing[:1].tolist():
            operation = f"{name} of unit {unit + 1} at station {line.stations[station]!r}"
            values = (times[unit, station] / line.scale for times in (evaluated, seen))
            more = f" (and {len(differing) - 1:,} more)" if len(differing) > 1 else ""
            yield _differs(operation, "the evaluator", *values) + more
    names = [name for name in workload.facts.metrics if name in metrics]
    yield from _unequal({name: timing.total(name, line) for name in names}, metrics, "the evaluator")


def _against_program(line: Line, sequence: Indices, policy: str, metrics: Metrics) -> Iterator[str]:
    name = POLICIES[policy].objective
    least = resolved(POLICIES[policy].least_cost)(line, sequence)
    if not isclose(least, metrics[name], rel_tol=1e-7, abs_tol=1e-7 * line.cycle / line.scale):
        yield _differs(f"the plan's {name}", "the linear program", least, metrics[name])


def _draw_for_draw(scenario: Scenario, line: Line, sequence: Indices, seed: int) -> Iterator[str]:
    evaluated, seen = (
        replicate(scenario, sequence, REPLICATIONS, seed=seed, jobs=1, engine=engine)
        for engine in ("evaluator", "simulator")
    )
    for index in range(REPLICATIONS):
        expected, metrics = (
            {name: row[index] for name, row in each.samples.items()} for each in (evaluated, seen)
        )
        for text in _unequal(expected, metrics, "the evaluator"):
            yield f"in replication {index + 1}, {text}"
    for station in np.flatnonzero(evaluated.chances != seen.chances)[:1].tolist():
        what = f"the {seen.trouble} chance at station {line.stations[station]!r}"
        yield _differs(what, "the evaluator", evaluated.chances[station], seen.chances[station])


def _unequal(expected: Mapping[str, float], metrics: Metrics, source: str) -> Iterator[str]:
    for name, value in expected.items():
        # Every other metric is a whole number of ticks, divided once.
        if not isclose(value, metrics[name], rel_tol=1e-9 if name == "utility_time" else 1e-15):
            yield _differs(name, source, value, metrics[name])


def _differs(what: str, source: str, expected: float, seen: float) -> str:
    return f"{what} is {expected:.15g} by {source}, and {seen:.15g} in the simulator"
