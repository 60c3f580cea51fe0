"""Each check is shown to catch an engine that was broken on purpose."""

import json
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
from support import change_policy, line_of, simulator_only

import linesim
from linesim.common.registry import resolved
from linesim.engines import replicate
from linesim.policies.andon.dispatch import Teams
from linesim.policies.forced.behaviour import Forced
from linesim.policies.free import recurrence as free
from linesim.policies.halting import recurrence as stop
from linesim.policies.shedding import recurrence as forced
from linesim.policies.side_by_side import behaviour as side_by_side
from linesim.scenario import line as line_module
from linesim.scenario.conditions import Units
from linesim.scenario.policies import POLICIES
from linesim.scenario.work import Work
from linesim.simulator.utility_workers import UtilityWorkers
from linesim.study.validate import mismatches as validate_checks, recount
from linesim.study.validate.engines import cross_check, why_unchecked

SAVED = "linesim-mismatch.yaml"


@pytest.fixture
def stop_forgets_the_walk(monkeypatch):
    def forgetful(timetable, *times):
        return stop.timing(timetable._replace(slack=0 * timetable.slack + timetable.cycle), *times)

    change_policy(monkeypatch, "stop", recurrence=forgetful)


def caught(cli, policy):
    outcome = cli("validate", "--policy", policy, "--json")
    assert outcome.code == 1 and not outcome.json["agree"] and outcome.json["saved"] == SAVED
    return " ".join(outcome.json["mismatches"])


def test_random_lines_agree_under_every_check(cli):
    outcome = cli("validate", "--cases", 48, "--json")
    assert outcome.code == 0 and outcome.json["agree"] and outcome.json["cases"] == 48
    assert outcome.json["checks"].keys() == validate_checks.CHECKS.keys()
    assert not Path(SAVED).exists()


def test_a_broken_evaluator_is_caught_and_the_line_cut_down(cli, stop_forgets_the_walk, monkeypatch):
    outcome = cli("validate", "--policy", "stop")
    assert outcome.code == 1 and "2 units on 1 station" in outcome.out and SAVED in outcome.out
    assert cli("validate", SAVED, "--cases", 1, "--out", "again.yaml").code == 1
    change_policy(monkeypatch, "stop", recurrence=stop.timing)
    assert cli("validate", SAVED).code == 0


def test_a_users_line_is_cut_down_too(cli, stop_forgets_the_walk):
    Path("line.json").write_text(json.dumps(line_of([[5, 11.5, 5], [5, [4, 4], 5]], 20, walk=1)))
    assert cli("validate", "line.json").code == 1
    small = linesim.load(SAVED)
    assert (small.units, len(small.line.stations), small.line.walk[0] / small.line.scale) == (2, 1, 1)


@pytest.mark.parametrize(
    ("key", "blind"),
    [
        ("end_at_start", lambda line: False),
        ("beside", lambda line: 0 * line.beside - 1),
        ("reach", lambda line: 0 * line.reach),
        ("turns", lambda line: line.turns.clip(max=2)),
        ("stock", lambda line: 0 * line.stock),
    ],
)
def test_a_broken_timetable_is_caught(cli, monkeypatch, key, blind):
    sound = line_module.timetable_of
    monkeypatch.setattr(line_module, "timetable_of", lambda line: sound(replace(line, **{key: blind(line)})))
    assert "in the simulator" in caught(cli, "forced")
    small = linesim.load(SAVED)
    assert small.units <= 4 and len(small.stations) <= 3
    assert np.any(getattr(small.line, key) != blind(small.line))


@pytest.mark.parametrize("policy", ["free", "side-by-side"])
def test_a_plan_that_leaves_reach_unused_is_caught(monkeypatch, policy):
    sound = resolved(POLICIES[policy].plan)

    def plan(scenario, order):
        timing = sound(scenario, order)
        return timing._replace(shed=np.minimum(timing.shed + scenario.line.reach, scenario.line.times[order]))

    change_policy(monkeypatch, policy, plan=plan)
    assert "by the linear program" in " ".join(validate_checks.mismatches(*plant_with_reach(policy), seed=0))


def plant_with_reach(policy):
    mapping = line_of([[5, 14]], policy=policy, sequence=["A"])
    mapping["stations"][1]["reach"] = 2
    scenario = linesim.load(mapping)
    return scenario, scenario.given


def test_conditions_that_are_misread_are_caught_and_cut_down_to_one_task(cli, monkeypatch):
    sound = Work.in_ticks
    monkeypatch.setattr(
        Work, "in_ticks", lambda work, ticks, bases, _: sound(work, ticks, bases, Units([()] * len(bases)))
    )
    assert "as written" in caught(cli, "forced")
    small = linesim.load(SAVED)
    assert (small.units, len(small.stations), len(small.work)) == (1, 1, 1)


@pytest.mark.parametrize(
    ("metric", "key"),
    [
        ("mix_excess", "keep_mix"),
        ("spacing_excess", "spacing"),
        ("spacing_windows", "spacing"),
        ("hard_spacing_excess", "spacing"),
        ("usage_deviation", "level"),
        ("changeover_cost", "changeovers"),
        ("banned_changeovers", "changeovers"),
        ("position_excess", "max_ahead"),
        ("displacement", "max_ahead"),
    ],
)
def test_a_miscounted_rule_is_caught_and_kept_in_the_small_line(cli, monkeypatch, metric, key):
    sound = recount.sequence_metrics
    monkeypatch.setattr(recount, "sequence_metrics", lambda *given: sound(*given) | {metric: 0})
    assert f"{metric} is" in caught(cli, "forced")
    small = linesim.load(SAVED)
    # A rule that tells orders apart stays, where they would be interchangeable without it.
    kept = small.to_json()["rules"].keys() - {"previous"}
    assert key in kept and len(kept) <= 1 + (key == "max_ahead")
    assert len(small.stations) == 1 and not small.work and linesim.evaluate(small).metrics[metric] > 0


