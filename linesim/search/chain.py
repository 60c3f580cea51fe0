"""One Markov chain through sequences: the memory that the compiled search works in, seen from Python."""

import ctypes
from collections.abc import Sequence
from typing import Any

import numpy as np

from linesim.common.arrays import Indices, Int32s, Ints
from linesim.compiled.lanes import LANES
from linesim.compiled.records import Record, aligned
from linesim.scenario.scenario import Scenario
from linesim.search import metropolis
from linesim.search.costs import Cost
from linesim.search.metropolis import (
    ANCHOR,
    AT_BEST,
    BEGIN,
    CLIMBS,
    END,
    EVALUATIONS,
    NOISE,
    RANDOM,
    ROULETTE_SLOTS,
    THRESHOLDS,
)
from linesim.search.moves import FIELDS, UNITS
from linesim.search.proposals import COLOR_KINDS, PLAIN_KINDS
from linesim.search.terms.scored import ScoredState
from linesim.search.terms.term import PADDING, ScoredTerm, compiled

REACHES = (3, 10, 40)
"""The greatest distances of the classes of near moves. One more class spans all free positions."""
_THRESHOLDS = -np.log((np.arange(THRESHOLDS) + 0.5) / THRESHOLDS)
_TERM_FUNCTION = ctypes.CFUNCTYPE(
    ctypes.c_double, ctypes.c_int64, ctypes.c_void_p, ctypes.c_void_p, ctypes.c_double
)


class Chain:
    apart = 8
    """Chains that share a sequence leave this many positions between their stretches."""

    def __init__(self, scenario: Scenario, costs: Sequence[Cost], start: Indices, seed: int) -> None:
        self.costs, self._units = costs, scenario.units
        free = scenario.units - scenario.rules.frozen
        kinds = PLAIN_KINDS + COLOR_KINDS if scenario.rules.compare_colors else PLAIN_KINDS
        reaches = [*(reach for reach in REACHES if 2 * reach <= free), free]
        classes = np.array([(kind, reach) for kind in kinds for reach in reaches], dtype=np.int64)
        sequence = aligned(np.concatenate([start, np.full(PADDING, len(scenario.models))], dtype=np.int64))
        move = aligned(np.zeros(FIELDS, dtype=np.int64))
        move[UNITS] = scenario.units
        self._terms = [_bind(cost, sequence, move) for cost in costs]
        addresses = np.array([bound[1:] for bound in self._terms], dtype=np.int64).T.copy()
        state = metropolis.State(
            terms=len(costs),
            term_state=addresses[0],
            change=addresses[1],
            refresh=addresses[2],
            weight=np.array([cost.weight for cost in costs], dtype=np.float64),
            floor=np.array([cost.floor for cost in costs], dtype=np.float64),
            largest_gain=np.array([cost.term.largest_gain for cost in costs], dtype=np.float64),
            value=np.zeros(len(costs)),
            best_value=np.zeros(len(costs)),
            sequence=sequence,
            best=sequence.copy(),
            trial=sequence.copy(),
            move=move,
            color=scenario.color_index,
            trouble=_trouble(self.term_states, scenario.units),
            roulette=np.arange(ROULETTE_SLOTS, dtype=np.int64) % len(classes),
            kind=classes[:, 0].copy(),
            reach=classes[:, 1].copy(),
            work=np.zeros(len(classes)),
            gain=np.zeros(len(classes)),
            travel=np.zeros(len(classes)),
            thresholds=_THRESHOLDS,
            counters=np.zeros(metropolis.COUNTERS, dtype=np.int64),
        )
        self._record = Record(state)
        self.state: metropolis.State = self._record.fields
        self.state.counters[[RANDOM, ANCHOR]] = seed, scenario.rules.frozen
        self.confine(scenario.rules.frozen, scenario.units)
        self._sweep = compiled(metropolis.sweep, metropolis.SIGNATURE).ctypes
        self.restart(start)

    def restart(self, sequence: Indices) -> None:
        """Go on from this sequence, and forget the best so far."""
        self.jump(sequence)
        self.state.best_value[:] = self.state.value
        self.state.counters[AT_BEST] = 1

    def jump(self, sequence: Indices) -> None:
        """Go on from this sequence."""
        state = self.state
        state.best[: self._units], state.counters[AT_BEST] = self.best, 0
        state.sequence[: self._units] = sequence
        state.move[:UNITS] = 0, 0, 0, self._units, True
        state.value[:] += self.call_terms(state.refresh)
        if (state.value - state.best_value) @ state.weight < 0:
            state.best_value[:], state.counters[AT_BEST] = state.value, 1

    def confine(self, begin: int, end: int) -> None:
        """Move only the units from `begin` up to `end`."""
        self.state.counters[[BEGIN, END]] = begin, end

    def call_terms(self, functions: Ints) -> list[float]:
        """Call each term's `change` or `refresh` on the present move."""
        state = self.state
        answers = [
            _TERM_FUNCTION(function)(term, state.sequence.ctypes.data, state.move.ctypes.data, np.inf)
            for function, term in zip(functions.tolist(), state.term_state.tolist(), strict=True)
        ]
        self._raise_failures()
        return answers

    def sweep(self, temperature: float, evaluations: int, work: int) -> tuple[int, int]:
        """Run the Metropolis loop. Gives how many moves were priced, and how many uphill ones were made."""
        self._sweep(self._record.address, temperature, evaluations, work)
        self._raise_failures()
        return int(self.state.counters[EVALUATIONS]), int(self.state.counters[CLIMBS])

    @property
    def term_states(self) -> list[Any]:
        return [keeper.fields for keeper, *_ in self._terms if isinstance(keeper, Record)]

    @property
    def sequence(self) -> Indices:
        return self.state.sequence[: self._units].astype(np.int32)

    @property
    def best(self) -> Indices:
        return (
            self.sequence if self.state.counters[AT_BEST] else self.state.best[: self._units].astype(np.int32)
        )

    @property
    def at_floor(self) -> bool:
        return bool((self.state.best_value <= self.state.floor + NOISE).all())

    def _raise_failures(self) -> None:
        for keeper, *_ in self._terms:
            if isinstance(keeper, ScoredState) and keeper.failure:
                raise keeper.failure


def _trouble(states: Sequence[Any], units: int) -> Int32s:
    """The costly positions, as marked by the last term that marks any. That term is the one being lowered."""
    marks = (state.trouble for state in reversed(states) if "trouble" in state._fields)
    return next(marks, np.zeros((units + 1, LANES), dtype=np.int32))


def _bind(cost: Cost, sequence: Ints, move: Ints) -> tuple[Any, int, int, int]:
    """The object that must be kept alive, and the addresses of the term's state and two functions."""
    term = cost.term
    if isinstance(term, ScoredTerm):
        scored = ScoredState(term.score, term.work, sequence, move)
        change, refresh = (
            ctypes.cast(each, ctypes.c_void_p).value or 0 for each in (scored.change, scored.refresh)
        )
        return scored, 0, change, refresh
    record = Record(term.state())
    return record, record.address, compiled(term.change).address, compiled(term.refresh).address
