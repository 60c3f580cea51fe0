import ctypes
import math
import sys
import threading

import pytest

from linesim import ScenarioError
from linesim.common.budget import Budget


@pytest.fixture
def clock(monkeypatch):
    time = [100.0]
    monkeypatch.setattr("linesim.common.budget.now", lambda: time[0])
    return time


def test_a_part_takes_its_share_of_what_is_left_and_spends_for_the_whole(clock):
    whole = Budget(10, 1000)
    clock[0] += 2
    whole.spend(200)
    part = whole.part(0.5)
    assert (part.time_limit, part.evaluations, part.share) == (4, 400, 0)
    part.spend(400)
    assert (part.exhausted, whole.exhausted, whole.share) == (True, False, 0.6)
    assert (whole.part(sparing=3).time_limit, whole.part(most_evaluations=7).evaluations) == (5, 7)


def test_cancelling_reaches_every_part_and_stays():
    stop = threading.Event()
    whole = Budget.checked(None, stop=stop)
    part, own = whole.part(0.1), Budget(None, None, stop=whole)
    assert not (part.cancelled or own.cancelled)
    stop.set()
    assert own.exhausted
    stop.clear()
    assert part.cancelled


@pytest.mark.parametrize("arguments", [(-1,), (math.nan,), ("5",), (None, 1.5), (1, None, True)])
def test_a_limit_that_is_none_is_refused(arguments):
    with pytest.raises(ScenarioError):
        Budget.checked(*arguments)


def test_ctrl_c_in_a_callback_from_compiled_code_is_not_lost(capfd):
    @ctypes.CFUNCTYPE(None)
    def interrupted():
        raise KeyboardInterrupt

    budget, usual = Budget(None, None), sys.unraisablehook
    with budget.heeding_ctrl_c():
        interrupted()
        assert budget.cancelled
    assert (sys.unraisablehook, capfd.readouterr().err) == (usual, "")
