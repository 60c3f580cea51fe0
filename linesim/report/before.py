"""The sequence that a run's is compared with, and how the two differ."""

from collections.abc import Sequence
from functools import cache
from typing import NamedTuple

import numpy as np

from linesim.common.arrays import Floats, Indices
from linesim.common.numbers import Metrics
from linesim.common.words import counted
from linesim.engines.replicate import Replications, replicate
from linesim.engines.simulated_run import Run
from linesim.engines.single import simulated_metrics
from linesim.engines.statistics import estimate
from linesim.evaluator.one_sequence import can_evaluate, measure as measure_order
from linesim.report.cost_words import (
    cost_words,
    is_one_draw,
    percent_change,
    random_words,
    replications_of,
)
from linesim.report.many_runs import TOO_CLOSE, shown_mean, told_apart
from linesim.report.replan_words import Changes
from linesim.results.evaluation import Evaluation, Result, units_moved
from linesim.scenario.breaches import rank_of
from linesim.scenario.rule_measures import sequence_metrics
from linesim.scenario.scenario import Scenario
from linesim.scenario.sequence import level_sequence

LEVEL = "Level sequence"


class Before(NamedTuple):
    """The sequence that a run's is compared with."""

    name: str
    sequence: Indices
    moved: str = ""
    """A sentence on how much has changed since."""
    moves: Changes | None = None
    limits: Sequence[str] = ()
    """What bound the search beyond the scenario's rules, such as "2 holds"."""
    misses: str = ""
    """Those of the `limits` that it does not keep, such as "the hold on 0071"."""


def before_of(run: Run, result: Result | None) -> Before:
    """The sequence to compare with: after a search the scenario's own, and otherwise a level one."""
    scenario = run.scenario
    if result is None or (standing := scenario.standing) is None:
        return Before(LEVEL, level_sequence(scenario))
    if scenario.given is None:
        return Before("Order list", standing)
    moved = moved_words(scenario, run) if run.sequence != scenario.sequence else ""
    return Before("Given sequence", standing, moved)


def moved_words(scenario: Scenario, scored: Evaluation) -> str:
    moved, kind = units_moved(scored), "variant" if scenario.ordered_units else "model"
    where = f"{moved:,} of {counted(scenario.units, 'position')}"
    return f"Against the given sequence, the {kind} differs at {where}."


def comparison(
    run: Run, result: Result | None, against: Before, runs: int
) -> tuple[tuple[float, ...], str, list[str]]:
    """The other sequence's objective, the change from it, and sentences on both sequences.

    On a random line, both are also run `runs` times, unless their figures are means already.
    """
    scenario, scored, is_same = run.scenario, result or run, np.array_equal(against.sequence, run.order)
    other = f"{'a plain' if against.name == LEVEL else 'the'} {against.name.lower()}"
    asked = replications_of(scored)

    @cache
    def replicated(is_ours: bool, count: int) -> Replications:
        if is_ours and run.replications and run.replications.count == count:
            return run.replications
        sequence = run.order if is_ours else against.sequence
        # A search has fitted itself to the seed's first replications.
        return replicate(scenario, sequence, count, seed=run.seed, first=asked if result else 0)

    of_line = replicated(is_same, asked).means if asked else _single_metrics(run, result, against.sequence)
    broken, *before = rank_of(scenario, of_line | sequence_metrics(scenario, against.sequence))
    change, on_average = percent_change(before, scenario.objective.values(scored.metrics)), []
    if change and is_one_draw(scored):
        change += " in this run"
    if (count := asked if asked > 1 else runs) > 1 and scenario.line and scenario.line.is_random:
        ours = _first_level(replicated(True, count), run.order)
        theirs = _first_level(replicated(is_same, count), against.sequence)
        mean, low, high, their_mean = (
            cost_words(scenario, [shown_mean(max(each, 0), count)])
            for each in (*estimate(ours), theirs.mean())
        )
        on_average.append(
            f"Over {count:,} runs with {random_words(scenario.line)}, this sequence costs {mean} on average"
            f"{' at level 1' if len(before) > 1 else ''} (95% interval {low} to {high})."
        )
        is_noise = np.ptp(ours - theirs) > 0 and not told_apart(ours, theirs)
        if asked > 1:
            change = TOO_CLOSE if is_noise else change
        elif not (is_same or broken):
            doubt = f", and the two {TOO_CLOSE}" if is_noise else ""
            on_average.append(f"In the same runs, {other} costs {their_mean}{doubt}.")

    compared = f"{other.capitalize()} costs {cost_words(scenario, before)}"
    if is_same:
        compared = f"It is {other}"
    elif broken:
        compared += " and breaks a rule"
    elif against.misses:
        compared += f" and does not keep {against.misses}"
    elif scored.feasible and change:
        compared += f"; the two {change}" if change == TOO_CLOSE else f"; this one costs {change}"
    return tuple(before), change, [f"{compared}.", *on_average]


def _first_level(replications: Replications, sequence: Indices) -> Floats:
    """The objective's first level in each replication."""
    scenario = replications.scenario
    return replications.objective_samples + scenario.objective.values(sequence_metrics(scenario, sequence))[0]


def _single_metrics(run: Run, result: Result | None, sequence: Indices) -> Metrics:
    """Another sequence's metrics: after a search on the nominal times, and else with the run's own draws."""
    scenario = run.scenario
    if can_evaluate(scenario) and (result or not scenario.varies):
        return measure_order(scenario, sequence)
    return simulated_metrics(scenario, sequence, run.seed, None if result else 0)
