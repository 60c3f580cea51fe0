"""Simulate and sequence paced mixed-model assembly lines.

Whatever a command does, the function of the same name does, with the flags as keywords. None prints anything.
The names in `__all__` are the public interface. Every submodule is private.
"""

from importlib import import_module
from typing import TYPE_CHECKING

__all__ = [
    "Advice",
    "Balance",
    "Bench",
    "Break",
    "Breakdowns",
    "Buffer",
    "Changeover",
    "Comparison",
    "Conveyor",
    "DerivedSpacing",
    "Evaluation",
    "InternalError",
    "Interrupted",
    "Level",
    "Model",
    "Move",
    "Order",
    "Outage",
    "Paint",
    "Replan",
    "Replications",
    "Report",
    "Result",
    "Rules",
    "Run",
    "Scenario",
    "ScenarioError",
    "Shift",
    "Spacing",
    "Station",
    "Task",
    "Team",
    "Trace",
    "Utilisation",
    "Validation",
    "Variability",
    "WriteError",
    "Yamazumi",
    "advise",
    "balance",
    "bench",
    "compare",
    "convert",
    "evaluate",
    "evaluate_many",
    "generate",
    "init",
    "load",
    "optimize",
    "plot_gantt",
    "plot_movement",
    "replan",
    "run",
    "save",
    "schema",
    "simulate",
    "spacing",
    "validate",
    "yamazumi",
]

if TYPE_CHECKING:
    from linesim.api.advise import Advice, advise
    from linesim.api.balance import Balance, balance
    from linesim.api.bench import Bench, bench
    from linesim.api.compare import compare
    from linesim.api.compare_result import Comparison
    from linesim.api.evaluate import evaluate, evaluate_many
    from linesim.api.generate import generate
    from linesim.api.optimize import optimize
    from linesim.api.replan import Replan, replan
    from linesim.api.run import Report, run
    from linesim.api.scenario_files import convert, init, save, schema
    from linesim.api.simulate import simulate
    from linesim.api.spacing import DerivedSpacing, spacing
    from linesim.api.validate import Validation, validate
    from linesim.api.yamazumi import Yamazumi, yamazumi
    from linesim.common.errors import InternalError, Interrupted, ScenarioError, WriteError
    from linesim.common.version import __version__ as __version__
    from linesim.engines.replicate import Replications
    from linesim.engines.simulated_run import Run
    from linesim.engines.utilisation import Utilisation
    from linesim.formats.load import load
    from linesim.report.gantt import plot_gantt
    from linesim.report.movement import plot_movement
    from linesim.results.evaluation import Evaluation, Result
    from linesim.results.trace import Trace
    from linesim.scenario.scenario import Scenario
    from linesim.scenario.spec import (
        Break,
        Breakdowns,
        Buffer,
        Changeover,
        Conveyor,
        Level,
        Model,
        Order,
        Outage,
        Paint,
        Rules,
        Shift,
        Spacing,
        Station,
        Task,
        Team,
        Variability,
    )
    from linesim.study.replan.old_plan import Move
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
        "common.version": "__version__",
        "formats.load": "load",
        "report.gantt": "plot_gantt",
        "report.movement": "plot_movement",
        "results.evaluation": "Evaluation Result",
        "scenario.scenario": "Scenario",
        "scenario.spec": "Break Breakdowns Buffer Changeover Conveyor Level Model Order Outage Paint Rules "
        "Shift Spacing Station Task Team Variability",
        "results.trace": "Trace",
        "study.replan.old_plan": "Move",
    }

    def __getattr__(name: str) -> object:
        for home, names in _HOMES.items():
            if name in names.split():
                globals()[name] = getattr(import_module(f"linesim.{home}"), name)
                return globals()[name]
        raise AttributeError(f"module 'linesim' has no attribute {name!r}")

    def __dir__() -> list[str]:
        return [*__all__, "__version__"]
