"""A Markov chain that makes its moves on a board. The terms still give every value that it reports."""

from collections.abc import Sequence

from linesim.common.arrays import Indices
from linesim.scenario.scenario import Scenario
from linesim.search.chain import Chain
from linesim.search.costs import Cost
from linesim.search.metropolis import AT_BEST, CLIMBS, EVALUATIONS
from linesim.search.moves import WORK
from linesim.search.sliding import sweep
from linesim.search.sliding.layout import Layout
from linesim.search.terms.term import compiled


class SlidingChain(Chain):
    def __init__(self, scenario: Scenario, costs: Sequence[Cost], start: Indices, seed: int) -> None:
        super().__init__(scenario, costs, start, seed)
        self.layout = Layout(scenario, costs)
        self.apart = max(self.apart, self.layout.reach)
        self._slide = compiled(sweep.sweep, sweep.SIGNATURE).ctypes

    def sweep(self, temperature: float, evaluations: int, work: int) -> tuple[int, int]:
        state, layout, counters = self.state, self.layout, self.state.counters
        # A board can keep the limit, but not mend it.
        if (state.value > state.floor)[layout.limit_terms].any():
            return super().sweep(temperature, evaluations, work)
        layout.lay(self.sequence, state.value - state.floor)
        was_at_best, counters[AT_BEST] = counters[AT_BEST], 1
        self._slide(self._record.address, layout.record.address, temperature, evaluations, work)
        ends_at_its_best, counters[AT_BEST] = counters[AT_BEST], was_at_best
        work = state.move[WORK]
        if not ends_at_its_best:
            self.jump(layout.best)
        self.jump(layout.sequence)
        state.move[WORK] = work
        return int(counters[EVALUATIONS]), int(counters[CLIMBS])
