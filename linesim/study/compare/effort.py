"""The limits on a comparison's searches and replications, and the calls that run within them."""

from dataclasses import dataclass, replace

from linesim.common.arguments import Progress, Stop, heed, step_of
from linesim.common.arrays import Floats, Indices
from linesim.engines.replicate import line_samples
from linesim.scenario.scenario import Scenario
from linesim.search.run_method import optimize

SECONDS_PER_SEARCH = 2.0


@dataclass(frozen=True)
class Effort:
    time_limit: float | None = None
    """For all the searches together."""
    evaluations: int | None = None
    """For each search."""
    replications: int | None = None
    seed: int = 0
    jobs: int | None = None
    progress: Progress | None = None
    stop: Stop | None = None
    patience: float | None = None
    """For each search."""
    warm_up: int = 0
    """The first positions, which `samples` leaves out. The searches count them."""

    def part(self, index: int, count: int, title: str = "") -> "Effort":
        """One of `count` equal steps, with its share of the time and of the progress bar."""
        progress = step_of(self.progress, index / count, (index + 1) / count, title)
        return replace(self, time_limit=self.time_limit and self.time_limit / count, progress=progress)

    def report(self, share: float, state: str) -> None:
        """Report progress, and raise if the comparison has been stopped."""
        if self.progress:
            self.progress(share, state)
        heed(self.stop)

    def search(self, scenario: Scenario) -> tuple[Indices, bool]:
        """The best sequence found, and whether it is proved optimal."""
        unlimited = self.time_limit is None and self.evaluations is None and self.patience is None
        result = optimize(
            scenario,
            time_limit=SECONDS_PER_SEARCH if unlimited else self.time_limit,
            patience=self.patience,
            evaluations=self.evaluations,
            jobs=self.jobs,
            seed=self.seed,
            progress=self.progress,
            stop=self.stop,
        )
        if result.interrupted:  # an unfinished search would look like a real loss
            heed(self.stop)
            raise KeyboardInterrupt
        return result.order, result.status == "optimal"

    def given_or_best(self, scenario: Scenario) -> Indices:
        """The scenario's own sequence, or else the best that a search finds."""
        if scenario.given is not None:
            return scenario.given
        return self.search(scenario)[0]

    def samples(self, scenario: Scenario, sequence: Indices) -> dict[str, Floats]:
        """The policy's metrics in each replication, or once on the nominal times."""
        heed(self.stop)
        return line_samples(
            scenario, sequence, self.replications, self.seed, self.warm_up, self.jobs, self.report
        )
