from functools import partial

import numpy as np
import pytest
from published_support import Landscape, indices, letters, problem_of, run
from support import line_of

from linesim.methods import descent, hyper_heuristic
from linesim.methods.priority_rules import Decoder


@pytest.mark.parametrize(
    ("neighbours", "word", "expected"),
    [
        (descent.two_swaps, "ABAC", "BAAC CBAA"),
        (partial(descent.three_swaps, descent.ROTATIONS), "ABC", "BCA CAB"),
        (partial(descent.three_swaps, descent.ALL_FIVE), "ABC", "BCA CAB BAC CBA ACB"),
        (partial(descent.insertions, 2), "ABCDE", "CABDE CDABE CDEAB"),
    ],
)
def test_neighbourhoods_of_the_first_position(neighbours, word, expected):
    assert [letters(order) for some in neighbours(indices(word), 0, 0) for order in some] == expected.split()


@pytest.mark.parametrize(("neighbourhood", "escapes"), [("2s", False), ("3sa", True), ("2-3sb", True)])
def test_three_swaps_escape_where_two_swaps_cannot(neighbourhood, escapes):
    land = Landscape("ABCD", lambda word: {"ABCD": 2, "BCAD": 1}.get(word, 3))
    assert ("BCAD" in run("descent", land, neighbourhood=neighbourhood).seen) == escapes


def test_descent_takes_the_best_move_of_a_position():
    land = Landscape("ABCD", lambda word: {"ABCD": 5, "BACD": 4, "CBAD": 3}.get(word, 6))
    seen = run("descent", land, neighbourhood="2s").seen
    assert seen[:6] == ["ABCD", "BACD", "CBAD", "DBCA", "CABD", "CDAB"]
    assert len(seen) == 1 + 3 + 6  # the start, one iteration that gains, and a whole round that does not


# Cycle 10, windows 12. The second station is the bottleneck, and the mean time is 10.125.
#   model  demand  movement  overload  idle
#   A      1       6, 3      4         3
#   B      2       7, 4      2         7
#   C      5       0, 1      0         0
#   D      3       2, 2      0         2
RULES_LINE = line_of([[16, 7], [3, 14], [10, 11], [8, 12]], [1, 2, 5, 3], policy="forced")


@pytest.mark.parametrize(("rule", "model"), list(enumerate("ABCCCABCBCBAABCABDCB", 1)))
def test_each_rule_chooses_its_model(rule, model):
    # Rule 18 leaves C and D tied, and rule 1 takes D for its longer time. Rule 20 aims at 14 / 11.
    orders = Decoder(problem_of(RULES_LINE)).sequences(np.full((1, 11), rule, dtype=np.uint8))
    assert letters(orders[0])[0] == model


def test_a_chain_changes_its_rule_from_position_to_position():
    chain = np.array([[1, 1, 5, 5, 5, 6, 6, 12, 12, 12, 12]], dtype=np.uint8)
    # Pending C and D are tied at 3 in the fifth position.
    assert letters(Decoder(problem_of(RULES_LINE)).sequences(chain)[0]) == "ABCCDBDCCCD"


def chains(*rows):
    return np.array(rows, dtype=np.uint8)


@pytest.mark.parametrize(("frequent", "sons"), [(True, [[1, 4]]), (False, [[1, 3], [2, 3], [2, 4]])])
def test_a_son_takes_the_more_frequent_rule_or_to_diversify_the_rarer(frequent, sons):
    # Rule 1 leads in the first position and rule 4 in the second.
    dynamic = chains([1, 3], [2, 4], [1, 4])
    found = hyper_heuristic.sons_of(dynamic[:0], dynamic, frequent=frequent).tolist()
    assert sorted(found) == sons


@pytest.mark.parametrize(
    ("regeneration", "costs"),
    [("1", range(20)), ("2", range(1, 40, 2)), ("3", sorted([*range(0, 30, 2), *range(1, 10, 2)]))],
)
def test_the_three_regenerations(regeneration, costs):
    elite, sons = dict.fromkeys(range(0, 40, 2)), dict.fromkeys(range(1, 40, 2))
    assert list(hyper_heuristic.regenerated(elite, sons, regeneration, 0.25)) == list(costs)


def test_diversification_picks_the_fewest_coincidences():
    pool = chains([1, 1, 2], [2, 2, 2], [2, 2, 3], [1, 3, 3])
    assert hyper_heuristic.least_alike(pool, chains([1, 1, 1]), 2).tolist() == [[2, 2, 2], [1, 3, 3]]
