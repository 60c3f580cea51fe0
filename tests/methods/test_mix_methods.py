from itertools import permutations

import numpy as np
import pytest
from published_support import indices, letters, problem_of, random_line, run
from support import line_of

import linesim
from linesim.methods import forced_descents, grasp_lp, ls_approximate, mix_bands, priority_rules
from linesim.methods.forced_state import follow, stations_of

MIX = {"keep_mix": True}


def parts(problem):
    return stations_of(problem.scenario.line, problem.scenario.units), mix_bands.bands_of(problem.scenario)


def forced_costs(scenario, order):
    evaluation = linesim.evaluate(scenario, np.array(order), policy="forced")
    return (evaluation.metrics["overload"], evaluation.metrics["idle"]) if evaluation.feasible else (np.inf,)


def tight_line(seed, demand, rules):
    layout = "overlapping" if seed % 2 else "separate"
    return random_line(seed, demand, policy="forced", layout=layout, end_at_start=seed % 3 == 0, rules=rules)


@pytest.mark.parametrize("seed", range(6))
def test_stepping_agrees_with_the_evaluator(seed):
    problem = problem_of(tight_line(seed, [4, 3, 5], {}))
    costs = follow(parts(problem)[0], problem.start)[1].sum(axis=0)
    assert tuple(costs) == forced_costs(problem.scenario, problem.start)


@pytest.mark.parametrize(("rules", "word"), [({}, "BBAA"), (MIX, "BABA")])
def test_construction_takes_the_least_overload_within_the_mix(rules, word):
    problem = problem_of(line_of([[13], [9]], 2, policy="forced", rules=rules))
    assert letters(grasp_lp.build(problem, *parts(problem), admission=0)) == word


def test_construction_breaks_ties_by_idle_time_and_draws_from_the_admitted_share():
    # A sheds work. The others do not, and hold up the second station by 2, 0 and 1.
    mapping = line_of([[13, 5], [12, 5], [10, 5], [11, 5]], policy="forced", layout="overlapping")
    for admission, firsts in ((0.25, {"C"}), (0.5, {"C", "D"}), (0.75, {"C", "D", "B"})):
        problems = (problem_of(mapping, seed) for seed in range(20))
        assert {letters(grasp_lp.build(each, *parts(each), admission))[0] for each in problems} == firsts


def test_repair_keeps_a_good_mix_and_mends_every_other():
    problem = problem_of(line_of([[1]] * 4, [3, 2, 1, 1], rules=MIX))
    scenario = problem.scenario
    for units in set(permutations([0, 0, 0, 1, 1, 2, 3])):
        order = np.array(units, dtype=np.int32)
        kept = linesim.evaluate(scenario, order).feasible
        mix_bands.repair(problem, mix_bands.bands_of(scenario), order)
        assert linesim.evaluate(scenario, order).feasible
        assert (tuple(order) == units) == kept


def test_repair_exchanges_with_the_nearest_unit():
    problem, order = problem_of(line_of([[1]] * 3, 2, rules=MIX)), indices("AABBCC")
    mix_bands.repair(problem, parts(problem)[1], order)
    assert letters(order) == "ABCBAC"


def test_a_repair_that_is_cut_short_still_keeps_the_mix(monkeypatch):
    monkeypatch.setattr(mix_bands, "OPERATIONS_PER_SLICE", 1)
    problem, order = problem_of(line_of([[1]] * 3, 2, rules=MIX)), indices("CCBBAA")
    problem.budget.shorten(0, 0)
    mix_bands.repair(problem, parts(problem)[1], order)
    assert letters(order) == "CABABC"


def moves_within_range(units):
    for position, model in enumerate(units):
        for others in (range(position + 1, len(units)), range(position - 1, -1, -1)):
            for other in others:
                if units[other] == model:
                    break
                exchanged, moved = list(units), list(units)
                exchanged[position], exchanged[other] = units[other], model
                moved.insert(other, moved.pop(position))
                yield from (exchanged, moved)


@pytest.mark.parametrize("rules", [{}, MIX])
@pytest.mark.parametrize("seed", range(6))
def test_the_four_descents_end_where_none_of_their_moves_gains(seed, rules):
    problem = problem_of(tight_line(seed, [4, 3, 3, 2, 1], rules))
    order = problem.start.copy()
    forced_descents.descend(problem, *parts(problem), order)
    least = forced_costs(problem.scenario, order)
    assert least <= forced_costs(problem.scenario, problem.start)
    assert least <= min(forced_costs(problem.scenario, units) for units in moves_within_range(order.tolist()))


@pytest.mark.parametrize("method", ["grasp-lp", "bdp", "hyper-heuristic", "ls-approximate"])
def test_slicing_the_work_does_not_change_the_result(method, monkeypatch):
    scenario = linesim.load(tight_line(1, [4, 3, 3, 2, 1], MIX if method in ("grasp-lp", "bdp") else {}))
    whole = linesim.optimize(scenario, method=method, evaluations=900)
    for module in (forced_descents, ls_approximate, mix_bands, priority_rules):
        monkeypatch.setattr(module, "OPERATIONS_PER_SLICE", 1)
    assert linesim.optimize(scenario, method=method, evaluations=900).objective == whole.objective


def test_grasp_lp_ends_with_the_linear_program():
    # Forced, the first worker keeps the first unit 2 longer, which costs the crew of two downstream 4 more.
    mapping = line_of([[12, 12], [12, 12]], policy="free", layout="overlapping")
    mapping["stations"][1]["workers"] = 2
    scenario = linesim.load(mapping)
    assert linesim.optimize(scenario, method="grasp-lp").objective == 6
    assert linesim.optimize(scenario, method="grasp-lp", policy="forced").objective == 10


def test_the_bound_keeps_a_beam_of_one_from_putting_off_the_heavy_units():
    # After BB nothing is shed yet, but the 26 of work that is left has only 22 of time.
    assert letters(run("bdp", problem_of(line_of([[13], [2]], 2, policy="forced")), widths=1).best) == "BABA"


@pytest.mark.parametrize(("width", "word"), [(1, "ABABB"), (2, "BABAB")])
def test_a_wider_beam_sees_past_the_first_choice(width, word):
    scenario = linesim.load(line_of([[2], [12]], [2, 3], policy="forced"))
    assert "".join(linesim.optimize(scenario, method="bdp", parameters={"widths": width}).sequence) == word


@pytest.mark.parametrize("rules", [{}, MIX])
@pytest.mark.parametrize("seed", range(6))
def test_a_beam_that_drops_only_dominated_states_is_exact(seed, rules):
    problem = problem_of(tight_line(seed, [3, 2, 1], rules))
    least = min(forced_costs(problem.scenario, units)[0] for units in set(permutations([0, 0, 0, 1, 1, 2])))
    assert linesim.optimize(problem.scenario, method="bdp", parameters={"widths": 60}).objective == least
