"""A metric and a method. Both see a sequence as a list of order numbers, or else of model names."""

from itertools import pairwise


def model_changes(scenario, sequence):
    """How often a unit follows one of another model."""
    model_of = {order.number: order.model for order in scenario.orders}
    return sum(a != b for a, b in pairwise(model_of.get(unit, unit) for unit in sequence))


def swaps(problem):
    """Swap two units at random, and keep the swap unless it costs more."""
    best = problem.start
    least, free = problem.score(best), range(problem.scenario.rules.frozen, len(best))
    while problem.time_left() > 0:
        trial, (a, b) = list(best), problem.random.sample(free, 2)
        trial[a], trial[b] = trial[b], trial[a]
        if (cost := problem.score(trial)) <= least:
            best, least = trial, cost
    return best
