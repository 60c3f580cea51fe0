"""What a planner is told first: the cost, what it is compared with, and where it comes from."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from linesim.common.arrays import Indices
from linesim.common.numbers import Metrics
from linesim.common.words import counted, figure, gap_words
from linesim.engines.simulated_run import Run
from linesim.engines.single import simulated_metrics
from linesim.evaluator.one_sequence import can_evaluate, measure as measure_order
from linesim.report.bottleneck import SegmentTimes, bottleneck_words, segments_of, tells_halts_apart
from linesim.report.causes import Cause, cost_of, downtime_of, worst_first
from linesim.report.hotspots import Hotspots, hotspot_words, hotspots_of
from linesim.report.replan_words import Changes
from linesim.results.evaluation import Evaluation, Result, inherited_words, units_moved
from linesim.scenario.breaches import broken_rules, rank_of
from linesim.scenario.line import Line
from linesim.scenario.metrics import METRICS
from linesim.scenario.rule_measures import sequence_metrics
from linesim.scenario.scenario import Scenario
from linesim.scenario.scenario_words import measure, unit_words, units_words
from linesim.scenario.sequence import level_sequence

MOST_NAMED = 3


@dataclass(frozen=True)
class Verdict:
    """The summary of a run, for the terminal and the page."""

    headline: str
    feasible: bool
    sentences: list[str]
    after: tuple[float, ...]
    """The objective, a value per level. `cost_words` puts it into words."""
    before_name: str
    """Such as "Given sequence" or "Level sequence"."""
    before: tuple[float, ...]
    bound: tuple[float, ...] | None
    """The lower bound for each level, or None without a search."""
    gap: float | None
    cause_metric: str | None
    stations: list[Cause]
    """Each station's part of `cause_metric`, the worst first. Those without a part are left out."""
    models: list[Cause]
    segments: list[SegmentTimes]
    """Empty unless the line halts, and has buffers, outages or breakdowns."""
    downtime: list[Cause]
    """Each station's downtime, the worst first."""
    hotspots: Hotspots | None
    """None where nothing is wrong, or the run is small enough to be seen whole."""
    details: list[str]
    """Sentences on the worst of the hotspots, for where their tables are not shown."""
    moves: Changes | None


class Before(NamedTuple):
    """The sequence that a run's is compared with."""

    name: str
    sequence: Indices
    moved: str = ""
    """A sentence on how much has changed since."""
    moves: Changes | None = None


LEVEL = "Level sequence"


def _before(run: Run, result: Result | None) -> Before:
    """The sequence to compare with: after a search the scenario's own, and otherwise a level one."""
    scenario = run.scenario
    if result is None or (standing := scenario.standing) is None:
        return Before(LEVEL, level_sequence(scenario))
    if scenario.given is None:
        return Before("Order list", standing)
    moved = moved_words(scenario, run) if run.sequence != scenario.sequence else ""
    return Before("Given sequence", standing, moved)


