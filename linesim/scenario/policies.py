"""The record that describes a policy, and the registry of policies.

Other packages ask these records what a policy does, and never compare its name.
"""

from dataclasses import dataclass, fields, replace
from typing import Any

from linesim.common.errors import ScenarioError, shown, suggest
from linesim.common.numbers import Metric
from linesim.common.registry import Registry

LINE_METRICS = (
    Metric("stoppage", "Time that the line stands still", is_time=True),
    Metric("stops", "Times that the line stops", counts="stop"),
    Metric("overload", "Work that the stations' workers shed", is_time=True),
    Metric("utility_time", "Time that utility workers spend", is_time=True),
    Metric("takeovers", "Operations taken over", counts="takeover"),
    Metric("idle", "Time that workers wait", is_time=True),
    Metric("blocked", "Time that segments wait for room in a buffer", is_time=True),
    Metric("starved", "Time that segments wait for a unit from a buffer", is_time=True),
    Metric("downtime", "Time that outages last", is_time=True),
)
"""The metrics that both engines can count on a line, from which a policy chooses its own."""
OF_BUFFERS, OF_OUTAGES = ("blocked", "starved"), ("downtime",)
"""The metrics that buffers and outages add under a policy that halts the line."""


@dataclass(frozen=True)
class Policy:
    """What happens when a worker cannot finish a unit inside the station.

    Example:
        register_policy(
            Policy("give-up", ("overload", "idle"), "The worker lets go early", behaviour=GiveUp)
        )

    Only `behaviour` is needed: every command then runs on the simulator. `recurrence` makes it fast, and
    each later part adds speed or a proof. A policy gets no bound, proof or search term that it does not give.

    Each part, from `behaviour` on, is the object itself or the text `"package.module:name"`. Text is imported
    only when the part is first used, so that reading a scenario need not load SimPy, Numba or OR-Tools.
    """

    name: str
    """As scenarios and `--policy` write it, in lower case."""
    metrics: tuple[str, ...]
    """The metrics that it reports, the first being its default objective. They are among `stoppage`, `stops`,
    `overload`, `utility_time`, `takeovers` and `idle`."""
    meaning: str
    """One line that says what happens to work that does not fit."""
    behaviour: Any
    """For the simulator: a subclass of `Behaviour`, which says when a worker lets go of a unit."""

    halts: bool = False
    """Whether the conveyor waits for a worker who reaches the station's border. If not, the behaviour must
    let go in time. Buffers, outages and breakdowns cost time only where the line halts."""
    takes_over: bool = False
    """Whether a utility worker does whole operations, which the station's worker skips."""
    pooled: bool = False
    """Whether the line has only the scenario's `utility_workers`, so that a call may have to wait."""
    minimises_utility_time: bool = False
    """Whether its `plan` minimises the utility workers' time, and not the work that is shed."""
    acts_only_on_overruns: bool = False
    """A claim that a station whose worker always ends within the window costs nothing but idle time. `advise`
    then skips changes to such stations."""
    without_help: str = ""
    """For a pooled policy, the policy that it equals if there are no utility workers. `validate` tests it."""
    resembles: str = ""
    """For a policy without a recurrence, a similar one that has one, such as `"forced"`. The search then
    starts from the best sequence under that one, which is quick to find."""

    recurrence: Any = None
    """For the evaluator: a function `(timetable, times, utility_times) -> Timing`. The times are whole ticks,
    as units × stations in launch order. Plain NumPy will do. `validate` compares it with the behaviour."""
    plan: Any = None
    """In place of `recurrence`, where shedding is planned for the whole sequence on the nominal times: a
    function `(scenario, sequence) -> Timing`. The behaviour finds the plan in `workload.plan`."""
    least_cost: Any = None
    """A function `(line, sequence) -> float` that finds the cost of the cheapest plan in another way.
    `validate` compares it with the cost of the `plan`."""
    batch: Any = None
    """The recurrence compiled for many sequences or replications at once: a function `(line, units) ->
    Kernel`. Beside a `plan`, it is used only where no station waits for another."""
    check: Any = None
    """A function `(scenario) -> None` that raises ScenarioError if the policy cannot run on its line."""
    terms: Any = None
    """For the search: a `PolicyTerms`, which prices a move without evaluating the whole sequence."""
    bounds: Any = ()
    """A tuple of `Bound`: lower bounds on its metrics. A sequence that reaches one is reported as optimal."""
    exact: Any = None
    """For the method `exact`: a `PolicyModel`. Without one, that method can only try every sequence."""
    stages: Any = ()
    """A tuple of `Stage`, which the default search runs before its main annealing."""

    @property
    def objective(self) -> str:
        return self.metrics[0]

    @property
    def planned(self) -> bool:
        """Whether work is shed by a plan that is made for the whole sequence."""
        return self.plan is not None

    @property
    def has_evaluator(self) -> bool:
        """Whether the evaluator can follow it. If not, the simulator scores every sequence."""
        return self.recurrence is not None or self.planned

    @property
    def may_report(self) -> tuple[str, ...]:
        """Its metrics on a line with buffers and outages."""
        return self.on_line(has_buffers=True, has_outages=True).metrics

    def on_line(self, has_buffers: bool, has_outages: bool) -> "Policy":
        """The same policy, with the metrics that the line's buffers and outages add."""
        metrics = self.metrics
        if self.halts and has_buffers:
            metrics += OF_BUFFERS
        if self.halts and has_outages:
            metrics += OF_OUTAGES
        return self if metrics == self.metrics else replace(self, metrics=metrics)

    @property
    def sheds(self) -> bool:
        """Whether a station's worker may leave work undone."""
        return "overload" in self.metrics

    @property
    def unlimited_help(self) -> bool:
        """Whether utility workers do the shed work, and there are as many as it takes."""
        return "utility_time" in self.metrics and not self.pooled


