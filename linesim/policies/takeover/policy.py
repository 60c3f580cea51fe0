"""Registers `takeover`."""

from linesim.scenario.policies import Policy, register_policy

register_policy(
    Policy(
        "takeover",
        ("takeovers", "overload", "utility_time", "idle"),
        "A utility worker does the whole operation that would not fit",
        takes_over=True,
        acts_only_on_overruns=True,
        behaviour="linesim.policies.takeover.behaviour:Takeover",
        recurrence="linesim.policies.takeover.recurrence:timing",
        batch="linesim.policies.takeover.batch:kernel_for",
        check="linesim.policies.takeover.check:check",
        terms="linesim.policies.takeover.terms:TERMS",
        bounds="linesim.policies.takeover.bounds:BOUNDS",
        exact="linesim.policies.takeover.exact:MODEL",
        stages="linesim.policies.takeover.stages:STAGES",
    )
)
