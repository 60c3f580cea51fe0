"""The results of `evaluate` and `optimize`. Their attributes have the names of the JSON fields."""

from dataclasses import asdict, dataclass, field
from typing import TYPE_CHECKING, Any

from linesim.common.arrays import Indices
from linesim.common.errors import listed
from linesim.common.notebook import card, data_frame
from linesim.common.numbers import Metrics, plain
from linesim.common.words import Table, counted, figure
from linesim.results.launch_list import launch_columns
from linesim.scenario.breaches import broken_rules, inherited_breaches, new_misses
from linesim.scenario.scenario import Scenario
from linesim.scenario.scenario_words import heading_of, titled

if TYPE_CHECKING:
    from pandas import DataFrame

MOST_UNITS_SHOWN = 40
SEARCH_FIELDS = (
    "lower_bound",
    "gap",
    "status",
    "method",
    "evaluations",
    "seconds",
    "seed",
    "interrupted",
    "moved",
    "reasons",
    "stages",
)


def per_level(values: tuple[float, ...]) -> float | list[float]:
    """One number for a single objective, and a list for a ranked one."""
    return plain(values[0]) if len(values) == 1 else [plain(value) for value in values]


@dataclass(frozen=True, kw_only=True, repr=False)
class Evaluation:
    """A sequence and what it costs. `evaluate` returns one, and it serves wherever a sequence does."""

    sequence: list[str]
    """Model names, in launch order."""
    metrics: Metrics
    """Each metric of the policy and of the rules, by name."""
    objective: float | list[float]
    """One number, or a list for an objective that is ranked by priority."""
    intervals: dict[str, list[float]] | None = None
    """With replications: each metric's 95% interval, while `metrics` holds the means."""
    scenario: Scenario = field(compare=False)
    """The scenario as it was scored, with any keyword such as `policy=` applied."""
    order: Indices = field(compare=False)
    """The sequence as indices into `scenario.models`."""
    warnings: list[str] = field(default_factory=list, compare=False)
    """The scenario's warnings, and remarks on the arguments."""

    @property
    def feasible(self) -> bool:
        """Whether the sequence keeps every hard rule, apart from what is `inherited`."""
        return not new_misses(self.scenario, self.order, self.metrics)

    @property
    def inherited(self) -> list[str]:
        """A sentence for each breach that the frozen and previous units have caused. These bar nothing."""
        return inherited_breaches(self.scenario, self.order)

    @property
    def order_numbers(self) -> list[str] | None:
        """The order number at each position; None without an order list."""
        return self.scenario.order_numbers(self.order)

    def to_json(self) -> dict[str, Any]:
        """The object that the command prints as JSON."""
        numbers = {"order_numbers": self.order_numbers} if self.scenario.ordered_units else {}
        fields = {"sequence": self.sequence, **numbers, "metrics": self.metrics, "feasible": self.feasible}
        spread = {} if self.intervals is None else {"intervals": self.intervals}
        return {**fields, "inherited": self.inherited, "objective": self.objective, **spread}

    def to_frame(self) -> "DataFrame":
        """The launch list, with a row per position. Launch times and help need a `Run`.

        Raises:
            ImportError: If pandas is not installed.
        """
        return data_frame(launch_columns(self.scenario, self.order, self.metrics))

    def _facts(self) -> list[str]:
        cost = f"{'mean ' if self.intervals else ''}{self.scenario.objective} {figure(self.objective)}"
        return [cost] if self.feasible else [cost, "NOT FEASIBLE"]

    def _sentences(self) -> list[str]:
        faults = [] if self.feasible else broken_rules(self.scenario, self.order)
        return [f"Objective: {', '.join(self._facts())}.", *faults, *inherited_words(self)]

    def __repr__(self) -> str:
        size = counted(len(self.sequence), "unit")
        return f"<{type(self).__name__} of {size}: {', '.join(self._facts())}>"

    def _repr_html_(self) -> str:
        columns = ["Metric", "Mean", "95% interval"] if self.intervals else ["Metric", "Value"]
        spread = {name: " to ".join(map(figure, ends)) for name, ends in (self.intervals or {}).items()}
        rows = [
            [titled(self.scenario, name), figure(value), spread.get(name, "")]
            for name, value in self.metrics.items()
        ]
        orders = [f"{order.number} ({order.model})" for order in self.scenario.orders_in(self.order)]
        return card(
            heading_of(self.scenario),
            "\n".join(self._sentences()),
            Table("", columns, rows),
            f"Sequence: {listed(orders or self.sequence, MOST_UNITS_SHOWN)}",
            warnings=self.warnings,
        )


