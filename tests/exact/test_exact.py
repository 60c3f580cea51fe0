import _thread
import threading
from contextlib import suppress
from random import Random

import pytest
from ortools.sat.python import cp_model
from small_scenarios import best_rank, small_line, small_models, small_plant, with_order_rules, with_rules
from support import PLANNED_POLICIES, TIMING_POLICIES, cases, line_of

import linesim
from linesim.common.budget import Budget, Exhausted
from linesim.evaluator.one_sequence import measure
from linesim.methods.decomposition import prove_by_decomposition
from linesim.methods.exact import hint_best, solve
from linesim.rules.even_load import exact as even_load
from linesim.scenario.metrics import CONSTRAINT_METRICS
from linesim.scenario.policies import POLICIES
from linesim.search.exact import formulation
from linesim.search.exact.formulation import formulate
from linesim.search.exact.placement import Placement
from linesim.search.problem import Problem

MODELLED = [policy for policy in TIMING_POLICIES if not POLICIES[policy].pooled]
LINES = [
    (policy, layout)
    for policy in MODELLED
    for layout in ("separate", "overlapping")
    if layout == "separate" or not POLICIES[policy].takes_over
]


def solved(scenario, budget=None, **options):
    """The solver alone, with no search or bound to help it."""
    problem = Problem(scenario, budget or Budget(60, None), **options)
    with suppress(Exhausted):
        solve(problem, hint=False)
    assert not problem.budget.exhausted, "the solver did not finish"
    assert problem.solved != bool(problem.proofs)
    return problem


def proves_the_enumerated_optimum(mapping):
    """False where it rightly proves that there is none."""
    scenario = linesim.load(mapping)
    problem, (broken, *levels) = solved(scenario), best_rank(scenario)
    assert bool(problem.proofs) == bool(broken)
    if not broken:
        assert problem.solved
        assert problem.best_rank[1:] == pytest.approx(levels, rel=1e-10)
        assert problem.bound == pytest.approx(levels, rel=1e-10)
    return not broken


def busy_line(units=60, **keys):
    rng = Random(1)
    return line_of(
        [[rng.randint(50, 150) for _ in range(8)] for _ in range(20)],
        units // 20,
        cycle=100,
        window=130,
        **keys,
    )


@pytest.mark.parametrize(("policy", "layout"), LINES)
def test_every_metric_of_every_policy(policy, layout):
    metrics = POLICIES[policy].metrics[: 1 if POLICIES[policy].planned else None]
    for seed in range(4):
        line = small_line(Random(f"{policy} {layout} {seed}"), policy, layout)
        assert proves_the_enumerated_optimum(line | {"objective": metrics[seed % len(metrics)]})


@pytest.mark.parametrize("metric", ["spacing_excess", "spacing_windows", "hires", "purges", "mix_deviation"])
def test_every_rule(metric):
    feasible = []
    for seed in range(20):
        rng = Random(f"{metric} {seed}")
        kinds = ["soft", "flexible"] + ["hard"] * (seed % 2)
        scenario = with_rules(rng, {"models": small_models(rng, 6), "objective": metric}, kinds)
        feasible.append(proves_the_enumerated_optimum(scenario))
    assert 5 < sum(feasible) < 20


@pytest.mark.parametrize("policy", MODELLED)
def test_weighted_and_ranked_objectives(policy):
    own = POLICIES[policy].metrics[0]
    for seed, objective in enumerate(
        [
            {own: 2.3, "purges": 10, "hires": 70, "spacing_excess": 0.125},
            {own: 1 / 3, "load_deviation": 0.01},
            ["purges", {own: 0.7, "mix_deviation": 1.5}, "load_deviation"],
            [own, "spacing_windows", "hires"],
        ]
    ):
        rng = Random(f"{policy} {seed}")
        scenario = with_rules(rng, small_line(rng, policy, "separate"), ["soft", "flexible"], strictness=0)
        scenario["rules"]["paint"]["on_limit"] = "purge"
        assert proves_the_enumerated_optimum(scenario | {"objective": objective})


@pytest.mark.parametrize("objective", ["utility_time", "load_deviation", ["utility_time", "mix_deviation"]])
def test_coarse_rounding_does_not_spoil_the_proof(monkeypatch, objective):
    monkeypatch.setattr(formulation, "LARGEST_OBJECTIVE", 2**12)
    monkeypatch.setattr(even_load, "LARGEST_SUM_OF_SQUARES", 2**11)
    for seed in range(3):
        line = small_line(Random(seed), "side-by-side", "separate", units=5)
        assert proves_the_enumerated_optimum(line | {"objective": objective})


@pytest.mark.parametrize("keys", [{"policy": "stop"}, {"policy": "forced"}, {"objective": "load_deviation"}])
def test_times_in_millionths(keys):
    rng = Random(3)
    times = [[round(rng.uniform(400, 700), 6) for _ in range(3)] for _ in range(5)]
    assert proves_the_enumerated_optimum(line_of(times, cycle=500, window=560, **keys))


