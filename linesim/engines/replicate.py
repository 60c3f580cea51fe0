"""Replications: many runs of one sequence, each with its own random times and breakdowns.

The numbers are the same in either engine, and on any number of cores.
"""

from collections.abc import Callable, Iterator
from contextlib import closing
from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np

from linesim.common.arguments import Progress, checked_seed, job_count, whole_number
from linesim.common.arrays import Floats, Indices, Ints
from linesim.common.errors import ScenarioError, argument, shown, suggest
from linesim.common.notebook import data_frame
from linesim.common.numbers import Metrics, plain, rounded
from linesim.compiled.threads import in_slices
from linesim.engines.single import simulated_replication, workload_of
from linesim.engines.statistics import mean_of, metric_estimate
from linesim.engines.warm_up import less_warm_up
from linesim.evaluator.batch.evaluator import BatchEvaluator, slice_size
from linesim.evaluator.batch.replications import (
    OPERATIONS_PER_SLICE,
    batch_replications,
    common_draws,
    replicating_evaluator,
)
from linesim.evaluator.one_sequence import can_evaluate, policy_metrics
from linesim.parallel.executor import Failure, run_tasks
from linesim.scenario.scenario import Scenario
from linesim.scenario.throughput import throughput, throughput_range
from linesim.simulator.engine import Simulation

if TYPE_CHECKING:
    from pandas import DataFrame

ENGINES = ("evaluator", "simulator")
MOST_REPLICATIONS = 10_000_000
SIMULATED_OPERATIONS_PER_TASK = 100_000
MOST_TASKS = 2_000
# Below this many operations, starting other processes takes longer than simulating in this one.
FEWEST_OPERATIONS_FOR_PROCESSES = 1_000_000

Part = tuple[int, tuple[Floats, Ints]]
"""Consecutive replications: the first one's index, their metrics, and each station's count of `trouble`."""


@dataclass(frozen=True, eq=False, repr=False)
class Replications:
    """Many runs of one sequence with random times and breakdowns. `Run.replications` is one."""

    scenario: Scenario
    count: int
    """How many there are."""
    engine: str
    """Which engine ran them: `evaluator` or `simulator`."""
    samples: dict[str, Floats]
    """Each of the policy's metrics, replication by replication."""
    chances: Floats
    """Per station, the share of replications in which it had `trouble` at least once."""
    warm_up: int = 0
    """How many of the first positions the samples leave out. `chances` counts them too."""

    @property
    def trouble(self) -> str:
        """What `chances` counts: `stop` on a line that can stop, and otherwise `overload`."""
        return "stop" if self.scenario.policy_facts.halts else "overload"

    @cached_property
    def means(self) -> Metrics:
        """Each metric's mean. `jobs_per_hour` is that of all replications together."""
        means = {name: rounded(mean_of(values)) for name, values in self.samples.items()}
        return means | throughput(self.scenario, means, self.warm_up)

    @cached_property
    def intervals(self) -> dict[str, list[float]]:
        """The 95% confidence interval of each mean. It is cut off at zero, unless a sample is negative."""
        ends = {name: list(map(rounded, metric_estimate(each)[1:])) for name, each in self.samples.items()}
        return ends | throughput_range(self.scenario, ends, self.warm_up)

    @cached_property
    def percentiles(self) -> dict[str, list[float]]:
        """The 5th and the 95th percentile of each metric."""
        ends = {name: list(map(rounded, np.percentile(each, [5, 95]))) for name, each in self.samples.items()}
        return ends | throughput_range(self.scenario, ends, self.warm_up)

    @property
    def objective_samples(self) -> Floats:
        """For each replication, the part of the objective's first level that varies with random times."""
        weights = self.scenario.objective.levels[0]
        return sum(
            (weights.get(name, 0) * values for name, values in self.samples.items()), np.zeros(self.count)
        )

    def to_json(self) -> dict[str, Any]:
        """The fields that replications add to an evaluation's JSON."""
        stations = self.scenario.line.stations if self.scenario.line else ()
        return {
            "replications": self.count,
            "intervals": self.intervals,
            "percentiles": self.percentiles,
            f"{self.trouble}_chance": dict(zip(stations, map(plain, self.chances.tolist()), strict=True)),
        }

    def to_frame(self) -> "DataFrame":
        """A row per replication, and a column for each of the policy's metrics.

        Raises:
            ImportError: If pandas is not installed.
        """
        return data_frame(self.samples)

    def __repr__(self) -> str:
        return f"<Replications: {self.count:,}, means {self.means}>"


def replicate(
    scenario: Scenario,
    sequence: Indices,
    replications: int,
    *,
    seed: int = 0,
    first: int = 0,
    warm_up: int = 0,
    jobs: int | None = None,
    scheduler: str | None = None,
    engine: str | None = None,
    progress: Progress | None = None,
) -> Replications:
    """Run the replications `first` to `first + replications − 1` of a seed.

    They run in the evaluator where the policy allows, unless a `scheduler` or the simulator is asked for.
    """
    count, jobs = whole_number(replications, "replications", 1, MOST_REPLICATIONS), job_count(jobs)
    seed = checked_seed(seed)
    batch = _batch_for(scenario, engine, scheduler)
    engine = "evaluator" if batch else "simulator"
    if scenario.line is None:
        return Replications(scenario, count, engine, {}, np.zeros(0))
    names = scenario.policy_facts.metrics
    samples, troubled = np.empty((len(names), count)), np.zeros(len(scenario.line.stations), dtype=np.int64)
    if batch:
        parts = _in_batches(scenario, batch, sequence, seed, first, count, jobs)
    else:
        parts = _simulated(scenario, sequence, seed, first, count, jobs, scheduler)
    done = 0
    for begin, (metrics, in_trouble) in parts:
        samples[:, begin : begin + len(metrics)] = metrics.T
        troubled += in_trouble
        done += len(metrics)
        if progress:
            progress(done / count, f"{done:,} of {count:,} replications")

    def of_head(alone: Scenario, head: Indices) -> dict[str, Floats]:
        return replicate(
            alone,
            head,
            count,
            seed=seed,
            first=first,
            jobs=jobs,
            scheduler=scheduler,
            engine=engine,
            progress=progress,
        ).samples

    kept = less_warm_up(dict(zip(names, samples, strict=True)), of_head, scenario, sequence, warm_up)
    return Replications(scenario, count, engine, kept, troubled / count, warm_up)


