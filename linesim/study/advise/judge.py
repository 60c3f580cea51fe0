"""Scores the sequences that the searches found, with replications or after a warm-up."""

from typing import NamedTuple

import numpy as np

from linesim.common.arrays import Floats, Indices
from linesim.engines.replicate import line_samples
from linesim.scenario.rule_measures import sequence_metrics
from linesim.scenario.scenario import Scenario

MOST_SEARCH_DRAWS = 128


class Judge(NamedTuple):
    """How gains are measured. By default they are the searches' own costs, on the nominal times."""

    replications: int | None = None
    seed: int = 0
    warm_up: int = 0

    @property
    def is_needed(self) -> bool:
        return bool(self.replications or self.warm_up)

    @property
    def search_draws(self) -> int | None:
        """The replications on which a search scores a sequence."""
        return min(self.replications, MOST_SEARCH_DRAWS) if self.replications else None

    def search_seed(self, usual: int) -> int:
        """All searches share their draws. Gains are judged on others, which no search has fitted."""
        return self.seed ^ 1 if self.replications else usual

    def line_samples(self, scenario: Scenario, sequence: Indices) -> dict[str, Floats]:
        """The policy's metrics in each replication, or once on the nominal times."""
        return line_samples(scenario, sequence, self.replications, self.seed, self.warm_up, jobs=1)

    def samples(self, scenario: Scenario, sequence: Indices) -> Floats | None:
        """The objective, as levels × replications. None if the search's own cost serves."""
        if not self.is_needed:
            return None
        of_line = self.line_samples(scenario, sequence)
        values, zero = of_line | sequence_metrics(scenario, sequence), np.zeros(self.replications or 1)
        levels = scenario.objective.levels
        return np.array([sum((each[name] * values.get(name, 0) for name in each), zero) for each in levels])
