"""Plug-ins, each in a process of its own, since what is registered stays."""

import json
import os
import re
import shutil
import subprocess
import sys
import textwrap

import openpyxl
import pytest
from support import ROOT

import linesim
from linesim import extend
from linesim.scenario.rule_record import RESERVED_KEYS

EXAMPLE = ROOT / "examples/plugin"
LINE = EXAMPLE / "line.yaml"


def python(folder, *arguments, before=()):
    """With the packages in `folder` installed."""
    path = os.pathsep.join(map(str, [*before, ROOT, folder]))
    command = [sys.executable, *map(str, arguments)]
    return subprocess.run(
        command, capture_output=True, text=True, cwd=folder, env=os.environ | {"PYTHONPATH": path}
    )


def answers(folder, script, **options):
    """What a script leaves in `found`."""
    source = f"import json, linesim\nfound = {{}}\n{textwrap.dedent(script)}\nprint(json.dumps(found))"
    done = python(folder, "-c", source, **options)
    assert done.returncode == 0, done.stderr
    return json.loads(done.stdout)


@pytest.fixture(scope="module")
def site(tmp_path_factory):
    folder = tmp_path_factory.mktemp("site")
    flags = "--no-deps", "--no-index", "--no-build-isolation", "--target", folder
    done = python(folder, "-m", "pip", "install", *flags, EXAMPLE)
    assert done.returncode == 0, done.stderr
    return folder


def test_the_example_works_in_every_function(site):
    found = answers(
        site,
        f"""
        import numpy as np
        from linesim.search.checked import check_terms

        line = linesim.load({str(LINE)!r})
        grouped = ["Van"] * 4 + ["Lux"] * 7 + ["Van"] + ["Base"] * 12
        found["evaluated"] = linesim.evaluate(line, grouped).metrics
        found["simulated"] = linesim.simulate(line, grouped).metrics
        for method in ("default", "swaps"):
            best = linesim.optimize(line, sequence=grouped, method=method, evaluations=2000, jobs=2)
            found[method] = [best.status, best.objective, linesim.simulate(line, best).objective]
        indices = np.array([line.models.index(name) for name in grouped], dtype=np.int32)
        found["ranks priced exactly"] = check_terms(line, indices, steps=200)
        found["validated"] = [
            linesim.validate(line, cases=5).agree, linesim.validate(policy="rework", cases=40).agree
        ]
        linesim.save(line, "line.xlsx")
        found["read back"] = linesim.load("line.xlsx").to_json()["rules"]
        found["schema"] = sorted(linesim.schema()["$defs"]["Gap"]["properties"])
        bench = linesim.bench({str(LINE)!r}, methods=["swaps"], seeds=2, evaluations=50, jobs=2)
        found["bench"] = [[each["feasible"], each["errors"]] for each in bench.methods]
        found["summary"] = linesim.run(line, sequence=grouped, evaluations=0, out="out").summary
        """,
    )
    # Each worker skips every second long operation in a row: four of Lux at Roof, and two of Van at Oven.
    expected = {"overload": 4 * 74 + 2 * 72, "model_changes": 3, "gap_excess": 2}
    assert found["evaluated"] == found["simulated"] and found["evaluated"].items() >= expected.items()
    for status, objective, simulated in (found["default"], found["swaps"]):
        assert status == "feasible" and objective == simulated < found["evaluated"]["overload"]
    assert found["ranks priced exactly"] == 2 and found["validated"] == [True, True]
    assert found["read back"] == {"gaps": [{"when": "Van", "at_most": 5}]}
    assert list(openpyxl.load_workbook(site / "line.xlsx")["Gaps"].values)[1] == ("Van", 5)
    assert found["schema"] == ["at_most", "when"] and found["bench"] == [[2, 0]]
    page = (site / "out/report.html").read_text(encoding="utf-8")
    assert "Changes from one model to another" in page and (site / "out/sequence.png").is_file()


