import json
import re
from pathlib import Path

import numpy as np
import pytest
from support import line_of, simulator_only

import linesim
from linesim.api.ranges import numbers_in
from linesim.report.compare_staffing import staffing_conclusion
from linesim.report.compare_words import cross_conclusion, paired_conclusion
from linesim.scenario.sequence import sequence_of
from linesim.study.compare.cross import compare_objectives
from linesim.study.compare.effort import Effort
from linesim.study.compare.paired import Contender, compare_paired
from linesim.study.compare.sample import non_dominated
from linesim.study.compare.staffing import compare_staffing

TIMES = [[14, 7], [6, 13], [12, 12], [5, 4]]
VARYING = {"variability": {"cv": 0.1}}


def saved(name, scenario):
    Path(name).write_text(json.dumps(scenario))
    return name


def test_experiment_a_of_the_stoppage_paper(cli):
    outcome = cli("compare", "example:seven-products", "--windows", "514,578", "--json", "--out", "a")
    expected = [
        (514, [168, 313, 1_192_122], [327, 427], [0.207, 0.056], ["unsafe", "unsafe"]),
        (578, [0, 77, 115_344], [0, 95], [0.938, 0.480], ["safe", "lucky"]),
    ]
    for study, (window, stoppage, overload, correlations, verdicts) in zip(
        outcome.json["studies"], expected, strict=True
    ):
        scored = study["scored"]
        assert (study["window"], scored["count"], scored["complete"]) == (window, 5040, True)
        assert [scored[key]["stoppage"] for key in ("least", "most", "sum")] == stoppage
        assert [scored[key]["overload"] for key in ("least", "most")] == overload
        assert [round(each["correlation"], 3) for each in study["stand_ins"]] == correlations
        assert [each["verdict"] for each in study["stand_ins"]] == verdicts
    given = outcome.json["studies"][0]["rows"][-1]
    assert (given["name"], given["metrics"]["stoppage"], given["loss"]["stoppage"]) == ("given", 209, 41)
    assert len(list(Path("a").glob("scatter-*.png"))) == 4
    assert re.search("578[^.]*overload is a safe", Path("a/report.html").read_text())


def test_searched_winners_are_scored_under_each_objectives_own_policy():
    scenario = linesim.load(line_of(TIMES, 5, window=14, layout="overlapping"))
    asked = ["stop", "forced", "free", "takeover", "andon"]
    study = compare_objectives(scenario, Effort(evaluations=300, jobs=1), asked, samples=40)
    assert [each.name for each in study.objectives] == ["stoppage@stop", "overload@forced", "overload@free"]
    assert "separate" in study.skipped["takeovers"]
    assert "number of utility workers" in study.skipped["stoppage@andon"]
    assert (len(study.sample.values), study.sample.complete) == (40, False)
    for row in study.rows:
        assert row.values.tolist() == [
            linesim.evaluate(scenario, row.sequence, policy=each.policy).metrics[each.metric]
            for each in study.objectives
        ]
        assert (row.values >= study.best).all()
    assert (study.sample.values >= study.best).all()


def test_only_sequences_that_keep_the_rules_are_listed():
    rules = {"keep_mix": True, "frozen": 1}
    scenario = linesim.load(line_of(TIMES[:3], 2, rules=rules, sequence=list("AABBCC")))
    study = compare_objectives(scenario, Effort())
    assert len(study.sample.values) == 2 * 6
    assert [row.feasible for row in study.rows] == [True, True, True, False]


def test_a_constant_objective_has_no_correlation():
    study = compare_objectives(linesim.load(line_of([[5, 6], [7, 4]], 2)), Effort())
    assert [(each.correlation, each.verdict) for each in study.surrogates] == [(None, "safe")] * 2
    assert re.search("overload is a safe.*stoppage", cross_conclusion([study]))


