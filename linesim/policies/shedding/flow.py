"""The cheapest shedding plan for coupled stations, as the dual of a min-cost flow problem.

Every start and end is a node, whose potential is its time after the unit's arrival. An arc u → v with gain d
says that v comes at least d after u. The arcs across an operation may be violated, at the price of the work
that is then shed; the others may not. The potentials are whole ticks, so the plan is exact.

The algorithm is successive shortest paths. Operations join one by one, each as early as it can be. One that
ends too late is repaired by shortest paths back from it, which seldom reach far. So the time grows about in
step with the number of operations, and Ctrl-C is seen between slices.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from linesim.common.arrays import Indices, Ints
from linesim.compiled.jit import inlined, kernel
from linesim.compiled.records import Record, unpack
from linesim.policies.shedding.sheddable import SheddableWork
from linesim.scenario.line import Line

ARRIVAL_NODE = 0
# Capacities are integers, so prices that differ by less than the dearest over this count as equal.
PRICE_STEPS = 2**32
NODES_PER_SLICE = 20_000
INFINITE = 2**62


class Network(NamedTuple):
    """The residual network, with its arcs sorted by their heads.

    Each arc has a `twin` the other way, whose residual capacity (`room`) is the flow on the arc.
    """

    nodes: int
    first: Ints
    """Per node, the index of its first incoming arc."""
    tail: Ints
    gain: Ints
    room: Ints
    twin: Ints
    deadline: Ints
    """Per node, its arc to the arrival node; −1 for a start."""
    time: Ints
    distance: Ints
    via: Ints
    """Per node, the next arc on its way to where the search began."""
    reached: Ints
    heap_distance: Ints
    heap_node: Ints


def coupled_shed(line: Line, sequence: Indices, group: range, sheddable: SheddableWork) -> Ints:
    """The work that the cheapest plan sheds, as units × the group's stations."""
    stations, timetable = slice(group.start, group.stop), line.timetable
    amount, price = sheddable.amount[sequence, stations], sheddable.price[sequence, stations]
    start = 1 + 2 * np.arange(len(sequence) * len(group), dtype=np.int64).reshape(len(sequence), len(group))
    end, nodes = start + 1, 1 + 2 * start.size
    window = np.tile(timetable.window[stations], (len(sequence), 1))
    window[-1] = timetable.last_window[stations]

    # The cost of an operation is convex in the time left for it: each dearer task adds one arc.
    remaining = np.cumsum(amount[:, :, ::-1], axis=2)[:, :, ::-1]
    steps = np.diff(_integer_prices(price * line.workers[stations, None], nodes), axis=2, prepend=0)
    breakable = (remaining > 0) & (steps > 0)
    unit, station, _ = np.nonzero(breakable)
    arcs: list[tuple[ArrayLike, ArrayLike, ArrayLike, ArrayLike]] = [
        (end, ARRIVAL_NODE, -window, INFINITE),
        (ARRIVAL_NODE, start, 0, INFINITE),
        (start, end, 0, INFINITE),
        (start[unit, station], end[unit, station], remaining[breakable], steps[breakable]),
        (end[:-1], start[1:], -timetable.slack[stations], INFINITE),
        (end[:, :-1], start[:, 1:], -timetable.lead[stations][:-1], INFINITE),
    ]
    columns = np.concatenate([np.reshape(np.broadcast_arrays(*arc), (4, -1)) for arc in arcs], axis=1)
    record = Record(_network(nodes, *columns))
    for first in range(1, nodes + 1, NODES_PER_SLICE):
        _join(record.address, first, min(first + NODES_PER_SLICE, nodes + 1))
    time = record.fields.time
    return np.maximum(0, remaining[:, :, 0] - (time[end] - time[start]))


