from itertools import combinations
from random import Random

import pytest
from small_scenarios import every_order, small_models, small_plant, with_rules

import linesim
from linesim.common.budget import Budget
from linesim.rules.spacing.measure import window_excess
from linesim.scenario.breaches import broken_rules, new_misses
from linesim.scenario.rule_measures import sequence_metrics
from linesim.search.clash import clashing_pair
from linesim.search.exact.walks import has_no_walk
from linesim.search.infeasible import impossible

SUNROOF = "the hard rule of at most 1 'sunroof' in 2"
HITCH = "the hard rule of at most 1 'hitch' in 3"


def hard(option, at_most, span):
    return {"option": option, "at_most": at_most, "in": span, "kind": "hard"}


def day(sunroofs, hitches, plain, **keys):
    """Sunroofs at every other place leave only every fourth to the hitches."""
    models = [
        {"name": "Lux", "demand": sunroofs, "options": ["sunroof"], "times": [9]},
        {"name": "Van", "demand": hitches, "options": ["hitch"], "times": [13]},
        {"name": "Base", "demand": plain, "options": ["radio"], "times": [8]},
    ]
    spacing = [hard("radio", 2, 3), hard("sunroof", 1, 2), hard("hitch", 1, 3)]
    return {
        "cycle_time": 10,
        "stations": [{"window": 12}],
        "models": models,
        "rules": {"spacing": spacing},
        **keys,
    }


@pytest.mark.parametrize(
    ("scenario", "keywords"),
    [
        (day(30, 20, 10), {"evaluations": 2000}),
        (day(600, 400, 200), {"evaluations": 2000}),
        (day(30, 20, 10), {"time_limit": 20}),
        (day(30, 20, 10, objective="idle"), {"time_limit": 20, "engine": "simulator"}),
        (day(5, 4, 1), {}),
        (day(6, 4, 2), {"method": "exact", "parameters": {"hint": False}}),
    ],
)
def test_the_pair_is_named_and_the_third_rule_is_not(scenario, keywords):
    assert not impossible(linesim.load(scenario))
    result = linesim.optimize(scenario, **keywords)
    assert result.status == "infeasible"
    assert result.reasons[0] == f"Two rules clash: no sequence keeps both {HITCH} and {SUNROOF}."


def test_a_search_that_is_merely_too_short_claims_nothing():
    scenario = day(20, 14, 26, sequence=["Lux"] * 20 + ["Van"] * 14 + ["Base"] * 26)
    result = linesim.optimize(scenario, evaluations=0)
    assert result.status == "unknown" and "clash" not in " ".join(result.reasons)


def drawn(seed):
    rng = Random(seed)
    data = with_rules(rng, {"models": small_models(rng, 6)}, ["hard"], strictness=0.15)
    data["rules"]["spacing"].append(hard("other", 1, rng.choice([2, 3])))
    data["rules"]["paint"]["batch_limit"] = rng.choice([1, 2, 3])
    for model in data["models"]:
        model["options"] += ["other"] * (rng.random() < 0.3)
    return linesim.load(data)


def kept_by(scenario, order):
    """A word from the name of each rule that the sequence keeps."""
    metrics, rules = new_misses(scenario, order, sequence_metrics(scenario, order)), scenario.rules

    def excess(rule, units):
        return window_excess(rule, rules.previous, units).sum()

    broken = {"batch": "batch_excess", "keep_mix": "mix_excess", "earliest": "position_excess"}
    return {word for word, metric in broken.items() if not metrics.get(metric)} | {
        repr(rule.option)
        for rule in rules.spacing
        if excess(rule, order) == excess(rule, scenario.frozen_head)
    }


def test_a_pair_is_named_exactly_if_no_sequence_keeps_it():
    words, named = ["'hard'", "'other'", "batch", "keep_mix", "earliest"], set()
    for seed in range(400):
        if impossible(scenario := drawn(seed)):
            continue
        clashes = set(combinations(words, 2))
        for order in every_order(scenario):
            kept = kept_by(scenario, order)
            if not (clashes := {pair for pair in clashes if not {*pair} <= kept}):
                break
        sentence = clashing_pair(scenario, scenario.given, Budget(None, None))
        pair = tuple(word for word in words if word in sentence)
        assert pair in clashes if clashes else not sentence, seed
        named.add(pair)
    assert len(named) > 4


def test_a_plants_pair_is_named_exactly_if_no_sequence_keeps_it():
    metrics = {
        "hard rule": "hard_spacing_excess",
        "keep_mix": "mix_excess",
        "banned": "banned_changeovers",
        "max_ahead": "position_excess",
    }
    named = set()
    for seed in range(80):
        rng, conditions = Random(seed), ["roof", "red", "Van", 'Car and "tow bar"']
        plant = small_plant(rng, "forced", 5, 1)
        plant["sequence"] = [order["number"] for order in plant["orders"]]
        plant["rules"] = {
            "keep_mix": "models",
            "max_ahead": rng.randint(0, 2),
            "spacing": [{"when": rng.choice(conditions), "at_most": 1, "in": 2, "kind": "hard"}],
            "changeovers": [{"from": rng.choice(conditions), "to": rng.choice(conditions)}],
        }
        scenario = linesim.load(plant)
        clashes = set(combinations(metrics, 2))
        for order in every_order(scenario):
            score = sequence_metrics(scenario, order)
            if not (clashes := {pair for pair in clashes if any(score[metrics[word]] for word in pair)}):
                break
        sentence = clashing_pair(scenario, scenario.given, Budget(None, None))
        pair = tuple(word for word in metrics if word in sentence)
        assert pair in clashes if clashes else not sentence, seed
        named.add(pair)
    assert len(named) > 4


def test_there_is_a_walk_wherever_there_is_a_sequence():
    proved = 0
    for seed in range(60):
        rng = Random(seed)
        data = day(*rng.choice([(3, 2, 1), (2, 2, 2), (3, 1, 2), (2, 1, 3)]))
        for model in data["models"]:
            model["color"] = rng.choice(["red", "white"])
        paint = {"batch_limit": rng.randint(2, 6), "carry_over": rng.random() < 0.5}
        data["rules"] |= {"paint": paint, "previous": rng.choices(["Lux", "Van", "Base"], k=rng.randrange(3))}
        units = [model["name"] for model in data["models"] for _ in range(model["demand"])]
        data["sequence"], data["rules"]["frozen"] = rng.sample(units, 6), rng.randrange(2)
        if has_no_walk(scenario := linesim.load(data), Budget(None, None)):
            proved += 1
            assert all(broken_rules(scenario, order) for order in every_order(scenario)), seed
    assert 15 < proved < 50
