"""Turns a caller's arguments into scenarios and sequences."""

import os
from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np

from linesim.common.arrays import Indices
from linesim.common.errors import ScenarioError, argument
from linesim.formats.load import ScenarioLike, load, sequence_in
from linesim.scenario.policies import POLICIES
from linesim.scenario.scenario import Scenario
from linesim.scenario.sequence import names_in, sequence_of


def load_with_sequence(source: ScenarioLike, sequence: Any, **keys: Any) -> Scenario:
    """Like `load`, but the sequence may be an array of model indices, which needs the scenario first."""
    if isinstance(sequence, np.ndarray) and not isinstance(source, Scenario):
        return load(load(source, **keys), sequence=sequence)
    return load(source, sequence=sequence, **keys)


def scenario_and_order(source: ScenarioLike, sequence: Any, **keys: Any) -> tuple[Scenario, Indices]:
    """The scenario, and the sequence to score as model indices.

    To save time, a loaded scenario is built again only if the sequence gives its orders by number.
    """
    if not isinstance(source, Scenario) or sequence is None:
        scenario = load_with_sequence(source, sequence, **keys)
        return scenario, sequence_of(scenario, None)
    scenario = load(source, **keys)
    scenario, names = sequence_in(scenario, sequence, keys.get("columns"))
    if scenario.ordered_units and not isinstance(names, np.ndarray):
        names = names_in(scenario, names)
        if not set(names) <= set(scenario.models):
            scenario, names = load(scenario, sequence=names), None
    return scenario, sequence_of(scenario, names)


def no_sequence_warnings(scenario: Scenario, sequence: Any) -> list[str]:
    """A warning if the order list has to serve as the sequence."""
    if sequence is None and scenario.given is None and scenario.orders:
        return ["No sequence is given, so the orders are launched as they are listed."]
    return []


def utility_workers_warnings(scenario: Scenario, utility_workers: Any) -> list[str]:
    """A warning if utility workers are given for a policy that has no use for them."""
    # A scenario with teams has a warning of its own.
    if utility_workers is None or scenario.policy_facts.pooled or scenario.teams:
        return []
    pooled = next(name for name, facts in POLICIES.items() if facts.pooled)
    problem = f"{argument('utility_workers', ...)} has no effect under the policy {scenario.policy}"
    return [f"{problem}. Add {argument('policy', pooled)}."]


def scenario_sources(arguments: Iterable[ScenarioLike | Sequence[ScenarioLike]]) -> list[Any]:
    """One flat list of the scenarios, whether they were given one by one or in a list."""
    sources = [each for one in arguments for each in (one if isinstance(one, list | tuple) else [one])]
    if not sources:
        raise ScenarioError("no scenario is given", "Pass at least one.")
    return sources


def is_path(source: object) -> bool:
    return isinstance(source, str | os.PathLike)


def idle_replications_warnings(replications: int | None) -> list[str]:
    """The warning for replications that are asked for on a line where nothing is random."""
    nothing = "No `variability` or `breakdowns` affect this line"
    return [f"{nothing}, so {argument('replications', ...)} has no effect."] if replications else []