def inherited_words(scored: Evaluation) -> list[str]:
    """The inherited breaches as they are printed."""
    return [
        f"Already launched, so no fault of this sequence: {each[0].lower()}{each[1:]}"
        for each in scored.inherited
    ]


def units_moved(scored: Evaluation) -> int | None:
    """How many positions differ from the scenario's given sequence; None if it has none."""
    given = scored.scenario.given
    return None if given is None else int((given != scored.order).sum())


@dataclass(frozen=True, kw_only=True)
class StageResult:
    """What one stage of a search took and achieved. `Result.stages` lists them."""

    name: str
    """The stage, such as `annealing`. A method without stages has one, under its own name."""
    seconds: float
    """How long it ran."""
    evaluations: int
    """How many sequences or moves it scored."""
    gain: float | list[float]
    """How far the best sequence's objective fell. It has the shape of `objective`. It is negative where the
    stage paid for fewer broken rules or for a better earlier level, and where a published method ends with a
    worse sequence than the start."""
    bound_gain: float | list[float]
    """How far the lower bound rose. It has the same shape."""
    feasible: bool
    """Whether the best sequence kept every rule when the stage ended."""


@dataclass(frozen=True, kw_only=True, repr=False)
class Result(Evaluation):
    """The best sequence of a search, and how good it is. `optimize` returns one."""

    lower_bound: float | list[float]
    """No feasible sequence costs less. It has the shape of `objective`."""
    gap: float
    """(objective − lower bound) / objective, at the first level where they differ."""
    status: str
    """`optimal`, `feasible`, `infeasible` (proved), or `unknown` if no feasible sequence was found."""
    method: str
    """The method that searched."""
    evaluations: int
    """How many sequences or moves were scored."""
    seconds: float
    """How long the search took."""
    seed: int
    """The seed of its random choices."""
    interrupted: bool = False
    """Whether Ctrl-C or the `stop` event ended the search early."""
    replications: int | None = None
    """How many runs with random times the metrics are the means of."""
    reasons: list[str] = field(default_factory=list)
    """Why the sequence is not feasible: each broken rule with its positions, or the proof that none is."""
    history: list[tuple[float, float]] = field(default_factory=list)
    """For each new best feasible sequence: the seconds since the start, and the objective's first level."""
    stages: list[StageResult] = field(default_factory=list)
    """The stages that ran, in order."""

    @property
    def moved(self) -> int | None:
        """How many positions hold a different unit than in the given sequence; None without one."""
        return units_moved(self)

    def to_json(self) -> dict[str, Any]:
        """The object that the command prints as JSON."""
        search = {name: getattr(self, name) for name in SEARCH_FIELDS}
        return super().to_json() | search | {"stages": [asdict(stage) for stage in self.stages]}

    def _facts(self) -> list[str]:
        bound = [f"lower bound {figure(self.lower_bound)}"] if self.status == "feasible" else []
        facts = [*super()._facts(), self.status, *bound]
        return [*facts, "interrupted"] if self.interrupted else facts

    def _sentences(self) -> list[str]:
        effort = f"{counted(self.evaluations, 'evaluation')} in {self.seconds:.1f} s"
        return [
            super()._sentences()[0],
            *self.reasons,
            *inherited_words(self),
            f"{effort} ({self.method}, seed {self.seed}).",
        ]
