"""A new sequence in mid-shift."""

import csv
from itertools import permutations
from pathlib import Path
from random import Random

import pytest
from pictures import says
from small_scenarios import small_plant
from support import line_of
from workbooks import workbook

import linesim
from linesim.search import default
from linesim.study.replan.holds import held_orders
from linesim.study.replan.old_plan import plan_of
from linesim.study.replan.search import resequence


def replanned(scenario, plan, launched, hold=None, rush=None, tolerance=2, evaluations=100_000):
    """Without the files."""
    standing = plan_of(scenario, plan, launched)
    orders = held_orders(scenario, standing, hold, rush)
    return resequence(scenario, standing, orders, tolerance, evaluations=evaluations, jobs=1)


def distance(plan, numbers):
    return sum(abs(plan.index(number) - at) for at, number in enumerate(numbers) if number in plan)


def plant(seed=0, units=7, policy="forced", **keys):
    scenario = linesim.load(small_plant(Random(seed), policy, units) | keys)
    return scenario, [order.number for order in scenario.orders]


@pytest.mark.parametrize("listed", [True, False])
@pytest.mark.parametrize("policy", ["forced", "stop", "takeover"])
def test_it_is_the_nearest_of_those_that_are_good_enough(policy, listed, monkeypatch):
    monkeypatch.setattr(default, "MOST_ENUMERATED_UNITS", 10**6 * listed)
    moved = 0
    for seed, tolerance in enumerate([0, 2, 10, 30]):
        scenario, plan = plant(seed, policy=policy, rules={"keep_mix": "models" if seed == 3 else False})
        allowed = [
            [*plan[:1], *rest] for rest in permutations(plan[1:]) if rest.index("02") > 2 > rest.index("05")
        ]
        scored = [(linesim.evaluate(scenario, each), each) for each in allowed]
        if not (costs := [(score.objective, each) for score, each in scored if score.feasible]):
            continue
        limit = min(costs)[0] * (1 + tolerance / 100)
        result, _ = replanned(scenario, plan, 1, "02:5", {"05": 3}, tolerance)
        assert result.order_numbers in allowed and result.feasible
        assert result.objective == linesim.evaluate(scenario, result).objective <= limit + 1e-9
        nearest = min(distance(plan, each) for cost, each in costs if cost <= limit + 1e-9)
        assert result.metrics["displacement"] == distance(plan, result.order_numbers)
        # Annealing promises no proof, only to come close.
        assert nearest <= result.metrics["displacement"] <= nearest + 2 * (not listed)
        assert result.status != "optimal" or result.objective == pytest.approx(min(costs)[0])
        moved += nearest > 0
    assert moved >= 3


def test_a_good_plan_stays_as_it_is():
    scenario, _ = plant(units=60)
    plan = linesim.optimize(scenario, evaluations=1_000_000, jobs=1)
    result, moves = replanned(scenario, plan, 10)
    assert not moves and result.order_numbers == plan.order_numbers


def test_a_condition_holds_the_waiting_orders_that_meet_it():
    scenario, plan = plant(units=60)
    result, _ = replanned(scenario, plan, 10, hold="roof and Van:30")
    held = {order.number for order in scenario.orders if order.model == "Van" and "roof" in order.options}
    assert held & set(plan[:10]) and held & set(plan[10:29])
    assert result.order_numbers[:10] == plan[:10] and not held & set(result.order_numbers[10:29])


def test_a_hold_does_not_change_what_the_mix_counts():
    scenario = linesim.load(line_of([[14], [6]], 4, rules={"keep_mix": True}))
    result, moves = replanned(scenario, "A,B,A,B,A,B,A,B", 2, hold="A #2:4", tolerance=1000)
    assert result.sequence == list("ABBAABAB") and result.feasible
    assert moves == [("B #2", 4, 3), ("A #2", 3, 4)]


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"hold": "01:5"}, "'01'.*launched.* 2"),
        ({"hold": "03,99:5"}, "no order '99'"),
        ({"hold": "99:5"}, "option '99'"),
        ({"hold": "rof:5"}, "Did you mean 'roof'"),
        ({"hold": "roof and not roof:5"}, "no order meets"),
        ({"hold": ",:5"}, "no order is named"),
        ({"hold": {"": 5}}, "no order is named"),
        ({"hold": "03 or 04:5"}, "between commas"),
        ({"hold": "03;04:5"}, "between commas"),
        ({"hold": "roof,red:5"}, "`or`"),
        ({"hold": {"03:8"}}, "ends at position 7"),
        ({"hold": "03:8"}, "ends at position 7"),
        ({"rush": "05:2"}, "position 2 is launched already"),
        ({"hold": "03"}, "is not WHO:POSITION"),
        ({"hold": "03:x"}, "is not a position"),
        ({"hold": "03:6", "rush": "03:5"}, "03.* 6.* 5"),
        ({"hold": "02,03,04:6"}, "^hold: .*be met"),
        ({"rush": ["05:3", "06:3"]}, "cannot be met"),
    ],
)
def test_a_hold_that_will_not_do_says_why(keys, message):
    with pytest.raises(linesim.ScenarioError, match=message):
        replanned(*plant(), 2, **keys)


