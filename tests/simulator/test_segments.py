"""Segments, buffers and outages, on runs that were worked out on paper."""

import csv
import runpy

import pytest
from support import ROOT, line_of

import linesim
from linesim.study.validate.engines import cross_check

THEORY = runpy.run_path(str(ROOT / "benchmarks/buffers.py"))


def buffered(times, sequence, capacity, stock, **keys):
    """Two stations of one cycle each, with a buffer between them."""
    demand = [sequence.count(name) for name in "AB"[: len(times)]]
    mapping = line_of(times, demand, window=10, sequence=list(sequence), **keys)
    mapping["stations"][0]["buffer"] = {"capacity": capacity, "stock": stock}
    run = linesim.simulate(linesim.load(mapping))
    assert cross_check(run) == []
    return run


def outage(station, position, lasts):
    return {"station": station, "position": position, "lasts": lasts}


def test_stock_keeps_a_stop_from_the_next_segment_until_it_is_used_up():
    run = buffered([[5, 5], [25, 5]], "ABA", capacity=2, stock=1)
    trace = run.trace
    assert trace.segment.tolist() == [0, 1]
    assert trace.halts.tolist() == [(0, 20, 35, "stopped", 1, 0), (1, 30, 35, "starved", 1, 0)]
    assert trace.stops.tolist() == [(1, 0, 20, 35)]
    assert (trace.puts.ravel().tolist(), trace.takes.ravel().tolist()) == ([10, 35, 45], [20, 35, 45])
    assert [run.metrics[name] for name in ("stoppage", "stops", "blocked", "starved")] == [15, 1, 0, 5]
    assert trace.conveyor_time([25, 40]).tolist() == [20, 25]
    assert trace.conveyor_time([25, 40], segment=1).tolist() == [25, 35]
    assert run.to_frame()["Help"].tolist() == ["", "S1: segment stops for 15", ""]


def test_a_full_buffer_blocks_the_segment_before_it_and_delays_launches():
    run = buffered([[5, 5]], "AAAA", capacity=1, stock=0, outages=[outage("S2", 1, 25)])
    assert run.trace.halts.tolist() == [(1, 10, 35, "down", 0, 1), (0, 30, 45, "blocked", 2, 0)]
    assert [run.metrics[name] for name in ("stoppage", "stops", "blocked", "downtime")] == [25, 0, 15, 25]
    assert run.to_frame()["Launch time"].tolist() == [0, 10, 20, 45]


def test_outages_of_one_arrival_add_up_while_other_workers_go_on():
    outages = [outage("S1", 2, 3), outage("S1", 2, 4), outage("S2", 2, 0)]
    run = linesim.simulate(
        linesim.load(line_of([[5, 16]], 2, window=10, sequence=["A"] * 2, outages=outages))
    )
    assert run.trace.halts.tolist() == [(0, 10, 17, "down", 1, 0), (0, 37, 43, "stopped", 1, 1)]
    assert run.trace.start.tolist() == [[0, 10], [17, 27]]
    assert "blocked" not in run.metrics and run.metrics["downtime"] == 7


@pytest.mark.parametrize("stock", [0, 2])
def test_where_nothing_halts_a_unit_stays_a_cycle_for_each_in_stock(stock):
    run = buffered([[15, 15]], "AAAA", capacity=2, stock=stock, policy="forced", outages=[outage("S1", 1, 9)])
    assert (run.trace.takes - run.trace.puts).ravel().tolist() == [10 * stock] * 4
    assert not len(run.trace.halts) and run.metrics["overload"] == 40 and "downtime" not in run.metrics


def test_a_segment_that_the_line_lacks_is_refused():
    with pytest.raises(linesim.ScenarioError, match=r"no segment 2(?s:.*)the last is 1"):
        buffered([[5, 5]], "A", capacity=1, stock=0).trace.conveyor_time(0, segment=2)


def test_halts_and_stays_in_a_buffer_are_rows_of_the_file_and_the_frame(tmp_path):
    run = buffered([[5, 5], [25, 5]], "AB", capacity=2, stock=1, outages=[outage("S2", 2, 1)])
    linesim.simulate(run.scenario, trace=tmp_path / "trace.csv")
    header, *rows = csv.reader((tmp_path / "trace.csv").read_text(encoding="utf-8-sig").splitlines())
    assert [",".join(row) for row in rows if row[0] not in ("working", "idle")] == [
        "buffered,10,20,1,A,S1,,,1",
        "stop,20,35,2,B,S1,,,1",
        "starved,30,35,2,B,S1,,,2",
        "buffered,35,35,2,B,S1,,,1",
        "down,35,36,2,B,S2,,,2",
    ]
    frame = run.trace.to_frame()
    assert list(frame) == header and header[-1] == "segment"
    assert frame[["activity", "segment"]].to_numpy().tolist() == [[row[0], int(row[-1])] for row in rows]


@pytest.mark.parametrize("capacity", THEORY["CAPACITIES"])
def test_two_segments_that_break_down_alike_run_as_fast_as_theory_says(capacity):
    share, _, _ = THEORY["measured"](6000, 600, capacity, units=10_000, replications=32, seed=0)
    assert share == pytest.approx(THEORY["by_formula"](6000, 600, capacity), abs=THEORY["TARGET"])
