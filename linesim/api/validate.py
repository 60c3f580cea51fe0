"""The function `validate`, which checks the evaluator against the simulator, and its result."""

from dataclasses import dataclass, field
from typing import Any

from linesim.api.destinations import optional_path
from linesim.api.inputs import load_with_sequence
from linesim.api.keywords import MOST_CASES, documented
from linesim.api.listener import announce_scenarios, announce_warnings, writing_files_of
from linesim.common.arguments import (
    Progress,
    Stop,
    checked_progress,
    checked_seed,
    checked_stop,
    optional_count,
)
from linesim.common.errors import ScenarioError, argument
from linesim.common.notebook import card
from linesim.common.words import Table, counted, figure
from linesim.formats.load import ColumnsLike, FilePath, ScenarioLike, load
from linesim.formats.yaml_out import write_yaml
from linesim.scenario.keys import SequenceLike, UtilityWorkersLike
from linesim.scenario.scenario import Scenario
from linesim.study.validate.engines import Tally, check_cases, random_lines, sequences_of
from linesim.study.validate.mismatches import CHECKS, checks_for

DEFAULT_LINES, DEFAULT_SEQUENCES = 300, 10


@dataclass(frozen=True, kw_only=True, repr=False)
class Validation:
    """How the evaluator and the simulator compared. `validate` returns one."""

    cases: int
    """How many lines or sequences were checked. The check ends at the first that fails."""
    operations: int
    """How many operations those cases had together."""
    policies: dict[str, int]
    """How many cases each policy had."""
    checks: dict[str, int]
    """In how many cases each check was made."""
    mismatches: list[str]
    """Where the engines differ on the `failing` case, in words."""
    failing: Scenario | None
    """The case that failed, cut down to the few units and stations that still show the fault."""
    saved: str | None
    """The file that holds the failing case, if one was written."""
    seed: int
    """The seed of the cases and the draws."""
    interrupted: bool
    """Whether the `stop` event left some cases unchecked."""
    summary: list[str]
    """The outcome in words."""
    warnings: list[str] = field(compare=False)
    """The scenario's warnings, and remarks on the arguments."""

    @property
    def agree(self) -> bool:
        """Whether every case that was checked passed."""
        return self.failing is None

    def to_json(self) -> dict[str, Any]:
        """The object that the command prints as JSON."""
        names = ("agree", "cases", "operations", "policies", "checks", "mismatches", "saved", "seed")
        return {name: getattr(self, name) for name in (*names, "interrupted")}

    def __repr__(self) -> str:
        outcome = "agree" if self.agree else "MISMATCH"
        ending = ", interrupted" if self.interrupted else ""
        return f"<Validation of {counted(self.cases, 'case')}: {outcome}{ending}>"

    def _repr_html_(self) -> str:
        return card(*self.summary, checks_table(self) if self.agree else "", warnings=self.warnings)


def checks_table(found: Validation) -> Table:
    rows = [(words, figure(found.checks[name])) for name, words in CHECKS.items() if name in found.checks]
    return Table("", ("Check", "Cases"), rows)


@documented
def validate(
    scenario: ScenarioLike | None = None,
    sequence: SequenceLike | FilePath | None = None,
    *,
    cases: int | None = None,
    policy: str | None = None,
    cycle_time: float | str | None = None,
    window: float | str | None = None,
    columns: ColumnsLike | None = None,
    utility_workers: UtilityWorkersLike | None = None,
    out: FilePath | None = None,
    seed: int = 0,
    progress: Progress | None = None,
    stop: Stop | None = None,
) -> Validation:
    """Check the evaluator and the simulator against each other.

    Returns:
        What was checked and found. A mismatch raises nothing: look at `agree`.

    Raises:
        ScenarioError: If the input is wrong, or the scenario has no stations.
        WriteError: If the file cannot be written. Its `result` is the validation.
    """
    usual = DEFAULT_LINES if scenario is None else DEFAULT_SEQUENCES
    cases, seed = optional_count(cases, "cases", 1, MOST_CASES) or usual, checked_seed(seed)
    keys = {
        "cycle_time": cycle_time,
        "window": window,
        "columns": columns,
        "utility_workers": utility_workers,
    }
    path, warnings = optional_path(out, "out"), []
    if scenario is None:
        for name, value in {"sequence": sequence, **keys}.items():
            if value is not None:
                mend = "Name one, or leave this out to check random lines."
                raise ScenarioError("this changes a scenario, and none is given", mend, argument(name))
        source = random_lines(policy, seed)
    else:
        scenario = load_with_sequence(scenario, sequence, policy=policy, **keys)
        source, warnings = sequences_of(scenario, seed), announce_scenarios(scenario)
        if scenario.line and scenario.policy_facts.least_cost and "plans" not in checks_for(scenario):
            warnings += announce_warnings(
                "The line is too large for the linear program, so its plans are checked to work, "
                "but not to be the cheapest."
            )
    tally = check_cases(source, cases, seed, checked_progress(progress), checked_stop(stop))
    found = Validation(
        cases=tally.cases,
        operations=tally.operations,
        policies=dict(tally.policies),
        checks=dict(tally.checks),
        mismatches=tally.mismatches,
        failing=load(tally.failing) if tally.failing else None,
        saved=str(path) if path and tally.failing else None,
        seed=seed,
        interrupted=tally.cases < cases and not tally.failing,
        summary=_summary(tally, "random line" if scenario is None else "sequence"),
        warnings=warnings,
    )
    with writing_files_of(found):
        if path and tally.failing:
            again = f"See it again with `validate`, one case and the seed {seed}."
            write_yaml(path, tally.failing, "\n".join([*tally.mismatches, again]))
    return found


def _summary(tally: Tally, noun: str) -> list[str]:
    if small := tally.failing:
        size = f"{counted(len(small['sequence']), 'unit')} on {counted(len(small['stations']), 'station')}"
        heading = f"Mismatch on {noun} {tally.cases}, under {small['policy']}. Cut down to {size}:"
        return [heading, *(f"  {mismatch}" for mismatch in tally.mismatches)]
    scope = f"{counted(tally.cases, noun)} ({counted(tally.operations, 'operation')})"
    policies = ", ".join(tally.policies)
    if "operations" in tally.checks:
        return [f"The engines agree on {scope} under {policies}."]
    limit = f"Only the simulator can compute {policies}"
    if "no_helpers" in tally.checks:
        limit += ", so the engines were compared on the line without utility workers"
    return [f"No fault in {scope}.", f"{limit}."]
