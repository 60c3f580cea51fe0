"""`register_method`, and the view of a search that a user's own method gets."""

import random
from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from functools import partial
from typing import TYPE_CHECKING

import numpy as np

from linesim.common.arrays import Indices
from linesim.common.errors import ScenarioError, shown
from linesim.common.registry import raised_at
from linesim.search.method import METHODS, Method
from linesim.search.scope import ANY

if TYPE_CHECKING:
    from linesim.scenario.scenario import Scenario
    from linesim.search.problem import Problem


class _SearchEnded(BaseException):
    """It carries an exception through a user's method, past any `except Exception` there."""

    def __init__(self, cause: Exception) -> None:
        self.cause = cause


@contextmanager
def _ending_the_method() -> Iterator[None]:
    try:
        yield
    except Exception as cause:
        raise _SearchEnded(cause) from None


class SequencingProblem:
    """What a function that was given to `register_method` works on.

    A sequence is a list of order numbers, or of model names if there is no order list. Every sequence that
    is scored or offered counts as one evaluation, and the best of them is the result. Once the budget is used
    up or the best is proved optimal, the next call to `score`, `score_many` or `offer` ends the function.
    """

    scenario: "Scenario"
    """The scenario that is being sequenced."""
    random: random.Random
    """A source of random choices, seeded with the search's `seed`."""

    def __init__(self, problem: "Problem", method: str) -> None:
        self.scenario, self.random = problem.scenario, random.Random(problem.seed)
        self._problem, self._method = problem, method
        self._start = self.scenario.order_numbers(problem.start) or self.scenario.names(problem.start)
        self._counts = Counter(self._start)
        self._index_of = dict(zip(self._start, problem.start.tolist(), strict=True))

    @property
    def start(self) -> list[str]:
        """A new copy of the given sequence, or else of a level one."""
        return list(self._start)

    def score(self, sequence: Sequence[str]) -> float:
        """The cost of a sequence. Less is better.

        Args:
            sequence: The units of `start` in any order that leaves the frozen ones in place.

        Returns:
            The objective, plus a million for each breach of a rule that must be kept. In a ranked objective,
            each level weighs a million times as much as the next, and breaches rank above all levels.

        Raises:
            ScenarioError: If the sequence has other units, or moves a frozen one.
        """
        return self.score_many([sequence])[0]

    def score_many(self, sequences: Iterable[Sequence[str]]) -> list[float]:
        """Score several sequences at once, which is often much faster.

        Args:
            sequences: Each as for `score`.

        Returns:
            The cost of each.
        """
        rows = np.array([self._checked(sequence) for sequence in sequences], dtype=np.int32)
        with _ending_the_method():
            self._problem.charge(0)
            return self._problem.score_many(rows).tolist()

    def offer(self, sequence: Sequence[str]) -> bool:
        """Hand in a sequence. Unlike one given to `score`, it is kept even if the budget has just run out.

        Args:
            sequence: As for `score`.

        Returns:
            Whether it is the best so far.
        """
        indices, problem = self._checked(sequence), self._problem
        with _ending_the_method():
            is_best = problem.offer(indices)
            problem.charge(0)
        problem.budget.spend(1)
        return is_best

    def time_left(self) -> float:
        """The seconds that are left: infinite without a time limit, and 0 once the search should end."""
        problem = self._problem
        with _ending_the_method():
            problem.report()
        return 0.0 if problem.budget.exhausted or problem.solved else problem.budget.seconds_left

    def _checked(self, sequence: Sequence[str]) -> Indices:
        """The sequence as the search's indices."""
        kind = "order numbers" if self.scenario.ordered_units else "model names"
        mend = f"Give a list of the {kind} in `problem.start`, in any order."
        if isinstance(sequence, str) or not isinstance(sequence, Iterable):
            raise ScenarioError(f"the method {self._method} gave {shown(sequence)} as a sequence", mend)
        units, gave = list(sequence), f"the method {self._method} gave a sequence"
        if strays := [unit for unit in units if not isinstance(unit, str) or unit not in self._counts]:
            raise ScenarioError(f"{gave} with the unknown unit {shown(strays[0])}", mend)
        counts = Counter(units)
        for unit, wanted in self._counts.items():
            if counts[unit] != wanted:
                raise ScenarioError(f"{gave} with {counts[unit]} of {shown(unit)} in place of {wanted}", mend)
        frozen = self.scenario.rules.frozen
        for position, (unit, was) in enumerate(zip(units[:frozen], self._start, strict=False), 1):
            if unit != was:
                problem = f"{gave} that moves the frozen unit {shown(was)} from position {position}"
                raise ScenarioError(
                    problem, "Keep `problem.start[: problem.scenario.rules.frozen]` as it is."
                )
        return np.array([self._index_of[unit] for unit in units], dtype=np.int32)


MethodFunction = Callable[[SequencingProblem], Sequence[str] | None]


def register_method(name: str, function: MethodFunction) -> None:
    """Add a search method, which `optimize`, `run` and `bench` then take by its name.

    Its result is never worse than the start. It is `optimal` only if it meets the scenario's own lower bound.

    Args:
        name: A name that no other method has, without colons, commas or spaces.
        function: It takes a `SequencingProblem`, and returns a sequence or None.

    Raises:
        ScenarioError: If the name is taken or not allowed, or `function` cannot be called.
    """
    METHODS.check_free(name)
    if any(letter in ":," or letter.isspace() for letter in name):
        raise ScenarioError(f"{shown(name)} is not a name for a method", "Use no colon, comma or space.")
    if not callable(function):
        mend = "Pass a function that takes the problem."
        raise ScenarioError(f"the method {name} is {shown(function)}, which is not a function", mend)
    METHODS.add(name, Method(partial(_run, name, function), honours=ANY))


def _run(name: str, function: MethodFunction, problem: "Problem") -> Indices | None:
    view = SequencingProblem(problem, name)
    try:
        sequence = function(view)
        return None if sequence is None else view._checked(sequence)
    except _SearchEnded as ended:
        cause = ended.cause
    except ScenarioError:
        raise
    except Exception as failure:
        words = f"the method {name} failed with {type(failure).__name__}: {str(failure).rstrip('.')}"
        raise ScenarioError(
            words.rstrip(": "), "The fault is in its function, not in your data.", raised_at(failure)
        ) from failure
    raise cause
