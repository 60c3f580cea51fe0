"""`register_metric`: a rule of one metric, from a plain function."""

from collections.abc import Callable

from linesim.common.arrays import Indices
from linesim.common.errors import ScenarioError, shown
from linesim.common.numbers import Metric
from linesim.scenario.metrics import METRICS
from linesim.scenario.rule_record import Rule, register_rule
from linesim.scenario.scenario import Scenario


def register_metric(
    name: str, function: Callable[[Scenario, list[str]], float], *, meaning: str = ""
) -> None:
    """Add a metric that any objective may name. It is measured only where an objective does.

        register_metric("pilot_wait", lambda scenario, sequence: sequence.index("0071"))

    Nothing is assumed about its least value, so a search proves an optimum only by scoring every sequence.
    To claim a bound, or to price a move quickly, use `register_rule`.

    Args:
        name: As objectives and results call it, in letters, digits and underscores.
        function: From the scenario and a sequence to a number of zero or more, where less is better. The
            sequence is a list of order numbers, or of model names where there are no orders.
        meaning: A few words on what it measures, for the report.

    Raises:
        ScenarioError: If the name is taken.
    """
    if not callable(function):
        mend = "Give one that takes the scenario and a sequence."
        raise ScenarioError(f"{shown(function)} is not a function", mend, f"the metric {shown(name)}")
    METRICS.check_free(name)

    def measure(scenario: Scenario, sequence: Indices) -> list[float]:
        numbers = None if scenario.document.invented_orders else scenario.order_numbers(sequence)
        return [function(scenario, numbers or scenario.model_names(sequence))]

    metric = Metric(
        name, meaning or name.replace("_", " ").capitalize(), allows_bounds=False, tells_orders_apart=True
    )
    register_rule(
        Rule(
            name,
            (metric,),
            measure,
            given=lambda scenario: name in scenario.objective.metrics,
            implicit=True,
            sees_all_traits=False,
        )
    )
