"""Registers `side-by-side`."""

from linesim.scenario.policies import Policy, register_policy

register_policy(
    Policy(
        "side-by-side",
        ("utility_time", "overload", "idle"),
        "A utility worker helps beside the station's worker",
        minimises_utility_time=True,
        acts_only_on_overruns=True,
        behaviour="linesim.policies.side_by_side.behaviour:SideBySide",
        plan="linesim.policies.side_by_side.recurrence:plan",
        least_cost="linesim.policies.shedding.linear_program:least_utility_time",
        terms="linesim.policies.side_by_side.terms:TERMS",
        bounds="linesim.policies.side_by_side.bounds:BOUNDS",
        exact="linesim.policies.shedding.exact:PLANNED_MODEL",
        stages="linesim.policies.side_by_side.stages:STAGES",
    )
)