POLICIES: Registry[Policy] = Registry("policy", "linesim.policies.builtin")
DEFAULT_POLICY = "stop"
_PARTS = [field.name for field in fields(Policy) if field.type is Any]


def register_policy(policy: Policy) -> None:
    """Add a policy, which scenarios and every function can then use by its name.

    Args:
        policy: Its record, a `linesim.extend.Policy`.

    Raises:
        ScenarioError: If the name is taken, or the record is incomplete or contradicts itself.
    """
    if not isinstance(policy, Policy):
        raise ScenarioError(f"{shown(policy)} is not a policy", "Give a `linesim.extend.Policy`.")
    POLICIES.check_free(policy.name)
    for fault_of in (_fault_of_name, _fault_of_metrics, _fault_of_parts, _fault_of_references):
        if fault := fault_of(policy):
            problem, mend = fault
            raise ScenarioError(f"the policy {shown(policy.name)} {problem}", mend)
    POLICIES.add(policy.name, replace(policy, metrics=tuple(policy.metrics)))


def _fault_of_name(policy: Policy) -> tuple[str, str] | None:
    name = policy.name
    # Scenarios are read in any case, and `compare` reads lists like "overload@free,stop".
    if name != name.lower() or not name.replace("-", "").replace("_", "").isalnum():
        return "has a name that a scenario cannot write", "Use lower-case letters, digits and hyphens."
    if any(metric.name == name for metric in LINE_METRICS):
        return "has the name of a metric", "Choose another."
    return None


def _fault_of_metrics(policy: Policy) -> tuple[str, str] | None:
    names = policy.metrics
    choices = [metric.name for metric in LINE_METRICS if metric.name not in OF_BUFFERS + OF_OUTAGES]
    if not isinstance(names, tuple | list) or not names:
        return "has no tuple of metrics", 'Give one like ("overload", "idle").'
    for index, name in enumerate(names):
        if name not in choices:
            return f"cannot report the metric {shown(name)}", suggest(str(name), choices)
        if name in names[:index]:
            return f"names the metric {name} twice", "Remove one."
    if policy.halts != ("stoppage" in names) or ("stops" in names and not policy.halts):
        return (
            "must report stoppage if it halts the line, and no stops if not",
            "Change `halts` or `metrics`.",
        )
    return None


def _fault_of_parts(policy: Policy) -> tuple[str, str] | None:
    for name in _PARTS:
        if isinstance(part := getattr(policy, name), str) and ":" not in part:
            return f"gives its {name} as {shown(part)}", 'Give the object, or "package.module:name".'
    for name in ("behaviour", "recurrence", "plan", "least_cost", "batch", "check"):
        if (part := getattr(policy, name)) is not None and not (isinstance(part, str) or callable(part)):
            return f"gives its {name} as {shown(part)}", "Give something that can be called."
    if policy.behaviour is None:
        return "has no behaviour", "Give a subclass of `Behaviour`."
    if policy.recurrence is not None and policy.planned:
        return "has both a recurrence and a plan", "Give one of them."
    for name in ("batch", "terms", "exact"):
        if getattr(policy, name) is not None and not policy.has_evaluator:
            return f"has `{name}` but no recurrence or plan", "Add one, which the search checks it against."
    return None


def _fault_of_references(policy: Policy) -> tuple[str, str] | None:
    choices = [name for name, other in POLICIES.without_plugins().items() if other.has_evaluator]
    for name in (policy.without_help, policy.resembles):
        if name and name not in choices:
            return f"refers to {shown(name)}, which is no policy with a recurrence", suggest(
                str(name), choices
            )
    return None


def home_policy(metric: str) -> str:
    """The first policy whose default objective is this metric, or else the first that reports it."""
    reporting = [name for name, policy in POLICIES.items() if metric in policy.may_report]
    return min(reporting, key=lambda name: POLICIES[name].objective != metric)
