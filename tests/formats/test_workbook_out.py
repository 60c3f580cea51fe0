"""A scenario written as a workbook reads back as the same."""

import random

import pytest
from openpyxl import load_workbook
from support import cases

import linesim
from linesim.formats.examples import examples
from linesim.formats.tables.key_places import STATION_COLUMNS, list_tables, setting_rows
from linesim.scenario import spec


def drawn(file, count):
    return [pytest.param(case, id=case["name"]) for case in random.Random(13).sample(cases(file), count)]


def round_trip(scenario, folder):
    linesim.save(scenario, folder / "line.xlsx")
    return linesim.load(folder / "line.xlsx")


@pytest.mark.parametrize("name", examples())
def test_an_example_comes_back(tmp_path, name):
    scenario = linesim.load(f"example:{name}")
    back = round_trip(scenario, tmp_path)
    assert len(back.warnings) == len(scenario.warnings)
    assert (back.models, back.units, back.policy) == (scenario.models, scenario.units, scenario.policy)
    units = [model.name for model in scenario.spec.models for _ in range(model.demand)]
    sequence = None if scenario.orders else random.Random(13).sample(units, len(units))
    assert linesim.simulate(back, sequence).metrics == linesim.simulate(scenario, sequence).metrics


@pytest.mark.parametrize("case", drawn("plants", 16) + drawn("orders", 10))
def test_a_reference_case_comes_back(tmp_path, case):
    scenario = linesim.load(case["scenario"])
    back = round_trip(scenario, tmp_path)
    pairs = [
        tuple(map(rule.get, ("from", "to")))
        for rule in case["scenario"].get("rules", {}).get("changeovers", ())
    ]
    # In a table, a pair that comes twice draws a warning of its own.
    assert len(back.warnings) == len(scenario.warnings) + (len(set(pairs)) < len(pairs))
    for key in ("stations", "work", "orders", "rules", "sequence", "outages", "utility_workers"):
        assert getattr(back.spec, key) == getattr(scenario.spec, key)
    assert linesim.evaluate(back).metrics == linesim.evaluate(scenario).metrics


def keys_of(section):
    return {field.alias or name.removesuffix("_") for name, field in section.model_fields.items()}


def test_every_key_has_a_place():
    def under(outer, keys):
        return {key.removeprefix(outer).partition(".")[0] for key in keys if key.startswith(outer)}

    placed = [each.key for each in (*setting_rows(), *list_tables())]
    own_tables = {"stations", "models", "orders", "sequence"}
    assert keys_of(spec.ScenarioSpec) - under("", placed) == own_tables | {"version", "tables", "columns"}
    for outer, section in (
        ("rules.", type(linesim.Rules())),
        ("rules.paint.", linesim.Paint),
        ("shift.", spec.Shift),
    ):
        assert keys_of(section) == under(outer, placed)
    assert keys_of(spec.Station) == {"name"} | under("", [column.key for column in STATION_COLUMNS])
    for outer, section in (("buffer.", spec.Buffer), ("breakdowns.", spec.Breakdowns)):
        assert keys_of(section) == under(outer, [column.key for column in STATION_COLUMNS])
    sections = (spec.Task, linesim.Spacing, linesim.Level, linesim.Changeover, spec.Outage, spec.Team)
    for listed, section in zip(list_tables(), sections, strict=False):
        assert keys_of(section) == {column.key for column in listed.columns}


def test_the_rare_keys_come_back(tmp_path):
    scenario = linesim.load(
        {
            "name": "Rare",
            "conveyor": {"speed": 0.1, "spacing": 6},
            "policy": "forced",
            "end_at_start": True,
            "variability": {"cv": 0.1, "distribution": "normal"},
            "stations": [
                {
                    "name": "Roof",
                    "length": 7.5,
                    "variability": {"cv": 0.2},
                    "buffer": {"capacity": 4, "stock": 1},
                },
                {"name": "Rear", "window": 70, "workers": 2},
            ],
            "models": [
                {"name": "A", "demand": 2, "color": "red", "earliest": 1, "times": [[30, 20.125], 40]},
                {"name": "B", "demand": 1, "color": "white", "times": [50, 60], "utility_times": [45, 60]},
            ],
            "sequence": ["A", "B", "A"],
            "baseline": ["A", "A", "B"],
            "objective": [{"overload": 1, "purges": 2.5}, "displacement"],
            "rules": {
                "frozen": 1,
                "previous": ["B"],
                "max_ahead": 0,
                "paint": {"batch_limit": 2, "on_limit": "purge", "carry_over": False},
            },
            "shift": {"start": "06:00", "breaks": [{"start": "06:01", "end": "06:05"}]},
        }
    )
    back = round_trip(scenario, tmp_path)
    assert back.to_json() | {"models": None} == scenario.to_json() | {"models": None}
    assert [model.times for model in back.spec.models] == [((30, 20.125), (40,)), ((50,), (60,))]
    assert [model.utility_times[0] for model in back.spec.models] == [(30, 20.125), (45,)]


def test_names_stay_text(tmp_path):
    scenario = linesim.load(
        {
            "name": "=A1",
            "cycle_time": 60,
            "stations": [{"name": "=1+1", "window": 70}, {"name": "010", "window": 70, "beside": "=1+1"}],
            "models": [{"name": "@Van"}, {"name": "1.10"}],
            "work": [{"name": "-2+3", "station": "=1+1", "time": 5, "when": "=B2 or 1.10"}],
            "orders": [
                {"number": "0071", "model": "@Van", "color": "+red", "options": ["=B2"]},
                {"number": "1E5", "model": "1.10"},
            ],
        }
    )
    assert round_trip(scenario, tmp_path).to_json() == scenario.to_json()
    book = load_workbook(tmp_path / "line.xlsx")
    assert [cell for sheet in book for row in sheet for cell in row if cell.data_type == "f"] == []
    assert book["Orders"].column_dimensions["A"].number_format == "@"  # also for the next order typed in


def test_what_would_be_misread_is_not_written(tmp_path):
    scenario = {"models": [{"name": "A", "demand": 1, "options": ["left, right"]}]}
    with pytest.raises(linesim.ScenarioError, match=r"would not read back .*models\[1\].options"):
        linesim.save(scenario, tmp_path / "line.xlsx")
    assert list(tmp_path.iterdir()) == []
