import json
from itertools import pairwise
from pathlib import Path
from random import Random

import pytest
import yaml
from small_scenarios import every_order
from support import line_of

import linesim
from linesim.rules.spacing.derive import derive_spacing
from linesim.rules.spacing.hires import calls


def roofs(long, short, allowance, demand=(2, 10), walk=0):
    line = line_of([[long], [short]], list(demand), cycle=60, window=60 + allowance - walk, walk=walk)
    line["models"][0]["options"] = ["roof"]
    return line


def with_keys(line, **keys):
    line["stations"][-1] |= keys
    return line


def second_station(line):
    """After an easy station, into which its worker can reach."""
    line["stations"].insert(0, {"name": "Easy", "window": 60})
    for model in line["models"]:
        model["times"].insert(0, 10)
    return line


def ratios(scenario, **options):
    rules = derive_spacing(linesim.load(scenario), **options).rules
    return [(rule.option, rule.at_most, rule.span) for rule in rules]


def test_the_papers_two_examples():
    assert ratios(roofs(80, 50, 40)) == [("roof", 2, 6)]
    assert ratios(roofs(80, 40, 20)) == [("roof", 1, 2)]


def test_the_walk_is_part_of_the_time():
    assert ratios(roofs(75, 45, 40, walk=5)) == [("roof", 2, 6)]


def test_the_papers_example_with_several_workers():
    line = line_of([[127, 200, 190], [50, 50, 50]], [6, 24], cycle=60, window=240)
    line["models"][0]["options"] = ["roof"]
    for station, workers in zip(line["stations"], (2, 4, 3), strict=True):
        station["workers"] = workers
    assert ratios(line) == [("roof", 3, 15)]
    assert ratios(line, crews_as_one=True) == [("roof", 1, 15)]


@pytest.mark.parametrize("workers", [1, 3])
def test_workers_who_take_turns_each_have_that_many_cycles(workers):
    idle = linesim.spacing(with_keys(roofs(120, 50, 60), turns=2, workers=workers))
    assert (idle.spacing, idle.notes) == ([], [])
    # Each worker needs 1 in 2 of his own units, which lie within 3 of the line's.
    derived = linesim.spacing(with_keys(roofs(140, 100, 80), turns=2, workers=workers))
    assert [(rule["at_most"], rule["in"]) for rule in derived.spacing] == [(1, 3)]
    assert (derived.basis[0]["workers"], derived.basis[0]["allowance"]) == (2, 20)
    assert "asks more" in derived.notes[0]
    # The paper's formula would allow as many as there are workers, and both may fall to the same one.
    line = with_keys(roofs(140, 100, 80), turns=2) | {"policy": "forced"}
    assert linesim.evaluate(line, list("ABA" + "B" * 9)).metrics["overload"] == 20


@pytest.mark.parametrize(("turns", "reach"), [(1, 0), (1, 15), (2, 0), (2, 15)])
def test_a_sequence_that_keeps_the_derived_rule_has_no_overload(turns, reach):
    kept = 0
    for seed in range(25):
        rng = Random(seed)
        long, short, allowance = (
            60 * (turns - 1) + rng.randint(*ends) for ends in ((62, 75), (40, 52), (20, 35))
        )
        line = roofs(long, short, allowance - reach, (3, 6), rng.randint(0, 3))
        line = with_keys(second_station(line), turns=turns, reach=reach)
        rules = linesim.spacing(line).spacing
        scenario = linesim.load(line | {"policy": "forced", "rules": {"spacing": rules}})
        for order in every_order(scenario)[::3]:
            metrics = linesim.evaluate(scenario, order).metrics
            if not metrics["spacing_excess"]:
                kept += 1
                assert metrics["overload"] == 0
    assert kept > 100


@pytest.mark.parametrize(("short", "span"), [(40, 2), (50, 3), (53, 4)])
def test_a_flexible_rules_calls_are_the_simulators_takeovers(short, span):
    line = roofs(80, short, 20, demand=(14, 16))
    (rule,) = linesim.spacing(line, kind="flexible").spacing
    assert (rule["at_most"], rule["in"]) == (1, span)
    scenario = linesim.load(line | {"policy": "takeover", "rules": {"spacing": [rule]}})
    for seed in range(10):
        run = linesim.simulate(scenario, Random(seed).sample("A" * 14 + "B" * 16, 30))
        taken_over = (run.trace.shed[:, 0].nonzero()[0] + 1).tolist()
        assert taken_over
        assert calls(scenario.rules.spacing[0], scenario.rules.previous, run.order) == taken_over


