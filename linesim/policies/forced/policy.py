"""Registers `forced`."""

from linesim.scenario.policies import Policy, register_policy

register_policy(
    Policy(
        "forced",
        ("overload", "idle"),
        "The worker lets go at the station's border",
        acts_only_on_overruns=True,
        behaviour="linesim.policies.forced.behaviour:Forced",
        recurrence="linesim.policies.shedding.recurrence:timing",
        batch="linesim.policies.shedding.batch:kernel_for",
        terms="linesim.policies.forced.terms:TERMS",
        bounds="linesim.policies.shedding.bounds:BOUNDS",
        exact="linesim.policies.shedding.exact:FORCED_MODEL",
        stages="linesim.policies.shedding.stages:STAGES",
    )
)
