"""Every example in the README and the docs runs as written, unless it says what it needs."""

import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

import ffp
from tests.support import ROOT, SAMPLES

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
NOT_RUN_HERE = re.compile(r"^(# Needs|make )", re.MULTILINE)


def examples(page):
    blocks = re.findall(r"^```(sh|python|toml)\n(.*?)^```", page.read_text(), re.M | re.S)
    return [(language, code) for language, code in blocks if not NOT_RUN_HERE.search(code)]


@pytest.mark.parametrize("page", [page for page in PAGES if examples(page)], ids=lambda p: p.name)
def test_the_examples_run(page):
    shutil.copytree(SAMPLES, "instances/samples")
    for folder in ("experiments", "examples"):
        shutil.copytree(ROOT / folder, folder)
    path = os.pathsep.join([str(Path(sys.executable).parent), os.environ["PATH"]])
    blocks = examples(page)
    if any("outputs/quick" in code for _, code in blocks):
        blocks.insert(0, ("sh", "ffp run experiments/quick.toml -D 2 --time-limit 0.1"))
    for language, code in blocks:
        if language == "toml":
            Path("experiments/example.toml").write_text(code)
            assert ffp.run_experiment("experiments/example.toml", dry_run=True).runs
            continue
        program = ["bash", "-ec"] if language == "sh" else [sys.executable, "-c"]
        ran = subprocess.run([*program, code], env=os.environ | {"PATH": path}, capture_output=True)
        assert ran.returncode == 0, (code, ran.stderr.decode())
        if page.name == "questions.md" and language == "python":
            assert ran.stdout.decode().splitlines() == re.findall(r"print.*  # (.*)", code)


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    targets = re.findall(r"\]\((?!https:)([^)#]+)", page.read_text())
    assert [target for target in targets if not (page.parent / target).exists()] == []