def _integer_prices(price: np.ndarray, nodes: int) -> Ints:
    if not np.array_equal(price, price.round()) or not price.all() or price.max() > PRICE_STEPS:
        price = price * (min(PRICE_STEPS, 2**52 // nodes) / (price.max() or 1))
    # Even work that costs nothing is shed only where that helps.
    return np.maximum(1, price.round().astype(np.int64))


def _network(nodes: int, tail: Ints, head: Ints, gain: Ints, capacity: Ints) -> Network:
    """The network of these arcs. The first arcs must be the deadlines, in the order of their end nodes."""
    count, heads = len(tail), np.concatenate([head, tail])
    by_head = np.argsort(heads, kind="stable")
    place = np.empty_like(heads)
    place[by_head] = np.arange(2 * count)
    deadline = np.full(nodes, -1, dtype=np.int64)
    deadline[2::2] = place[: nodes // 2]
    per_node, per_arc = np.zeros((4, nodes), dtype=np.int64), np.empty((2, 2 * count + 1), dtype=np.int64)
    per_node[1] = INFINITE
    return Network(
        nodes,
        np.append(0, np.cumsum(np.bincount(heads, minlength=nodes), dtype=np.int64)),
        np.concatenate([tail, head])[by_head],
        np.concatenate([gain, -gain])[by_head],
        np.concatenate([capacity, 0 * capacity])[by_head],
        np.roll(place, count)[by_head],
        deadline,
        *per_node,
        *per_arc,
    )


@kernel
def _join(address: int, first: int, stop: int) -> None:
    """Add the nodes from `first` up to `stop`.

    The number after the last node stands for a closing step, which makes every time as late as it can be at
    the same cost.
    """
    net = unpack(address, Network)
    for node in range(first, stop):
        closing = node == net.nodes
        if not closing:
            for arc in range(net.first[node], net.first[node + 1]):
                if net.room[arc]:
                    net.time[node] = max(net.time[node], net.time[net.tail[arc]] + net.gain[arc])
        while closing or (net.deadline[node] >= 0 and net.time[node] + net.gain[net.deadline[node]] > 0):
            late = INFINITE if closing else net.time[node] + net.gain[net.deadline[node]]
            radius, count = _search_back(net, ARRIVAL_NODE if closing else node, late)
            for index in range(count):
                other = net.reached[index]
                net.time[other] += min(net.distance[other], radius) - (0 if closing else radius)
                net.distance[other] = INFINITE
            if closing:
                return
            if radius < late:
                _augment(net, node)


@inlined
def _search_back(net: Network, origin: int, radius: int) -> tuple[int, int]:
    """Dijkstra's search backwards along the arcs, by reduced cost, up to `radius` or the arrival node.

    Returns how far it went, and how many nodes are in `reached`.
    """
    net.distance[origin] = net.heap_distance[0] = 0
    net.reached[0] = net.heap_node[0] = origin
    count = size = 1
    while size and net.heap_distance[0] < radius:
        distance, node = net.heap_distance[0], net.heap_node[0]
        size -= 1
        _sift(net, 0, size, net.heap_distance[size], net.heap_node[size])
        for arc in range(net.first[node], net.first[node + 1] if distance == net.distance[node] else 0):
            earlier = net.tail[arc]
            further = distance + net.time[node] - net.time[earlier] - net.gain[arc]
            if not net.room[arc] or further >= radius or further >= net.distance[earlier]:
                continue
            net.via[earlier] = arc
            if earlier == ARRIVAL_NODE:
                radius = further
                continue
            if net.distance[earlier] == INFINITE:
                net.reached[count] = earlier
                count += 1
            net.distance[earlier] = further
            _sift(net, size, size + 1, further, earlier)
            size += 1
    return radius, count


@inlined
def _sift(net: Network, hole: int, size: int, distance: int, node: int) -> None:
    """Put an entry into the heap, moving a hole down or up to where it belongs."""
    while True:
        other = 2 * hole + 1
        if other + 1 < size and net.heap_distance[other + 1] < net.heap_distance[other]:
            other += 1
        if other >= size or net.heap_distance[other] >= distance:
            other = (hole - 1) // 2
            if other < 0 or net.heap_distance[other] <= distance:
                break
        net.heap_distance[hole], net.heap_node[hole] = net.heap_distance[other], net.heap_node[other]
        hole = other
    net.heap_distance[hole], net.heap_node[hole] = distance, node


@inlined
def _augment(net: Network, end: int) -> None:
    """Push the most flow along the path from the arrival node to a late end, and back over its deadline."""
    net.via[end], flow = net.deadline[end], INFINITE
    for filling in (False, True):
        arc = -1
        while arc != net.deadline[end]:
            arc = net.via[ARRIVAL_NODE if arc < 0 else net.tail[net.twin[arc]]]
            if filling:
                net.room[arc] -= flow
                net.room[net.twin[arc]] += flow
            else:
                flow = min(flow, net.room[arc])