def test_a_hold_that_clashes_with_a_rule_is_refused_and_not_broken():
    scenario, plan = plant(rules={"changeovers": [{"from": "late", "to": "late"}]})
    orders = [order.replace(options=["late"] * (order.number in ("02", "04"))) for order in scenario.orders]
    scenario = scenario.replace(orders=orders)
    assert replanned(scenario, plan, 1, hold="late:5")[0].feasible
    with pytest.raises(linesim.ScenarioError, match=r"cannot be met\. Two rules clash"):
        replanned(scenario, plan, 1, hold="late:6")


def test_doubts_about_the_plan_are_told(cli):
    scenario, plan = plant()
    assert plan_of(scenario, plan, 2).warnings == ()
    assert "lacks 4 of today's 7" in plan_of(scenario, plan[:3], 2).warnings[0]
    frozen = scenario.replace(sequence=plan, rules={"frozen": 4})
    assert "first 4 units stay" in plan_of(frozen, plan, 2).warnings[0]
    Path("plan.xlsx").write_bytes(workbook(hidden=[3], T=[["Order"], *zip(plan)]))
    linesim.save(scenario, "now.yaml")
    assert "hidden" in cli("replan", "now.yaml", "--plan", "plan.xlsx", "--launched", 2, "--hold", "99:5").err


def test_launched_orders_must_stay_in_the_scenario():
    scenario, plan = plant()
    with pytest.raises(linesim.ScenarioError, match=r"^launched: .*'00'"):
        replanned(scenario.replace(orders=scenario.orders[1:]), plan, 2)


def test_the_command_drops_and_places_orders_and_lists_the_moves(tmp_path, cli):
    scenario, plan = plant(units=12)
    linesim.run(scenario, plan, out=tmp_path / "plan")
    orders = [order for order in scenario.orders if order.number != "05"]
    linesim.save(scenario.replace(orders=[*orders, orders[0].replace(number="new")]), tmp_path / "now.yaml")
    flags = ["--launched", "3", "--hold", "03,04:9", "--rush", "new:4", "--evaluations", "20000", "--json"]
    paths = [tmp_path / "now.yaml", "--plan", tmp_path / "plan/result.json", "--out", tmp_path / "out"]
    outcome = cli("replan", *paths, *flags)
    assert outcome.code == 0
    answer = outcome.json
    numbers = answer["order_numbers"]
    assert (
        numbers[:4] == [*plan[:3], "new"] and {"03", "04"} <= set(numbers[8:]) and answer["dropped"] == ["05"]
    )
    assert answer["moves"] == [
        {"order": number, "from": plan.index(number) + 1 if number in plan else None, "to": to}
        for to, number in enumerate(numbers, 1)
        if plan[to - 1] != number
    ]
    assert linesim.evaluate(tmp_path / "now.yaml", tmp_path / "out/result.json").order_numbers == numbers
    with (tmp_path / "out/moves.csv").open(encoding="utf-8-sig") as file:
        changes = {row["Order number"]: row["Change"] for row in csv.DictReader(file)}
    assert (changes["new"], changes["05"]) == ("new", "dropped")


def vans_and_cars(models, **rules):
    orders = [
        {"number": f"N{at}", "model": {"V": "Van", "C": "Car"}[each]} for at, each in enumerate(models, 1)
    ]
    spacing = [{"option": "roof", "at_most": 1, "in": 3, "kind": "hard"}]
    return {
        "models": [{"name": "Car"}, {"name": "Van", "options": ["roof"]}],
        "orders": orders,
        "objective": "spacing_excess",
        "rules": {"spacing": spacing, **rules},
    }


def numbers_to(last):
    return [f"N{at}" for at in range(1, last + 1)]


