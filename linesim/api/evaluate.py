"""The functions `evaluate` and `evaluate_many`, which score sequences without simulating them."""

import numpy as np
from numpy.typing import ArrayLike

from linesim.api.inputs import no_sequence_warnings, scenario_and_order, utility_workers_warnings
from linesim.api.keywords import documented
from linesim.api.listener import announce_scenarios, announce_warnings
from linesim.common.arrays import Floats, Indices
from linesim.common.errors import argument
from linesim.common.numbers import Metrics
from linesim.evaluator.one_sequence import can_evaluate, measure
from linesim.formats.load import ColumnsLike, FilePath, ScenarioLike, load
from linesim.results.evaluation import Evaluation, per_level
from linesim.scenario.keys import ObjectiveLike, SequenceLike, UtilityWorkersLike
from linesim.scenario.scenario import Scenario
from linesim.scenario.throughput import throughput


@documented
def evaluate(
    scenario: ScenarioLike,
    sequence: SequenceLike | FilePath | None = None,
    *,
    policy: str | None = None,
    objective: ObjectiveLike | None = None,
    cycle_time: float | str | None = None,
    window: float | str | None = None,
    columns: ColumnsLike | None = None,
    previous: FilePath | None = None,
    utility_workers: UtilityWorkersLike | None = None,
    seed: int = 0,
) -> Evaluation:
    """Compute a sequence's metrics with the fast evaluator, on the times as given, without randomness.

    A plug-in's policy that has no recurrence is simulated instead.

    Returns:
        The metrics and the objective, whether or not the sequence is feasible.

    Raises:
        ScenarioError: If the input is wrong.
    """
    scenario, order = scenario_and_order(
        scenario,
        sequence,
        policy=policy,
        objective=objective,
        cycle_time=cycle_time,
        window=window,
        columns=columns,
        previous=previous,
        utility_workers=utility_workers,
    )
    warnings = announce_scenarios(scenario) + announce_warnings(*no_sequence_warnings(scenario, sequence))
    warnings += announce_warnings(*utility_workers_warnings(scenario, utility_workers))
    if scenario.varies and scenario.line and scenario.line.is_random:
        other_way = f"`simulate` with {argument('replications', 1000)}"
        if scenario.line.breakdown_chance.any():
            warnings += announce_warnings(
                f"These are the nominal times, without breakdowns. {other_way} includes them."
            )
        else:
            warnings += announce_warnings(f"These are the nominal times. {other_way} lets them vary.")
    metrics = _nominal_metrics(scenario, order)
    return Evaluation(
        sequence=scenario.names(order),
        metrics=metrics | throughput(scenario, metrics),
        objective=per_level(scenario.objective.values(metrics)),
        scenario=scenario,
        order=order,
        warnings=warnings,
    )


@documented
def evaluate_many(
    scenario: ScenarioLike,
    indices: ArrayLike,
    jobs: int | None = 1,
    *,
    policy: str | None = None,
    objective: ObjectiveLike | None = None,
    cycle_time: float | str | None = None,
    window: float | str | None = None,
    columns: ColumnsLike | None = None,
    previous: FilePath | None = None,
    utility_workers: UtilityWorkersLike | None = None,
) -> Floats:
    """Compute the objective of many sequences at once, on the nominal times.

    Returns:
        A value per sequence, or a row of values if the objective is ranked by priority.

    Raises:
        ScenarioError: If a row does not meet the demand.
    """
    from linesim.evaluator.batch.checks import checked_sequences
    from linesim.evaluator.batch.scores import objective_values

    scenario = load(
        scenario,
        policy=policy,
        objective=objective,
        cycle_time=cycle_time,
        window=window,
        columns=columns,
        previous=previous,
        utility_workers=utility_workers,
    )
    sequences = checked_sequences(scenario, indices)
    if can_evaluate(scenario):
        values = objective_values(scenario, sequences, jobs)
    else:
        rows = [scenario.objective.values(_nominal_metrics(scenario, sequence)) for sequence in sequences]
        values = np.array(rows, dtype=np.float64).reshape(-1, len(scenario.objective.levels))
    return values[:, 0] if values.shape[1] == 1 else values


def _nominal_metrics(scenario: Scenario, sequence: Indices) -> Metrics:
    if can_evaluate(scenario):
        return measure(scenario, sequence)
    from linesim.engines.single import simulated_metrics

    return simulated_metrics(scenario, sequence)
