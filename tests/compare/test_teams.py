"""How many utility workers each team needs."""

import random
import re
from itertools import product
from pathlib import Path

import pytest
from support import line_of

import linesim
from linesim.study.compare.team_staffing import fewest_counts

TEAMS = [
    {"name": "$Front$ <b>", "count": 3, "stations": ["S1"], "response": 1},
    {"name": "Middle", "count": 0, "stations": ["S2"]},
    {"count": 0, "stations": ["S3"]},
]
# The unit overruns by 2 at the first two stations. One pool would need a single utility worker.
LINE = line_of([[14, 14, 5]], sequence=["A"], policy="andon", utility_workers=TEAMS)


def test_by_hand(cli):
    linesim.save(LINE, "line.yaml")
    outcome = cli("compare", "line.yaml", "--utility-workers", "0..2", "--json")
    answer = outcome.json
    assert [(team["given"], team["enough"]) for team in answer["teams"]] == [(3, 1), (0, 1), (0, 0)]
    assert [row["metrics"]["stoppage"] for row in answer["rows"]] == [2, 0, 0, 2, 0, 0, 0, 0, 0]
    assert [row["differences"].get("stoppage") for row in answer["rows"][:4]] == [None, -2, 0, None]
    assert answer["enough"] == 2 and "Warning" not in outcome.err
    assert re.findall(r"saves (\d+)", answer["conclusion"]) == ["2", "2"]
    assert re.search(r"\$Front\$ <b>.*Middle.*Team 3", answer["conclusion"])
    assert Path("plots/line/compare/helpers.png").exists()
    assert "$Front$ <b>" not in Path("plots/line/compare/report.html").read_text()


def test_a_response_time_counts():
    slow = LINE | {"utility_workers": [team | {"response": 20} for team in TEAMS]}
    comparison = linesim.compare(slow, utility_workers="0..1")
    assert comparison.enough == 0 and {row["metrics"]["stoppage"] for row in comparison.rows} == {4}


def test_the_rows_are_those_of_the_staffed_line_on_the_same_draws():
    line = linesim.load("example:teams")
    comparison = linesim.compare(line, utility_workers=range(3), replications=5, seed=3, jobs=1)
    assert [team["enough"] for team in comparison.teams] == [2, 1]
    assert re.search("Trim.*1 to 2 saves", comparison.conclusion)
    row = comparison.to_frame().set_index(["team", "utility_workers"]).loc["Final", 0]
    teams = [line.teams[0].replace(count=2), line.teams[1].replace(count=0)]
    run = linesim.simulate(line, utility_workers=teams, replications=5, seed=3, jobs=1)
    assert row["stoppage"] == pytest.approx(run.metrics["stoppage"])


def test_breakdowns_count_whatever_the_scenarios_own_policy():
    line = line_of([[14, 14, 5]], 3, sequence=["A", "A", "A"], policy="forced", utility_workers=TEAMS)
    line["stations"][0]["breakdowns"] = {"every": 30, "lasts": 5}
    comparison = linesim.compare(line, utility_workers="0..1", jobs=1)
    assert (comparison.replications, comparison.warnings) == (100, [])
    assert len({row["metrics"]["downtime"] for row in comparison.rows} - {0}) == 1


def test_a_line_may_leave_the_number_open_but_not_have_wrong_teams():
    assert linesim.compare(LINE | {"utility_workers": None}, utility_workers="0..2").enough == 1
    with pytest.raises(linesim.ScenarioError, match="no station 'S9'"):
        linesim.compare(
            LINE | {"utility_workers": [{"count": 1, "stations": ["S9"]}]}, utility_workers="0..2"
        )


def test_in_other_comparisons_the_keyword_replaces_the_teams():
    pooled = linesim.compare(LINE, LINE, utility_workers=1)
    assert pooled.rows[0]["metrics"]["stoppage"] == 0 and "one pool" in pooled.warnings[0]
    zoned = linesim.compare(LINE, LINE, utility_workers=[linesim.Team(count=1, stations=["S3"])])
    assert zoned.rows[0]["metrics"]["stoppage"] == 4 and zoned.warnings == []


@pytest.mark.parametrize("teams", [1, 3, 6])
@pytest.mark.parametrize("combined", [sum, max])
def test_no_fewer_would_do(teams, combined):
    """Under `max`, as between segments, one more in a single team may save nothing."""
    rng, counts = random.Random(teams), [0, 1, 2, 4]
    for _ in range(5):
        curves = [(rng.uniform(1, 100), rng.uniform(0.02, 0.5)) for _ in range(teams)]

        def stoppage(each, curves=curves):
            return combined(size * fall**number for (size, fall), number in zip(curves, each, strict=True))

        worst, best = stoppage([0] * teams), stoppage([4] * teams)
        enough = [
            each for each in product(counts, repeat=teams) if worst - stoppage(each) >= 0.95 * (worst - best)
        ]
        answer = fewest_counts(stoppage, counts, teams)
        assert [each for each in enough if all(map(int.__le__, each, answer))] == [answer]
        assert sum(answer) <= min(map(sum, enough)) + (teams > 4)
