"""Simulate and sequence paced mixed-model assembly lines.

Whatever a command does, the function of the same name does, with the flags as keywords. None prints anything.
The names in `__all__` and those in `linesim.extend` are the public interface. All else is private.
"""

from importlib import import_module
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from linesim.api.advise import Advice as Advice, advise as advise
    from linesim.api.balance import Balance as Balance, balance as balance
    from linesim.api.bench import Bench as Bench, bench as bench
    from linesim.api.compare import compare as compare
    from linesim.api.compare_result import Comparison as Comparison
    from linesim.api.evaluate import evaluate as evaluate, evaluate_many as evaluate_many
    from linesim.api.generate import generate as generate
    from linesim.api.optimize import optimize as optimize
    from linesim.api.replan import Replan as Replan, replan as replan
    from linesim.api.run import Report as Report, run as run
    from linesim.api.scenario_files import convert as convert, init as init, save as save, schema as schema
    from linesim.api.simulate import simulate as simulate
    from linesim.api.spacing import DerivedSpacing as DerivedSpacing, spacing as spacing
    from linesim.api.validate import Validation as Validation, validate as validate
    from linesim.api.yamazumi import Yamazumi as Yamazumi, yamazumi as yamazumi
    from linesim.common.errors import (
        InternalError as InternalError,
        Interrupted as Interrupted,
        ScenarioError as ScenarioError,
        WriteError as WriteError,
    )
    from linesim.common.progress_text import ProgressText as ProgressText
    from linesim.common.version import __version__ as __version__
    from linesim.engines.replicate import Replications as Replications
    from linesim.engines.simulated_run import Run as Run
    from linesim.engines.utilisation import Utilisation as Utilisation
    from linesim.extend.own_method import (
        SequencingProblem as SequencingProblem,
        register_method as register_method,
    )
    from linesim.extend.own_metric import register_metric as register_metric
    from linesim.formats.load import load as load
    from linesim.report.gantt import plot_gantt as plot_gantt
    from linesim.report.movement import plot_movement as plot_movement
    from linesim.results.evaluation import (
        Evaluation as Evaluation,
        Result as Result,
        StageResult as StageResult,
    )
    from linesim.results.trace import Trace as Trace
    from linesim.rules.builtin import *  # noqa: F403
    from linesim.scenario.policies import register_policy as register_policy
    from linesim.scenario.rule_keys import Rules as Rules
    from linesim.scenario.rule_record import register_rule as register_rule
    from linesim.scenario.scenario import Scenario as Scenario
    from linesim.scenario.spec import (
        Break as Break,
        Breakdowns as Breakdowns,
        Buffer as Buffer,
        Conveyor as Conveyor,
        Model as Model,
        Order as Order,
        Outage as Outage,
        Shift as Shift,
        Station as Station,
        Task as Task,
        Team as Team,
        Variability as Variability,
    )
    from linesim.study.replan.old_plan import Move as Move
else:
    # Each name is imported on first use, so that `linesim --help` does not wait for Numba or Matplotlib.
    # A type checker must not see `__getattr__`, or it would accept any misspelt name.
    _HOMES = {
        "api.advise": "Advice advise",
        "api.balance": "Balance balance",
        "api.bench": "Bench bench",
        "api.compare": "compare",
        "api.compare_result": "Comparison",
        "api.evaluate": "evaluate evaluate_many",
        "api.scenario_files": "convert init save schema",
        "api.generate": "generate",
        "api.optimize": "optimize",
        "api.replan": "Replan replan",
        "api.run": "Report run",
        "api.simulate": "simulate",
        "api.spacing": "DerivedSpacing spacing",
        "api.validate": "Validation validate",
        "api.yamazumi": "Yamazumi yamazumi",
        "engines.replicate": "Replications",
        "engines.simulated_run": "Run",
        "engines.utilisation": "Utilisation",
        "common.errors": "InternalError Interrupted ScenarioError WriteError",
        "common.progress_text": "ProgressText",
        "common.version": "__version__",
        "formats.load": "load",
        "report.gantt": "plot_gantt",
        "report.movement": "plot_movement",
        "results.evaluation": "Evaluation Result StageResult",
        "scenario.scenario": "Scenario",
        "scenario.spec": "Break Breakdowns Buffer Conveyor Model Order Outage Shift Station Task Team "
        "Variability",
        "scenario.rule_keys": "Rules",
        "scenario.rule_record": "register_rule",
        "scenario.policies": "register_policy",
        "extend.own_metric": "register_metric",
        "extend.own_method": "SequencingProblem register_method",
        "results.trace": "Trace",
        "study.replan.old_plan": "Move",
    }

    def _rule_classes() -> dict[str, type]:
        """Those that describe the built-in rules, such as `Spacing`."""
        import_module("linesim.scenario.rule_record").RULES.without_plugins()  # which imports them as ours
        found = vars(import_module("linesim.rules.builtin"))
        return {name: each for name, each in found.items() if isinstance(each, type)}

    def __getattr__(name: str) -> object:
        homes = {each: home for home, names in _HOMES.items() for each in names.split()}
        if name == "__all__":
            return sorted({*homes, *_rule_classes()} - {"__version__"})
        if name in homes:
            globals()[name] = getattr(import_module(f"linesim.{homes[name]}"), name)
        elif name[:1].isupper() and name in _rule_classes():
            globals()[name] = _rule_classes()[name]
        else:
            raise AttributeError(f"module 'linesim' has no attribute {name!r}")
        return globals()[name]

    def __dir__() -> list[str]:
        return [*__getattr__("__all__"), "__version__"]
