"""Registers `stop`."""

from linesim.scenario.policies import Policy, register_policy

register_policy(
    Policy(
        "stop",
        ("stoppage", "stops", "idle"),
        "The conveyor halts until the work is done",
        halts=True,
        acts_only_on_overruns=True,
        behaviour="linesim.policies.stop.behaviour:StopTheLine",
        recurrence="linesim.policies.halting.recurrence:timing",
        batch="linesim.policies.stop.batch:kernel_for",
        terms="linesim.policies.stop.terms:TERMS",
        bounds="linesim.policies.stop.bounds:BOUNDS",
        exact="linesim.policies.stop.exact:MODEL",
        stages="linesim.policies.stop.stages:STAGES",
    )
)
