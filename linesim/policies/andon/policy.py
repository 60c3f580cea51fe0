"""Registers `andon`."""

from linesim.scenario.policies import Policy, register_policy

register_policy(
    Policy(
        "andon",
        ("stoppage", "stops", "overload", "utility_time", "idle"),
        "A late worker calls for help, and the conveyor halts if it comes too late",
        halts=True,
        pooled=True,
        without_help="stop",
        acts_only_on_overruns=True,
        behaviour="linesim.policies.andon.behaviour:Andon",
        recurrence="linesim.policies.andon.recurrence:timing",
        batch="linesim.policies.andon.batch:kernel_for",
        terms="linesim.policies.andon.terms:TERMS",
        bounds="linesim.policies.halting.bounds:BOUNDS",
        stages="linesim.policies.andon.stages:STAGES",
    )
)
