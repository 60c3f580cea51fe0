"""What the frozen and previous units have broken is reported apart, and bars nothing."""

from random import Random

import pytest
from pictures import says
from small_scenarios import best_rank, every_order, small_line, small_plant, with_order_rules, with_rules

import linesim
from linesim.search import default

ONE_ROOF_IN_THREE = [{"option": "roof", "at_most": 1, "in": 3, "kind": "hard"}]
BROKEN_BY_TWO_VANS = {
    "hard_spacing_excess": {"spacing": ONE_ROOF_IN_THREE},
    "batch_excess": {"paint": {"batch_limit": 1}},
    "banned_changeovers": {"changeovers": [{"from": "Van", "to": "Van"}]},
    "mix_excess": {"keep_mix": True},
}


def day(sequence, van=None, **rules):
    models = [
        {"name": "Van", "demand": sequence.count("V"), "options": ["roof"], "color": "red", **(van or {})},
        {"name": "Car", "demand": sequence.count("C"), "color": "white"},
        {"name": "Bus", "demand": sequence.count("B"), "color": "blue"},
    ]
    names = [{"V": "Van", "C": "Car", "B": "Bus"}[letter] for letter in sequence]
    return linesim.load({"models": models, "rules": rules, "sequence": names, "objective": "mix_deviation"})


@pytest.mark.parametrize("metric", BROKEN_BY_TWO_VANS)
def test_a_breach_among_frozen_units_counts_but_only_a_new_one_bars(metric):
    rules = BROKEN_BY_TWO_VANS[metric]
    mended = linesim.evaluate(day("VVCBCBVCBVCB", frozen=2, **rules))
    assert mended.metrics[metric] and mended.feasible and mended.to_json()["inherited"]
    assert "Status" not in mended.to_frame()
    unfrozen = linesim.evaluate(day("VVCBCBVCBVCB", **rules))
    assert (unfrozen.metrics, unfrozen.feasible, unfrozen.inherited) == (mended.metrics, False, [])
    again = linesim.evaluate(day("VVCBCBCBCBVV", frozen=2, **rules))
    assert not again.feasible and again.inherited == mended.inherited


def test_new_and_inherited_breaches_are_named_apart():
    result = linesim.optimize(day("VVCCCVV", frozen=2, spacing=ONE_ROOF_IN_THREE), evaluations=0)
    assert says(result.inherited, "'roof'", "1-2")
    assert says(result.reasons, "'roof'", "5-7") and not says(result.reasons, "1-2")


def test_a_breach_among_previous_units_names_no_unit_of_today():
    result = linesim.optimize(day("VCCC", previous=["Van", "Van"], spacing=ONE_ROOF_IN_THREE))
    assert result.status == "optimal" and result.sequence[:2] == ["Car", "Car"]
    assert says(result.inherited, "'roof'", "previous") and not says(result.inherited, "position")


def test_a_unit_whose_latest_position_has_gone_by_must_come_next():
    scenario = day("CCCBCV", van={"latest": 2}, frozen=3)
    assert not linesim.evaluate(scenario).feasible
    result = linesim.optimize(scenario)
    assert (result.status, result.sequence[3], result.metrics["position_excess"]) == ("optimal", "Van", 2)
    assert says(result.inherited, "3", "'Van'")


def test_whatever_is_frozen_some_sequence_returns_to_the_mix_and_none_does_so_sooner():
    for seed in range(40):
        rng = Random(seed)
        scenario = day("".join(rng.choices("VVVCCB", k=8)), frozen=rng.randint(2, 6), keep_mix=True)
        scores = [linesim.evaluate(scenario, order) for order in every_order(scenario)]
        least = min(each.metrics["mix_excess"] for each in scores)
        assert all(each.feasible == (each.metrics["mix_excess"] == least) for each in scores), seed


def with_a_broken_head(seed):
    rng = Random(seed)
    if seed % 3:
        data = with_rules(rng, small_line(rng, "forced", "separate", 7), ["hard"], strictness=0.25)
        data["objective"] = rng.choice(["overload", "purges", "mix_deviation", ["batch_excess", "overload"]])
    else:
        data = with_order_rules(rng, small_plant(rng, "forced", 6, 2), strictness=0.6)
    data["rules"]["frozen"] = rng.randint(2, 3)
    return linesim.load(data)


@pytest.mark.parametrize("method", ["default", "exact"])
def test_searches_and_their_proofs_agree_with_enumeration(method, monkeypatch):
    monkeypatch.setattr(default, "MOST_ENUMERATED_UNITS", 0)
    verdicts = []
    for seed in range(60):
        scenario = with_a_broken_head(seed)
        if not linesim.evaluate(scenario).inherited:
            continue
        broken, *least = best_rank(scenario)
        settings = {"parameters": {"hint": False}} if method == "exact" else {"evaluations": 20_000}
        result = linesim.optimize(scenario, method=method, jobs=1, **settings)
        verdicts.append(result.status)
        assert result.feasible == (not broken), seed
        if not broken:
            assert list(scenario.objective.values(result.metrics)) == pytest.approx(least), seed
    assert verdicts.count("optimal") + verdicts.count("feasible") > 5 < verdicts.count("infeasible")
    assert method == "default" or set(verdicts) == {"optimal", "infeasible"}
