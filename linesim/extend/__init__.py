"""The records of which rules and policies are made, for `register_rule` and `register_policy`.

The built-in ones are made of the same records. The guide "Extending linesim" goes through an example.
"""

import ast
import inspect
from contextlib import suppress
from importlib import import_module
from itertools import pairwise
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from linesim.common.numbers import Metric as Metric
    from linesim.compiled.jit import inlined as inlined
    from linesim.compiled.records import unpack as unpack
    from linesim.evaluator.timing import Timing as Timing
    from linesim.report.exhibits import Exhibit as Exhibit
    from linesim.report.sequence_rows import Marks as Marks, Row as Row
    from linesim.scenario.checked_rules import RuleContext as RuleContext
    from linesim.scenario.conditions import When as When
    from linesim.scenario.fields import (
        Amount as Amount,
        Count as Count,
        Flag as Flag,
        PositiveCount as PositiveCount,
        Text as Text,
    )
    from linesim.scenario.policies import Policy as Policy
    from linesim.scenario.rule_keys import RuleKey as RuleKey
    from linesim.scenario.rule_record import Inherited as Inherited, Rule as Rule
    from linesim.scenario.section import Many as Many, Section as Section
    from linesim.scenario.table_layout import Column as Column, ListTable as ListTable
    from linesim.scenario.timetable import Timetable as Timetable
    from linesim.search.bounds.bound import Bound as Bound
    from linesim.search.exact.placement import (
        CostPart as CostPart,
        Placement as Placement,
        RuleModel as RuleModel,
    )
    from linesim.search.exact.policy_model import PolicyModel as PolicyModel
    from linesim.search.hard_rule import HardRule as HardRule
    from linesim.search.moves import (
        HIGH as HIGH,
        LOW as LOW,
        UNITS as UNITS,
        WORK as WORK,
        write_trial as write_trial,
    )
    from linesim.search.scope import ANY as ANY, Scope as Scope
    from linesim.search.stage import Stage as Stage
    from linesim.search.terms.policy_terms import PolicyTerms as PolicyTerms
    from linesim.search.terms.term import Term as Term
    from linesim.simulator.behaviour import Behaviour as Behaviour
    from linesim.simulator.station import SimulatedStation as SimulatedStation
    from linesim.simulator.utility_workers import Job as Job
    from linesim.study.validate.recount import Launched as Launched
else:
    # Each name is imported on first use, so that a plug-in loads only the libraries that it needs.
    _HOMES = {
        "common.numbers": "Metric",
        "compiled.jit": "inlined",
        "compiled.records": "unpack",
        "evaluator.timing": "Timing",
        "report.exhibits": "Exhibit",
        "report.sequence_rows": "Marks Row",
        "scenario.checked_rules": "RuleContext",
        "scenario.conditions": "When",
        "scenario.fields": "Amount Count Flag PositiveCount Text",
        "scenario.policies": "Policy",
        "scenario.rule_keys": "RuleKey",
        "scenario.rule_record": "Inherited Rule",
        "scenario.section": "Many Section",
        "scenario.table_layout": "Column ListTable",
        "scenario.timetable": "Timetable",
        "search.bounds.bound": "Bound",
        "search.exact.placement": "CostPart Placement RuleModel",
        "search.exact.policy_model": "PolicyModel",
        "search.hard_rule": "HardRule",
        "search.moves": "HIGH LOW UNITS WORK write_trial",
        "search.scope": "ANY Scope",
        "search.stage": "Stage",
        "search.terms.policy_terms": "PolicyTerms",
        "search.terms.term": "Term",
        "simulator.behaviour": "Behaviour",
        "simulator.station": "SimulatedStation",
        "simulator.utility_workers": "Job",
        "study.validate.recount": "Launched",
    }
    _HOME_OF = {name: home for home, names in _HOMES.items() for name in names.split()}
    __all__ = sorted(_HOME_OF)

    def __getattr__(name: str) -> object:
        if name not in _HOME_OF:
            raise AttributeError(f"module 'linesim.extend' has no attribute {name!r}")
        globals()[name] = thing = getattr(import_module(f"linesim.{_HOME_OF[name]}"), name)
        if isinstance(thing, type):
            _list_fields(thing)
        return thing

    def _list_fields(record: type) -> None:
        """Add the docstrings under a record's fields to its own. Python drops them, so `help` would not."""
        with suppress(OSError):  # an installation may lack the source
            body = ast.parse(inspect.getsource(record)).body[0].body
            fields = [
                f"{field.target.id}: {' '.join(text.value.value.split())}"
                for field, text in pairwise(body)
                if isinstance(field, ast.AnnAssign) and isinstance(text, ast.Expr)
            ]
            record.__doc__ = "\n\n".join([inspect.getdoc(record), *fields])

    def __dir__() -> list[str]:
        return __all__
