"""What the tests of the published methods share."""

import numpy as np
from support import line_of

import linesim
from linesim.common.budget import Budget
from linesim.search.method import METHODS
from linesim.search.problem import Problem


def letters(order):
    return "".join(chr(ord("A") + model) for model in order.tolist())


def indices(word):
    return np.array([ord(letter) - ord("A") for letter in word], dtype=np.int32)


def problem_of(mapping, seed=0, evaluations=None):
    return Problem(linesim.load(mapping), Budget(None, evaluations), seed=seed)


def run(method, problem, **parameters):
    METHODS[method].function()(problem, **METHODS[method].settings(method, parameters))
    return problem


class Landscape(Problem):
    """Costs that the test dictates, and a record of every sequence that is scored."""

    def __init__(self, start, cost_of, seed=0):
        mapping = line_of([[1]] * len(start), sequence=list(start))
        super().__init__(linesim.load(mapping), Budget(None, None), seed=seed)
        self.cost_of, self.seen = cost_of, []

    def score(self, order):
        return float(self.score_many(order[None, :])[0])

    def score_many(self, orders):
        words = [letters(order) for order in orders]
        self.seen += words
        return np.array([self.cost_of(word) for word in words], dtype=float)


def random_line(seed, demand, stations=5, **keys):
    """A tight line with walks and crews, on which the sequence matters."""
    rng = np.random.default_rng(seed)
    mapping = line_of(rng.integers(5, 15, (len(demand), stations)).tolist(), demand, window=14, **keys)
    for station in mapping["stations"]:
        station |= {"walk": int(rng.integers(2)), "workers": int(rng.integers(1, 3))}
    return mapping
