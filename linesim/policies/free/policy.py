"""Registers `free`."""

from linesim.scenario.policies import Policy, register_policy

register_policy(
    Policy(
        "free",
        ("overload", "idle"),
        "The worker lets go where the least work is shed in all",
        acts_only_on_overruns=True,
        behaviour="linesim.policies.shedding.behaviour:FollowsPlan",
        plan="linesim.policies.free.recurrence:plan",
        least_cost="linesim.policies.shedding.linear_program:least_overload",
        batch="linesim.policies.shedding.batch:kernel_for",
        terms="linesim.policies.free.terms:TERMS",
        bounds="linesim.policies.shedding.bounds:BOUNDS",
        exact="linesim.policies.shedding.exact:PLANNED_MODEL",
        stages="linesim.policies.shedding.stages:STAGES",
    )
)
