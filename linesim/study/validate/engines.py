"""Compares the evaluator with the simulator: on one run, on one line's sequences, or on random lines."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import count, islice
from random import Random
from typing import Any

import numpy as np

from linesim.common.arguments import Progress, Stop
from linesim.common.arrays import Indices
from linesim.common.errors import ScenarioError, argument, shown, suggest
from linesim.engines.simulated_run import Run
from linesim.engines.single import workload_of
from linesim.evaluator.one_sequence import can_evaluate
from linesim.results.trace import ticks_of
from linesim.scenario.policies import POLICIES
from linesim.scenario.scenario import Scenario
from linesim.scenario.sequence import level_sequence, sequence_of
from linesim.study.validate.lines import random_scenario
from linesim.study.validate.mismatches import against_evaluator, checks_for, mismatches, simulated
from linesim.study.validate.shrink import shrink

Case = tuple[Scenario, Indices]


@dataclass
class Tally:
    """What has been checked so far, and the first failure."""

    cases: int = 0
    operations: int = 0
    policies: Counter[str] = field(default_factory=Counter)
    checks: Counter[str] = field(default_factory=Counter)
    """In how many cases each check was made."""
    mismatches: list[str] = field(default_factory=list)
    """Those of `failing`."""
    failing: dict[str, Any] | None = None
    """The first case that failed, cut down, as a scenario mapping."""


def why_unchecked(scenario: Scenario) -> str | None:
    """Why a run of this scenario has nothing to be checked against; None if it has."""
    if scenario.line is None:
        return "there are no stations, and the engines count the rules with the same code"
    return None if can_evaluate(scenario) else f"only the simulator follows the policy {scenario.policy}"


def cross_check(run: Run) -> list[str] | None:
    """Where the evaluator differs from a run: empty if nowhere, and None for a reason of `why_unchecked`."""
    scenario = run.scenario
    if why_unchecked(scenario):
        return None
    workload = workload_of(scenario, run.order, run.seed, 0)
    if workload.drawn and workload.plan is not None:
        # The evaluator knows a plan on the nominal times only.
        nominal = workload_of(scenario, run.order)
        return list(against_evaluator(scenario, nominal, *simulated(nominal)))
    metrics = run.metrics if run.intervals is None else {}
    return list(against_evaluator(scenario, workload, ticks_of(run.trace), metrics))


def sequences_of(scenario: Scenario, seed: int) -> Iterator[Case]:
    """The given sequence, the level one, and then shuffled ones without end."""
    if scenario.line is None:
        mend = "Add stations and times, or leave the scenario out to check random lines."
        raise scenario.document.error(("stations",), "there are no stations to time", mend)
    if scenario.given is not None:
        yield scenario, scenario.given
    level, rng = level_sequence(scenario), np.random.default_rng(seed)
    yield scenario, level
    while True:
        yield scenario, rng.permutation(level)


def random_lines(policy: str | None, seed: int) -> Iterator[Case]:
    """Small lines without end, under one policy or each in turn.

    Times vary in every fourth round. Half of the rounds, of either kind, draw plants. Where the policy
    halts, six rounds in seven add buffers, outages and teams.
    """
    if policy is not None and policy not in POLICIES:
        raise ScenarioError(
            f"there is no policy {shown(policy)}", suggest(policy, POLICIES), argument("policy")
        )
    rng = Random(seed)
    for turn in count(1):
        for name in [policy] if policy else POLICIES:
            halting = POLICIES[name].halts and turn % 7 != 1
            scenario = random_scenario(rng, name, turn % 4 == 0, turn % 8 in (0, 2, 3, 6), halting)
            yield scenario, sequence_of(scenario, None)


def check_cases(
    source: Iterator[Case], cases: int, seed: int, progress: Progress | None, stop: Stop | None
) -> Tally:
    """Check up to `cases` cases, and at least one. It ends early at a failure, or when `stop` is set."""
    found = Tally()
    for scenario, sequence in islice(source, cases):
        assert scenario.line is not None
        found.cases += 1
        found.operations += len(sequence) * len(scenario.line.stations)
        found.policies[scenario.policy] += 1
        found.checks.update(checks_for(scenario))
        if faults := mismatches(scenario, sequence, seed):
            found.failing, found.mismatches = shrink(
                scenario, sequence, faults, lambda small: mismatches(small, sequence_of(small, None), seed)
            )
            break
        if progress:
            progress(found.cases / cases, f"{found.cases:,} agree")
        if stop is not None and stop.is_set():
            break
    return found
