"""Threads, processes, caches, quotas and interruptions."""

import os
import random
import shutil
import subprocess
import sys
import threading

import pytest
from support import ROOT, line_of

import linesim
from linesim.common import clock
from linesim.common.cores import usable_cores

EVALUATE = ["-m", "linesim", "evaluate", "example:one-station", "--json"]


def start(arguments, **variables):
    env = {**os.environ, **{name: str(value) for name, value in variables.items()}}
    return subprocess.Popen(
        [sys.executable, *arguments], env=env, stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True
    )


def finish(process):
    out, err = process.communicate(timeout=300)
    assert process.returncode == 0, err
    return out, "Compiling" in err


def test_processes_share_an_empty_cache_and_a_damaged_one_heals(tmp_path):
    together = [start(EVALUATE, LINESIM_CACHE_DIR=tmp_path) for _ in range(3)]
    (answer,) = {finish(process)[0] for process in together}
    assert '"overload": 0.85' in answer
    rng, files = random.Random(0), [path for path in tmp_path.rglob("*") if path.is_file()]
    for damage in (lambda data: data[: rng.randrange(len(data))], lambda data: data[:-40] + bytes(40)):
        for path in files:
            path.write_bytes(damage(path.read_bytes()))
        assert finish(start(EVALUATE, LINESIM_CACHE_DIR=tmp_path)) == (answer, True)
    assert finish(start(EVALUATE, LINESIM_CACHE_DIR=tmp_path)) == (answer, False)


def test_it_compiles_where_no_cache_can_be_written_and_whatever_numba_is_told(tmp_path):
    (tmp_path / "file").touch()
    answer, compiled = finish(start(EVALUATE, LINESIM_CACHE_DIR=tmp_path / "file/cache", NUMBA_DISABLE_JIT=1))
    assert compiled and '"overload": 0.85' in answer


def test_the_cache_knows_a_kernel_by_its_callees_and_by_constants_from_plain_modules(tmp_path):
    package = shutil.copytree(
        ROOT / "linesim", tmp_path / "linesim", ignore=shutil.ignore_patterns("__pycache__")
    )
    (package / "caller.py").write_text(
        "from linesim.callee import step\nfrom linesim.plain import SIZE, words\n"
    )
    script = (
        "import linesim.caller, linesim.compiled.cache as cache; print(cache.fingerprint('linesim.caller'))"
    )

    def fingerprint(step=1, size=1, words=1):
        (package / "callee.py").write_text(f"import numba\ndef step(): return {step}\n")
        (package / "plain.py").write_text(f"SIZE = {size}\ndef words(): return {words}\n")
        return finish(start(["-BP", "-c", script], PYTHONPATH=tmp_path))[0]

    assert len({first := fingerprint(), fingerprint(step=2), fingerprint(size=2)}) == 3
    assert fingerprint(words=2) == first


@pytest.mark.parametrize("home", ["plug/helpers.py", "sibling.py"])
def test_a_plug_ins_kernel_is_compiled_again_when_its_helper_changes(tmp_path, home):
    (tmp_path / "plug").mkdir()
    (tmp_path / "plug/__init__.py").write_text("from linesim.compiled.jit import inlined, kernel\n")
    module = home.removesuffix(".py").replace("/", ".")
    (tmp_path / "plug/main.py").write_text(
        f"from plug import kernel\nfrom {module} import step\n@kernel\ndef run(): return step()\n"
    )
    script = "from plug.main import run; print(run())"

    def answer(step):
        (tmp_path / home).write_text(f"from plug import inlined\n@inlined\ndef step(): return {step}\n")
        settings = {"PYTHONPATH": os.pathsep.join(map(str, (tmp_path, ROOT))), "LINESIM_CACHE_DIR": tmp_path}
        return finish(start(["-B", "-c", script], **settings))[0], len(list(tmp_path.glob("plug.main/*")))

    assert [answer(step) for step in (1, 1, 2)] == [("1\n", 1), ("1\n", 1), ("2\n", 2)]


