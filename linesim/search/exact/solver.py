"""One run of CP-SAT within a problem's budget, in a thread of its own so that Ctrl-C is seen."""

import math
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor, wait
from typing import Any

from ortools.sat.python import cp_model

from linesim.common.errors import ScenarioError
from linesim.search.exact.placement import Placement
from linesim.search.problem import Problem

SECONDS_BETWEEN_CHECKS = 0.02
# Some steps of the solver seldom check for a stop. They end by themselves, so the result waits only so long.
SECONDS_TO_STOP = 0.3
# What one second of the solver's own, repeatable clock costs under --evaluations.
EVALUATIONS_PER_SECOND = 1_000_000
MOST_VARIABLES_PROBED = 600
# On larger models a full presolve takes seconds and gains little, while the whole linear relaxation helps.
FOR_LARGE_MODELS = {
    "max_presolve_iterations": 1,
    "cp_model_probing_level": 0,
    "add_lp_constraints_lazily": False,
    "root_lp_iterations": 100_000,
}


class _Solutions(cp_model.CpSolverSolutionCallback):
    """It offers each new solution to the problem."""

    def __init__(self, placement: Placement, problem: Problem) -> None:
        super().__init__()
        self._placement, self._problem = placement, problem
        self._last = b""

    def on_solution_callback(self) -> None:
        sequence = self._placement.sequence_in(self.response_proto.solution)
        if sequence.tobytes() != self._last:
            self._last = sequence.tobytes()
            self._problem.offer(sequence)


def run_solver(
    placement: Placement,
    problem: Problem,
    *,
    on_bound: Callable[[float], None] | None = None,
    until: Callable[[], bool] = lambda: False,
    share: float = 1.0,
    **parameters: Any,
) -> Any:
    """The solver's response within `share` of what is left. Each solution is offered to the problem."""
    budget, solver = problem.budget, cp_model.CpSolver()
    # The clock is watched here, since the solver gives up early when it expects to overrun its own limit.
    turn = budget.part(share)
    settings = {
        "num_workers": problem.jobs,
        "random_seed": problem.seed % 2**31,
        "catch_sigint_signal": False,
        "absolute_gap_limit": 0,
        "max_deterministic_time": share * budget.evaluations_left / EVALUATIONS_PER_SECOND,
        "interleave_search": problem.jobs > 1 and math.isfinite(budget.evaluations),
    }
    if len(placement.model.proto.variables) > MOST_VARIABLES_PROBED:
        settings |= FOR_LARGE_MODELS
    for name, value in (settings | parameters).items():
        setattr(solver.parameters, name, value)
    solver.best_bound_callback = on_bound
    thread = ThreadPoolExecutor(1)
    running = thread.submit(solver.solve, placement.model, _Solutions(placement, problem))
    try:
        while wait([running], SECONDS_BETWEEN_CHECKS).not_done:
            problem.charge(0)
            if until() or turn.exhausted:
                solver.stop_search()
    finally:
        for _ in range(round(SECONDS_TO_STOP / SECONDS_BETWEEN_CHECKS)):
            solver.stop_search()
            wait([running], SECONDS_BETWEEN_CHECKS)
        thread.shutdown(wait=False)
    if running.result() == cp_model.MODEL_INVALID:
        mend = "Round the times to fewer decimals, or use the default search."
        raise ScenarioError("the numbers are too large for the method exact", mend, "method")
    budget.spend(math.ceil(solver.response_proto.deterministic_time * EVALUATIONS_PER_SECOND))
    return solver.response_proto