def test_non_dominated_points():
    first, second = np.array([[3, 1], [1, 5], [2, 5], [1, 5], [2, 2], [4, 1], [1, 6]], float).T
    assert non_dominated(first, second).tolist() == [1, 4, 0]


def test_differences_are_paired_draw_for_draw():
    scenario = linesim.load(line_of(TIMES, 2, **VARYING))
    sequences = {"blocks": list("AABBCCDD"), "mixed": list("CDABCDAB"), "again": list("AABBCCDD")}
    contenders = [Contender(name, scenario, sequence_of(scenario, each)) for name, each in sequences.items()]
    study = compare_paired(contenders, Effort(replications=30, seed=5, jobs=1))
    blocks, mixed = (
        linesim.simulate(scenario, sequences[name], replications=30, seed=5).replications.samples["stoppage"]
        for name in ("blocks", "mixed")
    )
    mean, reach = (mixed - blocks).mean(), 2.04523 * (mixed - blocks).std(ddof=1) / 30**0.5
    rows = study.to_json()["rows"]
    assert rows[1]["difference_intervals"]["stoppage"] == pytest.approx([mean - reach, mean + reach], 1e-5)
    assert rows[2]["difference_intervals"]["stoppage"] == [0, 0]
    better, same = paired_conclusion(study).splitlines()
    assert re.search("mixed.*better.*blocks.*95%", better)
    assert re.search("again.*equal.*blocks", same)


def test_staffing_by_hand():
    # The unit overruns by 2 at each station in turn, so one utility worker serves both.
    scenario = linesim.load(line_of([[14, 14]], 1, sequence=["A"]))
    study = compare_staffing(scenario, [0, 1, 2], Effort())
    assert [row["metrics"]["stoppage"] for row in study.to_json()["rows"]] == [4, 0, 0]
    assert re.findall(r"\d+", staffing_conclusion(study))[:6] == ["0", "4", "0", "1", "4", "0"]


def test_utility_workers_and_scenarios_from_the_command_line(cli):
    line = line_of(TIMES, 2, sequence=list("AABBCCDD"), name="$[red]<b>", **VARYING)
    tight, wide = saved("tight.json", line), saved("wide.json", line | {"cycle_time": 12})
    helpers = cli("compare", tight, "--utility-workers", "0..2", "--replications", 8, "--json").json
    stopped = cli("simulate", tight, "--replications", 8, "--json").json
    assert [row["utility_workers"] for row in helpers["rows"]] == [0, 1, 2]
    assert helpers["rows"][0]["metrics"]["stoppage"] == pytest.approx(stopped["metrics"]["stoppage"])
    assert helpers["rows"][1]["difference_intervals"]["stoppage"][1] < 0
    assert Path("plots/tight/compare/helpers.png").exists()
    assert "$[red]<b>" not in Path("plots/tight/compare/report.html").read_text()
    outcome = cli("compare", tight, wide, "--replications", 20)
    assert re.search("time_per_unit.*wide.*(better|worse|apart).*tight", outcome.out)


def test_no_feasible_sequence_is_exit_1(cli):
    line = line_of(
        TIMES[:2], [3, 1], rules={"spacing": [{"option": "x", "at_most": 1, "in": 2, "kind": "hard"}]}
    )
    line["models"][0]["options"] = ["x"]
    outcome = cli("compare", saved("line.json", line), "--evaluations", 50)
    assert outcome.code == 1
    assert "keeps the rules" in outcome.out


@pytest.mark.parametrize(
    ("text", "numbers"),
    [("514, 578", "514 578"), ("500..600", "500 525 550 575 600"), ("1..1.5:0.25,1,100", "1 1.25 1.5 100")],
)
def test_lists_and_ranges(text, numbers):
    assert numbers_in(text, "windows", whole=False) == numbers.split()


