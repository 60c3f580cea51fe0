"""Squared distances from an even rate, in the integer model."""

from fractions import Fraction

from linesim.search.exact.placement import Amount, CostPart, Placement


def count_deviation(
    placement: Placement, models: list[int], demand: int, weight: Fraction, kept: bool
) -> list[CostPart]:
    """The squared distances of these models' count from its even share, below one if it is `kept`."""
    units, costs = placement.units, []
    for placed, count in enumerate(placement.counts_so_far(models)[1:-1], 1):
        whole, rest = divmod(placed * demand, units)
        reach = 1 if kept else min(placed, units - placed, demand)
        ahead = placement.number(reach, -reach, equal=count - whole)
        squared = square(placement, ahead, reach)
        # Chords through the nearest whole numbers, which the solver's own tangents lie below.
        for step in range(-min(reach, 2), min(reach, 2)):
            placement.model.add(squared >= (2 * step + 1) * ahead - step * (step + 1))
        amount = units**2 * squared - 2 * units * rest * ahead + rest**2
        costs.append(CostPart(weight / units**2, amount, (units * (reach + 1)) ** 2))
    return costs


def square(placement: Placement, number: Amount, reach: int) -> Amount:
    """The square of a number that lies between −reach and reach."""
    squared = placement.number(reach**2)
    placement.model.add_multiplication_equality(squared, [number, number])
    return squared
