"""Good tolls, as the multipliers of a linear program. They need not be exact, so 32 bits do.

Each worker has a flow through his states, and all flows must agree on how often each model follows each.
The method is the primal-dual hybrid gradient, reflected and drawn to an anchor (Lu and Yang, 2024).
"""

import math
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from linesim.common.arrays import Floats
from linesim.compiled.jit import inlined, kernel
from linesim.compiled.lanes import LANES, filled, load, maximum, minimum, store, total
from linesim.search.bounds.states import States

Singles = NDArray[np.float32]
EVEN_SHARE, PAIR_SHARE = 0.1, 0.3
"""A variable's size counts as at least that share of an even flow, and a pair's as that share of it."""
FIRST_BALANCE, MOST_REBALANCING = 0.1, 4
"""The multipliers' pace against the variables', and the factor by which a restart may change it."""
MENDING = 0.1
"""About what it costs a worker to mend the flows by one unit, as a share of the dearest step."""


class Point(NamedTuple):
    """The first three are the variables, and the others the multipliers."""

    flows: Singles
    """States × next models."""
    pairs: Singles
    """Models and none × next models."""
    worst: Singles
    """One number: the highest cost of a worker, where only that counts."""
    tolls: Singles
    """Per worker and pair, for his flows' agreeing with it."""
    potentials: Singles
    """Per state, for no more leaving it than comes."""
    demands: Singles
    """Per model, for its being built as often as it should."""
    weights: Singles
    """Per worker, for his cost's not exceeding the worst. Where costs add up, they stay 1."""


class Flows:
    def __init__(self, states: States, only_worst: bool) -> None:
        self._states, self._only_worst = states, only_worst
        self._unit = states.dearest
        self._cost = (states.cost / self._unit).astype(np.float32)
        self._floor = (-states.closing / self._unit).astype(np.float32)
        self._floor[states.starts] = -np.inf
        self._most = states.most_pairs.astype(np.float32)
        workers, (lasts, lanes) = states.workers, self._most.shape
        self._demand = np.pad(states.demand, (0, lanes - lasts + 1)).astype(np.float32)
        pairs = (
            np.outer(np.append(states.demand, 1), self._demand) / (states.demand.sum() + 1) * (self._most > 0)
        )
        counts = np.diff(states.first_state)
        flows = np.repeat(np.tile(pairs, (workers, 1)) / counts[:, None], counts, axis=0)
        self._even = self._sizes = [flows.astype(np.float32), pairs.astype(np.float32)]
        multipliers = np.zeros((workers, lasts, lanes)), np.zeros(len(flows)), np.zeros(lanes)
        weights = np.full(workers, 1 / workers if only_worst else 1)
        self._point = _singles(flows, pairs, np.zeros(1), *multipliers, weights)
        self._anchor, self._age = _singles(*self._point), 0
        self._balance = FIRST_BALANCE * float(weights[0])
        self._rates = self._fitted_rates()

    def iterate(self, count: int) -> None:
        self._run(count, settles=False)
        self._age += count

    def restart(self) -> None:
        """Take the present point as the anchor, and fit the rates to it."""
        self._run(1, settles=True)
        moved = [
            float((np.square(now - then, dtype=np.float64) / np.where(rate > 0, rate, np.inf)).sum())
            for now, then, rate in zip(self._point, self._anchor, self._rates, strict=True)
        ]
        if (variables := sum(moved[:3])) > 0 and (multipliers := sum(moved[3:])) > 0:
            factor = math.sqrt(math.sqrt(multipliers / variables))
            self._balance *= min(MOST_REBALANCING, max(1 / MOST_REBALANCING, factor))
        self._sizes = [
            (size + now + EVEN_SHARE * even) / 2
            for size, now, even in zip(self._sizes, self._point, self._even, strict=False)
        ]
        self._anchor, self._age, self._rates = _singles(*self._point), 0, self._fitted_rates()

    @property
    def tolls(self) -> tuple[Floats, Floats]:
        """As of the last restart, with the workers' weights. Where only the worst counts, those sum to 1."""
        weights = np.maximum(self._anchor.weights, 0).astype(np.float64)
        whole = (weights.sum() or 1) if self._only_worst else 1
        return self._anchor.tolls.astype(np.float64) * (self._unit / whole), weights / whole

    @property
    def estimate(self) -> float:
        """From above, of the program's value: the last restart's flows, and what it may cost to mend them."""
        states, (flows, pairs, *_) = self._states, self._anchor
        ending = np.maximum(0, self._inflows(flows) - flows.sum(axis=1))
        costs = states.per_worker((flows * states.cost[states.level]).sum(axis=1) + ending * states.closing)
        amiss = (
            np.abs(self._pairs_of(flows) - pairs).sum(axis=(1, 2))
            + np.abs(pairs.sum(axis=0) - self._demand).sum()
        )
        costs += MENDING * self._unit * amiss
        return float(costs.max() if self._only_worst else costs.sum())

    def _pairs_of(self, flows: Singles) -> Singles:
        """Per worker."""
        return np.add.reduceat(flows, self._states.first_state[:-1]).reshape(-1, *self._most.shape)

    def _inflows(self, flows: Singles) -> Floats:
        states = self._states
        return np.asarray(np.bincount(states.target[states.level].ravel(), flows.ravel(), len(flows)), float)

    def _fitted_rates(self) -> Point:
        """Each variable moves in step with its size, and each multiplier against the sizes in its constraint.

        That converges for any sizes (Pock and Chambolle, 2011).
        """
        states, (flows, pairs), workers = self._states, self._sizes, self._states.workers
        pairs = pairs * PAIR_SHARE
        costs = states.per_worker((flows * self._cost[states.level]).sum(axis=1))
        worst = costs.mean(keepdims=True) * self._only_worst
        constraints = (
            self._pairs_of(flows) + pairs,
            flows.sum(axis=1) + self._inflows(flows),
            pairs.sum(axis=0),
            (costs + worst) * self._only_worst,
        )
        variables = flows / (3 + self._only_worst), pairs / (workers + 1), worst / workers
        return _singles(
            *(size / self._balance for size in variables),
            *(self._balance / np.where(size > 0, size, np.inf) for size in constraints),
        )

    def _run(self, count: int, settles: bool) -> None:
        given = self._cost, self._floor, self._most, self._demand
        most_levels, lanes = np.diff(self._states.first_level).max(), len(self._demand)
        shapes = (most_levels, lanes), (most_levels, lanes), self._most.shape, lanes, len(self._floor)
        scratch = tuple(np.zeros(shape, dtype=np.float32) for shape in shapes)
        _iterate(
            self._states, given, self._point, self._anchor, self._rates, scratch, self._age, count, settles
        )


