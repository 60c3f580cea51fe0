"""The package works outside the checkout. Dependencies come from this environment, so nothing is fetched."""

import json
import os
import shutil
import subprocess
import sys

import pytest
from support import ROOT


def python(*arguments, **options):
    done = subprocess.run([sys.executable, *map(str, arguments)], capture_output=True, text=True, **options)
    assert done.returncode == 0, done.stderr
    return done.stdout


def wheel(folder):
    python("-m", "build", "--wheel", "--no-isolation", "--outdir", folder, ROOT)
    return next(folder.glob("*.whl"))


def git_url(folder):
    if not shutil.which("git") or not (ROOT / ".git").exists():
        pytest.skip("this is not a git checkout")
    return f"git+{ROOT.as_uri()}"


@pytest.mark.parametrize("source", [wheel, git_url])
def test_the_main_job_runs_from_an_install(source, tmp_path):
    site = tmp_path / "site"
    flags = "--no-deps", "--no-index", "--no-build-isolation", "--target", site
    python("-m", "pip", "install", *flags, source(tmp_path))
    outside = {"cwd": tmp_path, "env": {**os.environ, "PYTHONPATH": str(site)}}
    where = python("-c", "from linesim.formats.examples import example; print(example('starter'))", **outside)
    assert where.startswith(str(site))
    assert (site / "linesim/py.typed").is_file()
    printed = python("-m", "linesim", "run", "example:seven-products", "--json", **outside)
    assert json.loads(printed)["engines_agree"] is True
    assert (tmp_path / "plots/seven-products/report.html").stat().st_size > 10_000