def test_code_that_changes_under_a_running_process_is_never_cached_as_the_other_version(tmp_path):
    script = """
import importlib, pathlib, sys

def write(version):
    pathlib.Path("early.py").write_text(f"import numba\\n@numba.njit\\ndef step(): return {version}")
    pathlib.Path("plain.py").write_text(
        f"from numba.extending import register_jitable\\n@register_jitable\\ndef step(): return {version}"
    )
    head = "from linesim.compiled.jit import kernel\\n"
    pathlib.Path("own.py").write_text(f"{head}@kernel\\ndef run(): return {version}")
    for name in ("early", "plain"):
        body = f"from {name} import step\\n@kernel\\ndef run(): return step()"
        pathlib.Path(f"calls_{name}.py").write_text(head + body)

sys.path.insert(0, "")
if upgrading := sys.argv[1] == "upgrade":
    write(1)
    import own, calls_plain, early
    write(2)
import own, calls_plain, calls_early
print(own.run(), calls_plain.run(), calls_early.run())
if not upgrading:
    write(3)
    print(importlib.reload(own).run())
"""
    script = f"import os, linesim; os.chdir({str(tmp_path)!r})" + script
    runs = [finish(start(["-Bc", script, how], LINESIM_CACHE_DIR=tmp_path))[0] for how in ("upgrade", "next")]
    assert runs == ["1 1 1\n", "2 2 2\n3\n"]


@pytest.mark.skipif(not hasattr(os, "fork"), reason="needs fork")
def test_forked_processes_never_give_kernels_the_same_name():
    script = """
import os
from linesim.compiled.jit import kernel

one = kernel(lambda: 1)
if os.fork():
    os.wait()
one()
print(one.overloads[()].fndesc.mangled_name)
"""
    assert len(set(finish(start(["-c", script]))[0].split())) == 2


def test_kernels_that_two_processes_compile_never_share_a_name():
    script = """
import sys, numpy
from linesim.compiled.lanes import row_type
from linesim.evaluator.batch.tallies import clear
clear(numpy.zeros(1, row_type(numpy.int32, int(sys.argv[1]))))
print(clear.overloads[clear.signatures[0]].fndesc.mangled_name)
"""
    narrow, wide = (subprocess.check_output([sys.executable, "-c", script, width]) for width in ("1", "32"))
    assert narrow != wide


def test_threads_that_optimise_at_once_each_get_their_own_answer():
    script = """
from concurrent.futures import ThreadPoolExecutor
import linesim

def best(seed):
    policy = ("stop", "forced", "takeover", "free")[seed % 4]
    return linesim.optimize("example:starter", policy=policy, seed=seed, jobs=1, evaluations=5000).sequence

with ThreadPoolExecutor(8) as pool:
    print(list(pool.map(best, range(8))) == list(map(best, range(8))))
"""
    assert finish(start(["-c", script]))[0] == "True\n"


@pytest.mark.skipif(not os.path.exists("/dev/full"), reason="needs a device that is always full")  # noqa: PTH110
@pytest.mark.parametrize(
    ("command", "status"),
    [
        ("--help >/dev/full", 2),
        ("--version >/dev/full", 2),
        ("--version >/dev/full 2>&1", 2),
        ("schema --out /dev/full", 2),
        ("convert example:starter >&-", 0),
    ],
)
def test_a_full_or_closed_output_gives_no_traceback(command, status):
    done = subprocess.run(f"'{sys.executable}' -m linesim {command}", shell=True, capture_output=True)
    assert done.returncode == status and b"Traceback" not in done.stderr and b"Exception" not in done.stderr
    assert (b"disk" in done.stderr) == command.endswith("full")


