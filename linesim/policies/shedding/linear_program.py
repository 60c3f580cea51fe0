"""The cheapest plan as a plain linear program. It shares no code with the plans, so it can check them."""

from ortools.linear_solver import pywraplp

from linesim.common.arrays import Indices
from linesim.scenario.line import Line


def least_overload(line: Line, sequence: Indices) -> float:
    return _least_cost(line, sequence, at_utility_prices=False)


def least_utility_time(line: Line, sequence: Indices) -> float:
    return _least_cost(line, sequence, at_utility_prices=True)


def _least_cost(line: Line, sequence: Indices, at_utility_prices: bool) -> float:
    """The least `overload`, or `utility_time`, of any plan that meets every deadline, in the user's unit."""
    solver = pywraplp.Solver.CreateSolver("GLOP")
    cost = solver.Objective()
    # In cycles, so that the solver's tolerances mean the same on every line.
    windows, walks = (line.window / line.cycle).tolist(), (line.walk / line.cycle).tolist()
    reaches = (line.reach / line.cycle).tolist()
    # Separate stations never wait for each other, so it does not matter where they lie, or beside which.
    entries = range(len(windows)) if line.overlapping else [0] * len(windows)
    ends = {}
    for unit, model in enumerate(sequence.tolist()):
        for station, (window, walk) in enumerate(zip(windows, walks, strict=True)):
            if line.end_at_start and unit == len(sequence) - 1:
                window = min(window, 1 - walk)
            entry = unit + entries[station]
            start = solver.NumVar(entry - reaches[station], solver.infinity(), "")
            end = ends[unit, station] = solver.NumVar(-solver.infinity(), entry + window, "")
            tasks = [task for task in line.tasks_of(model, station) if task[0]]
            work = sum(time for time, _ in tasks) / line.cycle
            done = _row(solver, work, work, end, start)
            for time, utility_time in tasks:
                shed = solver.NumVar(0, time / line.cycle, "")
                done.SetCoefficient(shed, 1)
                price = utility_time / time if at_utility_prices else 1
                cost.SetCoefficient(shed, float(line.workers[station]) * price)
            if (his_last := unit - int(line.turns[station])) >= 0:
                _row(solver, walk, solver.infinity(), start, ends[his_last, station])
            if station and line.overlapping and not line.capacity[station - 1]:
                _row(solver, 0, solver.infinity(), start, ends[unit, station - 1])
    cost.SetMinimization()
    if (status := solver.Solve()) != solver.OPTIMAL:
        raise RuntimeError(f"GLOP ended with status {status}, though shedding all work is always a plan")
    return cost.Value() * line.cycle / line.scale


def _row(
    solver: pywraplp.Solver, low: float, high: float, later: pywraplp.Variable, earlier: pywraplp.Variable
) -> pywraplp.Constraint:
    """Add the constraint `low <= later − earlier <= high`."""
    row = solver.Constraint(low, high)
    row.SetCoefficient(later, 1)
    row.SetCoefficient(earlier, -1)
    return row