def _singles(*arrays: Any) -> Point:
    return Point(*(np.array(array, dtype=np.float32) for array in arrays))


@inlined
def _blend(old: Any, new: Any, anchor: Any, shares: Any) -> Any:
    return old * shares[0] + new * shares[1] + anchor * shares[2]


@kernel
def _iterate(
    states: States,
    given: Any,
    point: Point,
    anchor: Point,
    rates: Point,
    scratch: Any,
    age: int,
    count: int,
    settles: bool,
) -> None:
    """A step that `settles` is a plain one, which leaves the point within its limits.

    The multipliers answer to where the variables would be after twice their step.
    """
    _, first_state, first_level, level, _, _, target = states
    cost, floor, most, demand = given
    flows, pairs, worst, tolls, potentials, demands, weights = point
    prices, through, paired, tied, surplus = scratch
    lasts, blocks, zero = len(most), len(demand) // LANES, np.float32(0)
    flow_anchors, flow_rates = anchor.flows, rates.flows
    for done in range(count):
        pull = 1 / (age + done + 2)
        shares = (np.float32(pull - 1), np.float32(2 - 2 * pull), np.float32(pull))
        if settles:
            shares = (zero, np.float32(1), zero)
        for block in range(blocks):
            built = zero - load(demand, block)
            for at in range(block, lasts * blocks, blocks):
                price, old = load(demands, block), load(pairs, at)
                for worker in range(len(weights)):
                    price = price - load(tolls, worker * lasts * blocks + at)
                new = minimum(maximum(old - load(rates.pairs, at) * price, zero), load(most, at))
                store(pairs, at, _blend(old, new, load(anchor.pairs, at), shares))
                store(paired, at, new + new - old)
                built = built + load(paired, at)
            old = load(demands, block)
            new = old + load(rates.demands, block) * built
            store(demands, block, _blend(old, new, load(anchor.demands, block), shares))
        unweighted = 1.0
        for worker in range(len(weights)):
            unweighted -= weights[worker]
        new_worst = worst[0] - rates.worst[0] * unweighted
        allowed = 2 * new_worst - worst[0]
        worst[0] = _blend(worst[0], new_worst, anchor.worst[0], shares)
        for worker in range(len(weights)):
            base, weight = first_level[worker], weights[worker]
            levels = first_level[worker + 1] - base
            for late in range(levels):
                for model in range(lasts - 1):
                    ahead = potentials[np.uint32(target[base + late, model])]
                    prices[late, model] = weight * cost[base + late, model] - ahead
            for last in range(lasts):
                group = worker * lasts + last
                for block in range(blocks):
                    store(tied, block, zero - load(paired, last * blocks + block))
                for state in range(first_state[group], first_state[group + 1]):
                    row, leaving, potential = (
                        (level[state] - base) * blocks,
                        filled(flows, 0),
                        potentials[state],
                    )
                    for block in range(blocks):
                        at = state * blocks + block
                        price = load(prices, row + block) + load(tolls, group * blocks + block) + potential
                        old = load(flows, at)
                        new = maximum(old - load(flow_rates, at) * price, zero)
                        store(flows, at, _blend(old, new, load(flow_anchors, at), shares))
                        twice = new + new - old
                        store(through, row + block, load(through, row + block) + twice)
                        store(tied, block, load(tied, block) + twice)
                        leaving = leaving + twice
                    surplus[state] = total(leaving) - np.float32(last == lasts - 1)
                for block in range(blocks):
                    at = group * blocks + block
                    old = load(tolls, at)
                    new = old + load(rates.tolls, at) * load(tied, block)
                    store(tolls, at, _blend(old, new, load(anchor.tolls, at), shares))
            spent = filled(flows, 0)
            for late in range(levels):
                for model in range(lasts - 1):
                    surplus[np.uint32(target[base + late, model])] -= through[late, model]
                for at in range(late * blocks, (late + 1) * blocks):
                    spent = spent + load(through, at) * load(cost, base * blocks + at)
                    store(through, at, zero)
            if rates.weights[worker] > 0:
                new_weight = max(0.0, weight + rates.weights[worker] * (total(spent) - allowed))
                weights[worker] = _blend(weight, new_weight, anchor.weights[worker], shares)
        for state in range(len(potentials)):
            new_potential = max(floor[state], potentials[state] + rates.potentials[state] * surplus[state])
            potentials[state] = _blend(potentials[state], new_potential, anchor.potentials[state], shares)
