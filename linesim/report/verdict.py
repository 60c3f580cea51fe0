"""What a planner is told first: the cost, what it is compared with, and where it comes from."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from linesim.common.arrays import Floats
from linesim.common.words import counted, figure, joined
from linesim.engines.simulated_run import Run
from linesim.report.before import Before, before_of, comparison
from linesim.report.bottleneck import SegmentTimes, bottleneck_words, mean_segments, tells_halts_apart
from linesim.report.bound_words import assumptions_in_short, bound_words, unproved_words
from linesim.report.causes import Cause, cause_metric, cost_of, downtime_of, worst_first
from linesim.report.cost_words import headline_of, metric_words, random_words
from linesim.report.hotspots import Hotspots, hotspot_words, hotspots_of
from linesim.report.many_runs import TOO_CLOSE, many_runs, margin_of, shown_mean, told_apart
from linesim.report.peak_words import peak_words
from linesim.report.replan_words import Changes
from linesim.results.evaluation import Result, inherited_words
from linesim.scenario.breaches import broken_rules
from linesim.scenario.metrics import METRICS
from linesim.scenario.scenario import Scenario
from linesim.scenario.scenario_words import measure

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
    change: str
    """From `before` to `after`, such as "77% less"."""
    bound: tuple[float, ...] | None
    """The lower bound for each level, or None without a search."""
    assumes: str
    """What the bound assumes, in short, with a space in front."""
    gap: float | None
    runs: int
    """How many runs the causes, the segments and the hotspots are the means of."""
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


def verdict_of(run: Run, result: Result | None = None, against: Before | None = None) -> Verdict:
    """Sum up a run. `result` is the search that found its sequence, and `against` what to compare it with."""
    scenario, scored, runs = run.scenario, result or run, many_runs(run)
    against = against or before_of(run, result)
    before, change, compared = comparison(run, result, against, len(runs))
    sentences = [*_problems(run, result), *compared, *filter(None, [against.moved])]
    if result and result.feasible:
        sentences.append(bound_words(result, against.limits))
    sentences += [*inherited_words(scored), *_basis_words(run, len(runs))]

    metric, names = cause_metric(runs), scenario.line.stations if scenario.line else ()
    costs, apart = np.array([cost_of(each, metric) for each in runs]), tells_halts_apart(scenario)
    by_station, bases = costs.sum(axis=1), scenario.bases[run.order]
    by_model: Floats = np.array(
        [np.bincount(bases, each, len(scenario.models)) for each in costs.sum(axis=2)]
    )
    down = np.array([downtime_of(each) if apart else np.zeros(len(names)) for each in runs])
    segments = mean_segments(runs) if apart else []
    if segments:
        sentences += bottleneck_words(scenario, segments)
    if down.any():
        sentences.append(f"The downtime comes from {_named(scenario, 'stoppage', names, down, 'station')}.")
        sentences += _rival_words(names, down)
    if metric and costs.any():
        subject = f"The {metric_words(metric)} {'come' if METRICS[metric].counts else 'comes'}"
        if segments and metric == "stoppage":
            total = measure(scenario, metric, shown_mean(float(costs.sum()) / len(runs), len(runs)))
            together = " in all segments together" if len(segments) > 1 else ""
            subject = f"Stops for unfinished work take {total}{together}. They come"
        sentences.append(
            f"{subject} from {_named(scenario, metric, names, by_station, 'station')}, "
            f"on {_named(scenario, metric, scenario.models, by_model, 'model')}."
        )
        sentences += _rival_words(names, by_station)
    hotspots = hotspots_of(runs, metric, costs) if metric else None
    return Verdict(
        headline=headline_of(scenario, scored),
        feasible=scored.feasible,
        sentences=sentences + peak_words(runs),
        after=scenario.objective.values(scored.metrics),
        before_name=against.name,
        before=before,
        change=change,
        bound=tuple(np.atleast_1d(result.lower_bound).tolist()) if result else None,
        assumes=assumptions_in_short(result) if result else "",
        gap=result.gap if result else None,
        runs=len(runs),
        cause_metric=metric,
        stations=worst_first(names, by_station.mean(axis=0)),
        models=worst_first(scenario.models, by_model.mean(axis=0)),
        segments=segments,
        downtime=worst_first(names, down.mean(axis=0)),
        hotspots=hotspots,
        details=hotspot_words(run, hotspots) if hotspots else [],
        moves=against.moves,
    )


def _problems(run: Run, result: Result | None) -> list[str]:
    if result:
        cut_short = ["The search was cut short; this is its best so far."] if result.interrupted else []
        return result.reasons + unproved_words(result) + cut_short
    return broken_rules(run.scenario, run.order)


def _basis_words(run: Run, runs: int) -> list[str]:
    """On a line with random times or breakdowns, what the causes stand for."""
    line = run.scenario.line
    if line is None or not line.is_random:
        return []
    if runs == 1:
        return [f"The rest is about one run with {random_words(line)}, which may not be typical."]
    return [f"The causes are means of {runs:,} runs, with ± for the 95% interval."]


def _named(scenario: Scenario, metric: str, names: Sequence[str], amounts: Floats, noun: str) -> str:
    """Such as "S1 (4 s), S3 (2 ± 1 s) and 2 other stations". `amounts` has a row for each run."""
    causes, named = worst_first(names, amounts.mean(axis=0)), []
    for name, amount in causes[:MOST_NAMED]:
        mean, margin = shown_mean(amount, len(amounts)), margin_of(amounts[:, names.index(name)])
        spread = f"{figure(mean)} ± " if margin else ""
        named.append(f"{name} ({spread}{measure(scenario, metric, margin or mean)})")
    if others := len(causes) - len(named):
        named.append(counted(others, f"other {noun}"))
    return joined(named)


def _rival_words(names: Sequence[str], amounts: Floats) -> list[str]:
    """A sentence if chance may have decided which station comes first. `amounts` has a row for each run."""
    worst, *others = np.argsort(-amounts.sum(axis=0), kind="stable")[:MOST_NAMED].tolist()
    rivals = [k for k in others if amounts[:, k].any() and not told_apart(amounts[:, worst], amounts[:, k])]
    if len(amounts) == 1 or not rivals:
        return []
    return [f"{joined([names[k] for k in (worst, *rivals)])} {TOO_CLOSE} as the worst."]