def test_a_workbook_that_finds_no_room_gives_one_message_and_leaves_nothing(tmp_path):
    pytest.importorskip("resource")
    script = """
import resource, sys
from linesim.cli.app import main
resource.setrlimit(resource.RLIMIT_FSIZE, (3000, 3000))
main(["convert", "example:starter", "--out", sys.argv[1]])
"""
    process = start(["-Bc", script, str(tmp_path / "line.xlsx")])
    (message,) = process.communicate()[1].splitlines()
    assert process.returncode == 2 and "line.xlsx" in message and not any(tmp_path.iterdir())


def test_the_files_are_written_though_nobody_reads_the_output(tmp_path):
    command = ["-um", "linesim", "yamazumi", "example:one-station", "--out", str(tmp_path / "loads.png")]
    with start(command) as process:
        process.stdout.close()
        assert "Error" not in process.stderr.read()
    assert process.returncode == 0 and (tmp_path / "loads.png").exists()


def test_the_clock_runs_again_after_a_compilation_that_was_interrupted(monkeypatch):
    time = [1e9]
    monkeypatch.setattr("time.perf_counter", lambda: time[0])
    before = clock.now()
    with pytest.raises(KeyboardInterrupt), clock.paused():
        with clock.paused():
            time[0] += 5
        time[0] += 5
        assert clock.now() == before
        raise KeyboardInterrupt
    time[0] += 1
    assert clock.now() - before == pytest.approx(1, abs=1e-3)


@pytest.mark.parametrize(
    ("files", "cores"),
    [
        ({}, 64),
        ({"sys/fs/cgroup/cpu.max": "max 100000"}, 64),
        ({"sys/fs/cgroup/cpu.max": "150000 100000"}, 2),
        ({"sys/fs/cgroup/cpu.max": "20000 100000"}, 1),
        ({"proc/self/cgroup": "0::/a/b", "sys/fs/cgroup/a/cpu.max": "300000 100000"}, 3),
        (
            {"sys/fs/cgroup/cpu/cpu.cfs_quota_us": "400000", "sys/fs/cgroup/cpu/cpu.cfs_period_us": "100000"},
            4,
        ),
        ({"sys/fs/cgroup/cpu/cpu.cfs_quota_us": "-1", "sys/fs/cgroup/cpu/cpu.cfs_period_us": "100000"}, 64),
    ],
)
def test_a_containers_quota_limits_the_cores(tmp_path, monkeypatch, files, cores):
    monkeypatch.setattr(os, "sched_getaffinity", lambda process: range(64), raising=False)
    for name, text in files.items():
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).write_text(text + "\n")
    assert usable_cores(tmp_path) == cores


@pytest.fixture
def slow_simulator(monkeypatch):
    """On the search's clock, each replication takes a second. Gives the list of those that were run."""
    from linesim.engines import replicate

    run, sound = [], replicate.simulated_replication
    monkeypatch.setattr("linesim.common.budget.now", lambda: float(len(run)))
    monkeypatch.setattr(replicate, "simulated_replication", lambda *given: run.append(given) or sound(*given))
    return run


# Under `free`, only the simulator can follow random times.
SIMULATED = line_of([[19, 17], [6, 18], [16, 10]], 6, policy="free", variability={"cv": 0.1})
SEARCH = {"engine": "simulator", "replications": 10, "evaluations": 10**6, "jobs": 1}


def test_the_time_limit_holds_the_closing_score_on_fresh_draws(slow_simulator):
    result = linesim.optimize(SIMULATED, time_limit=45, **SEARCH)
    assert 40 <= len(slow_simulator) == result.seconds <= 46
    assert result.replications == 10


def test_stopping_abandons_a_slow_score_and_judges_on_fewer_draws(slow_simulator):
    class After(threading.Event):
        def is_set(self):
            return len(slow_simulator) >= 25

    result = linesim.optimize(SIMULATED, time_limit=1000, stop=After(), **SEARCH)
    assert (result.interrupted, result.replications, len(slow_simulator)) == (True, 2, 27)
