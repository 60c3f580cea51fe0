import json
import pickle
from decimal import Decimal

import jsonschema
import numpy as np
import pytest
import yaml
from support import cases, line_of

import linesim
from linesim.formats.examples import examples
from linesim.scenario.scenario import revise
from linesim.scenario.schema import SHIPPED, schema_text
from linesim.scenario.sequence import level_sequence, sequence_of


def test_times_become_exact_ticks():
    line = linesim.load(line_of([[0.1, [0.2, 0.05]]], cycle=0.3, window=0.35)).line
    assert (line.scale, line.cycle, line.times.tolist()) == (100, 30, [[10, 25]])
    assert linesim.load(line_of([[1.23456789]])).line.times.tolist() == [[1234568]]


def test_a_conveyor_gives_cycle_and_windows_and_speeds_up():
    assert linesim.load("example:seven-products").line.window[0] == 514
    line = linesim.load("example:seven-products", cycle_time=250).line
    assert (line.cycle, line.window[0]) == (250, 257)


def test_overrides_replace_what_is_written():
    line = linesim.load("example:starter", cycle_time="1:05", window=90).line
    assert (line.cycle, line.window.tolist()) == (65, [90] * 4)
    with pytest.raises(linesim.ScenarioError, match=r"^window: -1 is negative"):
        linesim.load("example:starter", window=-1)


@pytest.mark.parametrize(
    ("name", "encoding"),
    [
        *(("Coupé", encoding) for encoding in ("utf-8-sig", "utf-16", "utf-16-be", "cp1252")),
        ("Größe ½ – 5 €", "cp1252"),
        ("Łódź mały", "cp1250"),
        ("Базовая модель", "cp1251"),
        ("スポーツ仕様のモデル", "cp932"),
    ],
)
def test_any_encoding_reads_the_same(tmp_path, name, encoding):
    (path := tmp_path / "a.yaml").write_bytes(
        f"models:\r\n- {{name: {name}, demand: 1}}\r\n".encode(encoding)
    )
    scenario = linesim.load(path)
    assert scenario.models == (name,)
    assert bool(scenario.warnings) == encoding.startswith("cp")


def test_names_stay_text(tmp_path):
    names = ["no", "007", "1.10", "null", "1:30", "2026-01-01"]
    rows = "".join(f"- name: {name}\n  demand: 1\n" for name in names)
    (path := tmp_path / "a.yaml").write_text(f"models:\n{rows}sequence: [{', '.join(names)}]")
    assert linesim.load(path).sequence == names


def test_merged_keys_and_json(tmp_path):
    (path := tmp_path / "a.yaml").write_text("models:\n- &a {name: A, demand: 2}\n- {<<: *a, name: B}")
    assert linesim.load(path).demand.tolist() == [2, 2]
    path.write_text(json.dumps({"models": [{"name": "🚗", "demand": 1}]}, indent="\t"))
    assert linesim.load(path).models == ("🚗",)


def test_one_unit_and_a_model_without_demand_or_times():
    data = line_of([[15]])
    data["models"].append({"name": "Idle", "demand": 0})
    assert linesim.evaluate(linesim.load(data), ["A"]).metrics["stoppage"] == 3


def test_a_callers_mapping_is_neither_changed_nor_shared():
    data = line_of([np.array([5, 6])], 2)
    scenario = linesim.load(data, window=20)
    assert data["stations"][0]["window"] == 12
    data["models"][0]["demand"] = 9
    assert pickle.loads(pickle.dumps(revise(scenario, policy="forced"))).units == 2


def test_the_level_sequence_keeps_the_mix():
    scenario = linesim.load(line_of([[1]] * 4, [7, 0, 3, 13], rules={"keep_mix": True}))
    counts = np.cumsum(level_sequence(scenario)[:, None] == np.arange(4), axis=0)
    assert (abs(counts - np.arange(1, 24)[:, None] * scenario.demand / 23) < 1).all()


def test_colours_that_differ_only_in_spelling_are_questioned():
    models = [{"name": "A", "demand": 1, "color": "red"}, {"name": "B", "demand": 1, "color": "RED"}]
    scenario = linesim.load({"models": models, "rules": {"paint": {}}, "objective": "purges"})
    assert "'red' and 'RED'" in scenario.warnings[0]