def test_the_guide_shows_the_examples_own_code():
    guide = (ROOT / "docs/guides/extending.md").read_text(encoding="utf-8")
    blocks = re.findall(r'^```\w+ title="(.+?)"\n(.*?)^```', guide, re.DOTALL | re.MULTILINE)
    assert len(blocks) == 8
    for name, block in blocks:
        source = next(EXAMPLE.rglob(name)).read_text(encoding="utf-8")
        assert [part for part in block.split("\n\n\n") if part.strip() not in source] == []


@pytest.mark.parametrize(
    ("code", "cause"),
    [
        ("import no_such_library", "no_such_library"),
        ("import linesim; linesim.register_metric('purges', len)", "'purges'"),
        ("import linesim; linesim.register_method('tabu', len)", "'tabu'"),
        (
            "import linesim; from linesim.extend import Rule, RuleKey\n"
            "linesim.register_rule(Rule('mine', (), len, RuleKey('spacing', int)))",
            "'spacing'",
        ),
        (
            "import linesim; from linesim.extend import Policy\n"
            "linesim.register_policy(Policy('stop', ('overload',), '', 'a:b'))",
            "'stop'",
        ),
    ],
)
def test_a_plugin_that_fails_is_named(tmp_path, code, cause):
    (tmp_path / "faulty.py").write_text(code)
    (info := tmp_path / "acme_rules-1.0.dist-info").mkdir()
    (info / "METADATA").write_text("Metadata-Version: 2.1\nName: acme-rules\nVersion: 1.0\n")
    (info / "entry_points.txt").write_text("[linesim.plugins]\nacme = faulty\n")
    done = python(tmp_path, "-m", "linesim", "convert", "example:starter", "--out", "out.yaml")
    assert done.returncode == 2 and "Traceback" not in done.stderr
    said = " ".join(done.stderr.split())
    assert "acme-rules" in said and cause in said and "faulty.py, line" in said and "starter" not in said


def test_a_plugin_gets_only_the_bounds_that_it_claims(tmp_path):
    found = answers(
        tmp_path,
        """
        from linesim.extend import ANY, Bound, Metric, Rule, Scope

        def first_b(scenario, sequence):
            return [3 + sequence.tolist().index(1)]

        def solved(demand, objective):
            models = [{"name": name, "demand": demand} for name in "AB"]
            result = linesim.optimize({"models": models, "objective": objective}, evaluations=3000, jobs=2)
            return [result.objective, result.lower_bound, result.status]

        linesim.register_metric("wait", lambda scenario, sequence: sequence.index("B"))
        linesim.register_metric("reward", lambda scenario, sequence: -sequence.index("B"))
        linesim.register_rule(Rule("unclaimed", (Metric("unclaimed", ""),), first_b))
        bound = Bound("claimed", Scope(ANY, ANY, ANY), lambda scenario: 3)
        linesim.register_rule(Rule("claimed", (Metric("claimed", ""),), first_b, bounds=(bound,)))
        found = {name: solved(20, name) for name in ("wait", "unclaimed", "claimed")}
        found["enumerated"] = solved(2, "wait")
        try:
            solved(20, "reward")
        except linesim.ScenarioError as refusal:
            found["reward"] = refusal.problem
        """,
    )
    assert (found["wait"], found["enumerated"]) == ([0, 0, "feasible"], [0, 0, "optimal"])
    assert (found["unclaimed"], found["claimed"]) == ([3, 0, "feasible"], [3, 3, "optimal"])
    assert "reward" in found["reward"] and "-1" in found["reward"]