@pytest.mark.parametrize("case", cases("policies", "rules")[::9], ids=lambda case: case["name"])
def test_with_the_sequence_fixed_the_model_has_the_reference_values(case):
    broken = any(case["metrics"].get(name) for name in CONSTRAINT_METRICS)
    for name in case["metrics"].keys() - CONSTRAINT_METRICS:
        scenario = linesim.load(case["scenario"] | {"objective": name})
        placement, solver = Placement(scenario), cp_model.CpSolver()
        (level,) = formulate(placement)
        placement.model.add_bool_and(placement.literals_of(scenario.given))
        placement.model.minimize(level.amount)
        solver.parameters.num_workers = 1
        assert solver.solve(placement.model) == (cp_model.INFEASIBLE if broken else cp_model.OPTIMAL)
        if not broken:
            value = solver.objective_value / level.scale
            assert value == pytest.approx(case["metrics"][name], rel=1e-6, abs=1e-6)
            assert value == pytest.approx(measure(scenario, scenario.given)[name], rel=1e-9)


def test_a_limit_on_evaluations_repeats_exactly_and_claims_no_proof():
    scenario = linesim.load(busy_line(20, policy="forced"))
    settings = {"method": "exact", "parameters": {"hint": False}, "evaluations": 100_000, "jobs": 1}
    first, second = (linesim.optimize(scenario, **settings) for _ in range(2))
    assert (first.sequence, first.evaluations) == (second.sequence, second.evaluations)
    assert 0 < first.lower_bound == second.lower_bound < first.objective
    assert first.status == "feasible"


def test_ctrl_c_ends_the_solver():
    timer = threading.Timer(0.5, _thread.interrupt_main)
    scenario, before = linesim.load(busy_line()), set(threading.enumerate())
    measure(scenario, Problem(scenario, Budget(1, None)).start)
    timer.start()
    with pytest.raises(KeyboardInterrupt):
        solved(scenario, Budget(30, None))
    for thread in set(threading.enumerate()) - before:
        thread.join(60)
        assert not thread.is_alive()


@pytest.mark.parametrize(
    ("scenario", "words"),
    [
        (busy_line(policy="free", objective="idle"), "Take idle out of the objective"),
        (small_line(Random(0), "side-by-side", "separate") | {"objective": "overload"}, "least utility_time"),
        (busy_line(policy="andon", utility_workers=1), "no model of the policy andon"),
        (busy_line(units=20_000), "plan fewer units"),
    ],
)
def test_what_has_no_model_is_refused_with_a_mend(scenario, words):
    with pytest.raises(linesim.ScenarioError, match=words):
        solved(linesim.load(scenario))


def test_overload_beside_equally_fast_utility_workers_is_well_defined():
    line = line_of([[14, 7], [6, 13], [12, 12]], 2, policy="side-by-side", objective="overload")
    assert proves_the_enumerated_optimum(line)


@pytest.mark.parametrize("policy", PLANNED_POLICIES)
def test_decomposition_proves_the_enumerated_optimum(policy):
    for seed in range(12):
        line = small_line(Random(seed), policy, "overlapping" if seed % 4 else "separate", units=5 + seed % 2)
        scenario = linesim.load(line | {"objective": {POLICIES[policy].metrics[0]: 0.7}})
        problem = Problem(scenario, Budget(60, None))
        problem.offer(problem.start)
        with suppress(Exhausted):
            prove_by_decomposition(problem, problem.budget.part())
        assert problem.solved
        assert problem.best_rank == pytest.approx(best_rank(scenario), rel=1e-10)


def test_the_solver_goes_on_from_a_complete_hint():
    scenario = linesim.load(busy_line(20, policy="forced"))
    placement, problem = Placement(scenario), Problem(scenario, Budget(60, None))
    (level,) = formulate(placement)
    placement.model.minimize(level.amount)
    problem.offer(problem.start)
    hint_best(placement, problem)
    hint = placement.model.proto.solution_hint
    assert len(hint.vars) == len(placement.model.proto.variables)
    assert placement.sequence_in(hint.values).tolist() == problem.start.tolist()


def test_optimize_reports_the_solvers_proofs():
    line = line_of([[14, 7], [6, 13], [12, 12], [9, 4]], 2, policy="forced", layout="overlapping")
    scenario, alone = linesim.load(line), {"method": "exact", "parameters": {"hint": False}, "jobs": 2}
    result = linesim.optimize(scenario, time_limit=60, **alone)
    assert (result.status, result.lower_bound) == ("optimal", best_rank(scenario)[1])

    # Each rule alone can be kept, so no count shows it: A needs both ends, and B may not stand in between.
    models = [{"name": "A", "demand": 2, "options": ["a"]}, {"name": "B", "demand": 2, "options": ["b"]}]
    spacing = [
        {"option": option, "at_most": 1, "in": span, "kind": "hard"} for option, span in (("a", 3), ("b", 2))
    ]
    result = linesim.optimize(linesim.load({"models": models, "rules": {"spacing": spacing}}), **alone)
    assert result.status == "infeasible"
    assert result.reasons[0].startswith("Two rules clash")


@pytest.mark.parametrize("policy", TIMING_POLICIES)
def test_a_plants_line_and_rules(policy):
    rng = Random(policy)
    assert all(proves_the_enumerated_optimum(small_plant(rng, policy, units=5)) for _ in range(4))
    plants = (with_order_rules(rng, small_plant(rng, policy, units=5, stations=2)) for _ in range(5))
    assert sum(map(proves_the_enumerated_optimum, plants)) >= 2