@pytest.mark.parametrize(
    ("flags", "words"),
    [
        (["--objectives", "stopage,overload"], "Did you mean 'stoppage'?"),
        (["--objectives", "stoppage,purges"], "no paint rule"),
        (["--objectives", "stoppage,overload@fre"], "Did you mean 'free'?"),
        (["--windows", "long"], "514,578"),
        (["--windows", "500,0"], "--window"),
        (["--utility-workers", "5..0"], "does not rise"),
        (["--utility-workers", "0.5"], "0..5"),
        (["--utility-workers", "0..999"], "too many"),
        (["--utility-workers", "0..2", "--windows", "514"], "one comparison"),
    ],
)
def test_bad_flags_are_refused_with_a_mend(cli, flags, words):
    outcome = cli("compare", "example:seven-products", *flags)
    assert (outcome.code, outcome.out) == (2, "")
    assert words in outcome.err


def test_a_policy_that_only_the_simulator_follows_is_compared_on_the_simulator(monkeypatch):
    evaluated = compare_objectives(linesim.load(line_of(TIMES, policy="forced")), Effort())
    simulator_only(monkeypatch, "forced")
    study = compare_objectives(linesim.load(line_of(TIMES, policy="forced")), Effort())
    assert study.objectives[0].policy == "forced"
    assert study.to_json() == evaluated.to_json()


@pytest.mark.parametrize("rules", [{}, {"max_ahead": 1}])
def test_an_order_list_is_the_baseline_and_rows_name_their_orders(rules):
    plant = {
        "cycle_time": 10,
        "policy": "forced",
        "stations": [{"window": 12}],
        "models": [{"name": "A", "times": [12]}, {"name": "B", "times": [8]}],
        "orders": [{"number": f"0{number}", "model": model} for number, model in enumerate("AAABBB")],
        "rules": rules,
    }
    (study,) = linesim.compare(plant, objectives="overload,displacement").studies
    best, nearest = study["rows"][:2]
    listed = [order["number"] for order in plant["orders"]]
    assert nearest["order_numbers"] == listed
    scored = linesim.evaluate(
        plant | {"sequence": listed, "objective": "displacement"}, best["order_numbers"]
    )
    assert scored.feasible and scored.objective == best["metrics"]["displacement"] > 0
    rows = linesim.compare(plant, sequence=[listed, listed[::-1]]).rows
    assert [row["order_numbers"] for row in rows] == [listed, listed[::-1]]


def test_a_line_under_andon_is_scored_under_it():
    line = line_of(TIMES, policy="andon", utility_workers=0)
    (study,) = linesim.compare(line, objectives="stoppage,overload,stop", utility_workers=1).studies
    assert [each["policy"] for each in study["objectives"]] == ["andon", "forced", "stop"]
    best = study["rows"][0]
    simulated = linesim.simulate(line, best["sequence"], utility_workers=1).metrics["stoppage"]
    assert best["metrics"]["stoppage@andon"] == simulated < best["metrics"]["stoppage@stop"]


def test_lines_with_and_without_a_buffer_meet_the_same_breakdowns():
    buffered = linesim.load("example:buffers")
    rigid = buffered.replace(name="Rigid", stations=[each.replace(buffer=None) for each in buffered.stations])
    sound = rigid.replace(name="Sound", stations=[each.replace(breakdowns=None) for each in rigid.stations])
    comparison = linesim.compare(rigid, buffered, sound, replications=20, jobs=1)
    first, second, third = comparison.rows
    assert second["difference_intervals"]["downtime"] == [0, 0]
    assert second["difference_intervals"]["stoppage"][1] < 0 == first["metrics"]["blocked"]
    assert second["difference_intervals"]["blocked"] == second["intervals"]["blocked"] != [0, 0]
    assert third["differences"]["downtime"] == -first["metrics"]["downtime"]
    assert comparison.warnings == []
    forced = linesim.compare(buffered, buffered.replace(policy="forced"), replications=2, jobs=1)
    assert forced.metric == "idle" and "blocked" not in forced.rows[1]["metrics"]
    assert "`breakdowns`" in linesim.compare(sound, sound, replications=2).warnings[0]