def options_in_a_row(rng, shared):
    """Each station's window is its option's time, so that the calls are the takeovers."""
    longs = [rng.randint(61, 120) for _ in range(4)]
    shorts = [rng.randint(20, 50) for _ in longs]
    fitted = [[rng.random() < 0.6 for _ in longs] for _ in range(3)] + [[True] * 4, [False] * 4]
    times = [
        [long if has else short for has, long, short in zip(row, longs, shorts, strict=True)]
        for row in fitted
    ]
    line = line_of(times, [3] * 5, cycle=60, window=120) | {"policy": "takeover"}
    for station, long in zip(line["stations"], longs, strict=True):
        station["window"] = long
    if shared:
        first, second, _, last = line["stations"]
        second["beside"] = first["name"]
        last |= {"reach": 35, "window": longs[-1] - 35}
    for model, row in zip(line["models"], fitted, strict=True):
        model["options"] = [f"o{station}" for station, has in enumerate(row) if has]
        model["utility_times"] = [long - 7 for long in longs]
    return line


def peaks(stints, borders):
    """The most stints under way at once, between each two borders."""
    moments = [start for start, _ in stints] + borders
    at_work = {moment: sum(start <= moment < end for start, end in stints) for moment in moments}
    return [
        max(n for moment, n in at_work.items() if low <= moment < high) for low, high in pairwise(borders)
    ]


@pytest.mark.parametrize("shared", [False, True])
def test_hires_are_the_utility_workers_that_the_simulator_has_at_work(shared):
    too_low = 0
    for seed in range(40):
        rng = Random(seed)
        line = options_in_a_row(rng, shared)
        rules, order = linesim.spacing(line, kind="flexible").spacing, rng.sample("ABCDE" * 3, 15)
        scenario = linesim.load(line | {"rules": {"spacing": rules}, "objective": "hires"})
        run = linesim.simulate(scenario, order)
        stints = [(stint["start"], stint["end"]) for stint in run.trace.stints]
        assert run.metrics["hires"] == sum(peaks(stints, [0, 7 * 60, 15 * 60, 10**6]))
        assert not scenario.warnings
        untimed = [rule | {"offset": None, "busy": None} for rule in rules]
        by_number = linesim.evaluate(line | {"rules": {"spacing": untimed}}, order)
        too_low += by_number.metrics["hires"] < run.metrics["hires"]
    assert too_low


def test_a_rule_that_is_timed_by_its_stations_number_is_told_the_true_offset():
    line = line_of([[50, 80], [50, 40]], [2, 2], cycle=60, window=80)
    line["models"][0]["options"] = ["roof"]
    rule = {"option": "roof", "at_most": 1, "in": 2, "kind": "flexible", "station": 2}
    line |= {"rules": {"spacing": [rule]}, "objective": "hires"}
    assert "`offset: 1.3333, busy: 1.3333`" in linesim.load(line).warnings[0]
    assert not linesim.load(line | {"layout": "overlapping"}).warnings
    rule |= {"offset": 80, "kind": "hard"}
    assert "offset and busy" in linesim.load(line).warnings[-1]
    rule["busy"] = 101
    with pytest.raises(linesim.ScenarioError, match="counts cycles"):
        linesim.load(line)


@pytest.mark.parametrize(
    ("line", "crews_as_one", "ratio", "words"),
    [
        (roofs(80, 40, 20), False, [(1, 2)], None),
        (roofs(80, 50, 30), False, [(1, 3)], "break 1 in 3"),
        (roofs(80, 40, 40), False, [(2, 4)], "break 2 in 4"),
        (roofs(100, 40, 80), False, [(1, 3)], "2 in a row"),
        (roofs(130, 40, 70), False, [], "over two cycles"),
        (roofs(90, 50, 20), False, [], "missing from hires"),
        (with_keys(roofs(130, 40, 70), workers=2), False, [], "is for one worker"),
        (with_keys(roofs(80, 40, 20), workers=2), True, [(1, 2)], "a crew of 2"),
        (with_keys(roofs(80, 40, 20), turns=2), False, [], None),
        (with_keys(roofs(140, 100, 80), turns=2), True, [], "2 take turns"),
        (with_keys(second_station(roofs(80, 40, 0)), reach=20), False, [(1, 2)], None),
        (with_keys(second_station(roofs(80, 50, 20)), reach=10), False, [(1, 3)], "that break 1 in 3"),
        (roofs(80, 40, 20) | {"variability": {"cv": 0.1}}, False, [(1, 2)], "random times"),
        (roofs(80, 40, 20) | {"layout": "overlapping"}, False, [(1, 2)], "each station alone"),
        (roofs(80, 40, 20) | {"end_at_start": True, "policy": "forced"}, False, [(1, 2)], "end_at_start"),
        (line_of([[80], [40], [30]], [1, 4, 4], cycle=60, window=80), False, [(1, 2)], "more than one time"),
    ],
)
def test_flexible_rules_say_where_the_papers_assumptions_fail(line, crews_as_one, ratio, words):
    derived = linesim.spacing(line, kind="flexible", crews_as_one=crews_as_one)
    assert [(rule["at_most"], rule["in"]) for rule in derived.spacing] == ratio
    assert words in derived.notes[0] if words else not derived.notes