def test_a_broken_simulator_is_caught(cli, monkeypatch):
    sound = Forced.time_left
    monkeypatch.setattr(Forced, "time_left", lambda *given: max(0, sound(*given) - 1))
    assert "end of unit 1 at station" in caught(cli, "forced")


def test_a_plan_that_works_but_costs_too_much_is_caught(cli, monkeypatch):
    def lazy(scenario, order):
        line = scenario.line
        return forced.timing(line.timetable, line.times[order], line.utility_times[order])

    change_policy(monkeypatch, "free", plan=lazy)
    assert "by the linear program" in caught(cli, "free")


def test_a_plan_that_misses_a_deadline_is_caught(cli, monkeypatch):
    change_policy(
        monkeypatch, "free", plan=lambda *given: (plan := free.plan(*given))._replace(shed=plan.shed // 2)
    )
    assert "misses its deadline" in caught(cli, "free")


def test_replications_on_other_draws_are_caught(cli, monkeypatch):
    sound = replicate.batch_replications
    monkeypatch.setattr(
        replicate, "batch_replications", lambda *given: sound(*given[:-2], given[-2] + 1, given[-1])
    )
    assert "in replication" in caught(cli, "stop")


def test_wrong_batch_values_are_caught(cli, monkeypatch):
    sound = validate_checks.metric_values
    monkeypatch.setattr(
        validate_checks,
        "metric_values",
        lambda *given: {name: 2 * row for name, row in sound(*given).items()},
    )
    assert "by evaluate_many" in caught(cli, "takeover")


def test_a_utility_worker_too_many_is_caught(cli, monkeypatch):
    sound = Teams.__init__

    def one_more(self, env, teams, log):
        sound(self, env, [replace(team, count=team.count + 1) for team in teams], log)

    monkeypatch.setattr(Teams, "__init__", one_more)
    assert "more utility workers" in caught(cli, "andon")


@pytest.mark.parametrize("policy", ["side-by-side", "takeover", "andon"])
@pytest.mark.parametrize(
    ("column", "spoil", "words"),
    [
        ("start", lambda stints: stints["start"] - 1, "unit arrives"),
        ("helper", lambda stints: 0, "in two places"),
        ("start", lambda stints: (stints["start"] + stints["end"]) / 2, "utility_time"),
    ],
)
def test_wrong_stints_are_caught(monkeypatch, policy, column, spoil, words):
    mapping = line_of([[24, 24]], 2, policy=policy, sequence=["A", "A"])
    mapping["models"][0]["utility_times"] = [12, 12] if policy == "takeover" else [24, 24]
    scenario = linesim.load(mapping | ({"utility_workers": 4} if policy == "andon" else {}))
    assert linesim.validate(scenario, cases=1).agree
    sound = UtilityWorkers.stints

    def spoilt(pool):
        stints = sound(pool)
        stints[column] = spoil(stints)
        return stints

    monkeypatch.setattr(UtilityWorkers, "stints", spoilt)
    assert words in " ".join(validate_checks.mismatches(scenario, scenario.given, 0))


@pytest.mark.parametrize(
    ("count", "words"), [(lambda share: 1, "do not add up"), (lambda share: int(share) + 2, "fewer utility")]
)
def test_too_few_or_too_many_who_share_an_operation_are_caught(cli, monkeypatch, count, words):
    monkeypatch.setattr(side_by_side, "ceil", count)
    assert words in caught(cli, "side-by-side")


def test_a_utility_worker_who_leaves_early_is_caught(cli, monkeypatch):
    sound = UtilityWorkers.send
    monkeypatch.setattr(
        UtilityWorkers,
        "send",
        lambda pool, job, ticks, delay: sound(pool, job._replace(done=job.done.env.timeout(ticks)), ticks),
    )
    assert "does not end" in caught(cli, "side-by-side")


@pytest.mark.parametrize("keys", [{}, {"variability": {"cv": 0.1}}])
@pytest.mark.parametrize("replications", [None, 3])
def test_a_run_is_cross_checked(keys, replications, request):
    scenario = linesim.load(line_of([[11]], 3, walk=2, sequence=["A"] * 3, **keys))
    run = linesim.simulate(scenario, seed=7, replications=replications)
    assert cross_check(run) == []
    assert cross_check(linesim.simulate(scenario, policy="free", replications=replications)) == []
    request.getfixturevalue("stop_forgets_the_walk")
    assert "start of unit 2 at station 'S1'" in cross_check(run)[0]


def test_andon_is_cross_checked_and_a_policy_without_an_evaluator_is_not(monkeypatch):
    scenario = linesim.load(line_of([[19]], policy="andon", utility_workers=1, sequence=["A"]))
    assert cross_check(linesim.simulate(scenario)) == []
    simulator_only(monkeypatch, "andon")
    scenario = linesim.load(line_of([[19]], policy="andon", utility_workers=1, sequence=["A"]))
    assert cross_check(linesim.simulate(scenario)) is None
    assert "andon" in why_unchecked(scenario)


@pytest.mark.parametrize(
    ("arguments", "words"),
    [(["--policy", "stpo"], "'stop'"), (["--sequence", "A"], "Name one"), (["rules.json"], "no stations")],
)
def test_bad_input_is_named(cli, arguments, words):
    Path("rules.json").write_text(json.dumps({"models": [{"name": "A", "demand": 1}]}))
    outcome = cli("validate", *arguments)
    assert outcome.code == 2 and words in outcome.err