def test_a_breach_among_the_launched_units_bars_neither_the_plan_nor_a_hold(tmp_path):
    found = linesim.replan(
        vans_and_cars("VVCCVCCCCCCC"),
        plan=numbers_to(12),
        launched=3,
        hold="N5:9",
        out=tmp_path,
        evaluations=9999,
    )
    assert found.feasible and found.simulation.feasible and found.order_numbers.index("N5") == 8
    assert (
        found.to_json()["inherited"]
        and set(found.summary) > {each for each in found.summary if "1-3" in each} != set()
    )
    assert "NOT FEASIBLE" not in (tmp_path / "sequence.csv").read_text()


def test_the_plans_previous_units_are_kept_and_its_lifted_holds_named(tmp_path):
    def replanned_from(plan, out, **more):
        return linesim.replan(today, plan=plan, launched=0, out=tmp_path / out, evaluations=9999, **more)

    monday = linesim.run(vans_and_cars("CCV") | {"sequence": numbers_to(3)}, out=tmp_path / "monday")
    today = vans_and_cars("VCCCCC")
    first = replanned_from(
        numbers_to(6), "a", previous=f"{monday.out}/sequence.xlsx", hold="N2:6", rush="N6:4"
    )
    assert (first.holds, first.rushes) == ({"N2": 6}, {"N6": 4}) and first.order_numbers.index("N1") == 2
    for plan in (first, f"{first.out}/result.json", f"{first.out}/sequence.csv"):
        with pytest.raises(linesim.ScenarioError, match="roof"):
            replanned_from(plan, "b", rush="N1:1")
    second = replanned_from(f"{first.out}/result.json", "b", rush="N6:5")
    (warning,) = (each for each in second.warnings if "hold" in each or "rush" in each)
    assert "'N2'" in warning and "N6" not in warning
    assert second.scenario.rules.previous.tolist() == first.scenario.rules.previous.tolist()


def test_an_option_with_a_comma_survives_a_launch_list(tmp_path):
    models = [{"name": "Van", "demand": 1, "options": ["tow", "tow, heavy"]}, {"name": "Car", "demand": 1}]
    spacing = [{"option": "tow, heavy", "at_most": 1, "in": 2, "kind": "hard"}]
    day = {"models": models, "rules": {"spacing": spacing}}
    launched = tmp_path / "sequence.csv"
    linesim.evaluate(day, ["Car", "Van"]).to_frame().to_csv(launched, index=False)
    assert not linesim.evaluate(day, ["Van", "Car"], previous=launched).feasible


def test_a_hold_that_clashes_with_a_due_position_names_the_order():
    today = vans_and_cars("CCCVCC")
    today["orders"][3]["latest"] = 4
    with pytest.raises(linesim.ScenarioError, match=r"'N4'.* due .*4.* 6"):
        replanned(linesim.load(today), numbers_to(6), 1, hold="N4:6")


def test_a_new_order_that_equals_its_neighbours_moves_nobody():
    plan = [*numbers_to(3), "gone", *numbers_to(9)[3:]]
    today = linesim.load(vans_and_cars("CCVCCVCCCC"))
    assert replanned(today, plan, 1)[1] == [("N10", None, 4)]
    # It fills the gap also where it is listed first and a hold has made the search move units.
    today = vans_and_cars("CCVCCVCCCC")
    today["orders"].insert(0, today["orders"].pop())
    moves = replanned(linesim.load(today), plan, 1, hold="N8:10")[1]
    assert moves == [("N10", None, 4), ("N9", 10, 9), ("N8", 9, 10)]


def test_a_plan_that_breaks_a_rule_is_repaired_first():
    today = linesim.load(vans_and_cars("CCVV" + "CCCV" * 8))
    result, _ = replanned(today, numbers_to(36), 2, evaluations=20_000)
    assert result.stages[0].name == "repair" and result.stages[0].feasible


def test_a_replan_says_what_it_compares_with_and_what_it_cannot_know(tmp_path):
    (tmp_path / "mailed.csv").write_text("Order number\n" + "\n".join(numbers_to(5)))
    found = linesim.replan(
        vans_and_cars("CCVCCC"), plan=tmp_path / "mailed.csv", launched=1, hold="N3:5", out=tmp_path / "out"
    )
    assert found.moved == found.to_json()["moved"] == len(found.moves) > 1
    assert says(found.summary, "plan", "today's orders", "hold", "N3")
    assert says(found.warnings, "previous") and says(found.warnings, "result.json", "holds")
