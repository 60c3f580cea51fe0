"""From a caller's arguments to scenarios and sequences."""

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


def with_given(source: ScenarioLike, sequence: Any, **keys: Any) -> Scenario:
    """As `load`, but an array holds model indices, which only the loaded scenario can name."""
    if isinstance(sequence, np.ndarray) and not isinstance(source, Scenario):
        return load(load(source, **keys), sequence=sequence)
    return load(source, sequence=sequence, **keys)


def to_score(source: ScenarioLike, sequence: Any, **keys: Any) -> tuple[Scenario, Indices]:
    """A loaded scenario is not built again for the sequence, unless that puts its orders in another turn."""
    if not isinstance(source, Scenario) or sequence is None:
        scenario = with_given(source, sequence, **keys)
        return scenario, sequence_of(scenario, None)
    scenario = load(source, **keys)
    names = sequence_in(scenario, sequence, keys.get("columns"))
    if scenario.ordered_units and not isinstance(names, np.ndarray):
        names = names_in(scenario, names)
        if not set(names) <= set(scenario.models):
            scenario, names = load(scenario, sequence=names), None
    return scenario, sequence_of(scenario, names)


def unsequenced(scenario: Scenario, sequence: Any) -> list[str]:
    """A remark where the order list has to serve as the sequence."""
    if sequence is None and scenario.given is None and scenario.orders:
        return ["No sequence is given, so the orders are launched as they are listed."]
    return []


def idle_utility_workers(scenario: Scenario, utility_workers: Any) -> list[str]:
    """A remark where they are given for a policy that has no use for them."""
    if utility_workers is None or scenario.policy_facts.pooled or scenario.teams:  # teams draw their own
        return []
    pooled = next(name for name, facts in POLICIES.items() if facts.pooled)
    problem = f"{argument('utility_workers', ...)} has no effect under the policy {scenario.policy}"
    return [f"{problem}. Add {argument('policy', pooled)}."]


def each_scenario(arguments: Iterable[ScenarioLike | Sequence[ScenarioLike]]) -> list[Any]:
    """Several scenarios, given one by one or in a list."""
    sources = [each for one in arguments for each in (one if isinstance(one, list | tuple) else [one])]
    if not sources:
        raise ScenarioError("no scenario is given", "Pass at least one.")
    return sources


def is_path(source: object) -> bool:
    return isinstance(source, str | os.PathLike)
