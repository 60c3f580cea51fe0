"""The counts of models that the rules allow after each position, and the launches that lead between them."""

from typing import NamedTuple

import numpy as np

from linesim.common.arrays import Int32s, Ints
from linesim.common.budget import Budget
from linesim.scenario.copies import mix_demand
from linesim.scenario.scenario import Scenario

MOST_MODELS, MOST_COUNTS = 32, 4_000_000
NODES_PER_LAYER = 20
"""Each layer has a fixed cost in time, which equals that of this many nodes."""
FOLLOWED_RULES = frozenset({"keep_mix", "keep_mix: models", "frozen", "earliest and latest"})


class Layers(NamedTuple):
    """A node is a vector of counts. Columns follow `models`, and −1 stands for no node."""

    models: Ints
    """The models that have a demand."""
    successors: list[Int32s]
    """Per position, the node that launching a model leads to, as nodes before it × models."""
    predecessors: list[Int32s]
    """Per position, the node that a model was launched from, as nodes after it × models."""

    @property
    def nodes(self) -> int:
        return sum(map(len, self.successors))


def layers_of(scenario: Scenario, most_nodes: float, budget: Budget) -> Layers | None:
    """The graph. None if there are too many nodes, no time, or no sequence that keeps the FOLLOWED_RULES."""
    models, units, rules = np.flatnonzero(scenario.demand), scenario.units, scenario.rules
    demand, head = scenario.demand[models], scenario.frozen_head
    free = demand - np.bincount(head, minlength=len(scenario.demand))[models]
    most_nodes -= NODES_PER_LAYER * units
    is_banded = rules.keep_mix or rules.bounds_positions
    if len(models) > MOST_MODELS or most_nodes < (1 if is_banded else np.prod(free + 1.0)):
        return None
    kinds, kind_of = np.unique(rules.mix_of[models], return_inverse=True)
    as_kind, of_kinds = np.eye(len(kinds), dtype=np.int64)[kind_of], mix_demand(scenario)[kinds]
    counts, launch = np.zeros((1, len(models)), dtype=np.int64), np.eye(len(models), dtype=np.int64)
    layers, nodes = Layers(models, [], []), 0
    for position in range(1, units + 1):
        allowed = (
            (counts < demand) & (rules.earliest[models] <= position) & (position <= rules.latest[models])
        )
        if position <= len(head):
            allowed &= models == head[position - 1]
        if rules.keep_mix:
            ahead = counts @ as_kind * units - of_kinds * position
            behind = ahead <= -units
            # Each count must stay within one of its share, so a kind that is behind must come now.
            allowed &= ((ahead < 0) & (behind.sum(axis=1, keepdims=True) == behind))[:, kind_of]
        source, column = np.nonzero(allowed)
        if not 0 < len(source) * len(models) <= MOST_COUNTS or budget.exhausted:
            return None
        grown = counts[source] + launch[column]
        spans = np.ptp(grown, axis=0) + 1
        if np.prod(spans, dtype=float) >= 2**62:
            return None
        codes = (grown - grown.min(axis=0)) @ np.cumprod(np.r_[1, spans[:-1]])
        _, firsts, target = np.unique(codes, return_index=True, return_inverse=True)
        nodes += len(firsts)
        if nodes > most_nodes or len(firsts) * min(position, units - position) > 4 * most_nodes:
            return None
        successors, predecessors = (
            np.full((size, len(models)), -1, np.int32) for size in (len(counts), len(firsts))
        )
        successors[source, column], predecessors[target, column], counts = target, source, grown[firsts]
        layers.successors.append(successors)
        layers.predecessors.append(predecessors)
    return layers
