"""`advise`, against changes made by hand and against enumeration."""

import json
import re
import signal
import threading
from copy import deepcopy
from decimal import Decimal
from itertools import permutations
from pathlib import Path
from random import Random

import numpy as np
import pytest
from support import TIMING_POLICIES, line_of

import linesim
from linesim.common.budget import Budget
from linesim.evaluator.one_sequence import measure
from linesim.report.style import drawn
from linesim.study.advise import spread
from linesim.study.advise.changes import Change, applied, changes_of
from linesim.study.advise.futile import is_futile
from linesim.study.advise.judge import Judge
from linesim.study.advise.ranking import RankingRound, TrialResources
from linesim.study.advise.trial import Found, Tried
from linesim.study.validate.lines import random_scenario

SMALL = line_of([[14, 7, 3], [6, 13, 4], [12, 12, 1]], [2, 2, 1])


def by_hand(keys, change, station, amount, **_):
    keys, index = deepcopy(keys), int(station[1:]) - 1
    if change == "lengthen":
        keys["stations"][index]["window"] += amount
    elif change == "buffer":
        keys["stations"][index]["buffer"]["capacity"] += amount
    else:
        for model in keys["models"]:
            model["times"][index] = max(0, model["times"][index] - amount)
    return keys


def enumerated(keys):
    units = [index for index, model in enumerate(keys["models"]) for _ in range(model["demand"])]
    return linesim.evaluate_many(keys, np.array(sorted(set(permutations(units))))).min()


def long_day():
    rng = Random(1)
    return line_of([[rng.randint(4, 15) for _ in range(4)] for _ in range(10)], 4, window=15, policy="forced")


@pytest.mark.parametrize("policy", TIMING_POLICIES)
@pytest.mark.parametrize("seed", range(2))
def test_the_ranking_is_that_of_enumeration(policy, seed):
    rng = Random(seed)
    times = [[rng.randint(7, 14), rng.randint(0, 9), rng.randint(9, 14), rng.randint(8, 14)] for _ in "ABC"]
    keys = line_of(times, [2, 2, 1], window=14, walk=2, policy=policy, utility_workers=1)
    keys["objective"] = {"stoppage": 1, "overload": 0.5} if policy == "andon" else None
    keys["layout"] = "overlapping" if seed and policy != "takeover" else "separate"
    keys["stations"][2]["buffer"] = {"capacity": 1}
    advice = linesim.advise(keys, lengthen=1.5, relieve=2, buffer=2, evaluations=1000, jobs=2)
    assert advice.objective == pytest.approx(enumerated(keys)) and advice.objective > 0
    best = [enumerated(by_hand(keys, **each)) for each in advice.changes]
    assert [each["objective"] for each in advice.changes] == pytest.approx(best) == sorted(best)
    assert len(best) == 9 and all(each["optimal"] and not each["within_noise"] for each in advice.changes)
    for each in advice.changes:
        assert linesim.evaluate(by_hand(keys, **each), each["sequence"]).objective == each["objective"]
        assert each["gain"] == pytest.approx(advice.objective - each["objective"])


@pytest.mark.parametrize("policy", TIMING_POLICIES)
def test_a_change_that_is_skipped_leaves_every_sequence_as_it_is(policy):
    rng, skipped = Random(policy), 0
    for case in range(16):
        line = random_scenario(rng, policy, plant=case % 2 == 1, halting=case % 4 > 1)
        if line.line is None:
            continue
        # Random stations nearly all overrun, so one is given little to do.
        light = rng.randrange(len(line.stations))
        line = applied(line, Change("relieve", light, Decimal(str(line.cycle_time)) * 3))
        metrics = [name for name in line.policy_facts.metrics if name != "idle" or case % 3 == 0]
        line = line.replace(objective=metrics)
        amounts = {"lengthen": rng.choice([1, 3, Decimal("0.35")]), "relieve": 1, "buffer": 1}
        for change in changes_of(line, amounts):
            try:
                if not is_futile(line, change):
                    continue
            except linesim.ScenarioError:
                with pytest.raises(linesim.ScenarioError):
                    applied(line, change)
                continue
            changed, skipped = applied(line, change), skipped + 1
            for _ in range(4):
                order = np.array(rng.sample(line.standing.tolist(), line.units), dtype=np.int32)
                before, after = (line.objective.values(measure(each, order)) for each in (line, changed))
                assert after == pytest.approx(before), (case, change)
    assert skipped >= 5


def test_under_stop_a_window_that_never_overruns_can_gain():
    """It brings the last station's overrun under the first one's halt."""
    times = [[5, 1, 5], [5, 1, 15], [15, 1, 5]]
    keys = line_of(times, [3, 1, 1], window=10, sequence=list("BAACA"), rules={"frozen": 5})
    advice = linesim.advise(keys, lengthen=10, jobs=1)
    (middle,) = (each for each in advice.changes if each["station"] == "S2")
    assert (advice.objective, middle["objective"], middle["skipped"]) == (10, 5, False)
    forced = linesim.advise(keys, lengthen=10, policy="forced", jobs=1)
    assert [each["station"] for each in forced.changes if each["skipped"]] == ["S2"]