def test_the_clock_skips_breaks_and_passes_midnight():
    shift = {
        "start": "22:00",
        "breaks": [{"start": "0:30", "end": "1:00"}, {"start": "23:00", "end": "23:10"}],
    }
    clock = linesim.load(line_of([[1]], shift=shift, time_unit="min")).clock.at
    minutes = [clock(Decimal(time)) / 60 - 22 * 60 for time in (0, 59, 60, 139, 140, 1400 + 60)]
    assert minutes == [0, 59, 70, 149, 180, 1440 + 70]


ORDERS = [
    {"number": "01", "model": "A", "color": "red"},
    {"number": "02", "model": "A", "color": "blue", "options": ["roof"]},
    {"number": "03", "model": "A", "color": "red", "latest": 1},
    {"number": "04", "model": "B", "color": "red"},
    {"number": "05", "model": "A", "color": "red"},
]


def ordered(**keys):
    return linesim.load(line_of([[[4, 5]], [7]], [4, 1], orders=ORDERS, **keys))


def numbers(scenario, sequence=None):
    return [order.number for order in scenario.orders_in(sequence_of(scenario, sequence))]


def test_orders_split_a_model_only_by_what_rules_see():
    assert ordered().models == ("A", "B", "A plain", "A by 1")
    painted = ordered(rules={"paint": {}})
    assert painted.models[2:] == ("A red", "A blue", "A red by 1")
    assert painted.demand.tolist() == [0, 1, 2, 1, 1] and painted.rules.latest.tolist() == [5, 5, 5, 5, 1]
    assert painted.line.tasks_of(4, 0) == ((4, 4), (5, 5))
    assert numbers(painted, ["A red by 1", "A red", "B", "A red", "A blue"]) == ["03", "01", "04", "05", "02"]


def test_a_given_sequence_keeps_its_order_numbers():
    assert numbers(ordered(sequence=["05", "03", "04", "02", "01"])) == ["05", "03", "04", "02", "01"]
    assert numbers(ordered(sequence=[5, 3, 4, 2, 1])) == ["05", "03", "04", "02", "01"]
    replanned = revise(ordered(sequence=[5, 3, 4, 2, 1]), sequence=["A plain"] * 3 + ["B", "A by 1"])
    assert numbers(replanned) == ["05", "02", "01", "04", "03"]
    assert numbers(ordered(sequence=list("BAAAA"))) == ["04", "01", "02", "03", "05"]


def test_previous_units_keep_their_models_colour():
    models = [{"name": "A", "color": "white"}]
    rules = {"paint": {}, "previous": ["A"]}
    scenario = linesim.load({"models": models, "orders": ORDERS[:1], "rules": rules})
    assert linesim.evaluate(scenario, ["01"]).metrics["purges"] == 1


@pytest.mark.parametrize(
    ("sequence", "words"),
    [
        ("01 02 03 04 04", "comes twice"),
        ("01 02 03 04", "lacks the orders 05"),
        ("01 02 09", "no order '09'"),
    ],
)
def test_a_sequence_holds_each_order_once(sequence, words):
    with pytest.raises(linesim.ScenarioError, match=words):
        ordered(sequence=sequence.split())


def test_demand_must_agree_with_the_orders():
    with pytest.raises(linesim.ScenarioError, match=r"demand.* 1\b.*order.* 4\b"):
        linesim.load(line_of([[1], [1]], orders=ORDERS))


def test_the_shipped_schema_is_current():
    assert SHIPPED.read_text() == schema_text(), f"Run: linesim schema --out {SHIPPED}"


def test_the_schema_takes_good_files_and_refuses_bad_ones():
    check = jsonschema.Draft202012Validator(json.loads(schema_text()))
    for data in (yaml.safe_load(path.read_text(encoding="utf-8")) for path in examples().values()):
        check.validate(data)
    for case in cases("papers"):
        check.validate(case["scenario"])
    check.validate({"tables": "times.csv", "sequence": "today.csv"})
    for bad in ({}, line_of([[-1]]), line_of([[1]], polcy="stop"), line_of([[1]], policy="halt")):
        assert not check.is_valid(bad)


@pytest.mark.parametrize(
    ("example", "keywords", "objective"),
    [
        ("one-station", {}, 0.85),
        ("unlike-workers", {}, 1.85),
        ("seven-products", {}, 209),
        ("seven-products", {"policy": "forced"}, 371),
        ("seven-products", {"window": 578}, 48),
    ],
)
def test_the_examples_give_the_papers_values(example, keywords, objective):
    assert linesim.evaluate(linesim.load(f"example:{example}", **keywords)).objective == objective
