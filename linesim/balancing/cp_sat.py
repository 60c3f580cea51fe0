"""A CP-SAT model that looks for a shorter cycle time than the incumbent's, or proves that there is none.

Each task gets a worker, and each worker a different station. Precedence holds between the tasks' stations.
"""

from collections.abc import Callable
from typing import Any

import numpy as np
from ortools.sat.python import cp_model

from linesim.balancing.cycle_bounds import station_range
from linesim.balancing.incumbent import Incumbent
from linesim.balancing.integer_problem import Assignment, BalancingProblem


class CpSatProver:
    def __init__(self) -> None:
        self._solver = cp_model.CpSolver()
        self._stopped = False

    def stop(self) -> None:
        """End the running attempt and all later ones. Call it from another thread."""
        self._stopped = True
        self._solver.stop_search()

    def attempt(
        self,
        incumbent: Incumbent,
        seed: int,
        *,
        seconds: float = np.inf,
        work: float = np.inf,
        relax: bool = False,
    ) -> None:
        """Run CP-SAT once, and give the incumbent any better assignment or bound.

        `work` is a limit in CP-SAT's deterministic seconds, which do not depend on the machine's load.
        `relax` adds the linear relaxation, which bounds large lines better but proves small ones more slowly.
        """
        least, most = incumbent.bound, incumbent.cycle - 1
        if least > most:
            return
        if (built := _model(incumbent.problem, least, most, lambda: self._stopped)) is None:
            return
        model, stations, places = built
        solver = self._solver
        solver.parameters.num_workers = 1
        solver.parameters.linearization_level = int(relax)
        solver.parameters.cp_model_probing_level = 0
        solver.parameters.random_seed = seed
        solver.parameters.catch_sigint_signal = False
        solver.parameters.max_time_in_seconds = seconds
        solver.parameters.max_deterministic_time = work
        status = solver.solve(model)
        if status in (cp_model.OPTIMAL, cp_model.FEASIBLE):
            station_of = np.array([solver.value(station) for station in stations], dtype=np.int64)
            incumbent.offer(Assignment(station_of, np.argsort([solver.value(place) for place in places])))
        if status == cp_model.INFEASIBLE:
            incumbent.raise_bound(most + 1)
        elif status != cp_model.MODEL_INVALID:
            incumbent.raise_bound(min(solver.response_proto.inner_objective_lower_bound, most + 1))


def _model(
    problem: BalancingProblem, least: int, most: int, should_stop: Callable[[], bool]
) -> tuple[Any, list[Any], list[Any]] | None:
    """The model for cycle times from `least` to `most`, with the tasks' and the workers' station variables.

    Returns None if it is stopped while building.
    """
    model, workers = cp_model.CpModel(), range(problem.stations)
    cycle = model.new_int_var(least, most, "")
    places = _places(model, problem)
    first, last = (side.tolist() for side in station_range(problem, most))
    stations = [model.new_int_var(first[task], last[task], "") for task in range(problem.tasks)]
    loads: list[list[Any]] = [[] for _ in workers]
    for task, times in enumerate(problem.times.T.tolist()):
        if should_stop():
            return None
        candidates = range(first[task], last[task] + 1) if problem.alike else workers
        does = {worker: model.new_bool_var("") for worker in candidates if times[worker] <= most}
        model.add_exactly_one(does.values())
        for worker, chosen in does.items():
            model.add(stations[task] == places[worker]).only_enforce_if(chosen)
            model.add(stations[task] != places[worker]).only_enforce_if(~chosen)
            loads[worker].append(times[worker] * chosen)
    for load in loads:
        model.add(cp_model.LinearExpr.sum(load) <= cycle)
    for earlier, later in problem.precedence.tolist():
        model.add(stations[earlier] <= stations[later])
    for one, other in problem.apart.tolist():
        model.add(stations[one] != stations[other])
    for task in problem.only_at:
        for station in np.flatnonzero(~problem.zones.allowed[task]).tolist():
            model.add(stations[task] != station)
    model.minimize(cycle)
    return model, stations, places


def _places(model: Any, problem: BalancingProblem) -> list[Any]:
    """Each worker's station. To break symmetry, identical workers stand in their listed order."""
    if problem.alike:
        return list(range(problem.stations))
    places = [model.new_int_var(0, problem.stations - 1, "") for _ in range(problem.stations)]
    model.add_all_different(places)
    for worker, twin in enumerate(problem.twin.tolist()):
        if twin >= 0:
            model.add(places[twin] < places[worker])
    return places