def verdict_of(run: Run, result: Result | None = None, against: Before | None = None) -> Verdict:
    """Sum up a run. `result` is the search that found its sequence, and `against` what to compare it with."""
    scenario, scored = run.scenario, result or run
    before_name, baseline, moved, moves = against or _before(run, result)
    the_baseline = f"{'a plain' if before_name == LEVEL else 'the'} {before_name.lower()}"
    broken, *before = rank_of(scenario, _comparable_metrics(run, result, baseline))
    after = scenario.objective.values(scored.metrics)
    metric, cost = cost_of(run)
    stations = worst_first(scenario.line.stations if scenario.line else (), cost.sum(axis=0))
    by_model = np.bincount(scenario.bases[run.order], cost.sum(axis=1), len(scenario.models))
    models = worst_first(scenario.models, by_model)
    hotspots = hotspots_of(run, metric, cost) if metric else None

    compared = f"{the_baseline.capitalize()} costs {cost_words(scenario, before)}"
    if broken:
        compared += " and breaks a rule"
    elif scored.feasible and (change := percent_change(before, after)):
        compared += f"; this one costs {change}"
    if np.array_equal(baseline, run.order):
        compared = f"It is {the_baseline}"
    sentences = [*_problems(run, result), f"{compared}.", *filter(None, [moved])]
    if result and result.feasible:
        sentences.append(bound_words(scenario, result))
    sentences += [*inherited_words(scored), *_randomness_words(run, result)]
    segments, downtime = (segments_of(run), downtime_of(run)) if tells_halts_apart(scenario) else ([], [])
    if segments:
        sentences += bottleneck_words(scenario, segments)
    if downtime:
        sentences.append(f"The downtime comes from {_named(scenario, 'stoppage', downtime, 'station')}.")
    if metric and stations:
        subject = f"The {metric.replace('_', ' ')} comes"
        if segments and metric == "stoppage":
            total = measure(scenario, metric, round(float(cost.sum()), 6))
            together = " in all segments together" if len(segments) > 1 else ""
            subject = f"Stops for unfinished work take {total}{together}. They come"
        sentences.append(
            f"{subject} from {_named(scenario, metric, stations, 'station')}, "
            f"on {_named(scenario, metric, models, 'model')}."
        )
    sentences += staffing_words(run)
    return Verdict(
        headline=headline_of(scenario, scored),
        feasible=scored.feasible,
        sentences=sentences,
        after=after,
        before_name=before_name,
        before=tuple(before),
        bound=tuple(np.atleast_1d(result.lower_bound).tolist()) if result else None,
        gap=result.gap if result else None,
        cause_metric=metric,
        stations=stations,
        models=models,
        segments=segments,
        downtime=downtime,
        hotspots=hotspots,
        details=hotspot_words(run, hotspots) if hotspots else [],
        moves=moves,
    )


def headline_of(scenario: Scenario, scored: Evaluation) -> str:
    cost = ", ".join(
        _amount(scenario, name, scored.metrics.get(name, 0)) for name in scenario.objective.metrics
    )
    if _sole_metric(scenario) is None:
        cost = f"{figure(scored.objective)} ({cost})"
    if not scored.feasible:
        return f"NOT FEASIBLE. This sequence breaks a rule, and costs {cost}"
    if scored.intervals:
        return f"On average, this sequence costs {cost}"
    is_drawn = isinstance(scored, Run) and scenario.line and scenario.line.is_random
    return f"{'In one random run, this' if is_drawn else 'This'} sequence costs {cost}"


def _amount(scenario: Scenario, metric: str, value: float) -> str:
    """Such as "71 s of overload" or "6 purges"."""
    if noun := METRICS[metric].counts:
        return f"{figure(value)} {noun}{'' if value == 1 else 's'}"
    return f"{measure(scenario, metric, value)} of {metric.replace('_', ' ').replace('idle', 'idle time')}"


def cost_words(scenario: Scenario, values: tuple[float, ...] | list[float]) -> str:
    """Values of the objective, with the time unit where it is one time."""
    metric = _sole_metric(scenario)
    return measure(scenario, metric, values[0]) if metric else figure(list(values))


def percent_change(before: tuple[float, ...] | list[float], after: tuple[float, ...]) -> str:
    """Such as "77% less", at the first level that differs. Empty if that level was 0 before."""
    for old, new in zip(before, after, strict=True):
        if old != new:
            share = abs(new - old) / old if old else 0
            rounded = f"{share:.0%}" if 0.01 <= share <= 0.99 or share >= 1 else f"{share:.2%}"
            return f"{rounded} {'less' if new < old else 'more'}" if old else ""
    return "the same"


def moved_words(scenario: Scenario, scored: Evaluation) -> str:
    return f"Against the given sequence, {units_moved(scored):,} of {units_words(scenario)} moved."