def line_samples(
    scenario: Scenario,
    sequence: Indices,
    replications: int | None,
    seed: int,
    warm_up: int,
    jobs: int | None,
    progress: Progress | None = None,
) -> dict[str, Floats]:
    """The policy's metrics in each replication, or once on the nominal times."""
    if scenario.line is None:
        return {}
    if replications and scenario.varies:
        return replicate(
            scenario, sequence, replications, seed=seed, warm_up=warm_up, jobs=jobs, progress=progress
        ).samples
    metrics = less_warm_up(_nominal(scenario, sequence), _nominal, scenario, sequence, warm_up)
    return {name: np.array([value], float) for name, value in metrics.items()}


def _nominal(scenario: Scenario, sequence: Indices) -> Metrics:
    if can_evaluate(scenario):
        return policy_metrics(scenario, sequence)
    return Simulation(workload_of(scenario, sequence)).run().metrics()


def mean_scorer(
    scenario: Scenario,
    replications: int,
    seed: int,
    first: int = 0,
    engine: str | None = None,
    progress: Progress | None = None,
) -> Callable[[Indices], Metrics]:
    """A thread-safe function that gives a sequence's mean metrics, under common random numbers."""
    count = whole_number(replications, "replications", 1, MOST_REPLICATIONS)
    if scenario.line is None:
        return lambda sequence: {}
    names, batch = scenario.policy_facts.metrics, _batch_for(scenario, engine, None)
    kept = common_draws(scenario, batch, seed, first, count, progress) if batch else None

    def means(sequence: Indices) -> Metrics:
        samples = (
            kept(sequence)
            if kept
            else simulate_replications(scenario, sequence, seed, first, count, progress)[0]
        )
        return {name: total / count for name, total in zip(names, samples.sum(axis=0).tolist(), strict=True)}

    return means


def simulate_replications(
    scenario: Scenario, sequence: Indices, seed: int, first: int, count: int, progress: Progress | None = None
) -> tuple[Floats, Ints]:
    """Simulate `count` replications. Gives their metrics, and each station's count of `trouble`."""
    assert scenario.line is not None
    names = scenario.policy_facts.metrics
    samples, troubled = np.empty((count, len(names))), np.zeros(len(scenario.line.stations), dtype=np.int64)
    for row in range(count):
        metrics, in_trouble = simulated_replication(scenario, sequence, seed, first + row, progress)
        samples[row] = [metrics[name] for name in names]
        troubled += in_trouble
    return samples, troubled


def _batch_for(scenario: Scenario, engine: str | None, scheduler: str | None) -> BatchEvaluator | None:
    """The evaluator that is to run the replications, or None if the simulator is."""
    if engine is not None and engine not in ENGINES:
        raise ScenarioError(f"there is no engine {shown(engine)}", suggest(engine, ENGINES), "engine")
    if engine == "simulator" or (engine is None and scheduler is not None):
        return None
    batch = replicating_evaluator(scenario)
    if engine and scenario.line and not batch:
        problem = f"the evaluator cannot follow random times under the policy {scenario.policy}"
        raise ScenarioError(problem, "Use the simulator.", "engine")
    return batch


def _in_batches(
    scenario: Scenario, batch: BatchEvaluator, sequence: Indices, seed: int, first: int, count: int, jobs: int
) -> Iterator[Part]:
    def part(begin: int, end: int) -> Part:
        return begin, batch_replications(scenario, batch, sequence, seed, first + begin, end - begin)

    return in_slices(part, count, slice_size(batch.operations, OPERATIONS_PER_SLICE), jobs)


def _simulated(
    scenario: Scenario, sequence: Indices, seed: int, first: int, count: int, jobs: int, scheduler: str | None
) -> Iterator[Part]:
    assert scenario.line is not None
    operations = len(sequence) * len(scenario.line.stations)
    size = max(1, SIMULATED_OPERATIONS_PER_TASK // operations, count // MOST_TASKS)
    begins = range(0, count, size)
    tasks = [(scenario, sequence, seed, first + begin, min(size, count - begin)) for begin in begins]
    small = len(tasks) == 1 or count * operations < FEWEST_OPERATIONS_FOR_PROCESSES
    if scheduler is None and (jobs == 1 or small):
        yield from ((begin, simulate_replications(*task)) for begin, task in zip(begins, tasks, strict=True))
        return
    with closing(run_tasks(simulate_replications, tasks, jobs=jobs, scheduler=scheduler)) as outcomes:
        for index, outcome in outcomes:
            if isinstance(outcome, Failure):
                problem = f"replication {first + begins[index]} could not be run: {outcome.reason}"
                raise outcome.refusal or ScenarioError(
                    problem, f"Try again here alone, with {argument('jobs', 1)}."
                )
            yield begins[index], outcome
