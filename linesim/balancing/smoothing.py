"""Workload smoothing. The searches fill the early stations, so this spreads the idle time more evenly."""

from linesim.balancing.integer_problem import Assignment, BalancingProblem


def smoothed(problem: BalancingProblem, assignment: Assignment) -> Assignment:
    """Move single tasks while that lowers the sum of the squared loads and keeps the cycle time."""
    station_of, loads = assignment.station_of.copy(), problem.loads(assignment).tolist()
    times, cycle = problem.times[assignment.worker_at].T.tolist(), max(loads)
    moved = True
    while moved:
        moved = False
        for task, time_at in enumerate(times):
            before, after, avoided = (
                station_of[links.tasks[links.first[task] : links.first[task + 1]]]
                for links in (problem.predecessors, problem.successors, problem.zones.apart)
            )
            home = int(station_of[task])
            loads[home] -= time_at[home]
            _, _, station = min(
                (time_at[station] * (2 * loads[station] + time_at[station]), station != home, station)
                for station in range(before.max(initial=0), after.min(initial=problem.stations - 1) + 1)
                if loads[station] + time_at[station] <= cycle
                and problem.zones.allowed[task, station]
                and station not in avoided
            )
            loads[station] += time_at[station]
            station_of[task], moved = station, moved or station != home
    return Assignment(station_of, assignment.worker_at)
