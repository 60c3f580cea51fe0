"""Prints the results of optimize, run and replan."""

import linesim
from linesim.cli.output import say, say_table
from linesim.cli.print_metrics import say_metrics
from linesim.common.words import counted, figure
from linesim.formats.sequence_in import sequence_text
from linesim.report.before import moved_words
from linesim.report.bound_words import bound_words, unproved_words
from linesim.report.cost_words import without_chance
from linesim.scenario.scenario_words import heading_of

MOST_MOVES_SHOWN = 15


def say_result(result: "linesim.Result") -> None:
    scenario = result.scenario
    say(heading_of(scenario))
    say(f"Sequence: {sequence_text(result.order_numbers or result.sequence)}\n")
    say_metrics(result)
    say()
    if result.replications:
        say(f"These are means over {counted(result.replications, 'run')}, on new random draws.")
    elif left_out := without_chance(result):
        say(f"These figures are {left_out}. --replications 200 searches with the randomness.")
    if result.feasible:
        say(bound_words(result))
    elif result.status == "infeasible":
        say(f"No feasible sequence exists. {result.reasons[0]}")
    for sentence in unproved_words(result):
        say(sentence)
    if scenario.given is not None:
        say(moved_words(scenario, result))
    effort = f"{counted(result.evaluations, 'evaluation')} in {result.seconds:.1f} s"
    say(f"{effort} ({result.method}, seed {result.seed}).")
    _say_stages(result)


def _say_stages(result: "linesim.Result") -> None:
    """Print a row for each stage, if there were several."""
    if len(result.stages) < 2:
        return
    rows = [
        [
            stage.name if stage.feasible else f"{stage.name} (not feasible)",
            f"{stage.seconds:.1f}",
            stage.evaluations,
            figure(stage.gain),
            figure(stage.bound_gain),
        ]
        for stage in result.stages
    ]
    say()
    say_table(["Stage", "Seconds", "Evaluations", "Cost fell by", "Bound rose by"], rows)


def say_report(report: "linesim.Report") -> None:
    from linesim.report.exhibits import exhibits_of

    say("\n".join([heading_of(report.scenario), "", *report.summary]))
    for exhibit in exhibits_of(report.scenario):
        if exhibit.tables:
            totals, _ = exhibit.tables(report.scenario, report.order)
            say()
            say_table(totals.columns, totals.rows)
    say()
    if report.unchecked:
        say(f"No cross-check: {report.unchecked}.")
    elif report.engines_agree:
        size = report.trace.work.size
        operations = f"all {size:,} operations" if size > 1 else "the one operation"
        say(f"The simulator and the evaluator agree on {operations}.")


def say_replan(replan: "linesim.Replan") -> None:
    say_report(replan)
    farthest = sorted(replan.moves, key=lambda move: (bool(move.from_), -abs(move.to - (move.from_ or 0))))
    if shown := sorted(farthest[:MOST_MOVES_SHOWN], key=lambda move: move.to):
        say()
        say_table(["Order", "From", "To"], [[order, was or "new", to] for order, was, to in shown])
    if len(farthest) > len(shown):
        first = "new orders and the longest" if not farthest[0].from_ else "longest"
        say(f"These are the {first} of {len(farthest):,} moves. moves.csv has them all.")
