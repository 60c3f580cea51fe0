"""Prints a sequence's metrics as a table."""

from collections.abc import Container

from linesim.cli.output import say, say_table
from linesim.common.words import figure
from linesim.results.evaluation import Evaluation, inherited_words
from linesim.scenario.breaches import broken_rules
from linesim.scenario.scenario_words import titled


def say_metrics(evaluation: Evaluation, without: Container[str] = ()) -> None:
    """Print the metrics, then the objective if it is not one of them, and then any broken rules."""
    scenario = evaluation.scenario
    rows: list[tuple[str, object]] = [
        (titled(scenario, name), value) for name, value in evaluation.metrics.items() if name not in without
    ]
    if str(scenario.objective) not in evaluation.metrics:
        rows.append(("objective", figure(evaluation.objective)))
    say_table(["Metric", "Value"], rows)
    if not evaluation.feasible:
        say()
        say("The sequence is NOT FEASIBLE.")
        for sentence in broken_rules(scenario, evaluation.order):
            say(sentence)
    for sentence in inherited_words(evaluation):
        say(sentence)