@pytest.mark.parametrize(
    ("line", "reason"),
    [
        (roofs(90, 50, 20), "longer than the window"),
        (roofs(80, 60, 20), "takes the whole cycle"),
        (roofs(80, 70, 20), "never catches up"),
    ],
)
def test_where_no_rule_helps_it_says_why(line, reason):
    derived = derive_spacing(linesim.load(line))
    assert not derived.rules
    assert reason in derived.notes[0]


def test_a_soft_rule_too_says_that_it_leaves_out_the_last_window():
    line = roofs(80, 40, 20) | {"end_at_start": True, "policy": "forced"}
    assert "end_at_start" in linesim.spacing(line).notes[0]


def test_a_note_on_a_rule_that_stations_share_is_given_once():
    line = line_of([[80, 80], [40, 40]], [5, 1], cycle=60, window=80)
    line["models"][0]["options"] = ["roof"]
    (note,) = linesim.spacing(line, kind="flexible").notes
    assert "leaves room for 3" in note


def test_the_printed_rules_can_be_pasted(cli):
    line = line_of([[80, 40], [50, 80], [50, 40]], [4, 1, 3], cycle=60, window=100)
    line["models"][0]["options"] = ['no: "x" #1']
    Path("line.json").write_text(json.dumps(line))
    printed, fields = cli("spacing", "line.json").out, cli("spacing", "line.json", "--json").json
    assert yaml.safe_load(printed) == {"rules": {"spacing": fields["spacing"]}}
    assert [(rule["option"], rule["at_most"], rule["in"]) for rule in fields["spacing"]] == [
        ('no: "x" #1', 2, 6),
        ("long at S2", 2, 4),
    ]
    assert fields["new_options"] == {"long at S2": ["B"]}


def test_a_scenario_without_times_is_refused():
    with pytest.raises(linesim.ScenarioError, match="derived from times"):
        derive_spacing(linesim.load({"models": [{"name": "A", "demand": 1}]}))


def test_reach_is_allowance_and_turns_are_workers():
    line = line_of([[10, 80], [10, 50]], [2, 10], cycle=60, window=80)
    line["models"][0]["options"] = ["roof"]
    line["stations"][1]["reach"] = 20
    assert ratios(line) == [("roof", 2, 6)]
    line["stations"][1]["turns"] = 2
    derived = linesim.spacing(line)
    assert (derived.spacing, derived.notes) == ([], [])
    line = roofs(130, 100, 90)
    line["stations"][0]["turns"] = 2
    assert ratios(line) == ratios(line, crews_as_one=True) == [("roof", 3, 9)]  # 3 in 5 for each worker


@pytest.mark.parametrize("seed", range(12))
def test_work_by_option_gives_a_condition_that_just_the_long_orders_meet(cli, seed):
    rng, conditions = Random(seed), ["roof", '"tow bar" or red', "not roof and B", "hitch"]
    orders = [
        {"number": str(number), "model": rng.choice("AB"), "color": rng.choice(["red", "white"])}
        | {"options": rng.sample(["roof", "tow bar", "hitch"], rng.randint(0, 3))}
        for number in range(40)
    ]
    plant = {
        "cycle_time": 61,
        "stations": [{"name": "S", "window": 110}],
        "models": [{"name": "A", "times": [40]}, {"name": "B", "times": [46]}],
        "work": [{"station": "S", "time": 2 * rng.randint(4, 7), "when": when} for when in conditions],
        "orders": orders,
    }
    Path("plant.json").write_text(json.dumps(plant))
    scenario = linesim.load(plant | yaml.safe_load(cli("spacing", "plant.json").out))
    built = scenario.demand > 0
    long = scenario.line.times[built, 0] > scenario.line.cycle
    assert scenario.rules.spacing[0].has[built].tolist() == long.tolist()
    assert "at_most" in linesim.spacing(plant)._repr_html_()
