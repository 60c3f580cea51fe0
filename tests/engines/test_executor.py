import operator
import os
import socket
import subprocess
import sys
import time

import pytest

from linesim import ScenarioError
from linesim.common.arguments import job_count
from linesim.parallel import cluster
from linesim.parallel.executor import Failure, run_tasks


def test_a_task_that_raises_refuses_prints_or_dies_costs_no_other():
    tasks = [(abs, -1), (os._exit, 7), (int, "x"), (job_count, 0), (os.write, 1, b"noise\n"), (abs, -2)]
    outcomes = dict(run_tasks(operator.call, tasks, jobs=1))
    assert (outcomes[0], outcomes[4], outcomes[5]) == (1, 6, 2)
    assert isinstance(outcomes[1], Failure) and "status 7" in outcomes[1].reason
    assert outcomes[2].reason.startswith("ValueError: invalid literal")
    assert outcomes[3].refusal.place == "jobs"


def test_closing_ends_the_workers():
    psutil = pytest.importorskip("psutil")
    before = set(psutil.Process().children())
    outcomes = run_tasks(time.sleep, [(600,), (0,), (600,), (600,)], jobs=2)
    assert next(outcomes) == (1, None)
    assert set(psutil.Process().children()) > before
    outcomes.close()
    assert set(psutil.Process().children()) <= before


def test_importing_built_in_methods_directly_does_not_turn_processes_into_threads():
    script = (
        "import os, linesim.methods.builtin; from linesim.parallel.executor import run_tasks\n"
        "assert dict(run_tasks(os.getpid, [()], jobs=1))[0] != os.getpid()"
    )
    subprocess.run([sys.executable, "-c", script], check=True)


def test_a_script_without_a_main_guard_runs_once(tmp_path):
    script = tmp_path / "plain.py"
    script.write_text(
        "from linesim.parallel.executor import run_tasks\n"
        "print(sorted(run_tasks(pow, [(2, 3), (3, 2)], jobs=2)))\n"
    )
    done = subprocess.run([sys.executable, script], capture_output=True, text=True, check=True)
    assert (done.stdout, done.stderr) == ("[(0, 8), (1, 9)]\n", "")


def test_without_dask_the_error_names_the_extra(monkeypatch):
    monkeypatch.setitem(sys.modules, "distributed", None)
    with pytest.raises(ScenarioError, match=r"Dask.*cluster"):
        list(run_tasks(abs, [(1,)], jobs=1, scheduler="tcp://127.0.0.1:1"))


def test_a_port_where_nothing_answers_is_reported(monkeypatch):
    pytest.importorskip("distributed")
    monkeypatch.setattr(cluster, "SECONDS_TO_CONNECT", 0.3)
    with socket.socket() as ours:
        ours.bind(("127.0.0.1", 0))
        with pytest.raises(ScenarioError, match="no scheduler answers"):
            list(run_tasks(abs, [(1,)], jobs=1, scheduler=f"tcp://127.0.0.1:{ours.getsockname()[1]}"))


@pytest.mark.parametrize("end", ["terminate", "kill"])
def test_a_busy_worker_ends_with_its_parent(end):
    task = "import os, time; print(os.getpid(), flush=True); time.sleep(100)"
    script = f"from linesim.parallel.executor import run_tasks; list(run_tasks(exec, [({task!r},)], jobs=1))"
    with subprocess.Popen([sys.executable, "-c", script], stderr=subprocess.PIPE) as parent:
        assert int(parent.stderr.readline()) != parent.pid
        getattr(parent, end)()
        parent.communicate(timeout=60)  # The worker holds the pipe open for as long as it lives.
