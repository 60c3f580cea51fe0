"""Results as HTML and as data frames."""

import sys
from html.parser import HTMLParser

import pandas as pd
import pytest
from support import line_of

import linesim
from linesim.scenario.policies import POLICIES

NAME = "<script>&'\"=1"
TIMES = [[14, 7], [6, 13]]


def named_line():
    line = line_of(TIMES, 2, window=15, name=NAME, time_unit=NAME, sequence=[NAME, NAME, "B", "B"])
    line["models"][0] |= {"name": NAME, "color": NAME, "options": [NAME]}
    line["stations"][0]["name"] = NAME
    return linesim.load(line)


class Page(HTMLParser):
    def __init__(self, html):
        super().__init__()
        self.tags, self.text = set(), ""
        self.feed(html)

    def handle_starttag(self, tag, attributes):
        self.tags.add(tag)

    def handle_data(self, data):
        self.text += data


@pytest.mark.parametrize(
    "make",
    [
        linesim.load,
        linesim.evaluate,
        linesim.simulate,
        linesim.optimize,
        linesim.run,
        linesim.spacing,
        lambda line: linesim.advise(line.replace(window=12), jobs=1),
        lambda line: linesim.compare(line, line.replace(name="other")),
        lambda line: linesim.balance({"name": NAME, "stations": 1, "tasks": [{"name": NAME, "times": 1}]}),
    ],
)
def test_a_users_text_stays_text(make):
    page = Page(make(named_line())._repr_html_())
    assert "script" not in page.tags and "table" in page.tags and NAME in page.text


def test_a_large_scenario_is_cut_and_says_so():
    html = linesim.generate(models=30, stations=40)._repr_html_()
    assert "20 of 30" in html and "25 of 42" in html
    assert ">M20<" in html and ">M21<" not in html


def test_a_broken_rule_shows_first():
    line = line_of(TIMES, 2, sequence=list("AABB"), rules={"keep_mix": True})
    scored = linesim.evaluate(line)
    assert "stoppage 10" in repr(scored) and "NOT FEASIBLE" in repr(scored)
    above_the_table = scored._repr_html_().partition("<table")[0]
    assert "NOT FEASIBLE" in above_the_table and "position" in above_the_table


@pytest.mark.parametrize("policy", POLICIES)
def test_frames_hold_what_the_files_hold(policy):
    line = line_of(TIMES, 2, walk=1, sequence=list("AABB"), policy=policy, utility_workers=1)
    for model in line["models"]:
        model["utility_times"] = [9, 9]
    run = linesim.simulate(line, trace="trace.csv")
    written = pd.read_csv("trace.csv", dtype={"helper": "Int64"})
    pd.testing.assert_frame_equal(run.trace.to_frame(), written, check_dtype=False)
    assert set(written["station"]) == {"S1", "S2"}


def test_the_launch_list_as_a_frame():
    report = linesim.run(line_of(TIMES, 2, sequence=list("AABB")), out="made")
    written = pd.read_csv("made/sequence.csv").fillna("")
    pd.testing.assert_frame_equal(report.to_frame(), written, check_dtype=False)
    best = linesim.optimize(report.scenario)
    assert best.to_frame().to_dict("list") == {"Position": [1, 2, 3, 4], "Model": best.sequence}


def test_studies_as_frames():
    line = linesim.load(line_of([[14, 14]], 1, sequence=["A"], variability={"cv": 0}))
    staffing = linesim.compare(line, utility_workers=[0, 1], replications=2).to_frame()
    assert staffing[["utility_workers", "stoppage"]].to_numpy().tolist() == [[0, 4], [1, 0]]
    windows = linesim.compare(line, objectives="stop,forced", windows=[12, 13]).to_frame()
    assert windows.groupby("window")["stoppage"].min().to_dict() == {12: 4, 13: 2}
    assert linesim.simulate(line, replications=2).replications.to_frame()["stoppage"].tolist() == [4, 4]
    assert linesim.yamazumi(line).to_frame()["heaviest"].tolist() == [14, 14]
    assert linesim.spacing(line_of(TIMES, 2, window=14)).to_frame()["with_option"].tolist() == [14, 13]
    tasks = {"stations": 2, "tasks": [{"name": "a", "times": 3}, {"name": "b", "times": 5}]}
    assert sorted(linesim.balance(tasks).to_frame()["load"]) == [3, 5]
    runs = linesim.bench(line, seeds=2, seed=5, jobs=1).to_frame()
    assert runs[["seed", "objective"]].to_numpy().tolist() == [[5, 4], [6, 4]]


def test_a_line_without_stations_has_an_empty_trace():
    frame = linesim.simulate({"models": [{"name": "A", "demand": 1}]}, ["A"]).trace.to_frame()
    assert frame.shape == (0, 8)


def test_without_pandas_the_error_says_what_to_install(monkeypatch):
    monkeypatch.setitem(sys.modules, "pandas", None)
    with pytest.raises(ImportError, match="pip install pandas"):
        linesim.simulate(named_line()).trace.to_frame()
