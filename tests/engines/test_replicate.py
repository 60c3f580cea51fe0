import json
import tracemalloc
from statistics import NormalDist

import numpy as np
import pytest
from support import TIMING_POLICIES, line_of

import linesim
from linesim.engines import replicate as module
from linesim.engines.replicate import mean_scorer, replicate
from linesim.evaluator.batch import replications as lanes
from linesim.report.distribution import distribution_figure, plot_distribution
from linesim.report.style import drawn, rendered

ORDER = np.int32([0, 1, 1, 0, 2, 1, 0])
ALONE = np.int32([0])


def varying(policy="stop", cv=0.15, **keys):
    times = [[9.1, 11, 5], [11.7, 7, 6], [10, 12, 8]]
    line = line_of(times, [3, 3, 1], walk=0.5, policy=policy, utility_workers=1, variability={"cv": cv})
    return linesim.load(line | keys)


def one_unit(policy):
    variability = {"distribution": "normal", "cv": 0.1}
    return linesim.load(line_of([[100]], cycle=100, window=110, policy=policy, variability=variability))


def numbers(replications):
    return {name: values.tolist() for name, values in replications.samples.items()}, replications.to_json()


@pytest.mark.parametrize(("policy", "metric"), [("forced", "overload"), ("stop", "stoppage")])
def test_one_unit_meets_the_theory(policy, metric):
    normal = NormalDist()
    assert 10 * (normal.pdf(1) - normal.cdf(-1)) == pytest.approx(0.833, abs=5e-4)
    result = replicate(one_unit(policy), ALONE, 1_000_000)
    assert result.means[metric] == pytest.approx(0.833, abs=0.008)
    assert result.percentiles[metric] == pytest.approx([0, 10 * normal.inv_cdf(0.95) - 10], abs=0.07)
    assert result.chances == pytest.approx([normal.cdf(-1)], abs=0.0012)


def test_intervals_cover_the_true_mean_about_95_times_in_100():
    scenario = one_unit("forced")
    intervals = [replicate(scenario, ALONE, 1000, seed=seed).intervals["overload"] for seed in range(1000)]
    assert 930 <= sum(low <= 0.83315 <= high for low, high in intervals) <= 970


@pytest.mark.parametrize("policy", TIMING_POLICIES)
def test_without_spread_the_results_are_the_nominal_ones(policy):
    scenario = varying(policy, cv=0)
    result, nominal = replicate(scenario, ORDER, 7), linesim.evaluate(scenario, ORDER).metrics
    assert result.means.get("overload") or result.means.get("stoppage")
    for name, mean in result.means.items():
        assert mean == nominal[name]
        assert result.intervals[name] == result.percentiles[name] == [mean, mean]


@pytest.mark.parametrize("policy", ["stop", "forced", "takeover"])
def test_both_engines_give_the_same_numbers_on_any_number_of_threads(policy, monkeypatch):
    simulated = replicate(varying(policy), ORDER, 70, seed=2, engine="simulator")
    assert simulated.chances.min() < simulated.chances.max()
    monkeypatch.setattr(module, "OPERATIONS_PER_SLICE", 1)
    for jobs in (1, 3):
        evaluated = replicate(varying(policy), ORDER, 70, seed=2, jobs=jobs)
        assert (evaluated.engine, simulated.engine) == ("evaluator", "simulator")
        assert numbers(evaluated) == numbers(simulated)


def test_processes_give_the_same_numbers(monkeypatch):
    here = replicate(varying("andon"), ORDER, 20, first=3, jobs=1)
    monkeypatch.setattr(module, "FEWEST_OPERATIONS_FOR_PROCESSES", 0)
    monkeypatch.setattr(module, "SIMULATED_OPERATIONS_PER_TASK", 70)
    shares = []
    there = replicate(
        varying("andon"),
        ORDER,
        20,
        first=3,
        jobs=2,
        engine="simulator",
        progress=lambda share, _: shares.append(share),
    )
    assert numbers(there) == numbers(here)
    assert (len(shares), shares[-1]) == (7, 1)


def test_later_replications_continue_the_same_stream():
    whole, tail = replicate(varying(), ORDER, 50), replicate(varying(), ORDER, 10, first=40)
    assert whole.samples["stoppage"][40:].tolist() == tail.samples["stoppage"].tolist()


def test_policies_meet_the_same_luck():
    forced, andon = (replicate(varying(policy, cv=0.1), ORDER, 20) for policy in ("forced", "andon"))
    stop, helpless = (
        replicate(varying(), ORDER, 20),
        replicate(varying("andon", utility_workers=0), ORDER, 20),
    )
    assert stop.samples["stoppage"].tolist() == helpless.samples["stoppage"].tolist()
    assert np.corrcoef(forced.samples["overload"], andon.samples["overload"])[0, 1] > 0.7


@pytest.mark.parametrize("kept", [0, 10**6])
@pytest.mark.parametrize("policy", ["stop", "takeover", "free", "andon"])
def test_the_scorer_of_the_robust_search_gives_the_means(policy, kept, monkeypatch):
    monkeypatch.setattr(lanes, "MOST_KEPT_TIMES", kept)
    scenario = varying(policy)
    score = mean_scorer(scenario, 35, 4, 100)
    for order in (ORDER, ORDER[::-1].copy()):
        assert score(order) == pytest.approx(replicate(scenario, order, 35, seed=4, first=100).means)


def test_memory_holds_little_but_the_results(monkeypatch):
    monkeypatch.setattr(module, "OPERATIONS_PER_SLICE", 20_000)
    scenario = varying()
    replicate(scenario, ORDER, 1)
    tracemalloc.start()
    result = replicate(scenario, ORDER, 200_000, jobs=2)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 1.2 * sum(values.nbytes for values in result.samples.values())


@pytest.mark.parametrize(
    "arguments",
    [{"replications": 0}, {"replications": 2.5}, {"replications": 10**12}, {"engine": "fast"}, {"seed": -1}],
)
def test_senseless_arguments_are_refused(arguments):
    with pytest.raises(linesim.ScenarioError, match=next(iter(arguments))):
        replicate(varying(), ORDER, **{"replications": 2} | arguments)


def test_the_evaluator_declines_a_planned_policy():
    with pytest.raises(linesim.ScenarioError, match="Use the simulator"):
        replicate(varying("free"), ORDER, 2, engine="evaluator")


@pytest.mark.parametrize(
    ("count", "cv", "policy"), [(1, 0.1, "stop"), (9, 0, "forced"), (300, 0.1, "takeover")]
)
def test_the_histogram_holds_every_replication(count, cv, policy):
    result = replicate(varying(policy, cv, name=r"$\bad{$"), ORDER, count)
    json.dumps(result.to_json(), allow_nan=False)
    bars = drawn(plot_distribution, result).axes[0].containers[0]
    assert sum(bar.get_height() for bar in bars) == pytest.approx(1)
    figure = distribution_figure(result)
    assert [bar.get_height() for bar in figure.axes[1].containers[0]] == result.chances.tolist()
    assert rendered(figure, dpi=30).startswith(b"\x89PNG")