def test_a_rule_goes_with_its_folder_and_its_one_line(tmp_path):
    copy = tmp_path / "copy/linesim"
    shutil.copytree(ROOT / "linesim", copy, ignore=shutil.ignore_patterns("changeovers"))
    lines = (copy / "rules/builtin.py").read_text().splitlines(keepends=True)
    (copy / "rules/builtin.py").write_text(
        "".join(kept := [each for each in lines if "changeovers" not in each])
    )
    assert len(kept) == len(lines) - 1
    found = answers(
        tmp_path,
        f"""
        import importlib, pkgutil

        for module in pkgutil.walk_packages(linesim.__path__, "linesim."):
            if module.name != "linesim.__main__":
                importlib.import_module(module.name)
        found["public"] = linesim.__all__
        line = linesim.load({str(ROOT / "scenarios/car-plant.yaml")!r})
        linesim.save(line, "cars.xlsx")
        found["metrics"] = list(linesim.optimize("cars.xlsx", evaluations=100).metrics)
        try:
            line.replace(rules={{"changeovers": []}})
        except linesim.ScenarioError as refusal:
            found["refusal"] = refusal.problem
        """,
        before=[copy.parent],
    )
    assert set(linesim.__all__) - set(found["public"]) == {"Changeover"}
    assert "purges" in found["metrics"] and "changeovers" in found["refusal"]


def test_every_record_is_described():
    classes = [each for name in extend.__all__ if isinstance(each := getattr(extend, name), type)]
    assert "inherited: " in extend.Rule.__doc__
    assert [
        each for each in classes if not each.__doc__ or each.__doc__.startswith(f"{each.__name__}(")
    ] == []


def test_a_metric_on_order_numbers_can_put_equal_orders_in_any_order(tmp_path):
    found = answers(
        tmp_path,
        """
        linesim.register_metric("pilot_wait", lambda scenario, sequence: sequence.index("0071"))
        linesim.register_metric("late_b", lambda scenario, sequence: sequence.index("B"))
        models = [{"name": "A", "times": [9]}, {"name": "B", "times": [13]}]
        keys = {"cycle_time": 10, "stations": [{"window": 14}], "policy": "forced"}
        orders = [{"number": f"00{number}", "model": model} for number, model in enumerate("BAAAB", 68)]
        line = linesim.load(keys | {"models": models, "orders": orders})
        pilot = line.replace(objective={"overload": 1, "pilot_wait": 5})
        best = linesim.optimize(pilot, evaluations=1000)
        found["best"] = [best.order_numbers[0], best.objective, best.status]
        found["mix"] = [each.metrics["mix_deviation"] for each in (best, linesim.evaluate(line, best))]
        study = linesim.compare(line, objectives=["overload", "pilot_wait"], evaluations=1000).to_json()
        found["compared"] = [row["metrics"]["pilot_wait"] for row in study["studies"][0]["rows"]]
        models = [model | {"demand": 2} for model in models]
        plain = linesim.load(keys | {"models": models, "sequence": list("AABB"), "objective": "late_b"})
        replanned = linesim.replan(plain, plan=list("AABB"), launched=1, tolerance=0, evaluations=1000)
        found["replanned"] = [replanned.sequence[:2], replanned.objective]
        from linesim.study.advise.changes import RELIEVE, Change
        from linesim.study.advise.futile import is_futile

        by_mix = plain.replace(objective="mix_deviation")
        found["futile"] = [is_futile(each, Change(RELIEVE, 0, 1)) for each in (plain, by_mix)]
        """,
    )
    assert found["best"] == ["0071", 0, "optimal"] and found["mix"][0] == found["mix"][1]
    assert min(found["compared"]) == 0 and found["replanned"] == [["A", "B"], 1]
    assert found["futile"] == [False, True]


