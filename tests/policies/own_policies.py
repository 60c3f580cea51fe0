"""Registers a policy as a stranger's script would, uses it everywhere, and prints what came out as JSON.

Its workers shed at least a quarter of every unit, so the bounds and search terms of the built-in policies
would be wrong for it. The arguments are a key of POLICIES and a folder for the report.
"""

import json
import sys
from itertools import permutations

import numpy as np

import linesim
from linesim.engines import replicate
from linesim.evaluator.timing import Timing
from linesim.scenario.policies import Policy, register_policy
from linesim.simulator.behaviour import Behaviour


class Hasty(Behaviour):
    def work(self, station, unit):
        wanted = station.work[unit] - station.work[unit] // 4
        return self.work_at_most(station, unit, min(wanted, self.time_left(station, unit)))


class Quick(Behaviour):
    """The worker takes three quarters of the time, so he stops the line less than any bound of `stop`."""

    def work(self, station, unit):
        station.shed[unit] = station.work[unit] // 4
        return self.env.timeout(station.work[unit] - station.shed[unit])


def hasty(timetable, times, utility_times):
    start, end, idle = np.zeros_like(times), np.zeros_like(times), np.zeros_like(timetable.window)
    for unit, k in np.ndindex(times.shape):
        arrival, stride = unit * timetable.cycle + timetable.arrival[k], timetable.stride[k]
        walk = stride * timetable.cycle - timetable.slack[k]
        ready = end[unit - stride, k] + walk if unit >= stride else arrival
        start[unit, k] = max(arrival, ready, end[unit, k - 1] if timetable.waits[k] else arrival)
        window = timetable.last_window[k] if unit == len(times) - 1 else timetable.window[k]
        end[unit, k] = min(start[unit, k] + times[unit, k] - times[unit, k] // 4, arrival + window)
        idle[k] += start[unit, k] - ready
    shed = times - (end - start)
    return Timing(start, end, shed, shed, idle)


POLICIES = {
    "simulated": Policy("own", ("overload",), "Sheds a quarter", Hasty),
    "evaluated": Policy("own", ("overload", "idle"), "Sheds a quarter", Hasty, recurrence=hasty),
    "halting": Policy("own", ("stoppage",), "Sheds a quarter, and stops", Quick, halts=True),
    "pooled": Policy("own", ("stoppage", "overload"), "Calls nobody", Quick, halts=True, pooled=True),
}


def line(demand, **keys):
    times = {"A": [20, 8], "B": [16, 20], "C": [4, 8]}
    return linesim.load(
        {
            "cycle_time": 10,
            "policy": "own",
            "stations": [{"window": 14}, {"window": 14}],
            "models": [{"name": name, "demand": demand, "times": row} for name, row in times.items()],
            "sequence": list("ABC") * demand,
            **({"utility_workers": 1} if sys.argv[1] == "pooled" else {}),
            **keys,
        }
    )


register_policy(POLICIES[sys.argv[1]])
# Even a few replications are spread over the cores.
replicate.FEWEST_OPERATIONS_FOR_PROCESSES = replicate.SIMULATED_OPERATIONS_PER_TASK = 0
small, large, varied = line(2), line(8), line(2, variability={"cv": 0.1})
every = sorted(set(permutations([0, 0, 1, 1, 2, 2])))
searched = linesim.optimize(large, evaluations=300, jobs=2)
answers = {
    "evaluate": linesim.evaluate(small).objective,
    "simulate": linesim.simulate(small).objective,
    "evaluate_many": linesim.evaluate_many(small, [[0, 1, 2, 0, 1, 2]]).tolist(),
    "least": linesim.evaluate_many(small, every).min(),
    "exact": linesim.optimize(small, method="exact", jobs=2).objective,
    "replications": len(set(linesim.simulate(varied, replications=5, jobs=2).replications.objective_samples)),
    "robust": linesim.optimize(varied, replications=3, evaluations=30, jobs=2).status,
    "searched": [searched.objective, linesim.simulate(large, searched.sequence).objective],
    "proof": [searched.lower_bound, searched.status],
    "validate": [linesim.validate(policy="own", cases=8).agree, linesim.validate(varied, cases=2).agree],
    "compare": linesim.compare(small, evaluations=50).to_json()["studies"][0],
    "advise": linesim.advise(small, evaluations=50, jobs=2).to_json(),
}
linesim.run(varied, replications=3, evaluations=30, out=sys.argv[2])
print(json.dumps(answers))
