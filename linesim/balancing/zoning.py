"""Zoning constraints: tasks that must share a station, must not, or are tied to given stations."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from linesim.balancing.integer_problem import CANNOT, BalancingProblem
from linesim.balancing.task_spec import TaskFileSpec
from linesim.common.arrays import Ints
from linesim.common.errors import listed, shown, suggest
from linesim.scenario.document import Document


class Zoning(NamedTuple):
    together: Ints
    apart: Ints
    """Like `together`, it has a row for each pair of tasks."""
    only_at: dict[int, list[int]]
    """The allowed stations, counted from 0, of each task that is tied to some."""
    block_of: Ints
    """Each task's block. A block holds tasks that must share a station, and is one task to the solvers."""

    def merged(self, times: Ints, precedence: Ints) -> BalancingProblem:
        """The problem with each block as one task. `times` is workers × tasks."""
        block_of, unable = self.block_of, times >= CANNOT
        sums = np.zeros((2, len(times), block_of.max() + 1), dtype=np.int64)
        np.add.at(sums.T, block_of, np.array([times * ~unable, unable]).T)
        pairs = np.unique(block_of[precedence], axis=0)
        only_at: dict[int, list[int]] = {}
        for task, own in self.only_at.items():
            block = int(block_of[task])
            only_at[block] = sorted(set(own) & set(only_at.get(block, own)))
        times = np.where(sums[1], CANNOT, sums[0])
        return BalancingProblem(times, pairs[pairs[:, 0] != pairs[:, 1]], block_of[self.apart], only_at)


def task_pairs(spec: TaskFileSpec, document: Document, key: str, noun: str) -> Ints:
    """A row (listed task, listing task) for each name under `key`. `noun` begins any error."""
    number = {task.name: index for index, task in enumerate(spec.tasks)}
    pairs = set()
    for index, task in enumerate(spec.tasks):
        for place, name in enumerate(getattr(task, key)):
            if name not in number:
                problem = f"{noun}{shown(name)} is not a task"
                raise document.error(("tasks", index, key, place), problem, suggest(name, number))
            pairs.add((number[name], index))
    return np.array(sorted(pairs), dtype=np.int64).reshape(-1, 2)


def checked_zoning(
    spec: TaskFileSpec, document: Document, precedence: Ints, able: NDArray[np.bool_], stations: int | None
) -> Zoning:
    """The file's zoning. Raises ScenarioError where its constraints contradict each other."""
    together, apart = (task_pairs(spec, document, key, "") for key in ("together_with", "apart_from"))
    only_at = {index: [k - 1 for k in task.only_at] for index, task in enumerate(spec.tasks) if task.only_at}
    block_of = _blocks(len(spec.tasks), precedence, together)

    def sharing(task: int) -> str:
        names = [spec.tasks[each].name for each in np.flatnonzero(block_of == block_of[task])]
        return f"together_with and the predecessors put {listed(names)} at one station"

    for other, task in apart.tolist():
        if block_of[other] == block_of[task]:
            problem = sharing(task) if other != task else "a task cannot be apart from itself"
            raise document.error(("tasks", task, "apart_from"), problem, "Remove one of these links.")
    zoning = Zoning(together, apart, only_at, block_of)
    blocks = zoning.merged(np.where(able, 0, CANNOT), precedence)
    for task, own in only_at.items():
        if stations and max(own) >= stations:
            problem = f"there is no station {max(own) + 1}"
            raise document.error(("tasks", task, "only_at"), problem, f"Use numbers from 1 to {stations}.")
        if not blocks.only_at[int(block_of[task])]:
            problem = f"{sharing(task)}, but their only_at stations have none in common"
            raise document.error(
                ("tasks", task, "only_at"), problem, "Allow more stations, or separate the tasks."
            )
    for task in together[:, 1].tolist():
        if blocks.fastest[block_of[task]]:
            problem = f"{sharing(task)}, and nobody can do them all"
            raise document.error(
                ("tasks", task, "together_with"), problem, "Train a worker, or separate the tasks."
            )
    return zoning


def _blocks(tasks: int, precedence: Ints, together: Ints) -> Ints:
    """Each task's block. A task that lies between two that share a station must share it too."""
    if not len(together):
        return np.arange(tasks)
    reach = BalancingProblem(np.zeros((1, tasks), dtype=np.int64), precedence).leads_to.copy()
    for pair in together:
        reach[reach[:, pair].any(axis=1)] |= reach[pair].any(axis=0)
    return np.unique((reach & reach.T).argmax(axis=1), return_inverse=True)[1]