def staffing_words(run: Run) -> list[str]:
    """A sentence on how many utility workers are needed at once, and when that first happens."""
    if not (needed := run.utility_workers_needed):
        return []
    subject = "The first replication" if run.replications else "It"
    if needed == 1:
        return [f"{subject} needs 1 utility worker."]
    stints = run.trace.stints
    last = stints[np.argmax(stints["helper"])]
    unit = unit_words(run.scenario, run.order, int(last["unit"]))
    place = f"{unit} is at {run.scenario.checked_line.stations[last['station']]}"
    return [f"{subject} needs {needed:,} utility workers at once, first when {place}."]


def bound_words(scenario: Scenario, result: Result) -> str:
    sequence = "sequence that keeps the due positions" if scenario.rules.bounds_positions else "sequence"
    if result.status == "optimal":
        return f"It is optimal: no {sequence} costs less."
    bound = np.atleast_1d(result.lower_bound).tolist()
    if not any(bound):
        return "No lower bound above 0 is known, so a better sequence may exist."
    least = cost_words(scenario, bound)
    return f"No sequence costs less than {least}, so the gap is at most {gap_words(result.gap)}."


def _sole_metric(scenario: Scenario) -> str | None:
    """The objective's metric, if it has just one and that has no weight."""
    first = scenario.objective.metrics[0]
    return first if scenario.objective.levels == ({first: 1},) else None


def _comparable_metrics(run: Run, result: Result | None, sequence: Indices) -> Metrics:
    """Another sequence's metrics, measured in the same way as the search's, or else as the run's."""
    scenario = run.scenario
    count = result.replications if result else run.replications and run.replications.count
    if count:
        from linesim.engines.replicate import replicate

        of_line = replicate(scenario, sequence, count, seed=run.seed, first=count if result else 0).means
    elif can_evaluate(scenario) and (result or not scenario.varies):
        return measure_order(scenario, sequence)
    else:
        of_line = simulated_metrics(scenario, sequence, run.seed, None if result else 0)
    return of_line | sequence_metrics(scenario, sequence)


def _problems(run: Run, result: Result | None) -> list[str]:
    if result:
        cut_short = ["The search was cut short; this is its best so far."] if result.interrupted else []
        return result.reasons + cut_short
    return broken_rules(run.scenario, run.order)


def _randomness_words(run: Run, result: Result | None) -> list[str]:
    """On a line with random times or breakdowns, what the figures stand for."""
    line, scored = run.scenario.line, result or run
    if line is None or not line.is_random:
        return []
    if scored.intervals:
        metric = run.scenario.policy_facts.objective
        low, high = (measure(run.scenario, metric, float(f"{end:.4g}")) for end in scored.intervals[metric])
        return [f"The mean {metric} lies between {low} and {high} (95%). The rest is about one of the runs."]
    if result:
        drawn = cost_words(run.scenario, run.scenario.objective.values(run.metrics))
        nominal = ["on nominal times"] if line.cv.any() else []
        if line.breakdown_chance.any():
            nominal.append("without breakdowns")
        rest = f"The rest is about one run with {random_words(line)}, which costs {drawn}."
        return [f"That is {', '.join(nominal)}. {rest}"]
    return [f"These figures are from a single run with {random_words(line)}. Replications give means."]


def random_words(line: Line) -> str:
    """What makes one run differ from another."""
    if not line.breakdown_chance.any():
        return "random times"
    return "random times and breakdowns" if line.cv.any() else "random breakdowns"


def _named(scenario: Scenario, metric: str, causes: list[Cause], noun: str) -> str:
    """Such as "S1 (4 s), S3 (2 s), S7 (1 s) and 2 other stations"."""
    named = [f"{name} ({measure(scenario, metric, amount)})" for name, amount in causes[:MOST_NAMED]]
    if others := len(causes) - len(named):
        named.append(counted(others, f"other {noun}"))
    return " and ".join(filter(None, [", ".join(named[:-1]), named[-1]]))
