"""One run of the simulator. This supplies its random times, and the evaluator's plan if it follows one."""

import numpy as np
from numpy.typing import NDArray

from linesim.common.arguments import Progress
from linesim.common.arrays import Indices
from linesim.common.frozen import memo_of
from linesim.common.numbers import Metrics
from linesim.evaluator.one_sequence import timing_of
from linesim.scenario.draws import drawn_outages, drawn_times
from linesim.scenario.rule_measures import sequence_metrics
from linesim.scenario.scenario import Scenario
from linesim.simulator.engine import Simulation
from linesim.simulator.workload import PlannedShedding, Workload


def simulated_metrics(
    scenario: Scenario,
    sequence: Indices,
    seed: int = 0,
    replication: int | None = None,
    progress: Progress | None = None,
) -> Metrics:
    """Every metric, from one replication's draws, or on the nominal times if there is no `replication`."""
    if scenario.line is None:
        return sequence_metrics(scenario, sequence)
    simulation = Simulation(workload_of(scenario, sequence, seed, replication)).run(progress)
    return simulation.metrics() | sequence_metrics(scenario, sequence)


def simulated_replication(
    scenario: Scenario, sequence: Indices, seed: int, replication: int, progress: Progress | None = None
) -> tuple[Metrics, NDArray[np.bool_]]:
    """One replication's metrics of the policy, and which stations stopped the line or had overload."""
    simulation = Simulation(workload_of(scenario, sequence, seed, replication)).run(progress)
    return simulation.metrics(), simulation.troubled()


def workload_of(
    scenario: Scenario, sequence: Indices, seed: int = 0, replication: int | None = None
) -> Workload:
    """The simulator's input for one replication, or for the nominal times if there is no `replication`."""
    line = scenario.checked_line
    if replication is None:
        times, utility_times = line.times[sequence], line.utility_times[sequence]
    else:
        times, utility_times = drawn_times(scenario, sequence, seed, replication)
    return Workload(
        line,
        scenario.policy,
        sequence,
        times,
        utility_times,
        outages=line.outages if replication is None else drawn_outages(scenario, seed, replication),
        drawn=replication is not None and bool(line.cv.any()),
        plan=_plan(scenario, sequence) if scenario.policy_facts.planned else None,
        teams=line.teams,
    )


def _plan(scenario: Scenario, sequence: Indices) -> PlannedShedding:
    """Where the workers leave work undone. The last plan is cached, as all replications share it."""
    planned_for, plan = memo_of(scenario).get(PlannedShedding, (None, None))
    if planned_for != sequence.tobytes():
        timing = timing_of(scenario, sequence)
        plan = PlannedShedding(timing.shed, timing.end)
        memo_of(scenario)[PlannedShedding] = sequence.tobytes(), plan
    return plan
