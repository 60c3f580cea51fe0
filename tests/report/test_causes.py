"""Which options, stations and stretches are named as the worst, on cases worked out by hand."""

import pytest
from pictures import says

import linesim
from linesim.report.causes import COMMON
from linesim.report.verdict import verdict_of
from linesim.scenario.policies import POLICIES


def verdict(options, tasks, common=8, policy="forced", **station):
    """One station with a window of 12, and an order for each text of options."""
    work = [{"station": "S", "time": time, "utility_time": 1, "when": when} for when, time in tasks.items()]
    mapping = {
        "cycle_time": 10,
        "policy": policy,
        "stations": [{"name": "S", "window": 12} | station],
        "models": [{"name": "Car"}],
        "work": [{"station": "S", "time": common}, *work],
        "orders": [
            {"number": f"N{n}", "model": "Car", "options": list(own)} for n, own in enumerate(options, 1)
        ],
    }
    scenario = linesim.load(mapping | ({"utility_workers": 1} if policy == "andon" else {}))
    return verdict_of(linesim.simulate(scenario, [order["number"] for order in mapping["orders"]]))


def blamed(*args, **keys):
    return dict(verdict(*args, **keys).hotspots.options)


def test_options_share_an_overrun_by_the_time_that_they_add():
    assert blamed(["ab", "", "", ""], {"a": 6, "b": 2}) == {"a": 3, "b": 1}


def test_an_option_that_made_the_worker_late_has_its_part():
    assert blamed(["a", "b", *[""] * 30], {"a": 4, "b": 4}) == pytest.approx({"a": 1, "b": 1})


def test_an_option_is_not_blamed_once_the_worker_has_caught_up():
    assert blamed(["a", "", "b", ""], {"a": 4, "b": 6}) == {"b": 2}


def test_an_option_is_not_blamed_for_another_workers_unit():
    assert blamed(["", "a", "b", ""], {"a": 8, "b": 12}, common=16, window=24, turns=2) == {"b": 4}


def test_of_two_tasks_that_stand_in_for_each_other_only_the_longer_is_blamed():
    assert blamed(["a", "", "", ""], {"a": 7, "not a": 1}) == {"a": 3}


def test_where_no_option_is_to_blame_the_common_work_is():
    assert blamed(["", "a"], {"a": 1}, common=13) == {COMMON: 1, "a": 4}


@pytest.mark.parametrize("policy", POLICIES)
def test_the_options_parts_add_up_to_the_cost(policy):
    found = verdict(["ab", "a", "b", "", "ab", "b"], {"a": 3, "b": 4, "a and b": 1}, policy=policy)
    parts = sum(amount for _, amount in found.hotspots.options)
    assert parts == pytest.approx(found.stations[0].amount)
    assert parts > 0


def test_the_worst_stretches_lie_apart_and_name_their_first_order():
    options = [""] * 100
    options[20], options[70], options[74] = "a", "b", "b"
    found = verdict(options, {"a": 7, "b": 6})
    worst, second = found.hotspots.stretches
    assert (worst.amount, worst.options, second.amount, second.options) == (4, [("b", 4)], 3, [("a", 3)])
    assert {70, 74} <= set(worst.units)
    assert 20 in second.units
    assert says(found.details, "S", "'b' 57%", "'a' 43%")
    assert says(found.details, f"N{worst.units.start + 1}", "4", "S")


def test_a_run_without_cost_has_no_hotspots():
    assert verdict(["a", ""], {"a": 1}).hotspots is None


@pytest.mark.parametrize(("when", "kind"), [("Lux", "model"), ("sunroof", "option")])
def test_a_model_is_not_called_an_option(when, kind):
    line = {
        "cycle_time": 10,
        "stations": [{"name": "Roof", "window": 12}],
        "models": [{"name": "Base", "times": [8]}, {"name": "Lux", "times": [8]}],
        "work": [{"station": "Roof", "time": 9, "when": when}],
        "orders": [
            {"number": "N1", "model": "Base"},
            {"number": "N2", "model": "Lux", "options": ["sunroof"]},
        ],
    }
    assert f"{kind}: '{when}'" in verdict_of(linesim.simulate(line, "N1,N2")).details[0]
