"""Finds good Lagrange multipliers by solving a linear program roughly. 32 bits are enough for that.

Each worker has a flow through his states, and all flows must agree on how often each model follows each.
The method is the restarted, reflected Halpern primal-dual hybrid gradient (Lu and Yang, 2024).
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
"""For the step sizes, a variable counts as at least this share of an even flow, and pairs are scaled down."""
FIRST_BALANCE, MOST_REBALANCING = 0.1, 4
"""The first ratio of dual to primal step sizes, and the factor by which a restart may change it."""
REPAIR_COST = 0.1
"""About what it costs to repair one unit of infeasible flow, as a share of the costliest step."""


class Point(NamedTuple):
    """The first three are the variables, and the others the multipliers."""

    flows: Singles
    """States × next models."""
    pairs: Singles
    """(Models and the start) × next models."""
    worst: Singles
    """One number: the highest cost of a worker, where only that counts."""
    agreement: Singles
    """Per worker and pair, for the constraint that his flows have that pair as often as the line."""
    potentials: Singles
    """Per state, for the constraint that no more flow leaves it than enters."""
    demands: Singles
    """Per model, for the constraint that its demand is met."""
    weights: Singles
    """Per worker, for the constraint that his cost is at most the worst. Where costs add up, they stay 1."""


class Flows:
    """The solver's state between iterations."""

    def __init__(self, states: States, only_worst: bool) -> None:
        self._states, self._only_worst = states, only_worst
        self._unit = states.highest_cost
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
        self._run(count, plain=False)
        self._age += count

    def restart(self) -> None:
        """Take the present point as the anchor, and fit the step sizes (`rates`) to it."""
        self._run(1, plain=True)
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
    def multipliers(self) -> tuple[Floats, Floats]:
        """Those on pairs at the last restart, and the workers' weights. For `only_worst` these sum to 1."""
        weights = np.maximum(self._anchor.weights, 0).astype(np.float64)
        whole = (weights.sum() or 1) if self._only_worst else 1
        return self._anchor.agreement.astype(np.float64) * (self._unit / whole), weights / whole

    @property
    def estimate(self) -> float:
        """An upper estimate of the program's value: the cost of the last restart's flows and their repair."""
        states, (flows, pairs, *_) = self._states, self._anchor
        ending = np.maximum(0, self._inflows(flows) - flows.sum(axis=1))
        costs = states.per_worker((flows * states.cost[states.level]).sum(axis=1) + ending * states.closing)
        infeasibility = (
            np.abs(self._pairs_of(flows) - pairs).sum(axis=(1, 2))
            + np.abs(pairs.sum(axis=0) - self._demand).sum()
        )
        costs += REPAIR_COST * self._unit * infeasibility
        return float(costs.max() if self._only_worst else costs.sum())

    def _pairs_of(self, flows: Singles) -> Singles:
        """How often each worker's flow has each pair."""
        return np.add.reduceat(flows, self._states.first_state[:-1]).reshape(-1, *self._most.shape)

    def _inflows(self, flows: Singles) -> Floats:
        states = self._states
        return np.asarray(np.bincount(states.target[states.level].ravel(), flows.ravel(), len(flows)), float)

    def _fitted_rates(self) -> Point:
        """Step sizes by diagonal preconditioning, which converges for any sizes (Pock and Chambolle, 2011).

        A variable's is proportional to its size, and a multiplier's inverse to the sizes in its constraint.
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

    def _run(self, count: int, plain: bool) -> None:
        given = self._cost, self._floor, self._most, self._demand
        most_levels, lanes = np.diff(self._states.first_level).max(), len(self._demand)
        shapes = (most_levels, lanes), (most_levels, lanes), self._most.shape, lanes, len(self._floor)
        scratch = tuple(np.zeros(shape, dtype=np.float32) for shape in shapes)
        _iterate(
            self._states, given, self._point, self._anchor, self._rates, scratch, self._age, count, plain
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
    plain: bool,
) -> None:
    """Make `count` iterations. A `plain` one has no reflection or anchor, so the point stays in its limits.

    The multipliers are updated at the extrapolated variables, which have taken their step twice.
    """
    _, first_state, first_level, level, _, _, target = states
    cost, floor, most, demand = given
    flows, pairs, worst, agreement, potentials, demands, weights = point
    prices, through, paired, tied, surplus = scratch
    lasts, blocks, zero = len(most), len(demand) // LANES, np.float32(0)
    flow_anchors, flow_rates = anchor.flows, rates.flows
    for done in range(count):
        pull = 1 / (age + done + 2)
        shares = (np.float32(pull - 1), np.float32(2 - 2 * pull), np.float32(pull))
        if plain:
            shares = (zero, np.float32(1), zero)
        for block in range(blocks):
            built = zero - load(demand, block)
            for at in range(block, lasts * blocks, blocks):
                price, old = load(demands, block), load(pairs, at)
                for worker in range(len(weights)):
                    price = price - load(agreement, worker * lasts * blocks + at)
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
                        price = (
                            load(prices, row + block) + load(agreement, group * blocks + block) + potential
                        )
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
                    old = load(agreement, at)
                    new = old + load(rates.agreement, at) * load(tied, block)
                    store(agreement, at, _blend(old, new, load(anchor.agreement, at), shares))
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
