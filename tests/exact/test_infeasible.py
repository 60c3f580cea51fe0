from random import Random

import pytest
from pictures import says
from small_scenarios import every_order, small_models, with_rules

import linesim
from linesim.scenario.breaches import broken_rules, new_misses
from linesim.scenario.rule_measures import sequence_metrics
from linesim.scenario.sequence import sequence_of
from linesim.search.infeasible import impossible


def cars(sunroofs, plain, at_most=1, span=2, **rules):
    models = [
        {"name": "Lux", "demand": sunroofs, "options": ["sunroof"], "color": "red"},
        {"name": "Base", "demand": plain, "color": "white"},
    ]
    spacing = [{"option": "sunroof", "at_most": at_most, "in": span, "kind": "hard"}]
    return {"models": models, "rules": {"spacing": spacing, **rules}}


def is_feasible(scenario, order):
    return not new_misses(scenario, order, sequence_metrics(scenario, order))


def can_be_sequenced(scenario):
    return any(is_feasible(scenario, order) for order in every_order(scenario))


def test_forty_sunroofs_do_not_fit_in_sixty_cars():
    assert says(impossible(linesim.load(cars(40, 20))), "40", "'sunroof'", "1 in 2", "30", "60")
    assert impossible(linesim.load(cars(30, 30))) == []


def test_previous_units_take_up_room():
    assert impossible(linesim.load(cars(31, 30))) == []
    (proof,) = impossible(linesim.load(cars(31, 30, previous=["Lux"])))
    assert says([proof], "30", "61", "previous")


def test_too_many_units_are_due_early():
    models = [{"name": name, "demand": 2, "earliest": 2, "latest": 4} for name in "AB"]
    (proof,) = impossible(linesim.load({"models": [*models, {"name": "C", "demand": 5}]}))
    assert says([proof], "4 units", "'A', 'B'", "2-4", "3")


def test_options_that_are_due_early_need_room_there():
    scenario = cars(3, 9)
    scenario["models"][0]["latest"] = 4
    (proof,) = impossible(linesim.load(scenario))
    assert says([proof], "3", "1-4", "only 2")


def test_each_broken_rule_is_named_with_its_positions():
    scenario = cars(4, 4, keep_mix=True, paint={"batch_limit": 3})
    scenario["models"][0]["latest"] = 7
    scenario = linesim.load(scenario)
    order = sequence_of(scenario, "Lux,Lux,Base,Base,Base,Base,Lux,Lux")
    sentences = broken_rules(scenario, order)
    assert len(sentences) == 5
    assert says(sentences, "'sunroof'", "1-2, 7-8") and says(sentences, "'white'", "limit of 3", "6")
    assert says(sentences, "'Lux'", "keep_mix", "2, 7") and says(sentences, "'Base'", "keep_mix", "3, 6")
    assert says(sentences, "'Lux'", "8", "latest")


def test_proofs_are_sound_and_exactly_the_infeasible_sequences_have_a_broken_rule():
    proved = 0
    for seed in range(150):
        rng = Random(seed)
        scenario = linesim.load(with_rules(rng, {"models": small_models(rng, 6)}, ["hard"]))
        if impossible(scenario):
            proved += 1
            assert not can_be_sequenced(scenario), seed
        for order in every_order(scenario)[::25]:
            assert bool(broken_rules(scenario, order)) != is_feasible(scenario, order), seed
    assert 40 < proved < 140


@pytest.mark.parametrize("kept", ["spacing", "paint", "positions"])
def test_one_rule_alone_is_proved_impossible_whenever_it_is(kept):
    verdicts = set()
    for seed in range(120):
        rng = Random(seed)
        drawn = with_rules(rng, {"models": small_models(rng, 6)}, ["hard"], strictness=0.4)
        keys = ("previous", "frozen", "keep_mix" if kept == "positions" else kept)
        drawn["rules"] = {key: drawn["rules"][key] for key in keys}
        for model in drawn["models"] if kept != "positions" else ():
            model.pop("earliest", None), model.pop("latest", None)
        scenario = linesim.load(drawn)
        verdicts.add(verdict := can_be_sequenced(scenario))
        assert bool(impossible(scenario)) != verdict, seed
    assert verdicts == {True, False}


@pytest.mark.parametrize(("at_most", "span"), [(1, 3), (2, 5), (3, 4)])
def test_room_on_a_long_day_is_that_of_placing_each_option_as_early_as_possible(at_most, span):
    previous = ["Base", "Lux", "Base"]
    launched = [name == "Lux" for name in previous]
    for _ in range(101):
        launched.append(sum(launched[-(span - 1) :]) < at_most)
    room = sum(launched[len(previous) :])
    assert not impossible(linesim.load(cars(room, 101 - room, at_most, span, previous=previous)))
    assert impossible(linesim.load(cars(room + 1, 100 - room, at_most, span, previous=previous)))
