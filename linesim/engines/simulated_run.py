"""Simulates a sequence, once or many times, and gives the result as a `Run`."""

from dataclasses import asdict, dataclass, field
from decimal import Decimal
from functools import cached_property
from itertools import chain
from typing import TYPE_CHECKING, Any

from linesim.common.arguments import Progress, checked_seed
from linesim.common.arrays import Indices
from linesim.common.notebook import data_frame
from linesim.common.numbers import Metrics, plain
from linesim.common.words import counted
from linesim.engines.single import workload_of
from linesim.engines.utilisation import Utilisation, utilisation_of
from linesim.engines.warm_up import less_warm_up
from linesim.results.evaluation import Evaluation, per_level
from linesim.results.launch_list import launch_columns
from linesim.results.trace import Trace, ticks_of
from linesim.results.trace_table import Names
from linesim.scenario.keys import SequenceLike
from linesim.scenario.rule_measures import sequence_metrics
from linesim.scenario.scenario import Scenario
from linesim.scenario.sequence import sequence_of
from linesim.scenario.throughput import throughput
from linesim.simulator.engine import Simulation, empty_trace

if TYPE_CHECKING:
    from pandas import DataFrame

    from linesim.engines.replicate import Replications

# Replications keep no traces, so utilisation comes from running the first ones again.
OPERATIONS_FOR_UTILISATION = 100_000


@dataclass(frozen=True, kw_only=True, repr=False)
class Run(Evaluation):
    """A sequence's metrics, and everything that happened on the line. `simulate` returns one."""

    seed: int
    """The seed of the random times and breakdowns."""
    trace: Trace = field(compare=False)
    """What happened when. With replications, this is the first one's trace."""
    replications: "Replications | None" = field(default=None, compare=False)
    """If asked for: their `count`, `samples` and `percentiles` by metric, and `chances` by station."""
    warm_up: int = 0
    """How many of the first positions the line's metrics leave out. The trace has them all."""

    @property
    def percentiles(self) -> dict[str, list[float]] | None:
        """With replications: the 5th and the 95th percentile of each of the policy's metrics."""
        return self.replications.percentiles if self.replications else None

    @property
    def stop_chance(self) -> dict[str, float] | None:
        """On a line that can stop: for each station, the share of replications in which it stopped it."""
        return self.replications.to_json().get("stop_chance") if self.replications else None

    @property
    def overload_chance(self) -> dict[str, float] | None:
        """On a line that never stops: for each station, the share of replications with overload there."""
        return self.replications.to_json().get("overload_chance") if self.replications else None

    @cached_property
    def helpers(self) -> Utilisation | None:
        """Under `andon`: each utility worker's and team's utilisation, and the waits for help."""
        scenario = self.scenario
        if scenario.line is None or not scenario.policy_facts.pooled:
            return None
        count = self.replications.count if self.replications else 1
        again = range(1, min(count, OPERATIONS_FOR_UTILISATION // self.trace.work.size))
        later = (
            Simulation(workload_of(scenario, self.order, self.seed, each)).run().trace() for each in again
        )
        return utilisation_of(chain([self.trace], later), scenario.line.teams)

    @property
    def utility_workers_needed(self) -> int | None:
        """Under `side-by-side` and `takeover`: the most utility workers who work at once in the `trace`.

        It is the peak of this timing, so fewer may do. Each stands for the whole crew of a station.
        """
        if self.scenario.line is None or not self.scenario.policy_facts.unlimited_help:
            return None
        return int(self.trace.stints["helper"].max(initial=-1)) + 1

    def to_json(self) -> dict[str, Any]:
        """The object that the command prints as JSON."""
        fields = super().to_json()
        if self.replications:
            fields |= self.replications.to_json() | {"intervals": self.intervals}
        if self.helpers:
            fields["helpers"] = asdict(self.helpers)
        if (needed := self.utility_workers_needed) is not None:
            fields["utility_workers_needed"] = needed
        if self.warm_up:
            fields["warm_up"] = self.warm_up
        return fields | ({"seed": self.seed} if self.scenario.varies else {})

    def to_frame(self) -> "DataFrame":
        """The launch list as `run` writes it, with a row per position. `trace.to_frame()` gives the spans.

        Raises:
            ImportError: If pandas is not installed.
        """
        columns = launch_columns(self.scenario, self.order, self.metrics, self.trace)
        if times := columns.get("Launch time"):
            columns["Launch time"] = [float(time) if isinstance(time, Decimal) else time for time in times]
        return data_frame(columns)

    def _facts(self) -> list[str]:
        if self.replications:
            return [*super()._facts(), counted(self.replications.count, "replication")]
        if self.scenario.varies:
            return [*super()._facts(), f"one draw with seed {self.seed}"]
        return super()._facts()


def simulate(
    scenario: Scenario,
    sequence: SequenceLike | None = None,
    *,
    seed: int = 0,
    replications: int | None = None,
    warm_up: int = 0,
    jobs: int | None = 1,
    scheduler: str | None = None,
    progress: Progress | None = None,
) -> Run:
    """Simulate the sequence, or else the scenario's own. With `replications`, the metrics are means."""
    order, seed = sequence_of(scenario, sequence), checked_seed(seed)
    of_sequence = sequence_metrics(scenario, order)
    spread = intervals = None
    if replications is not None:
        from linesim.engines.replicate import replicate  # slow to import, and a single run needs none

        spread = replicate(
            scenario,
            order,
            replications,
            seed=seed,
            warm_up=warm_up,
            jobs=jobs,
            scheduler=scheduler,
            progress=progress,
        )
        intervals = spread.intervals | {name: [value, value] for name, value in of_sequence.items()}
    of_line, trace = {}, empty_trace(len(order))
    if scenario.line is not None:
        simulation = Simulation(workload_of(scenario, order, seed, 0)).run(None if spread else progress)
        of_line, trace = simulation.metrics(), simulation.trace()
    if warm_up and not spread:

        def of_head(alone: Scenario, head: Indices) -> Metrics:
            return Simulation(workload_of(alone, head, seed, 0)).run(progress).metrics()

        kept = less_warm_up(of_line, of_head, scenario, order, warm_up)
        of_line = {name: plain(value) for name, value in kept.items()}
    metrics = (spread.means if spread else of_line | throughput(scenario, of_line, warm_up)) | of_sequence
    return Run(
        sequence=scenario.names(order),
        metrics=metrics,
        objective=per_level(scenario.objective.values(metrics)),
        intervals=intervals,
        scenario=scenario,
        order=order,
        seed=seed,
        trace=Trace(ticks_of(trace), Names.of(scenario, order)),
        replications=spread,
        warm_up=warm_up,
    )