def test_a_rule_without_a_key_reaches_only_the_scenarios_that_it_is_meant_for(tmp_path):
    found = answers(
        tmp_path,
        """
        from linesim import Spacing
        from linesim.common.registry import has_local_entries
        from linesim.extend import Metric, Rule, RuleModel

        found["threads"], demands = [has_local_entries()], [("A", 1), ("B", 1), ("C", 2)]
        models = [{"name": name, "demand": demand, "options": [name]} for name, demand in demands]
        spacing = [Spacing(option="C", at_most=1, in_=2, kind="hard")]
        rules = {"spacing": spacing, "changeovers": [{"from": "C", "to": "B"}]}
        before = linesim.Scenario(models=models, rules=rules, sequence=list("ACCB"))

        def starts_with_b(scenario, sequence):
            return [sequence[0] != scenario.models.index("B")]

        def keep(placement):
            placement.model.add(placement.stands[0][placement.scenario.models.index("B")] == 1)

        first = Metric("b_not_first", "", is_constraint=True)
        try:
            linesim.register_rule(Rule("B first", (first, first), starts_with_b))
        except linesim.ScenarioError:
            linesim.register_rule(Rule("B first", (first,), starts_with_b, exact=RuleModel(keep)))
        after = before.replace(name="after")
        found["measured"] = ["b_not_first" in linesim.evaluate(each).metrics for each in (before, after)]
        found["hurried"] = linesim.optimize(after, method="tabu", evaluations=1).status
        found["solved"] = linesim.optimize(after, method="exact", parameters={"hint": False}).sequence
        found["threads"].append(has_local_entries())
        """,
    )
    assert found["measured"] == [False, True] and found["threads"] == [False, True]
    assert found["hurried"] != "infeasible" and found["solved"] == list("BCAC")


def test_no_key_can_hide_an_attribute_of_the_rules():
    rules = linesim.load("example:starter").rules
    assert {name for name in dir(rules) if not name.startswith("_")} - {"replace"} == RESERVED_KEYS


def test_the_guides_short_rule_sees_every_colour_and_mistakes_are_refused(tmp_path):
    guide = (ROOT / "docs/guides/extending.md").read_text(encoding="utf-8")
    (tmp_path / "reds.py").write_text(re.search(r"^```python\n(.*?)^```", guide, re.DOTALL | re.MULTILINE)[1])
    found = answers(
        tmp_path,
        """
        import reds
        from linesim.extend import ANY, Behaviour, Bound, Metric, Policy, Rule, RuleKey, Scope

        orders = [{"number": n, "model": "A", "color": "red" if n % 3 else "blue"} for n in range(30)]
        keys = {"models": [{"name": "A", "times": [15]}], "orders": orders, "stations": [{"window": 12}]}
        line = linesim.load(keys | {"cycle_time": 10, "rules": {"red_by": 12}, "objective": "late_reds"})
        linesim.save(line, "reds.xlsx")
        best = linesim.optimize("reds.xlsx", evaluations=20_000)
        found["best"] = [best.objective, best.status, best.metrics["mix_deviation"]]

        class Loses(Behaviour):
            def work(self, station, unit):
                return self.env.timeout(min(station.work[unit], self.time_left(station, unit)))

        def rule(name, measure=lambda scenario, sequence: [1], **parts):
            linesim.register_rule(Rule(name, (Metric(name, ""),), measure, RuleKey(name, int, 0), **parts))
            return line.replace(rules={name: 1}, objective=name)

        def refusal(function, *arguments):
            try:
                function(*arguments)
            except Exception as failure:
                return f"{type(failure).__name__}: {failure}"

        linesim.register_policy(Policy("loses", ("overload",), "Loses work", Loses))
        misspelt, high = (Bound(name, Scope(ANY, ANY, ANY), lambda scenario: 2) for name in ("tpyo", "high"))
        found["refused"] = [
            refusal(linesim.simulate, line.replace(policy="loses")),
            refusal(linesim.evaluate, rule("sorts", lambda scenario, sequence: [sequence.sort() or 0])),
            refusal(linesim.optimize, rule("typo", bounds=(misspelt,))),
            refusal(linesim.optimize, rule("high", bounds=(high,))),
            refusal(linesim.save, rule("sheetless"), "no.xlsx"),
        ]
        """,
    )
    assert found["best"] == [8, "optimal", 0]
    words = "station.shed", "read-only", "'tpyo'", "this program", "sheetless"
    assert [word in refusal for word, refusal in zip(words, found["refused"], strict=True)] == [True] * 5
