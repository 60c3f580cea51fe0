from itertools import pairwise, permutations

import numpy as np
import pytest
from published_support import Landscape, indices, letters, problem_of, run
from support import line_of

import linesim
from linesim.methods import genetic


def one_adjacent_exchange(word, other):
    changed = [place for place in range(len(word)) if word[place] != other[place]]
    return len(changed) == 2 and changed[1] - changed[0] == 1


def test_goal_chasing_keeps_the_work_nearest_to_its_mean():
    # Against the mean of 10: B leaves 0, D +1, then C −4 is nearer than A +5.
    assert letters(run("goal-chasing", problem_of(line_of([[14], [10], [5], [11]]))).best) == "BDCA"


def test_goal_chasing_counts_the_frozen_units():
    mapping = line_of([[14], [10], [5], [11]], sequence=list("ABCD"), rules={"frozen": 1})
    assert letters(run("goal-chasing", problem_of(mapping)).best) == "ACDB"  # +4, −1, 0, 0


def test_cold_annealing_never_leaves_a_local_optimum():
    land = run("annealing", Landscape("ABCD", lambda word: 1e6 * (word != "ABCD")), steps=60)
    assert set(land.seen[1:]) == {"BACD", "ACBD", "ABDC"}


def test_annealing_accepts_a_loss_with_the_metropolis_chance():
    costs = {"AB": 0, "BA": 2000}
    land = run("annealing", Landscape("AB", costs.get), steps=4000)
    assert land.seen[1:].count("AB") / land.seen.count("BA") == pytest.approx(np.exp(-1), abs=0.03)


@pytest.mark.parametrize(("reset", "steps"), [(False, 9), (True, 50)])
def test_annealing_cools_only_after_steps_without_an_acceptance(reset, steps):
    # On level ground every step is accepted. Without the reset: three steps each at 8, 4 and 2.
    schedule = {"temperature": 8, "cooling": 0.5, "final_temperature": 1.5, "patience": 3, "steps": 50}
    land = run("annealing", Landscape("ABCD", lambda word: 1), reset=reset, **schedule)
    assert len(land.seen) == 1 + steps
    assert all(one_adjacent_exchange(*pair) for pair in pairwise(land.seen))


RING = {"ABC": 2, "BAC": 3, "BCA": 5, "CBA": 1, "CAB": 8, "ACB": 9}
"""Each is one exchange from the next, and the last from the first."""


def test_the_tabu_list_leads_out_of_a_local_optimum():
    assert "CBA" not in run("tabu", Landscape("ABC", RING.get), tenure=0, steps=20).seen
    assert "CBA" in run("tabu", Landscape("ABC", RING.get), steps=3).seen


@pytest.mark.parametrize(("cost", "taken"), [(1, True), (2, False)])
def test_a_tabu_move_is_made_only_for_a_record(cost, taken):
    # From BCA to CBA, B returns to the position that it left first. Only from CBA is CAB seen.
    assert ("CAB" in run("tabu", Landscape("ABC", (RING | {"CBA": cost}).get), steps=4).seen) == taken


@pytest.mark.parametrize("seed", range(5))
def test_a_tabu_move_takes_no_place_among_the_neighbours(seed):
    # With one neighbour a step, the way back is barred and the way on is open: once round the ring.
    problem = Landscape("ABC", lambda word: 1)
    problem.rng = np.random.default_rng(seed)
    assert set(run("tabu", problem, neighbours=1, tenure=1, steps=5).seen) == set(RING)


def test_tabu_search_draws_no_exchange_of_equal_units():
    line = line_of([[12], [0]], [5, 1], cycle=10, window=13, sequence=list("AAAAAB"))
    start, one_step = (
        linesim.optimize(line, method="tabu", parameters={"steps": steps}, jobs=1) for steps in (0, 1)
    )
    assert one_step.evaluations == start.evaluations + 1


def test_genes_decode_as_in_figure_10():
    assert letters(genetic.decode(np.array([[1, 2, 1, 2, 1]]) - 1, indices("ABCDE"))[0]) == "ACBED"


def test_crossover_exchanges_the_genes_between_the_cuts():
    children = genetic.cross(np.array([[0, 1, 0, 1, 0]]), np.array([[4, 3, 2, 0, 0]]), np.array([[1, 3]]))
    assert children.tolist() == [[0, 3, 2, 1, 0], [4, 1, 0, 0, 0]]


def test_fitness_is_the_worst_cost_less_its_own_plus_one():
    assert genetic.chances(np.array([10.0, 7, 6])).tolist() == [0.1, 0.4, 0.5]


def test_mutation_exchanges_two_adjacent_units():
    for word in permutations("ABCD"):
        genes = np.array([[sum(later < unit for later in word[place:]) for place, unit in enumerate(word)]])
        genetic.exchange_adjacent(genes, np.array([0]), np.array([1]))
        assert letters(genetic.decode(genes, indices("ABCD"))[0]) == word[0] + word[2] + word[1] + word[3]


def test_the_elite_heads_each_generation():
    land = Landscape("ABCDEFG", lambda word: int(word, 17))
    seen = run("genetic", land, population=6, generations=8, mutation=1).seen
    generations = [seen[first : first + 6] for first in range(0, len(seen), 6)]
    assert len(generations) == 8
    assert all(later[0] == min(earlier) for earlier, later in pairwise(generations))