def test_relief_comes_off_common_work_then_the_models_tasks_then_work_by_option():
    line = linesim.load(
        {
            "cycle_time": 10,
            "stations": [{"name": "S1", "window": 12}],
            "models": [
                {"name": "A", "times": {"S1": [1, 6]}, "utility_times": {"S1": [0.5, 8]}},
                {"name": "B", "times": [1.5]},
                {"name": "C"},
            ],
            "work": [
                {"station": "S1", "time": 9, "utility_time": 10, "when": "C"},
                {"station": "S1", "time": 5, "when": "roof"},
                {"station": "S1", "time": 1},
            ],
            "orders": [{"number": f"n{name}", "model": name} for name in "ABC"]
            + [{"number": f"r{name}", "model": name, "options": ["roof"]} for name in "AB"],
        }
    )
    changed = applied(line, Change("relieve", 0, 4))
    keys = changed.to_json()
    assert [(task["time"], task.get("utility_time")) for task in keys["work"]] == [
        (6, 7),
        (5, None),
        (0, None),
    ]
    assert keys["models"][0] == {"name": "A", "times": {"S1": [0, 4]}, "utility_times": {"S1": [0, 6]}}
    assert keys["models"][1:] == [{"name": "B", "times": [0]}, {"name": "C"}]
    assert changed.models == line.models
    best = linesim.advise(line, relieve=4, jobs=1).changes[0]
    assert linesim.evaluate(keys, best["order_numbers"]).objective == best["objective"]


def test_a_length_grows_by_what_the_conveyor_covers_and_a_common_window_at_one_station():
    stations = [{"length": 6}, {}]
    keys = line_of([[14, 14]], 2, conveyor={"speed": 0.5, "spacing": 5}, cycle_time=None, stations=stations)
    line = linesim.load(keys | {"window": 11})
    longer = [applied(line, Change("lengthen", k, 3)).to_json()["stations"] for k in (0, 1)]
    assert longer == [[{"length": 7.5}, {}], [{"length": 6}, {"window": 14}]]


def test_each_step_is_the_best_on_top_of_the_last_until_nothing_gains():
    advice = linesim.advise(SMALL, lengthen=2, steps=20, policy="forced", jobs=1)
    keys = SMALL | {"policy": "forced"}
    for step in advice.steps:
        rivals = [enumerated(by_hand(keys, "lengthen", f"S{k}", 2)) for k in (1, 2, 3)]
        keys = by_hand(keys, **step)
        assert linesim.evaluate(keys, step["sequence"]).objective == step["objective"] == min(rivals)
    assert 1 < len(advice.steps) < 20 and advice.steps[-1]["objective"] == 0
    assert advice.steps[0] == advice.changes[0]


def test_a_change_that_the_line_does_not_allow_is_left_out_and_named():
    advice = linesim.advise(SMALL | {"layout": "overlapping"}, lengthen=11, jobs=1)
    assert [each["station"] for each in advice.untried] == ["S1", "S2"]
    assert [each["station"] for each in advice.changes] == ["S3"]
    assert re.search("S1.* 11 ", advice.warnings[0]) and re.search("S2.* 11 ", advice.warnings[1])


def test_what_a_trial_finds_by_luck_is_noise_and_serves_every_change(monkeypatch):
    line = linesim.load(line_of([[14, 11], [6, 9]], 3, window=14, policy="forced"))
    poor, good = (np.array(each, dtype=np.int32) for each in ([0, 0, 0, 1, 1, 1], [0, 1, 0, 1, 0, 1]))
    changes = [Change("relieve", 0, 1), Change("lengthen", 0, 1)]

    def lucky_once(scenario, trials, outcomes, *_):
        for index, trial in enumerate(trials):
            order = good if trial.change == changes[1] else poor
            lines = applied(line, trial.change) if trial.change else line, line
            own, unchanged = (each.objective.rank(measure(each, order)) for each in lines)
            outcomes[index] = Tried(Found(order, own, (-1,)), unchanged)

    monkeypatch.setattr("linesim.study.advise.trial.improve", lambda *given, **keys: None)
    tried = RankingRound(line, Found(poor, (0, 8), (-1,)), changes, Judge())
    tried.run(Budget(None, None), TrialResources(lucky_once, 1, 1, 0, 0), None)
    ranking = tried.ranking()
    assert (ranking.base.rank, ranking.noise, ranking.gaining) == ((0, 0), (8,), [])
    assert [(each.gain, each.within_noise) for each in ranking.changes] == [((0,), True)] * 2


