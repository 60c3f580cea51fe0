"""Scenarios built and changed in Python."""

import copy
import dataclasses
import pickle
from collections.abc import Mapping

import numpy as np
import pytest
from support import line_of

import linesim
from linesim.rules.paint.keys import Paint
from linesim.rules.spacing.keys import Spacing
from linesim.scenario import build
from linesim.scenario.keys import Keys
from linesim.scenario.rule_keys import Rules
from linesim.scenario.scenario import Scenario
from linesim.scenario.section import Section
from linesim.scenario.spec import Conveyor, Model, Order, ScenarioSpec, Station


def trim(**keys):
    return Scenario(
        **{
            "cycle_time": 10,
            "stations": [Station("Roof", window=12.5, walk=0.1), Station("Doors", window=12)],
            "models": [
                Model("Base", demand=2, times=[9, [4, 4.2]], color="red"),
                Model("Lux", demand=1, times={"Roof": 14, "Doors": 11}, options=["sunroof"], color="blue"),
            ],
            "rules": Rules(spacing=[Spacing(option="sunroof", at_most=1, in_=2)], paint=Paint()),
            "objective": {"stoppage": 1, "spacing_excess": 2, "purges": 3},
            "sequence": ["Base", "Lux", "Base"],
        }
        | keys
    )


def test_typed_classes_build_what_a_file_does():
    line = trim()
    assert linesim.evaluate(line).objective == 1.5 + 3 * 2
    assert (line.stations[0].window, line.model("Lux").options, line.cycle_time) == (12.5, ("sunroof",), 10)
    assert (line.line.scale, line.line.times.tolist()) == (10, [[90, 82], [140, 110]])


def test_python_takes_every_key_of_a_file():
    assert Keys.__annotations__.keys() == ScenarioSpec.model_fields.keys() - {"tables", "columns"}


@pytest.mark.parametrize(
    ("make", "words"),
    [
        (lambda: Station("Roof", window=-1), "Station, window: -1 is negative"),
        (lambda: Station("Roof", windw=5), "Did you mean 'window'"),
        (lambda: Model("Base", times=[1, "x"]), r"Model, times\[2\]: 'x'"),
        (lambda: Station("Roof").replace(workers=0), "workers: 0 is too small"),
        (lambda: trim(cycletime=5), "Did you mean 'cycle_time'"),
        (lambda: trim().replace(windows=5), "Did you mean 'window'"),
        (lambda: trim().replace(window=0), "^window: 0 is too small"),
        (
            lambda: trim().replace(stations=[Station(window=5)]),
            r"models\[Base\].times: 2 times for 1 stations",
        ),
        (lambda: trim().replace(policy="takeover"), "utility worker.* 14"),
        (lambda: trim().replace(sequence="Base,Lux"), "1 .*'Base'.* 2"),
        (lambda: trim().replace(models=None), "models: .*missing"),
        (lambda: trim().model("Luxe"), "Did you mean 'Lux'"),
    ],
)
def test_a_wrong_value_is_refused_as_in_a_file(make, words):
    with pytest.raises(linesim.ScenarioError, match=words):
        make()


def test_replace_gives_a_new_scenario_and_leaves_the_old():
    line = trim()
    longer = line.replace(window=14, sequence=None, name="longer")
    assert ([each.window for each in longer.stations], longer.sequence, longer.name) == (
        [14, 14],
        None,
        "longer",
    )
    assert ([each.window for each in line.stations], line.sequence) == ([12.5, 12], ["Base", "Lux", "Base"])
    assert linesim.evaluate(longer, linesim.evaluate(line)).metrics["stoppage"] == 0
    busier = line.replace(models=[line.model(name).replace(demand=2) for name in line.models], sequence=None)
    assert busier.units == 4


@pytest.mark.parametrize(
    "changes",
    [
        {"policy": "forced"},
        {"policy": "andon", "utility_workers": 1},
        {"window": 13.25},
        {"cycle_time": "0:11"},
        {"sequence": ["B", "A", "A", "B"]},
        {"objective": ["idle", "stops"]},
    ],
)
def test_replace_gives_what_loading_with_the_same_keywords_does(changes):
    mapping = line_of([[13, 9], [8, 12.5]], 2, walk=1, end_at_start=True, sequence=list("AABB"))
    replaced, loaded = linesim.load(mapping).replace(**changes), linesim.load(mapping, **changes)
    assert (replaced.spec, replaced.warnings) == (loaded.spec, loaded.warnings)
    assert linesim.simulate(replaced).to_json() == linesim.simulate(loaded).to_json()


def test_a_new_cycle_time_changes_a_conveyors_speed():
    line = trim(
        cycle_time=None,
        conveyor=Conveyor(speed=0.5, spacing=5),
        stations=[Station(length=6)] * 2,
        models=[Model("A", demand=1, times=[1, 1])],
        rules=None,
        sequence=None,
    )
    faster = line.replace(cycle_time=7.5)
    assert (faster.cycle_time, (faster.line.window / faster.line.scale).tolist()) == (7.5, [9, 9])


def test_only_what_changed_is_parsed_and_the_line_is_kept(monkeypatch):
    line, parsed, sound = trim(), [], build.parse
    monkeypatch.setattr(
        build, "parse", lambda kind, given: parsed.append(dict(given.data)) or sound(kind, given)
    )
    for _ in range(3):
        linesim.evaluate(line, objective="stops")
    assert line.replace(sequence=["Lux", "Base", "Base"]).line is line.line
    assert parsed == [
        {"models": (), "objective": "stops"},
        {"models": (), "sequence": ["Lux", "Base", "Base"]},
    ]


def test_the_callers_lists_are_not_shared():
    mapping = line_of([[13], [8]], sequence=["A", "B"])
    line = Scenario(**mapping)
    mapping["models"][0]["times"][0], mapping["stations"][0]["walk"] = 0, 5
    line.sequence.reverse()
    assert (
        linesim.evaluate(line.replace(window=11)).metrics
        == linesim.evaluate(linesim.load(line_of([[13], [8]], window=11)), "A,B").metrics
    )


def mutable_parts(value, path):
    if isinstance(value, list | dict | set) or (isinstance(value, np.ndarray) and value.flags.writeable):
        yield path
    elif isinstance(value, Mapping | tuple):
        for key, item in value.items() if isinstance(value, Mapping) else enumerate(value):
            yield from mutable_parts(item, f"{path}[{key}]")
    elif dataclasses.is_dataclass(value) or isinstance(value, Section):
        for name, item in vars(value).items():
            with pytest.raises((AttributeError, ValueError)):
                setattr(value, name, item)
            if not name.startswith("_") and name != "document":  # that holds only places for messages
                yield from mutable_parts(item, f"{path}.{name}")


@pytest.mark.parametrize(
    "passed", [lambda line: line, copy.deepcopy, lambda line: pickle.loads(pickle.dumps(line))]
)
def test_nothing_in_a_scenario_can_be_changed_in_place(passed):
    orders = [Order("1", "Base"), Order("2", "Base", color="white"), Order("3", "Lux")]
    line = passed(trim(orders=orders, shift={"start": "6:00", "breaks": [{"start": "7:00", "end": "7:10"}]}))
    linesim.evaluate(line)
    assert list(mutable_parts(line, "line")) == []
    assert list(mutable_parts((line.document.data,), "")) == ["[0]"]
