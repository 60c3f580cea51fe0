"""The dynamic programme, and every bound and proof against enumeration."""

from collections import Counter

import numpy as np
import pytest
from small_scenarios import best_rank
from support import line_of
from tiny_lines import check

import linesim
from linesim.common.budget import Budget
from linesim.policies.shedding.dynamic_programming import passes
from linesim.policies.shedding.dynamic_programming.graph import layers_of
from linesim.scenario.sequence import level_sequence
from linesim.search.default import stage_names
from linesim.search.enumeration import all_sequences

NOT_THE_PROGRAMME = [name for name in stage_names() if name != "dynamic-programming"]


def test_no_bound_or_proof_is_false_on_tiny_lines():
    seen = sum(map(check, range(150)), Counter())
    assert seen["proved above 0"] > 30 and seen["infeasible"] > 3


@pytest.mark.parametrize("seed", range(12))
def test_the_programme_alone_finds_and_proves_the_optimum(seed):
    rng, stations = np.random.default_rng(seed), 3 + seed % 3
    times = [[13] * stations, *rng.integers(6, 15, (3, stations)).tolist()]
    layout, policy = ("overlapping", "free") if seed % 4 else ("separate", "forced")
    mapping = line_of(times, [1, 0, 2 + seed % 2, 3], walk=seed % 2, layout=layout, policy=policy)
    scenario = linesim.load(mapping | {"rules": {"keep_mix": seed < 8}, "end_at_start": seed % 3 == 0})
    result = linesim.optimize(scenario, evaluations=100_000, parameters={"skip": NOT_THE_PROGRAMME})
    assert (result.status, result.objective) == ("optimal", best_rank(scenario)[1])


def test_the_paths_through_the_layers_are_the_sequences_that_keep_the_mix():
    scenario = linesim.load(line_of([[1], [2], [3], [4]], [1, 4, 0, 3], rules={"keep_mix": True}))
    paths = np.ones(1)
    for predecessors in layers_of(scenario, 1000, Budget(None, None)).predecessors:
        paths = np.append(paths, 0)[predecessors].sum(axis=1)
    every = all_sequences(level_sequence(scenario))
    assert paths.sum() == (linesim.evaluate_many(scenario, every, objective="mix_excess") == 0).sum() > 1


@pytest.mark.parametrize("jobs", [1, 2])
def test_the_engine_line_is_proved(jobs):
    result = linesim.optimize("example:engine-line", evaluations=30_000_000, jobs=jobs)
    assert (result.objective, result.status, result.metrics["mix_excess"]) == (69, "optimal", 0)


def test_out_of_memory_the_layers_give_up_and_leave_their_bound(monkeypatch):
    monkeypatch.setattr(passes, "MOST_BYTES", 4_000_000)
    result = linesim.optimize("example:engine-line", evaluations=3_000_000, jobs=2)
    assert result.status == "feasible" and 50 < result.lower_bound <= 69 <= result.objective