def test_without_proofs_it_repeats_and_marks_what_is_within_the_noise():
    keys = long_day()
    advice, again = (linesim.advise(keys, lengthen=0.1, relieve=3, evaluations=300, jobs=2) for _ in "12")
    assert advice == again and not advice.optimal and advice.noise > 0
    assert advice.changes[0]["change"] == "relieve" and advice.changes[-1]["within_noise"]
    assert linesim.evaluate(keys, advice.sequence).objective == advice.objective
    for each in advice.changes:
        assert each["gain"] >= 0
        assert linesim.evaluate(by_hand(keys, **each), each["sequence"]).objective == each["objective"]


def test_of_many_changes_the_best_are_searched_again():
    rng, states = Random(2), set()
    keys = line_of([[rng.randint(5, 15) for _ in range(9)] for _ in range(8)], 3, window=14, policy="forced")
    advice = linesim.advise(
        keys, lengthen=2, relieve=1, evaluations=200, jobs=2, progress=lambda _, state: states.add(state)
    )
    assert {total for state in states for total in re.findall(r"of (\d+) trials", state)} == {"18", "8"}
    assert len(advice.changes) == 18 and advice.changes[0]["gain"] > 0
    for each in advice.changes:
        assert linesim.evaluate(by_hand(keys, **each), each["sequence"]).objective == each["objective"]


@pytest.mark.parametrize("by_ctrl_c", [False, True])
def test_an_interruption_keeps_what_was_tried(monkeypatch, by_ctrl_c):
    stop, second_began, real, calls = threading.Event(), threading.Event(), spread.run_trial, []

    def trial(scenario, trial, seconds, budget):
        calls.append(trial)
        if len(calls) == 2:
            second_began.set()
            while not budget.is_set():
                stop.wait(0.01)
        return real(scenario, trial, seconds, budget)

    def interrupt(share, state):
        if second_began.is_set():
            signal.raise_signal(signal.SIGINT) if by_ctrl_c else stop.set()

    monkeypatch.setattr(spread, "run_trial", trial)
    advice = linesim.advise(SMALL, lengthen=1, relieve=1, steps=2, jobs=1, progress=interrupt, stop=stop)
    assert advice.interrupted and advice.untried and not advice.steps
    assert sum(not each["skipped"] for each in advice.changes) == 2
    assert len(advice.changes) + len(advice.untried) == 6 and "not tried" in advice.summary[-1]


def test_a_stop_before_any_trial_still_gives_the_line_as_it_is():
    (stop := threading.Event()).set()
    advice = linesim.advise(SMALL, lengthen=1, stop=stop)
    assert advice.interrupted and len(advice.untried) == 2
    assert linesim.evaluate(SMALL, advice.sequence).objective == advice.objective
    (ax,) = drawn(advice.plot).axes
    assert not ax.patches and any("No gain" in text.get_text() for text in ax.texts)


def test_the_command_tells_the_best_change_and_draws_the_gains(cli):
    keys = SMALL | {"policy": "forced", "time_unit": "s", "objective": ["overload", "mix_deviation"]}
    Path("line.json").write_text(json.dumps(keys))
    outcome = cli("advise", "line.json", "--relieve", 2, "--jobs", 1)
    assert outcome.code == 0 and re.search(r"S1.* 2 s.* 6 / 0.* 2 / 2\.8", outcome.out)
    assert sorted(path.name for path in Path("plots/line-advice").iterdir()) == ["advice.json", "advice.png"]
    advice = linesim.advise(keys, relieve=2, jobs=1)
    gains = [gain[0] for gain in advice.to_frame()["gain"] if gain[0]]
    assert [bar.get_width() for bar in drawn(advice.plot).axes[0].patches] == gains != []


def test_with_no_change_named_the_amounts_follow_the_cycle_time():
    amounts = {each["change"]: each["amount"] for each in linesim.advise(SMALL, jobs=1).changes}
    assert amounts == {"lengthen": 1, "relieve": 0.5}
    with pytest.raises(linesim.ScenarioError, match="no line to change"):
        linesim.advise({"models": [{"name": "A", "demand": 1}]})


def test_a_cluster_gives_the_same_advice():
    distributed = pytest.importorskip("distributed")
    settings = {"lengthen": 1, "relieve": 1, "steps": 2, "evaluations": 300, "jobs": 1}
    loopback = {
        "host": "127.0.0.1",
        "protocol": "tcp://",
        "scheduler_kwargs": {"dashboard_address": "127.0.0.1:0"},
    }
    with distributed.LocalCluster(
        n_workers=1, threads_per_worker=1, processes=False, dashboard_address=None, **loopback
    ) as cluster:
        afar = linesim.advise(long_day(), scheduler=cluster.scheduler_address, **settings)
    assert afar == linesim.advise(long_day(), **settings) and afar.steps
