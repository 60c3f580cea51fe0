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
    assert "acme-rules" in done.stderr and cause in done.stderr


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
    assert [
        each for each in classes if not each.__doc__ or each.__doc__.startswith(f"{each.__name__}(")
    ] == []
