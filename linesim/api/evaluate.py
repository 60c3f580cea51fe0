"""The functions `evaluate` and `evaluate_many`, which score sequences without simulating them."""

from numpy.typing import ArrayLike

from linesim.api.inputs import no_sequence_warnings, scenario_and_order, utility_workers_warnings
from linesim.api.keywords import documented
from linesim.api.listener import announce_scenarios, announce_warnings
from linesim.common.arrays import Floats
from linesim.common.errors import argument
from linesim.evaluator.one_sequence import check_evaluable, measure
from linesim.formats.load import ColumnsLike, FilePath, ScenarioLike, load
from linesim.results.evaluation import Evaluation, per_level
from linesim.scenario.keys import ObjectiveLike, SequenceLike, UtilityWorkersLike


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
    check_evaluable(scenario)
    if scenario.varies and scenario.line and scenario.line.is_random:
        other_way = f"`simulate` with {argument('replications', 1000)}"
        if scenario.line.breakdown_chance.any():
            warnings += announce_warnings(
                f"These are the nominal times, without breakdowns. {other_way} includes them."
            )
        else:
            warnings += announce_warnings(f"These are the nominal times. {other_way} lets them vary.")
    metrics = measure(scenario, order)
    return Evaluation(
        sequence=scenario.names(order),
        metrics=metrics,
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
    check_evaluable(scenario)
    values = objective_values(scenario, checked_sequences(scenario, indices), jobs)
    return values[:, 0] if values.shape[1] == 1 else values
