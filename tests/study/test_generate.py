import re

import numpy as np
import pytest

import linesim
from linesim.rules.spacing.keys import of_kind
from linesim.study.generate.cars import generate_cars
from linesim.study.generate.random_lines import generate_line, overall_cv


def times_of(kind, **keys):
    return np.array([model["times"] for model in generate_line(kind, **keys)["models"]])


@pytest.mark.parametrize(("allowance", "window"), [(1, 514), (2, 578)])
def test_windows_are_those_of_the_paper(allowance, window):
    scenario = linesim.load(generate_line("type-1", allowance=allowance))
    assert scenario.line.window.tolist() == [window] * 10
    assert scenario.demand.tolist() == [1] * 50


@pytest.mark.parametrize("kind", ["type-1", "type-2", "options"])
def test_every_kind_has_the_mean_and_spread_of_equation_19(kind):
    times = times_of(kind, models=400, stations=400, model_cv=0.2, station_cv=0.1)
    assert times.mean() == pytest.approx(450, rel=0.03)
    assert times.std() / 450 == pytest.approx(overall_cv(0.2, 0.1), rel=0.08)


@pytest.mark.parametrize(("kind", "by_model", "by_station"), [("type-1", 0.2, 0), ("type-2", 0, 0.1)])
def test_type_1_varies_by_model_and_type_2_by_station(kind, by_model, by_station):
    times = times_of(kind, models=400, stations=400, model_cv=0.2, station_cv=0.1)
    assert times.mean(axis=1).std() / 450 == pytest.approx(by_model, abs=0.02)
    assert times.mean(axis=0).std() / 450 == pytest.approx(by_station, abs=0.02)


def test_an_option_line_has_two_times_at_each_station():
    assert {len(set(station)) for station in times_of("options").T} == {2}


def test_units_are_shared_among_the_models():
    scenario = linesim.load(generate_line("type-2", units=500, models=20, stations=3))
    assert (scenario.units, len(scenario.models)) == (500, 20)
    assert scenario.demand.min() >= 1


@pytest.mark.parametrize("make", [generate_cars, lambda seed: generate_line("type-1", seed=seed)])
def test_the_seed_decides(make):
    assert make(seed=1) == make(seed=1)
    assert make(seed=1)["models"] != make(seed=2)["models"]


@pytest.mark.parametrize(("units", "colors", "limit"), [(10, 3, 3), (25, 4, 5), (35, 5, 6), (1000, 5, 6)])
def test_cars_follow_the_design_of_the_paper(units, colors, limit):
    scenario = linesim.load(generate_cars(units=units, hard=2, flexible=4, seed=units))
    assert (scenario.units, scenario.warnings) == (units, ())
    assert (len(set(scenario.colors)), scenario.rules.paint.batch_limit) == (colors, limit)
    assert scenario.objective.levels == ({"hires": 70, "purges": 10},)
    assert [len(of_kind(scenario, kind)) for kind in ("hard", "flexible")] == [2, 4]
    for rule in of_kind(scenario, "flexible"):
        assert scenario.demand[rule.has].sum() == 2 * units // rule.span
    for rule in of_kind(scenario, "hard"):
        assert scenario.demand[rule.has].sum() == 3 * units // (4 * rule.span)
        assert (np.diff(np.flatnonzero(rule.has[scenario.rules.previous])) >= rule.span).all()


@pytest.mark.parametrize("kind", ["type-1", "type-2", "options", "cars"])
def test_the_command_prints_what_it_would_write(cli, tmp_path, kind):
    printed = cli("generate", kind, "--seed", 3, "--units", 12)
    written = cli("generate", kind, "--seed", 3, "--units", 12, "--out", "line.yaml", "--json")
    assert (tmp_path / "line.yaml").read_text() == printed.out
    assert linesim.load("line.yaml").units == written.json["units"] == 12
    assert cli("generate", kind, "--seed", 4, "--units", 12).out != printed.out


def test_the_flags_shape_the_line(cli):
    flags = ["--models", 3, "--units", 9, "--stations", 2, "--model-cv", 0.3, "--allowance", 2, "--walk", 4]
    scenario = linesim.load(cli("generate", *flags, "--policy", "forced", "--json").json)
    assert (scenario.units, scenario.line.times.shape, scenario.policy) == (9, (3, 2), "forced")
    assert (scenario.line.window.tolist(), scenario.line.walk.tolist()) == ([736, 736], [4, 4])


def test_workers_come_from_an_alwabp_file(cli, tmp_path):
    (tmp_path / "tasks").write_text("3\n4 2\n3 Inf\n5 6\n1 2\n-1 -1\n")
    scenario = linesim.load(cli("generate", "workers", "tasks", "--json").json)
    assert (scenario.units, len(scenario.models), scenario.policy) == (500, 25, "side-by-side")
    assert cli("generate", "workers", "tasks", "--out", "tasks").code == 2


def test_workers_take_an_allowance_and_may_be_plain(cli, tmp_path):
    (tmp_path / "tasks").write_text("3\n4 2\n3 Inf\n5 6\n1 2\n-1 -1\n")
    by_task, plain = (
        linesim.load(cli("generate", "workers", "tasks", "--allowance", 1.5, *flags, "--json").json).line
        for flags in ([], ["--plain"])
    )
    assert (plain.window / plain.cycle).tolist() == pytest.approx([1.5, 1.5])
    assert (bool(by_task.tasks), bool(plain.tasks)) == (True, False)
    assert plain.times.tolist() == by_task.times.tolist()
    assert plain.utility_times.tolist() == by_task.utility_times.tolist()


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        (["type1"], "'type-1'"),
        (["cars", "--stations", 3], "--stations: .*cars"),
        (["type-2", "some-file"], "FILE: .*type-2"),
        (["workers"], "needs an ALWABP file"),
        (["--units", 3, "--models", 4], "--units: .*3 units.*4 models"),
        (["workers", "tasks", "--allowance", 2.5], "--allowance: .*1 to 2"),
        (["cars", "--plain"], "--plain: .*cars"),
        (["--allowance", "nan"], "--allowance"),
        (["--models", 5000, "--stations", 1000], "--models: .*5,000,000"),
    ],
)
def test_bad_requests_are_refused(cli, arguments, words):
    outcome = cli("generate", *arguments)
    assert (outcome.code, outcome.out) == (2, "")
    assert re.search(words, " ".join(outcome.err.split()))
