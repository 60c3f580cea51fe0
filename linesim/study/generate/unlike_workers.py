"""Generates mixed-model lines from an ALWABP file, as in the paper on unlike workers."""

import os
from decimal import Decimal
from typing import Any

import numpy as np

from linesim.balancing.balancer import balance
from linesim.balancing.export import scenario_of
from linesim.balancing.load_tasks import load_tasks
from linesim.balancing.task_spec import TASK_FORMAT_VERSION
from linesim.balancing.tasks import MOST_TIMES
from linesim.common.arguments import Progress, Stop, checked_seed, heed, whole_number
from linesim.common.errors import ScenarioError, argument, shown
from linesim.scenario.build import MOST_UNITS

LARGEST_FACTOR = 4
LONGEST_WINDOW = 2
"""In cycles: `end_at_start` allows no more."""


def mixed_model_tasks(
    path: str | os.PathLike[str], seed: int = 0, models: int = 25, units: int = 500
) -> dict[str, Any]:
    """The keys of a task file with several models, made from one product's times by worker.

    The first model has the file's times. Each other one multiplies each task's times by a whole number from 0
    to 4, the same for every worker. Every model is built, and the rest of the demand is split at random.
    """
    base = load_tasks(path)
    if not base.workers or len(base.models) > 1:
        mend = "Give an ALWABP file."
        raise ScenarioError("this file does not hold one product's times by worker", mend, str(path))
    rng = np.random.default_rng(checked_seed(seed))
    models = whole_number(models, "models", 1, min(MOST_UNITS, MOST_TIMES // base.able.size))
    units = whole_number(units, "units", models, MOST_UNITS)
    factors = rng.integers(LARGEST_FACTOR + 1, size=(len(base.tasks), models))
    factors[:, 0] = 1
    weights = 1 - rng.random(models)
    demand = 1 + np.diff(np.rint(weights.cumsum() / weights.sum() * (units - models)), prepend=0).astype(int)

    def times(worker: int, task: int) -> list[int | Decimal]:
        ticks = (int(base.times[worker, task, 0]) * factor for factor in factors[task].tolist())
        return [time if base.scale == 1 else Decimal(time) / base.scale for time in ticks]

    tasks = [
        {
            "name": name,
            "predecessors": [base.tasks[t] for t in base.precedence[base.precedence[:, 1] == task, 0]],
            "by_worker": {f"W{w + 1}": times(w, task) for w in np.flatnonzero(base.able[:, task]).tolist()},
        }
        for task, name in enumerate(base.tasks)
    ]
    return {
        "version": TASK_FORMAT_VERSION,
        "name": f"Unlike workers {base.name}, seed {seed}",
        "models": [{"name": f"M{m}", "demand": count} for m, count in enumerate(demand.tolist(), 1)],
        "workers": [f"W{w + 1}" for w in range(len(base.workers))],
        "end_at_start": True,
        "tasks": tasks,
    }


def mixed_model_scenario(
    file: str | os.PathLike[str],
    seed: int = 0,
    models: int = 25,
    units: int = 500,
    allowance: float | None = None,
    plain: bool = False,
    time_limit: float | None = None,
    progress: Progress | None = None,
    stop: Stop | None = None,
) -> dict[str, Any]:
    """The line of `mixed_model_tasks`, balanced for its average product.

    A seed gives the same line each time if the balance is proved quickly. `allowance` is the windows' length
    in cycles. A `plain` line has one time per operation, as in the paper's experiments (its model 12-17).
    Otherwise a utility worker may choose among the tasks (model 1-10).
    """
    if allowance is not None and not 1 <= allowance <= LONGEST_WINDOW:
        mend = f"For workers it is the window in cycles: give a number from 1 to {LONGEST_WINDOW}."
        raise ScenarioError(f"{shown(allowance)} is out of range", mend, argument("allowance"))
    task_list = load_tasks(mixed_model_tasks(file, seed, models, units), allowance=allowance)
    balanced = balance(task_list, time_limit=time_limit, seed=seed, progress=progress, stop=stop)
    if balanced.interrupted:
        heed(stop)
        raise KeyboardInterrupt
    if not balanced.stations:
        problem = "no order of the workers was found that suits both their skills and the precedence"
        raise ScenarioError(problem, "Check the file with `linesim balance`.", str(file))
    scenario = scenario_of(balanced)
    if plain:
        for model in scenario["models"]:
            for key in ("times", "utility_times"):
                model[key] = [sum(tasks) if tasks else 0 for tasks in model[key]]
    return scenario
