"""Conditions, and the work that they select."""

import random
from contextlib import suppress
from itertools import product

import pytest
import yaml

import linesim
from linesim.scenario.conditions import DEEPEST, Units, quoted
from linesim.scenario.fields import InvalidValue

NAMES = ("a", "b", "tow bar", "or", 'a "b" (c)')
EVERY_UNIT = [[n for n, has in zip(NAMES, row, strict=True) if has] for row in product([0, 1], repeat=5)]


def plant(when, **keys):
    return {
        "cycle_time": 10,
        "stations": [{"name": "Roof", "window": 12}],
        "models": [{"name": "Saloon"}, {"name": "Estate", "color": "red", "times": [2]}],
        "work": [{"station": "Roof", "time": 7}, {"station": "Roof", "time": 5, "when": when}],
        "orders": [
            {"number": "01", "model": "Saloon", "options": ["sunroof"]},
            {"number": "02", "model": "Estate", "options": ["sunroof", "tow bar"]},
            {"number": "03", "model": "Saloon", "color": "red"},
        ],
        **keys,
    }


def drawn(rng, depth):
    """A condition's text with no more parentheses than it needs, its truth, and how tightly it binds."""
    if not depth or rng.random() < 0.2:
        return quoted(name := rng.choice(NAMES)), [name in unit for unit in EVERY_UNIT], 3
    binding = rng.randrange(3)
    parts = [drawn(rng, depth - 1) for _ in range(2)]
    (one, first), (other, second) = ((f"({t})" if own < binding else t, truth) for t, truth, own in parts)
    if binding == 2:
        return f"not {one}", [not each for each in first], binding
    word, joined = (("or", any), ("and", all))[binding]
    return f"{one} {word} {other}", list(map(joined, zip(first, second, strict=True))), binding


def test_random_conditions_mean_what_they_say():
    rng, units = random.Random(0), Units(EVERY_UNIT)
    for _ in range(500):
        text, truth, _ = drawn(rng, 4)
        assert units.meeting(text).tolist() == truth, text


def test_any_text_is_a_condition_or_is_refused():
    rng, units, accepted = random.Random(0), Units(EVERY_UNIT), 0
    pieces = ["a", " ", " ", "(", ")", '"', "not ", " and ", " or ", "é", "\n", "\0", "__import__", "'", "\\"]
    for _ in range(20_000):
        with suppress(InvalidValue):
            accepted += len(units.meeting("".join(rng.choices(pieces, k=rng.randint(0, 9))))) == 32
    assert 1000 < accepted < 10_000


@pytest.mark.parametrize(
    ("when", "times"),
    [
        ("sunroof and not Estate", [12, 9, 7]),
        ('red and not "tow bar"', [7, 9, 12]),
        ("not sunroof or Estate and red", [7, 14, 12]),
    ],
)
def test_a_unit_has_its_models_time_and_the_tasks_that_it_meets(when, times):
    run = linesim.simulate(plant(when))
    assert run.trace.work.ravel().tolist() == times
    assert run.order_numbers == run.to_json()["order_numbers"] == ["01", "02", "03"]


@pytest.mark.parametrize(
    ("when", "message"),
    [
        ("sunroof and", "the end .*missing"),
        ("tow bar", "character 5 .* takes double quotes"),
        ("(sunroof", "left open"),
        ("sunroof)", "closes nothing"),
        ('"tow bar', "quote.* open"),
        ("(" * 4000 + "a" + ")" * 4000, f"more than {DEEPEST} deep"),
        ("not " * 2000 + "a", f"more than {DEEPEST} deep"),
        ("(" * 10**6, "long"),
    ],
    ids=range(8),
)
def test_a_bad_condition_is_refused_at_its_place(when, message):
    with pytest.raises(linesim.ScenarioError, match=rf"work\[2\]\.when: .*{message}"):
        linesim.load(plant(when))


def test_a_name_that_no_unit_has_is_false_and_draws_a_warning():
    scenario = linesim.load(plant("sunrof"))
    assert any("'sunrof'" in warning and "'sunroof'" in warning for warning in scenario.warnings)
    assert linesim.simulate(scenario).trace.work.ravel().tolist() == [7, 9, 7]


def test_the_files_own_sequence_stays_the_baseline():
    mapping = plant("red", sequence=["01", "02", "03"], rules={"max_ahead": 1})
    for source in (mapping, linesim.load(mapping)):
        metrics = linesim.evaluate(source, ["03", "01", "02"]).metrics
        assert (metrics["displacement"], metrics["position_excess"]) == (4, 1)


@pytest.mark.parametrize(
    ("when", "message"),
    [
        ("!sunroof", "write `not`"),
        ("! sunroof", "write `not`"),
        ('"tow bar"', "inside single ones"),
        ('"tow bar" or red', "single quotes"),
    ],
)
def test_what_yaml_takes_out_of_a_condition_is_not_lost_in_silence(tmp_path, when, message):
    (path := tmp_path / "plant.yaml").write_text(yaml.safe_dump(plant("WHEN")).replace("WHEN", when))
    with pytest.raises(linesim.ScenarioError, match=message):
        linesim.load(path)


def test_a_name_that_reads_like_a_condition_is_questioned():
    mapping = plant("red and sunroof")
    assert not linesim.load(mapping).warnings
    mapping["orders"][0]["options"].append("red and sunroof")
    assert 'write "red and sunroof"' in linesim.load(mapping).warnings[0]
