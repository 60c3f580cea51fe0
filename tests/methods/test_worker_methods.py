from collections import Counter
from itertools import combinations

import numpy as np
import pytest
from published_support import indices, letters, problem_of, random_line, run
from support import line_of

import linesim
from linesim.methods import ls_approximate, ls_exact, pairing

# Against the cycle: A +3 +1, B −4 −4, C −2 0, D −1 +2, E +3 −1.
FIVE = line_of([[13, 11], [6, 6], [8, 10], [9, 12], [13, 9]], policy="side-by-side")


@pytest.mark.parametrize(
    ("method", "word"),
    [
        ("hc1", "DECAB"),  # B has no overload and comes last; before it A (4), C (2), E (2)
        ("hc2", "ACEDB"),  # A has no idle time and comes first; then C (2), E (2), D (3)
        ("hc3", "ACDEB"),  # A first and B last; C after A (2); E before B (6)
        ("hc4", "ABCDE"),  # only B makes up all of A; after that nothing is left over, and ties go in order
    ],
)
def test_the_four_constructions(method, word):
    assert letters(run(method, problem_of(FIVE)).best) == word


def test_grasp_draws_from_the_best_candidates():
    # After A the measures are C 2, B 4, D 5, E 6.
    words = {letters(pairing.forward(problem_of(FIVE, seed), 2))[:2] for seed in range(20)}
    assert words == {"AC", "AB"}


def test_grasp_with_one_candidate_is_hc2_and_the_approximate_search():
    scenario = linesim.load(random_line(3, [4, 5, 3, 6, 2], policy="side-by-side"))
    once = linesim.optimize(scenario, method="ls-approximate", parameters={"start": "hc2"})
    again = linesim.optimize(scenario, method="grasp", evaluations=5000, parameters={"candidates": 1})
    assert again.sequence == once.sequence != linesim.optimize(scenario, method="hc2").sequence


def test_the_approximate_search_puts_a_light_unit_behind_each_heavy_one():
    problem = problem_of(line_of([[13], [8]], 2))
    assert letters(ls_approximate.improve(problem, indices("AABB"))[1]) == "ABAB"


def equation_24(line, order):
    allowance = line.window + line.walk - line.cycle
    surplus = np.vstack([line.times[order] + line.walk - line.cycle, 0 * line.walk])
    over, under = np.clip(surplus[:-1], 0, allowance), np.clip(-surplus[1:], 0, allowance)
    return (np.maximum(over - under, 0) * line.workers).sum()


@pytest.mark.parametrize("seed", range(10))
def test_the_approximate_search_ends_where_no_swap_lowers_equation_24(seed):
    problem = problem_of(random_line(seed, [2, 3, 1, 2, 2, 1], stations=5))
    line, order = problem.scenario.line, ls_approximate.improve(problem, np.sort(problem.start))[1]
    for pair in map(list, combinations(range(len(order)), 2)):
        other = order.copy()
        other[pair] = order[pair[::-1]]
        assert equation_24(line, other) >= equation_24(line, order)


def test_the_roulette_draws_positions_by_their_overload():
    rng = np.random.default_rng(0)
    draws = Counter(tuple(ls_exact.roulette(np.array([1.0, 0, 3]), rng).tolist()) for _ in range(2000))
    assert draws.keys() == {(0, 2), (2, 0)}
    assert draws[2, 0] / 2000 == pytest.approx(0.75, abs=0.03)


def test_the_exact_search_swaps_beside_the_overload_and_takes_the_first_gain():
    # In CAAB only the second A sheds work (2). Its neighbour ahead trades with C, the first unlike unit.
    problem = problem_of(line_of([[12], [10], [8]], [2, 1, 1], policy="forced"), evaluations=2)
    ls_exact.improve(problem, indices("CAAB"))
    assert (letters(problem.best), problem.budget.spent) == ("ACAB", 2)


def test_random_keeps_the_best_of_its_draws():
    scenario = linesim.load(line_of([[14], [6]], 3, window=14, policy="forced", end_at_start=True))
    assert "".join(linesim.optimize(scenario, method="random", evaluations=200).sequence) == "ABABAB"
    draws = {
        tuple(linesim.optimize(scenario, method="random", evaluations=1, seed=s).sequence) for s in range(150)
    }
    assert len(draws) == 20
